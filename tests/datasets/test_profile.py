import pytest

from fedlink.candidates.keys import learn_keys
from fedlink.datasets import profile as profiling
from fedlink.datasets.profile import Profile, PropertyStats
from tests.support.datasets import EX, PREFIXES, ex, short, things
from tests.support.replay import Replay, Reply

PEOPLE = "".join(
    f':p{n} :given "g{n % 4}" ; :family "f{n // 2}" ; :sex "s{n % 2}" ; :in :town .\n' for n in range(8)
)
PEOPLE += ":book :by :p0, :p1 . :film :by :p0 . :p0 :home [ :street 'High St' ] ."
EIGHT = ex(*(f"p{n}" for n in range(8)))


def keys_of(dataset, entities):
    return learn_keys(dataset.profile(entities), dataset.describe(entities))


def test_both_directions_are_counted(dataset_of):
    profile = dataset_of(PEOPLE).profile(EIGHT)
    assert profile.size == 8
    assert profile.properties[EX + "given"] == PropertyStats(8, 4, 8, 8, size=8)
    assert profile.properties[EX + "in"] == PropertyStats(8, 1, 8, 0, size=8)
    by = profile.properties[f"^{EX}by"]
    assert (by.discriminability, by.coverage) == (pytest.approx(2 / 3), 0.25)


def test_a_profile_is_of_a_sample_and_ignores_order(dataset_of):
    dataset, entities = dataset_of(things(2300)), [f"{EX}e{n:05}" for n in range(2300)]
    profile = dataset.profile(entities)
    assert profile.size == profile.properties[EX + "name"].triples == 200
    requests = dataset.endpoint.requests
    assert dataset.profile(reversed(entities)) == profile
    assert dataset.endpoint.requests == requests


def test_a_hub_that_fills_the_window_is_left_out(dataset_of, monkeypatch):
    monkeypatch.setattr(profiling, "SAMPLE_SIZE", 2)
    dataset = dataset_of("".join(f":e{n} :in :hub .\n" for n in range(300)) + ":e0 :near :small .")
    assert short(list(dataset.profile(ex("hub", "small")).properties)) == ["^near"]


def test_an_entity_that_always_fails_does_not_sink_the_profile(dataset_at):
    def refuse_one(request):
        return Reply(400, b"no") if f"<{EX}p7>" in request.query else None

    with Replay(PREFIXES + PEOPLE, rule=refuse_one) as server:
        dataset = dataset_at(server.url)
        assert dataset.profile(EIGHT).properties[EX + "given"] == PropertyStats(7, 4, 7, 7, size=8)
    assert list(dataset.endpoint.failures) == ex("p7")


def test_nothing_has_an_empty_profile_and_no_key(dataset_of):
    dataset = dataset_of(PEOPLE)
    assert dataset.profile([]) == Profile(0, {})
    assert keys_of(dataset, ex("nobody")) == []


def test_weak_properties_are_combined_into_a_key(dataset_of):
    keys = keys_of(dataset_of(PEOPLE), EIGHT)
    assert (keys[0].discriminability, keys[0].coverage) == (1.0, 1.0)
    assert {"given", "family"} <= set(short(keys[0].paths))
    assert not {"sex", "in"} & {path for key in keys for path in short(key.paths)}


def test_a_good_property_is_not_combined():
    profile = Profile(
        10, {"name": PropertyStats(10, 10, 10, 10, 10), "year": PropertyStats(10, 5, 10, 10, 10)}
    )
    keys = learn_keys(profile, {"e": {"name": ('"a"',), "year": ('"1"',)}})
    assert [(key.paths, round(key.score, 2)) for key in keys] == [(("name",), 1.0), (("year",), 0.67)]


def test_properties_that_each_cover_half_make_one_key():
    half = PropertyStats(5, 5, 5, 5, 10)
    descriptions = {f"e{n}": {"ab"[n % 2]: (f'"{n}"',)} for n in range(10)}
    best = learn_keys(Profile(10, {"a": half, "b": half}), descriptions)[0]
    assert (best.paths, best.score) == (("a", "b"), 1.0)
