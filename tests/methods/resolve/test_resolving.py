import hashlib

import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

import fedlink
from fedlink.cli.main import app
from fedlink.methods.resolve.combinations import Usage
from fedlink.methods.resolve.isub import isub, values_match
from fedlink.methods.resolve.training import matchable_facts

EX = "http://example.org/"
PREFIXES = f"""
@prefix : <{EX}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix foaf: <http://xmlns.com/foaf/0.1/> .
"""
# The facts of the running example of Hu, Chen and Qu (2011), with New York beside the third Beijing.
ENCYCLOPEDIA = ':beijing rdfs:label "Beijing" ; owl:sameAs :place1 .'
GAZETTEER = ':place1 :otherName "Beijing", "Peking" ; :lat "40" ; :long "116" .'
WIKI = ':capital rdfs:label "Beijing" ; :lat "40" ; :long "116" . :new-york :lat "40" ; :long "74" .'


def steps(resolution):
    return {one.iri.removeprefix(EX): one.step for one in resolution.coreferents}


@pytest.fixture
def resolve(serve, tmp_path):
    def resolve(name, *documents, **options):
        urls = [serve(PREFIXES + document) for document in documents]
        found = fedlink.resolve(EX + name, urls, cache_dir=tmp_path / "cache", **options)
        assert not found.failures
        return found

    return resolve


@pytest.fixture
def files(tmp_path):
    def write(*documents):
        paths = [tmp_path / f"data{number}.ttl" for number in range(len(documents))]
        for path, document in zip(paths, documents, strict=True):
            path.write_text(PREFIXES + document)
        return paths

    return write


def test_beijing_is_found_on_three_endpoints_and_new_york_is_kept_out(resolve):
    found = resolve("beijing", ENCYCLOPEDIA, GAZETTEER, WIKI)
    assert steps(found) == {"place1": "same-as", "capital": "self-training"}
    assert (found.coreferents[1].reason, found.coreferents[1].round) == ("label = Beijing", 1)
    assert resolve("beijing", ENCYCLOPEDIA, GAZETTEER, WIKI, offline=True).coreferents == found.coreferents


def test_without_combinations_the_latitude_lets_new_york_in(resolve):
    found = resolve("beijing", ENCYCLOPEDIA, GAZETTEER, WIKI, combinations=False)
    assert [(one.iri, one.reason) for one in found.coreferents[2:]] == [(EX + "new-york", "lat = 40")]


def test_a_combination_finds_what_has_both_values(files):
    found = fedlink.resolve(
        EX + "beijing", files(ENCYCLOPEDIA, GAZETTEER, WIKI + ':x :lat "40"; :long "116" .')
    )
    assert (found.coreferents[-1].iri, found.coreferents[-1].reason) == (EX + "x", "lat = 40 and long = 116")


def test_the_most_matchable_pair_is_label_and_other_name():
    pool = {"a": {"label": ('"Beijing"',)}, "b": {"other": ('"Beijing"', '"Peking"'), "lat": ('"40"',)}}
    assert list(matchable_facts(pool)) == [(("label", '"Beijing"'), ("other", '"Beijing"'))]


def test_three_equal_latitudes_have_a_variety_of_one_third():
    usage = Usage.from_sample("lat", [{"lat": ('"40"',)}] * 3)
    assert (usage.variety, usage.cardinality) == (pytest.approx(1 / 3), 1)


def test_the_kernel_follows_all_four_relations_across_endpoints(resolve):
    ontology = """:code a owl:InverseFunctionalProperty . :mother a owl:FunctionalProperty .
        :Book rdfs:subClassOf [ owl:onProperty :editor ; owl:maxCardinality 1 ] ."""
    one = """:b owl:sameAs :a ; :code "7" . :child :mother :c .
        :book a :Book ; :editor :d . :magazine :editor :d, :z ."""
    two = ':c :code "7" . :child :mother :d . :book :editor :e .'
    found = resolve("a", ontology, one, two, iterations=0)
    assert steps(found) == {"b": "same-as", "c": "inverse-functional", "d": "functional", "e": "cardinality"}


@pytest.mark.parametrize(("start", "other"), [("plain", "hashed"), ("hashed", "plain")])
def test_a_mailbox_meets_its_sha1(resolve, start, other):
    digest = hashlib.sha1(b"mailto:ada@example.org").hexdigest()
    plain = ":plain foaf:mbox <mailto:ada@example.org> . :bob foaf:mbox <mailto:bob@example.org> ."
    found = resolve(start, plain, f':hashed foaf:mbox_sha1sum "{digest}" .', iterations=0)
    assert steps(found) == {other: "inverse-functional"}


@pytest.mark.parametrize("empty", ["", " ", hashlib.sha1(b"mailto:").hexdigest()])
def test_an_empty_key_joins_nobody(files, empty):
    data = files(f':a foaf:mbox_sha1sum "{empty}"; :n 1 . :b foaf:mbox_sha1sum "{empty}" .')
    assert steps(fedlink.resolve(EX + "a", data)) == {}


def test_a_dataset_cannot_make_a_standard_property_a_key(files):
    data = files('rdfs:label a owl:InverseFunctionalProperty . :a rdfs:label "x" . :b rdfs:label "x" .')
    assert steps(fedlink.resolve(EX + "a", data)) == {}


def test_a_runaway_chain_is_cut_with_a_notice(files):
    data = files(" ".join(f":n{i} owl:sameAs :n{i + 1} ." for i in range(50)))
    found = fedlink.resolve(EX + "n0", data)
    assert len(found) == 6 and "not followed" in found.notices[0]
    found = fedlink.resolve(EX + "n0", data, max_iris=3)
    assert len(found) == 2 and "--max-iris" in found.notices[0]


def test_what_is_stated_to_be_different_stays_out(files):
    data = files(ENCYCLOPEDIA + ":beijing owl:differentFrom :capital .", GAZETTEER, WIKI)
    assert steps(fedlink.resolve(EX + "beijing", data)) == {"place1": "same-as"}


@pytest.mark.parametrize(("namesakes", "taken"), [(16, 16), (17, 0)])
def test_a_value_is_dropped_if_eight_times_more_have_it_than_are_known(files, namesakes, taken):
    others = " ".join(f':o{i} rdfs:label "Ada" .' for i in range(namesakes))
    names = " ".join(f':p{i} rdfs:label "name {i}" .' for i in range(40))
    data = files(':a rdfs:label "Ada" ; owl:sameAs :b . :b rdfs:label "Ada" .', others + names)
    assert len(fedlink.resolve(EX + "a", data)) == 1 + taken


def test_a_category_identifies_nothing_even_where_few_share_it(files):
    towns = " ".join(f':t{i} :country "{"AB"[i % 2]}land" .' for i in range(12))
    assert steps(fedlink.resolve(EX + "t0", files(towns), same_as=[EX + "t2"])) == {"t2": "given"}


def test_seed_links_teach_the_identifying_property_and_its_layout(files):
    ours = " ".join(f':a{i} :phone "212-555-01{i}{i}" ; :town "Leeds" .' for i in range(8))
    theirs = " ".join(f':b{i} :tel "212/555-01{i}{i}" ; :city "Leeds" .' for i in range(8))
    seeds = [(f"{EX}a{i}", f"{EX}b{i}") for i in range(5)]
    assert steps(fedlink.resolve(EX + "a7", files(ours, theirs), seeds=seeds)) == {"b7": "seeds"}


def test_isub_rewards_common_substrings_in_any_order():
    assert isub("Tim Berners-Lee", "berners lee, tim") == 1
    # 'num' and 'pages' are common: 2 * 8 / 21, nothing differs on one side, and 3 letters of prefix.
    assert isub("numPages", "numberOfPages") == pytest.approx(16 / 21 + 0.3 * 5 / 21)
    assert isub("store", "spore") < 0.95
    assert not values_match('"-4.0"', '"40"')


@given(st.text(max_size=20), st.text(max_size=20))
def test_isub_is_symmetric_and_bounded(a, b):
    assert -1 <= isub(a, b) == isub(b, a) <= 1


def test_an_unknown_iri_is_an_error_that_names_it(files):
    with pytest.raises(fedlink.InputError, match=r"Nothing is said of .*bejing"):
        fedlink.resolve(EX + "bejing", files(ENCYCLOPEDIA))


@pytest.mark.parametrize("suffix", [".nt", ".ttl", ".csv", ".jsonl", ".html"])
def test_the_command_shows_each_step_and_writes_links(files, tmp_path, suffix):
    flags = [f"--endpoint={path}" for path in files(ENCYCLOPEDIA, GAZETTEER, WIKI)]
    output = tmp_path / f"links{suffix}"
    result = CliRunner().invoke(app, ["resolve", EX + "beijing", *flags, f"--output={output}"])
    assert result.exit_code == 0, result.output
    assert "self-training, round 1: label = Beijing" in result.output
    assert "capital" in output.read_text() and "new-york" not in output.read_text()
