import pytest

import fedlink
from fedlink.config import load_config
from fedlink.datasets.opening import open_dataset
from fedlink.sparql.session import Session
from tests.support.services import Wikidata, full
from tests.support.worlds import pairs


def test_people_are_linked_and_namesakes_are_not(link):
    wikidata = Wikidata().with_people(40)
    assert pairs(link(wikidata, "wikidata")) == wikidata.gold


def towns(count=30):
    wikidata = Wikidata()
    for number in range(count):
        name = wikidata.word()
        wikidata.row(wikidata.item(name, ("wd:Q515", "wd:Q1549591", "wd:Q1637706")[number % 3]), city=name)
    return wikidata


def test_the_target_class_holds_its_subclasses(link):
    wikidata = towns()
    for row in wikidata.rows:
        wikidata.item(row["city"], "wd:Q482994")
    assert pairs(link(wikidata, "wikidata", target_class="wd:Q515")) == wikidata.gold


def test_a_search_looks_past_the_hits_of_other_classes(link):
    wikidata = towns()
    name = wikidata.word()
    for letter in "abcdefghijklmno":
        wikidata.item(f"{name} {letter}", "wd:Q482994")
    wikidata.row(town := wikidata.item(f"{name} upon Sea", "wd:Q1637706"), city=name)
    linkset = link(wikidata, "wikidata", target_class="wd:Q515")
    assert [pair.target for pair in linkset.run.findings.candidates(wikidata.rows[-1]["id"])] == [full(town)]


NO_THINGS = ("Q4167410", "Q15407973", "Q13406463", "Q4167836", "Q101352", "Q29042997", "Q202444")


def test_pages_and_names_are_no_candidates(link):
    wikidata = towns()
    for number, row in enumerate(wikidata.rows):
        wikidata.item(row["city"], f"wd:{NO_THINGS[number % len(NO_THINGS)]}")
    for cls in NO_THINGS:
        wikidata.item(name := wikidata.word(), f"wd:{cls}")
        wikidata.row(None, city=name)
    linkset = link(wikidata, "wikidata")
    scored = {
        (p.source, p.target) for row in wikidata.rows for p in linkset.run.findings.candidates(row["id"])
    }
    assert scored == pairs(linkset) == wikidata.gold


def test_family_names_are_linked_when_they_are_asked_for(link):
    wikidata = Wikidata()
    for _ in range(20):
        wikidata.row(wikidata.item(name := wikidata.word(), "wd:Q101352"), name=name)
    unasked = link(wikidata, "wikidata")
    assert not unasked.links
    assert any("--target-class" in notice for notice in unasked.notices)
    assert pairs(link(wikidata, "wikidata", target_class="wd:Q101352")) == wikidata.gold


def test_only_direct_claims_are_fetched(point, replay):
    wikidata = Wikidata()
    person = full(wikidata.person("Ada Quill", 1815))
    point(wikidata=(server := replay(wikidata.turtle)).url)
    with Session(load_config(), "cache") as session:
        dataset = open_dataset("wikidata", session)
        dataset.describe([full(wikidata.places[0])])
        before = server.rows_sent
        description = dataset.describe([person])[person]
    claims = {
        full(f"wdt:{claim}") for claim in ("P19", "P31", "P106", "P214", "P569", "P3000", "P3001", "P3002")
    }
    assert description.keys() == claims | {full("rdfs:label"), full("schema:description")}
    # Also sent: the count of incoming edges, and the check of an empty answer.
    assert server.rows_sent - before <= len(description) + 3


@pytest.mark.parametrize("column", ["doi", "orcid", "VIAF id"])
def test_an_identifier_that_few_rows_have_is_looked_up_under_its_property(link, column):
    """The target's sample lacks the property, and the names differ."""
    wikidata = Wikidata().with_people(100)
    for row in wikidata.rows:
        row[column] = ""
    claim, code = {
        "doi": ("P356", "10.1000/ab.12c"),
        "orcid": ("P496", wikidata.orcid()),
        "VIAF id": ("P214", "31415926535"),
    }[column]
    holder = wikidata.person("Zenobia Achterberg", 1901, **{claim: f'"{code.upper()}"'})
    wikidata.row(holder, name="Mrs Z. Winter", born=1901, **{column: code})
    linkset = link(wikidata, "wikidata")
    assert [pair.target for pair in linkset.run.findings.candidates(wikidata.rows[-1]["id"])] == [
        full(holder)
    ]
    assert any("scholarly" in notice for notice in linkset.notices) == (column == "doi")


@pytest.mark.parametrize("language", ["de", "nl"])
def test_names_in_another_language_are_found(link, language):
    wikidata = Wikidata().with_people(0, others=100)
    for _ in range(20):
        name, born = f"{wikidata.given_name()} {wikidata.word()}", wikidata.year()
        wikidata.row(wikidata.person(name, born, [language]), name=name, born=born)
    whole, cut = (link(wikidata, "wikidata", segments=segments) for segments in (1, 2))
    assert pairs(whole) == pairs(cut) == wikidata.gold
    assert all(each.target_label for each in cut)
    assert any(f"names in {language}," in notice for notice in whole.notices)


def test_languages_that_the_user_names_are_kept(point):
    point(wikidata=["http://127.0.0.1:9/sparql", 'languages = ["fr"]'])
    assert not load_config().endpoint("wikidata").learn_languages


def test_merged_items_are_dropped_here_and_not_by_the_server(point, replay):
    """Blazegraph reads a whole class for FILTER NOT EXISTS."""
    wikidata = Wikidata().with_people(5, others=20)
    merged = {full(wikidata.item("Merged", "wd:Q5")) for _ in range(300)}
    wikidata.lines += [f"<{item}> owl:sameAs {wikidata.places[0]} ." for item in merged]
    point(wikidata=(server := replay(wikidata.turtle)).url)
    for limit, count in ((20, 20), (0, 25)):
        run = fedlink.dedupe("wikidata", source_class="wd:Q5", limit=limit, cache_dir="cache").run
        assert len(run.entities) == count
        assert merged.isdisjoint(run.entities)
    assert not any("EXISTS" in request.query or "MINUS" in request.query for request in server.requests)
