"""Rows whose partner is absent, though the target has a relative of nearly the same name."""

import csv

import pytest

import fedlink
from tests.support.targets import PREFIXES
from tests.support.worlds import World

PRESENT, ABSENT = 26, 9


def run(tmp_path, present, absent, **options):
    """Each function gives a row and a target entity, from a number and some invented words."""
    world = World(3)
    makers = [present] * PRESENT + [absent] * ABSENT + [present] * 30
    made = [make(number, *(world.word() for _ in range(3))) for number, make in enumerate(makers)]
    rows = [{"id": number, **row} for number, (row, _) in enumerate(made[: PRESENT + ABSENT])]
    with (tmp_path / "rows.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    target = "".join(f"t:e{number} {facts} .\n" for number, (_, facts) in enumerate(made))
    (tmp_path / "target.ttl").write_text(PREFIXES + target, encoding="utf-8")
    return fedlink.match(
        tmp_path / "rows.csv", tmp_path / "target.ttl", cache_dir=tmp_path / "cache", **options
    )


def linked(linkset):
    return sorted(int(link.target.removeprefix("http://t.example/e")) for link in linkset.links)


def named(ours, theirs, **shared):
    def make(number, *words):
        values = {name: pattern.format(*words, n=number % 7) for name, pattern in shared.items()}
        facts = "".join(f' ; t:{name} "{value}"' for name, value in values.items())
        name = ours[number % len(ours)] if isinstance(ours, list) else ours
        return {"name": name.format(*words), **values}, f'rdfs:label "{theirs.format(*words)}"{facts}'

    return make


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (["{0} {1} Choir Juniors", "Friends of {0} {1} Choir", "{0} {1} Choir Trust"], "{0} {1} Choir"),
        (["{0} {1} Gazette Supplement", "{0} {1} Gazette Online"], "{0} {1} Gazette"),
        (["{0} {1} (sketch)", "{0} {1} (copy)", "{0} {1} (detail)"], "{0} {1}"),
        ("{0} {1} Lock 12", "{0} {1} Lock 14"),
        ("{0} {1} IX", "{0} {1} XI"),
        ("{0} {1} Pier North", "{0} {1} Pier South"),
    ],
)
@pytest.mark.parametrize("shared", [{}, {"town": "{2}"}])
def test_a_name_that_says_more_or_otherwise_is_not_linked_among_exact_ones(tmp_path, ours, theirs, shared):
    linkset = run(tmp_path, named(theirs, theirs, **shared), named(ours, theirs, **shared))
    assert linked(linkset) == list(range(PRESENT))


def test_the_evidence_says_why_a_relative_is_not_linked(tmp_path):
    linkset = run(tmp_path, named("{0} {1}", "{0} {1}"), named("{0} {1} Lock 2", "{0} {1} Lock 4"))
    findings, entity = linkset.run.findings, linkset.run.findings.unmatched[0].source
    reasons = [part.source_path for part in findings.evidence(entity, findings.candidates(entity)[0].target)]
    assert "may be a relative: another number" in reasons


def test_birth_dates_vouch_for_names_that_say_more(tmp_path):
    def person(pattern):
        def make(number, *words):
            born = f"{1850 + number}-{number % 12 + 1:02}-{number % 27 + 2:02}"
            facts = f'rdfs:label "{words[0]} {words[1]}" ; t:birthDate "{born}"'
            return {"name": pattern.format(*words), "born": born}, facts

        return make

    assert len(linked(run(tmp_path, person("{0} {1}"), person("{0} {1} {2}")))) == PRESENT + ABSENT


def test_added_words_are_harmless_where_the_candidate_has_them_as_its_town(tmp_path):
    shared = {"town": "{2}"}
    present, more = (
        named("{0} {1} Hall", "{0} {1} Hall", **shared),
        named("{0} {1} Hall {2}", "{0} {1} Hall", **shared),
    )
    assert len(linked(run(tmp_path, present, more))) == PRESENT + ABSENT


@pytest.mark.parametrize(
    ("column", "ours", "other"),
    [("medium", "Oil on canvas", "Lithograph"), ("service", "Navy", "Merchant fleet")],
)
def test_a_column_of_one_value_rules_out_a_namesake(tmp_path, column, ours, other):
    def having(theirs):
        return lambda _, a, b, c: (
            {"name": f"{a} {b}", column: ours},
            f'rdfs:label "{a} {b}" ; t:{column} "{theirs}"',
        )

    assert linked(run(tmp_path, having(ours), having(other))) == list(range(PRESENT))


@pytest.mark.parametrize("classes", [("Lighthouse", "FerryPort"), ("Q39715", "Q44782")])
def test_a_column_of_types_counts_against_the_classes_of_a_candidate(tmp_path, classes):
    def typed(shift):
        def make(number, a, b, _):
            row = {"name": f"{a} {b}", "sort": ("lighthouse", "ferry port")[number % 2]}
            return row, f'a t:{classes[(number + shift) % 2]} ; rdfs:label "{a} {b}"'

        return make

    assert linked(run(tmp_path, typed(0), typed(1))) == list(range(PRESENT))


def test_a_name_that_names_nobody_gets_no_link(tmp_path):
    names = [
        "Unbekannt",
        "Anonyme",
        "N.N.",
        "Unknown painter",
        "Not known",
        "Ignoto",
        "Anon.",
        "Inconnu",
        "Various",
    ]

    def nobody(number, *_):
        return {"name": names[number - PRESENT]}, f'rdfs:label "{names[number - PRESENT]}"'

    assert linked(run(tmp_path, named("{0} {1}", "{0} {1}"), nobody)) == list(range(PRESENT))


def test_a_date_that_far_too_many_rows_share_contradicts_nothing(tmp_path):
    def dated(stand_in):
        def make(number, a, b, _):
            date = f"{1920 + number}-05-{number % 27 + 2:02}"
            return {
                "name": f"{a} {b}",
                "founded": stand_in or date,
            }, f'rdfs:label "{a} {b}" ; t:founded "{date}"'

        return make

    assert len(linked(run(tmp_path, dated(""), dated("1899-12-30")))) == PRESENT + ABSENT


def test_a_year_that_only_looks_comparable_is_let_go(tmp_path):
    def honoured(same_year):
        def make(number, a, b, _):
            year = 1900 + number * 3
            facts = f'rdfs:label "{a} {b}" ; t:closed "{year if same_year else year - 25 - number}"'
            return {"name": f"{a} {b}", "year": year}, facts

        return make

    assert len(linked(run(tmp_path, honoured(False), honoured(True)))) == PRESENT + ABSENT


def born(years_apart):
    def make(number, a, b, _):
        date = f"{1900 + number - years_apart}-{'07-09' if years_apart else '03-04'}"
        facts = f'rdfs:label "{a} {b}" ; t:birthDate "{date}"'
        return {"name": f"{a} {b}", "born": f"{1900 + number}-03-04"}, facts

    return make


def test_a_run_says_so_when_it_passes_over_most_equal_names(tmp_path):
    linkset = run(tmp_path, born(400), born(0))
    assert linked(linkset) == list(range(PRESENT, PRESENT + ABSENT))
    assert "yet no link, mostly since born differs from birthDate" in linkset.notices[0]


def test_a_run_says_so_when_it_lets_a_date_go(tmp_path):
    assert run(tmp_path, born(400), born(400)).notices[0].startswith("born is not compared with birthDate")


def placed(ours, theirs):
    def make(number, *words):
        lat, lon = 20 + number * 0.7, 100 - number * 1.3
        row = {"name": ours.format(*words), "latitude": f"{lat:.1f}", "longitude": f"{lon:.1f}"}
        position = f't:latitude "{lat + 0.02:.2f}" ; t:longitude "{lon - 0.02:.2f}"'
        return row, f'rdfs:label "{theirs.format(*words)}" ; {position}'

    return make


@pytest.mark.parametrize("nearby", ["{0} {1} Heights", "Little {0} {1}"])
def test_a_place_nearby_that_adds_a_word_is_not_linked_among_exact_ones(tmp_path, nearby):
    linkset = run(tmp_path, placed("{0} {1}", "{0} {1}"), placed("{0} {1}", nearby))
    assert linked(linkset) == list(range(PRESENT))


def test_added_words_are_harmless_where_all_places_nearby_have_some(tmp_path):
    longer = placed("{0} {1}", "{0} {1} {2}")
    assert len(linked(run(tmp_path, longer, longer))) == PRESENT + ABSENT


def test_a_namesake_without_values_counts_for_less_where_all_partners_have_some(tmp_path):
    def bare(number, a, b, _):
        return {"name": f"{a} {b}", "born": f"{1900 + number}-03-04"}, f'rdfs:label "{a} {b}"'

    def weight(folder, absent_rows):
        def other(number, *words):
            return (bare if number < PRESENT + absent_rows else born(0))(number, *words)

        folder.mkdir()
        linkset = run(folder, born(0), other)
        findings = linkset.run.findings
        entity = next(one for one in linkset.run.entities if one.endswith(f"/{PRESENT}"))
        parts = findings.evidence(entity, f"http://t.example/e{PRESENT}")
        return next(part.weight for part in parts if "has no value" in part.source_path)

    assert weight(tmp_path / "one", 1) < weight(tmp_path / "many", ABSENT) < 0


def test_a_job_in_segments_gives_the_same_warning(tmp_path):
    notices = run(tmp_path, born(400), born(400), segments=2).notices
    assert any("born is not compared with birthDate" in notice for notice in notices)


def test_two_scales_that_only_tend_to_agree_rule_out_no_link(tmp_path):
    def sized(shift):
        def make(number, *words):
            row, facts = placed("{0} {1}", "{0} {1}")(number, *words)
            size = ("grand", "modest")[(number + shift) % 2]
            return row | {"rank": ("first", "second")[number % 2]}, f'{facts} ; t:size "{size}"'

        return make

    assert len(linked(run(tmp_path, sized(0), sized(1)))) == PRESENT + ABSENT


def test_an_article_before_a_name_within_a_longer_text_is_forgiven(tmp_path):
    def cited(article):
        return named(f"Department of {{2}}, {article}University of {{0}}, 4 {{1}} Road", "University of {0}")

    findings = (linkset := run(tmp_path, cited(""), cited("The "))).run.findings
    link = next(link for link in linkset.links if link.target.endswith(f"/e{PRESENT}"))
    weights = {part.source_path: part.weight for part in findings.evidence(link.source, link.target)}
    assert weights["names differ: form"] > 0


@pytest.mark.parametrize(
    ("name", "near"), [("Harlington", "Harlingtons"), ("Ferndale Mill", "Ferndale Mills")]
)
def test_a_near_name_that_one_holds_weighs_no_more_than_the_equal_name_that_many_hold(tmp_path, name, near):
    world = World(5)
    found = [world.word() for _ in range(9)]
    labels = [*found, near, *[name] * 60, *(world.word() for _ in range(200))]
    facts = (f't:e{n} rdfs:label "{label}" .\n' for n, label in enumerate(labels))
    (tmp_path / "target.ttl").write_text(PREFIXES + "".join(facts))
    rows = [f"{n},{label}" for n, label in enumerate([*found, name])]
    (tmp_path / "rows.csv").write_text("\n".join(["id,name", *rows]))
    # An audit weighs the near name, which a search for candidates may not reach among so many.
    links = [(f"https://fedlink.invalid/file/rows/{n}", f"http://t.example/e{n}") for n in range(10)]
    audit = fedlink.audit(tmp_path / "rows.csv", tmp_path / "target.ttl", links, cache_dir=tmp_path / "cache")
    confidence = {each.target_label: each.confidence for each in audit.run.findings.candidates(links[9][0])}
    assert confidence[near] <= confidence[name] * 1.001
