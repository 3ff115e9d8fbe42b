"""Values that show two things to be different, and values that show nothing."""

import numpy as np
import pytest

import fedlink
from fedlink.kinds.country import COUNTRY
from tests.support.targets import PREFIXES, others, partners
from tests.support.worlds import World


@pytest.fixture
def link(tmp_path):
    def run(table, target, **options):
        (tmp_path / "rows.csv").write_text(table, encoding="utf-8")
        (tmp_path / "target.ttl").write_text(PREFIXES + target, encoding="utf-8")
        return fedlink.match(
            tmp_path / "rows.csv", tmp_path / "target.ttl", cache_dir=tmp_path / "cache", **options
        )

    return run


@pytest.mark.parametrize(
    ("ours", "theirs", "expected"),
    [("1950-01-01", "1593-01-01", []), ("950", "1950-01-01", []), ("950", "0950-01-01", ["it"])],
)
def test_a_namesake_of_another_century(link, ours, theirs, expected):
    target = others('rdfs:label "{a} {b}" ; t:birthDate "1{n}-01-01"')
    target += f't:it rdfs:label "Ottilie Varga" ; t:birthDate "{theirs}" .'
    assert partners(link(f"name,born\nOttilie Varga,{ours}\n", target)) == expected


def test_a_shared_year_does_not_make_two_events_one(link):
    years = range(1960, 2000, 4)
    table = "name\n" + "".join(f"{year} Summer Olympics\n" for year in years)
    target = "".join(f't:w{year} rdfs:label "{year} Winter Olympics" .\n' for year in years)
    assert partners(link(table, target + others('rdfs:label "{a} {b}"'))) == []


def test_a_doi_does_not_contradict_an_isbn(link):
    target = others('rdfs:label "{a} {b}"') + 't:it rdfs:label "Salt Marsh Optics" ; t:isbn "9780306406157" .'
    linkset = link("title,doi\nSalt Marsh Optics,10.1000/182\n", target)
    assert partners(linkset) == ["it"]
    assert "identifier" not in [pair.comparison for pair in linkset.run.findings.properties]


def test_another_legal_form_counts_against_a_pair(link):
    def confidence(form):
        linkset = link(
            "name\nHalden Optik GmbH\n",
            others('rdfs:label "{a} {b}"') + f't:it rdfs:label "Halden Optik{form}" .',
        )
        return linkset.run.findings.candidates(linkset.run.entities[0])[0].confidence

    assert 1 - confidence(" S.p.A.") > 10 * (1 - confidence(""))


def test_years_are_dates_to_a_user_who_says_so(link):
    table = "name,born\nOttilie Varga,1871\nAda Roe,c. 1480\nIda Moss,950\nEva Lind,soon\n"
    notices = link(table, others('rdfs:label "{a} {b}"'), columns={"born": "date"}).notices
    assert ["1 value(s) that are no date" in notice for notice in notices if "born" in notice] == [True]


def test_dedupe_keeps_apart_people_who_share_only_a_second_surname(tmp_path):
    rows = ["García Márquez, Gabriel", "Pérez Márquez, Gabriel", "García Márquez, G.", "Hale JR", "Hale DR"]
    table = "id,name,town\n" + "".join(f'{n},"{name}",Lugo\n' for n, name in enumerate(rows))
    (tmp_path / "people.csv").write_text(table, encoding="utf-8")
    linkset = fedlink.dedupe(
        tmp_path / "people.csv", columns={"name": "person"}, cache_dir=tmp_path / "cache"
    )
    assert all({link.source_label, link.target_label} == {rows[0], rows[2]} for link in linkset)


def test_dedupe_reads_a_life_span_as_two_dates(tmp_path):
    world = World()
    rows = [f"{world.word()} {world.word()},{1801 + 3 * n}–{1872 + 3 * n}\n" for n in range(20)]
    table = "name,dates\n" + "".join(rows + rows[:5])
    (tmp_path / "people.csv").write_text(table, encoding="utf-8")
    linkset = fedlink.dedupe(tmp_path / "people.csv", cache_dir=tmp_path / "cache")
    evidence = linkset.run.findings.evidence(linkset.links[0].source, linkset.links[0].target)
    assert {"dates[born]", "dates[died]"} <= {each.source_path for each in evidence}


@pytest.mark.parametrize("held", ["The Flora of Tarn", "The Flora of Tarn, Vol. 7"])
def test_a_volume_is_neither_its_set_nor_another_volume(link, held):
    target = others('rdfs:label "The {a} of {b}"') + f't:it rdfs:label "{held}" .'
    assert partners(link('title\n"The Flora of Tarn, Vol. 6"\n', target)) == []


def test_another_letter_of_a_series_is_another_thing(link):
    target = others('rdfs:label "{a} {b}"') + 't:it rdfs:label "Unit D, Orlau Trading Estate" .'
    assert partners(link("name\nUnit A Orlau Trading Estate\n", target)) == []
    assert partners(link("name\nUnit D Orlau Trading Estate\n", target)) == ["it"]


@pytest.mark.parametrize(
    ("ours", "theirs", "agrees"), [("US", "PR", True), ("FR", "RE", True), ("FR", "PR", False)]
)
def test_a_territory_agrees_with_its_state(ours, theirs, agrees):
    similarity = COUNTRY.similarity([ours, theirs], np.array([0, 1]), np.array([1, 0]), None)
    assert similarity.tolist() == [agrees, agrees]
