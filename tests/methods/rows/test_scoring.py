"""Single rows against a target: what each kind of value is worth, and that no row affects another."""

import math

import pytest

import fedlink
from fedlink.api.options import TargetOptions, checked
from fedlink.api.rows import row_scorer
from fedlink.core.errors import EndpointError
from fedlink.core.terms import literal
from fedlink.methods.rows import Row
from tests.support.replay import Replay, Reply
from tests.support.services import Wikidata, full
from tests.support.targets import PREFIXES, others

BORN = full("wdt:P569")


@pytest.fixture(scope="module")
def wikidata():
    return Wikidata().with_people(40)


@pytest.fixture
def scorer_of(session, serve_oxigraph):
    def make(service, url=None, **options):
        options = checked({"scan": "never"} | options, TargetOptions)
        return row_scorer(url or serve_oxigraph(service.turtle), session, options)

    return make


def rows_of(service, pid=BORN):
    return [Row(row["name"], ((pid, (literal(str(row["born"])),)),)) for row in service.rows]


def matches(service, results):
    scored = zip(service.rows, results, strict=True)
    return {(row["id"], each.entity) for row, own in scored for each in own if each.is_match}


@pytest.mark.parametrize("scan", ["never", "auto"])
@pytest.mark.parametrize("pid", [BORN, "P569", "year of birth"])
def test_partners_match_and_namesakes_do_not(scorer_of, wikidata, pid, scan):
    assert matches(wikidata, scorer_of(wikidata, scan=scan).score(rows_of(wikidata, pid), 3)) == wikidata.gold


def test_a_match_is_a_link_of_the_whole_table(scorer_of, wikidata, serve_oxigraph, tmp_path):
    links = fedlink.match(
        wikidata.write_table(tmp_path / "t.csv"), serve_oxigraph(wikidata.turtle), cache_dir=tmp_path
    )
    found = matches(wikidata, scorer_of(wikidata).score(rows_of(wikidata), 3))
    assert found
    assert found <= {(link.source, link.target) for link in links}


@pytest.mark.parametrize("scan", ["never", "auto"])
def test_no_row_affects_another(scorer_of, wikidata, scan):
    rows = [*rows_of(wikidata)[:10], Row(wikidata.rows[0]["name"]), Row("Nobody At All")]
    together = scorer_of(wikidata, scan=scan).score(rows + rows[:1], 5)
    other = scorer_of(wikidata, scan=scan)
    assert [other.score([row], 5)[0] for row in reversed(rows)][::-1] == together[:-1]
    assert together[0] == together[-1]


def test_the_evidence_adds_up_to_the_confidence(scorer_of, wikidata):
    [[best, *_]] = scorer_of(wikidata).score(rows_of(wikidata)[2:3], 5)
    assert 1 / (1 + math.exp(-sum(part.weight for part in best.evidence))) == pytest.approx(
        best.confidence, abs=1e-5
    )


@pytest.fixture
def twins():
    """Two people of one name, who differ in every other value."""
    wikidata = Wikidata().with_people(0)
    homes = [wikidata.item(name, "wd:Q515") for name in ("Eskerby", "Farholm")]
    orcids = [wikidata.orcid() for _ in homes]
    people = [
        wikidata.person("Piet Halvor", born, P19=home, P496=f'"{orcid}"')
        for born, home, orcid in zip((1820, 1931), homes, orcids, strict=True)
    ]
    return wikidata, list(map(full, people)), full(homes[1]), orcids[1]


@pytest.mark.parametrize("by", ["a town's name", "an entity", "an identifier", "an identifier alone"])
def test_a_value_tells_namesakes_apart(scorer_of, twins, by):
    wikidata, people, home, orcid = twins
    row = {
        "a town's name": Row("Piet Halvor", ((full("wdt:P19"), (literal("Farholm"),)),)),
        "an entity": Row("Piet Halvor", ((full("wdt:P19"), (home,)),)),
        "an identifier": Row("Piet Halvor", ((full("wdt:P496"), (literal(orcid),)),)),
        "an identifier alone": Row("", ((full("wdt:P496"), (literal(orcid),)),)),
    }[by]
    bare, told = scorer_of(wikidata).score([Row("Piet Halvor"), row], 5)
    assert {each.entity for each in bare} == set(people)
    assert not any(each.is_match for each in bare)
    assert (told[0].entity, told[0].is_match) == (people[1], True)


def test_a_position_tells_namesakes_apart(scorer_of):
    wikidata = Wikidata()

    def town(name, longitude, latitude):
        return full(wikidata.item(name, "wd:Q515", P625=f'"Point({longitude} {latitude})"'))

    for _ in range(50):
        town(wikidata.word(), wikidata.random.uniform(-90, 90), wikidata.random.uniform(-60, 60))
    towns = town("Perth", -3.43, 56.4), town("Perth", 115.86, -31.95)
    [found] = scorer_of(wikidata).score([Row("Perth", (("lat", ('"-31.9"',)), ("lon", ('"115.9"',))))], 5)
    assert [(each.entity, each.is_match) for each in found] == [(towns[1], True), (towns[0], False)]


def test_a_class_keeps_others_out_and_an_empty_one_has_no_candidates(scorer_of, twins):
    wikidata, people, *_ = twins
    wikidata.item("Piet Halvor", "wd:Q482994")
    wikidata.lines += [f"<{person}> a dbo:Person ." for person in people]
    rows = [Row("Piet Halvor", cls=full(cls)) for cls in ("dbo:Person", "dbo:Film")]
    within, empty = scorer_of(wikidata).score(rows, 5)
    assert {each.entity for each in within} == set(people)
    assert empty == []


def test_a_failed_look_up_is_an_error_and_the_next_try_succeeds(scorer_of, wikidata):
    row = rows_of(wikidata)[0]
    with Replay(wikidata.turtle) as server:
        scorer = scorer_of(wikidata, server.url)
        scorer.score(rows_of(wikidata)[1:2], 3)
        server.rule = lambda request: Reply(400, b"No") if "VALUES ?o" in request.query else None
        with pytest.raises(EndpointError):
            scorer.score([Row("Ada Unheard", row.values)], 3)
        server.rule = None
        assert scorer.score([Row("Ada Unheard", row.values), row], 3)[1][0].is_match


def test_a_location_that_holds_a_town_is_compared(session, serve_oxigraph):
    inns = 't:a rdfs:label "Old Ship" ; t:location "Eskerby" .'
    inns += 't:b rdfs:label "Old Ship" ; t:location "Farholm" .'
    url = serve_oxigraph(PREFIXES + others('rdfs:label "{a} Inn" ; t:location "{b}"') + inns)
    scorer = row_scorer(url, session, checked({"scan": "never"}, TargetOptions))
    [found] = scorer.score([Row("Old Ship", (("location", (literal("Farholm"),)),))], 5)
    assert [(each.entity[-1], each.is_match) for each in found] == [("b", True), ("a", False)]


@pytest.mark.parametrize(
    "row",
    [Row("Piet Halvor", (("dates", (literal("1931–2004"),)),)), Row("Piet Halvor (b. 1931)")],
    ids=["in a column", "in the name"],
)
def test_a_life_span_tells_namesakes_apart(scorer_of, twins, row):
    wikidata, people, _, _ = twins
    [found] = scorer_of(wikidata).score([row], 5)
    assert [(each.entity, each.is_match) for each in found] == [(people[1], True), (people[0], False)]
