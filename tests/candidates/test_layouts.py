"""The same facts give the same links, however the table lays them out."""

import csv
import io
import random

import pytest

from tests.support.targets import others, partners
from tests.support.worlds import World

COUNTRIES = ["Portugal", "Norway", "Chile", "Kenya", "Japan"]
STATES = {"PA": "Pennsylvania", "IL": "Illinois", "TN": "Tennessee"}
ROWS = 12


def table(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0])
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def twins(partner, namesake, name=lambda world: world.word()):
    """Names, and a target in which each has a partner and a namesake. The two functions give their facts."""
    world = World(7)
    names = [name(world) for _ in range(ROWS)]
    lines = (
        f't:it{n:02} rdfs:label "{each}" ; {partner(n)} . t:not{n:02} rdfs:label "{each}" ; {namesake(n)} .\n'
        for n, each in enumerate(names)
    )
    return names, "".join(lines)


def person(world):
    return f"{world.word()} {world.word()}"


ALL = [f"it{n:02}" for n in range(ROWS)]


@pytest.mark.parametrize("layout", ["{}, {}", "{} ({})", "{} - {}", "{1} > {0}"])
def test_a_place_with_its_country_in_one_cell(match, layout):
    names, target = twins(lambda n: f't:country "{COUNTRIES[n % 5]}"', lambda n: 't:country "Peru"')
    cells = [layout.format(name, COUNTRIES[n % 5]) for n, name in enumerate(names)]
    linkset = match(table([{"place": cell} for cell in cells]), target + others('rdfs:label "{a}"'))
    assert partners(linkset) == ALL
    assert sorted(link.source_label for link in linkset) == sorted(cells)


def test_a_name_stays_whole_where_the_target_writes_it_so(match):
    world = World(7)
    names = [f"{world.word()}, {COUNTRIES[n % 5]}" for n in range(ROWS)]
    target = "".join(f't:it{n:02} rdfs:label "{name}" .\n' for n, name in enumerate(names))
    linkset = match(table([{"name": name} for name in names]), target + others('rdfs:label "{a}"'))
    assert partners(linkset) == ALL
    assert all("[area]" not in pair.source_path for pair in linkset.run.findings.properties)


@pytest.mark.parametrize("in_one_cell", [False, True])
@pytest.mark.parametrize("held", ["country", "state"])
def test_states_are_not_taken_for_the_countries_of_the_same_code(match, in_one_cell, held):
    codes = [list(STATES)[n % 3] for n in range(ROWS)]
    names, target = twins(
        lambda n: f't:{held} "{STATES[codes[n]] if held == "state" else "United States"}"',
        lambda n: f't:{held} "{"Ontario" if held == "state" else "Canada"}"',
    )
    pairs = zip(names, codes, strict=True)
    rows = [
        {"name": f"{name}, {code}"} if in_one_cell else {"name": name, "in": code} for name, code in pairs
    ]
    assert partners(match(table(rows), target + others('rdfs:label "{a}"'))) == ALL


def test_a_year_in_the_title_meets_the_targets_date(match):
    names, target = twins(lambda n: f't:released "{1990 + n}"', lambda n: f't:released "{1930 + n}"')
    rows = [{"title": f"{name} ({1990 + n})"} for n, name in enumerate(names)]
    assert partners(match(table(rows), target + others('rdfs:label "{a}"'))) == ALL


def test_a_year_in_the_title_weighs_what_it_would_in_a_column(match):
    target = others('rdfs:label "{a} {b}" ; t:released "1{n}"')
    target += 't:old rdfs:label "Night Jury" ; t:released "1957" .'

    def confidence(rows):
        run = match(rows, target).run
        return run.findings.candidates(run.entities[0])[0].confidence

    in_the_title = confidence("title\nNight Jury (2007)\n")
    assert in_the_title == pytest.approx(confidence("title,year\nNight Jury,2007\n"), abs=0.01)
    assert in_the_title < 0.5 < 0.99 < confidence("title\nNight Jury (1957)\n")


def test_a_year_column_meets_the_year_in_the_targets_name(match):
    world = World(7)
    names = [world.word() for _ in range(ROWS)]
    target = "".join(
        f't:it{n:02} rdfs:label "{name} ({1990 + n} film)" .\n'
        f't:not{n} rdfs:label "{name} ({1930 + n} film)" .\n'
        for n, name in enumerate(names)
    )
    rows = [{"title": name, "year": 1990 + n} for n, name in enumerate(names)]
    assert partners(match(table(rows), target, scan="auto")) == ALL


def test_an_original_title_in_brackets_is_looked_up(match):
    world = World(7)
    titles = [(world.word(), person(world)) for _ in range(ROWS)]
    target = "".join(f't:it{n:02} rdfs:label "{both[n % 2]}" .\n' for n, both in enumerate(titles))
    rows = [{"title": "{} ({})".format(*both)} for both in titles]
    assert partners(match(table(rows), target + others('rdfs:label "{a}"'))) == ALL


@pytest.mark.parametrize(
    ("cell", "held"),
    [("{} : {}", 't:subtitle "{}"'), ("{}, Vol. {}", "t:volume {}"), ("{}, {}th ed.", "t:edition {}")],
)
def test_a_part_of_the_title_meets_a_property(match, cell, held):
    world = World(3)
    ours, theirs = (
        [person(world) if "sub" in held else n % 4 + start for n in range(ROWS)] for start in (4, 9)
    )
    names, target = twins(lambda n: held.format(ours[n]), lambda n: held.format(theirs[n]), person)
    rows = [{"title": cell.format(name, part)} for name, part in zip(names, ours, strict=True)]
    assert partners(match(table(rows), target + others('rdfs:label "{a} {b}"'))) == ALL


def test_a_subtitle_stays_where_the_target_has_the_series_and_its_parts(match):
    world = World(7)
    names = [(world.word(), world.word()) for _ in range(ROWS)]
    target = "".join(f't:series{n} rdfs:label "{a}" .\n' for n, (a, _) in enumerate(names))
    target += "".join(f't:it{n:02} rdfs:label "{a}: {b}" .\n' for n, (a, b) in enumerate(names[:8]))
    assert partners(match(table([{"title": f"{a}: {b}"} for a, b in names]), target)) == ALL[:8]


@pytest.mark.parametrize("span", ["{}–{}", "born {}", "Dutch, {} - {}", "fl. {2}"])
def test_a_life_span_in_one_cell(match, span):
    def life(year):
        return f't:birthDate "{year}" ; t:deathDate "{year + 71}"'

    names, target = twins(lambda n: life(1801 + 5 * n), lambda n: life(1501 + n), person)
    spans = ["1801–1872", *(span.format(1801 + 5 * n, 1872 + 5 * n, 1840 + 5 * n) for n in range(1, ROWS))]
    rows = [{"name": name, "dates": dates} for name, dates in zip(names, spans, strict=True)]
    assert partners(match(table(rows), target + others('rdfs:label "{a} {b}"'))) == ALL


@pytest.mark.parametrize(
    "layout",
    [
        lambda lat, lon: {"Breite": lat, "Länge": lon},
        lambda lat, lon: {"a": lon, "b": lat, "price": 12.25},
        lambda lat, lon: {"wo": f"{lon}, {lat}"},
    ],
)
def test_degrees_are_a_position_under_any_header(match, layout):
    def place(n, shift=0):
        return round(40.13 + n + shift, 2), round(3.27 + 2 * n, 2)

    at = 'geo:lat "{}" ; geo:long "{}"'.format
    names, target = twins(lambda n: at(*place(n)), lambda n: at(*place(n, -30)))
    linkset = match(table([{"name": name, **layout(*place(n))} for n, name in enumerate(names)]), target)
    assert partners(linkset) == ALL
    assert "point" in [pair.comparison for pair in linkset.run.findings.properties]


def test_two_measurements_are_no_position(match):
    draw, world = random.Random(1), World(7)
    rows = [
        {"name": person(world), "Breite": f"{draw.uniform(1, 80):.4f}", "Länge": f"{draw.uniform(1, 80):.4f}"}
        for _ in range(ROWS)
    ]
    at = 'geo:lat "-33.1" ; geo:long "-70.2"'
    target = "".join(f't:it{n:02} rdfs:label "{row["name"]}" ; {at} .\n' for n, row in enumerate(rows))
    assert partners(match(table(rows), target)) == ALL


@pytest.mark.parametrize(
    "layout",
    [
        lambda given, family: {"Name": family, "Vorname": given},
        lambda given, family: {"a": family.upper(), "b": given},
        lambda given, family: {"nom": f"{family.upper()} {given}"},
        lambda given, family: {"name": f"X-{len(given)}{family[:3]}1", "wer": f"{given} {family}"},
    ],
)
def test_the_targets_hits_decide_which_columns_are_the_name(match, layout):
    world = World(7)
    givens = [world.word() for _ in range(8)]
    names = [(givens[n % 8], world.word()) for n in range(ROWS)]
    target = "".join(f't:it{n:02} a t:Person ; rdfs:label "{a} {b}" .\n' for n, (a, b) in enumerate(names))
    target += others('a t:Person ; rdfs:label "{a} {b}"')
    linkset = match(table([layout(*name) for name in names]), target, target_class="http://t.example/Person")
    assert partners(linkset) == ALL


def test_people_whom_the_target_lacks_are_not_linked_to_their_towns(match):
    world = World(7)
    rows = [{"name": person(world), "town": world.word()} for _ in range(ROWS)]
    linkset = match(
        table(rows), "".join(f't:town{n} rdfs:label "{row["town"]}" .\n' for n, row in enumerate(rows))
    )
    assert partners(linkset) == []
    assert any('--column "town=name"' in notice for notice in linkset.notices)


@pytest.mark.parametrize(
    "cells",
    [COUNTRIES, ["PRT", "NOR", "CHL", "KEN", "JPN"], ["Portugal", "Norwegen", "Chile", "Kenia", "Japan"]],
)
def test_countries_can_be_the_names(match, cells):
    world = World(7)
    target = "".join(f't:it{n:02} rdfs:label "{name}" .\n' for n, name in enumerate(COUNTRIES))
    rows = [{"member": cell, "delegate": person(world)} for cell in cells]
    assert partners(match(table(rows), target + others('rdfs:label "{a}"'))) == ALL[:5]


def test_codes_are_found_as_labels_with_a_language_tag(match):
    codes = [f"QZ{n}K{7 * n}" for n in range(ROWS)]
    target = "".join(f't:it{n:02} rdfs:label "{code}"@de .\n' for n, code in enumerate(codes))
    assert (
        partners(match(table([{"symbol": code} for code in codes]), target + others('rdfs:label "{a}"@de')))
        == ALL
    )


def test_a_second_name_column_is_a_second_chance(match):
    world = World(7)
    rows = [{"name": person(world), "latin": person(world)} for _ in range(ROWS)]
    target = "".join(
        f't:it{n:02} rdfs:label "{row["latin"]}" ; skos:altLabel "{row["name"] * (n < 8)}" .\n'
        for n, row in enumerate(rows)
    )
    assert partners(match(table(rows), target)) == ALL


def test_when_nothing_is_found_the_message_names_the_columns_and_the_flag(match):
    rows = "Objekt,Ort\nAlter Krug,Nirgendheim\nNeue Schale,Anderswo\n"
    message = match(rows, others('rdfs:label "{a} {b}"')).run.findings.dry_stage
    assert all(word in message for word in ("Objekt", "Ort", "--column"))


@pytest.mark.parametrize(
    ("row", "habit", "partner"),
    [
        ("the scarlet bridge of mull,", '"{a} {b}"@en', '"The Scarlet Bridge of Mull"@en'),
        ("ORLAU AM MOOSSEE,", '"{a} {b}"', '"Orlau am Moossee"'),
        ("Halden Optik,", '"HALDEN {n}X"', '"HALDEN OPTIK"'),
        ("Orlau Cross,", '"{a} railway station"', '"Orlau Cross railway station"'),
        ("Quill House,Ada Varga", '"{a} ({b} novel)"', '"Quill House (Varga novel)"'),
        ("Quill House,Ada Varga", '"{a} (novel)"', '"Quill House (novel)"'),
        ("Halden Optik Corporation,", '"{a} {b} Corp"', '"Halden Optik Corp"'),
    ],
)
def test_a_name_is_written_as_the_target_writes_its_own(match, row, habit, partner):
    linkset = match(f"name,by\n{row}\n", others(f"rdfs:label {habit}") + f"t:it rdfs:label {partner} .")
    [entity] = linkset.run.entities
    assert [each.target for each in linkset.run.findings.candidates(entity)] == ["http://t.example/it"]


def test_a_stock_ending_is_taken_off_company_names(match):
    world = World(7)
    names = [f"{person(world)} Inc." for _ in range(ROWS)]
    target = "".join(f't:it{n:02} rdfs:label "{name}" .\n' for n, name in enumerate(names))
    rows = [
        {"name": f"{name} {'Common Stock' if n % 3 else 'Ordinary Shares'}"} for n, name in enumerate(names)
    ]
    assert partners(match(table(rows), target)) == ALL


def test_an_ending_that_says_what_the_thing_is_stays(match):
    world = World(7)
    towns = [world.word() for _ in range(ROWS)]
    target = "".join(f't:town{n} rdfs:label "{town}" .\n' for n, town in enumerate(towns))
    assert partners(match(table([{"name": f"{town} Airport"} for town in towns]), target)) == []


def test_a_town_and_its_county_are_no_surname_and_given_name(match):
    world = World(7)
    rows = [{"town": world.word(), "county": world.word()} for _ in range(ROWS)]
    names = [row["town"] + f", {row['county']}" * (n % 2) for n, row in enumerate(rows)]
    linkset = match(
        table(rows), "".join(f't:it{n:02} rdfs:label "{name}" .\n' for n, name in enumerate(names))
    )
    assert partners(linkset) == ALL


def test_a_country_is_not_linked_to_the_one_town_that_lies_in_it(match):
    target = (
        others('rdfs:label "{a}" ; t:country "Chile"') + 't:braga rdfs:label "Braga" ; t:country "Portugal" .'
    )
    assert partners(match("country\nPortugal\n", target)) == []


def test_people_whom_the_target_lacks_are_not_linked_by_two_other_columns(match):
    world = World(7)
    rows = [{"name": person(world), "town": world.word(), "county": world.word()} for _ in range(ROWS)]
    target = "".join('t:{town} rdfs:label "{town}, {county}" .\n'.format(**row) for row in rows)
    assert partners(match(table(rows), target)) == []
