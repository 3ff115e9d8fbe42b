"""Plain answers, and finding the entity that is asked about."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from typer.testing import CliRunner

import fedlink
from fedlink.cli.main import app
from fedlink.core.results import THROUGH_ANOTHER_TARGET, Evidence, Mention
from tests.support.examples import GAZETTEER, GUIDE, TABLE, guide
from tests.support.members import (
    HEADER,
    KB,
    MEMBERS,
    NAMESAKES,
    PARTNERS,
    register,
    save_decisions,
    write_table,
)

ODILE, PIET, IMKE = (MEMBERS[row][0] for row in (0, 1, 3))
JARGON = re.compile("odds|prior|weight|threshold|evidence|look-up|None")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("register.ttl").write_text(register())
    write_table("club.csv")


def match(rows=MEMBERS, header=HEADER, **options):
    return fedlink.match(write_table("club.csv", rows, header), "register.ttl", cache_dir="cache", **options)


def with_own_ids(ids):
    return [[own, *row] for own, row in zip(ids, MEMBERS, strict=False)], ["id", *HEADER]


def explain(*arguments):
    return CliRunner().invoke(app, ["explain", *arguments, "--cache-dir", "cache"], env={"COLUMNS": "200"})


def test_a_link_names_what_fits_and_the_namesake():
    assert re.fullmatch(
        f"Linked to “{ODILE}”: it has the same name and fits your row in "
        "(“born” and “town”|“town” and “born”). "
        f"Another candidate is called “{ODILE}” too, but is less likely.",
        match().explain(ODILE).summary,
    )


def test_a_tie_names_the_facts_that_would_break_it():
    linkset = match([[name] for name, _, _ in MEMBERS], ["name"])
    assert linkset.explain(ODILE).summary == (
        f"No link: 2 candidates in register.ttl are called “{ODILE}”, "
        "and nothing in your row tells them apart. "
        "They differ in “date of birth” and “occupation”, so a column with either would help."
    )


def test_a_tie_at_an_endpoint_asks_for_no_facts():
    run = match([[name] for name, _, _ in MEMBERS], ["name"]).run
    target = replace(run.target, endpoint="http://example.org/sparql")
    run = replace(run, target=target, review=replace(run.review, show_targets=None))
    assert "add a fact in which they differ" in fedlink.Linkset(run).explain(ODILE).summary


def test_a_contradiction_gives_both_values():
    summary = fedlink.match(TABLE, GAZETTEER, cache_dir="cache").explain("eiffel tower").summary
    assert "has the same name, but differs in “finished” (“1993” in your row, “1889” there)" in summary


def test_a_name_that_the_target_lacks_is_not_called_a_near_miss():
    summary = match([*MEMBERS, ["Xyzzy Qwertz", "Nowhere", "1702"]]).explain("Xyzzy Qwertz").summary
    assert summary.startswith("No link: ") and "give its IRI" in summary and "accept" not in summary


def test_a_candidate_that_another_row_has_names_that_row():
    Path("register.ttl").write_text(re.sub(f"<{NAMESAKES[0]}>.*", "", register()))
    rows = [*MEMBERS, [ODILE, "", ""]]
    ids = [[f"m{number}", *row] for number, row in enumerate(rows)]
    summary = match(ids, ["id", *HEADER], cardinality="1:1").explain("m12").summary
    assert f"is already linked to another of your rows, “{ODILE}”" in summary


def test_the_reviewers_decisions_are_given_as_the_cause():
    linkset = match()
    odile, imke, runa = (linkset.explain(MEMBERS[row][0]).entity for row in (0, 3, 5))
    verdicts = [(odile, NAMESAKES[0], "accept"), (imke, PARTNERS[3], "reject"), (runa, "", "no partner")]
    again = match(decisions=save_decisions("decisions.json", linkset.run, verdicts))
    assert again.explain(odile).summary == f"Linked to “{ODILE}”: you accepted this link."
    assert again.explain(imke).summary.startswith(f"No link: you rejected “{IMKE}”")
    assert again.explain(runa).summary == "No link. You marked it as having no partner."


def test_a_link_through_another_target_says_so_and_speaks_of_values():
    run = match().run
    through = Evidence(5.0, THROUGH_ANOTHER_TARGET, KB + "sameAs", ("Odile B. (http://example.net/7)",))
    findings = replace(run.findings, evidence=lambda source, target: [through])
    run = replace(run, findings=findings, mentions=dict.fromkeys(run.entities, Mention("name", 2)))
    assert fedlink.Linkset(run).explain(ODILE).summary == (
        f"Linked to “{ODILE}” through another target: this value is linked there to Odile B. "
        "(http://example.net/7), and “sameAs” shows that the two are the same. It is right if that link is."
    )


@pytest.mark.parametrize("method", ["default", "epwng", "serimi"])
@pytest.mark.parametrize("source", [GUIDE, TABLE])
def test_every_answer_agrees_with_the_links_and_has_no_jargon(source, method):
    linkset = fedlink.match(source, GAZETTEER, cache_dir="cache", method=method)
    for entity in linkset.run.entities:
        summary = linkset.explain(entity).summary
        starts = [f"Linked to “{link.target_label}”" for link in linkset if link.source == entity]
        assert summary.startswith(tuple(starts) or "No link: ")
        assert summary.endswith(".") and not JARGON.search(summary)


def test_both_ends_of_a_duplicate_and_of_a_near_miss_are_explained():
    rows = [*MEMBERS, ["ODILE BRANKOVAR", "Tarnmouth", "1931"]]
    table = write_table("club.csv", [[f"m{n}", *row] for n, row in enumerate(rows)], ["id", *HEADER])
    found = fedlink.dedupe(table, cache_dir="cache")
    assert found.explain("m0").summary.startswith("A duplicate of “ODILE BRANKOVAR”: they have the same name")
    assert found.explain("m12").summary.startswith(f"A duplicate of “{ODILE}”: they have the same name")
    for row in ("m1", "m2"):
        assert (
            f"No duplicate: the likeliest other row, “{PIET}”, differs in “born”"
            in found.explain(row).summary
        )


@pytest.mark.parametrize("typed", ["München", "MUNCHEN", " munchen ", "muenchen", f"<{guide('muenchen')}>"])
def test_an_entity_is_found_by_its_name_or_the_end_of_its_iri(typed):
    linkset = fedlink.match(GUIDE, GAZETTEER, cache_dir="cache")
    [entity] = [link.source for link in linkset if link.source_label == "München"]
    assert linkset.explain(typed.replace("muenchen", entity.rpartition("/")[2])).entity == entity


@pytest.mark.parametrize("base_iri", [None, "https://example.org/objects/"])
@pytest.mark.parametrize(
    "ids", [["a:1", "1931.5/2", "2", "schema:City", "Ü 7#b", "50%"], ["1931.5/1", "1931.5/2", "1931.5/12"]]
)
def test_a_row_is_found_by_its_own_id(ids, base_iri):
    linkset = match(*with_own_ids(ids), base_iri=base_iri)
    found = [linkset.explain(own) for own in ids]
    assert [each.label for each in found] == [row[0] for row in MEMBERS[: len(ids)]]
    assert len({each.entity for each in found}) == len(ids)


def test_a_row_that_has_only_a_code_is_found_by_it():
    codes = [[f"10.5555/abc.{1000 + 37 * n}"] for n in range(8)]
    table = write_table("papers.csv", codes, ["doi"])
    linkset = fedlink.match(table, write_table("index.csv", codes, ["doi"]), cache_dir="cache")
    [link] = [each for each in linkset.explain(codes[3][0]).candidates if each.linked]
    assert link.evidence[0].source_values == (codes[3][0],)


def test_namesakes_are_listed_and_a_slip_gets_close_matches():
    linkset = match(*with_own_ids([f"m{n}" for n in range(12)]))
    assert linkset.explain("Brankovar, Odile").label == ODILE
    with pytest.raises(fedlink.SettingsError, match=rf"{PIET} \(id m1\); {PIET} \(id m2\)\."):
        linkset.explain(PIET)
    with pytest.raises(fedlink.SettingsError, match=rf"Did you mean {ODILE} \(id m0\)\?"):
        linkset.explain("Odile Brankowar")
    with pytest.raises(fedlink.SettingsError, match="not among the 12 entities"):
        linkset.explain("")


def test_the_command_explains_each_namesake_and_opens_with_the_answer():
    lines = explain("piet halvorstad", "--source", "club.csv", "--target", "register.ttl").stdout.splitlines()
    after_names = [lines[at + 1] for at, line in enumerate(lines) if line.startswith(PIET + " <")]
    assert [line.partition(":")[0] for line in after_names] == [f"Linked to “{PIET}”"] * 2


def test_the_command_takes_a_prefix_from_the_settings():
    Path("endpoints.toml").write_text(f'[prefixes]\ng = "{guide("")}"\n')
    result = explain("g:sydney", "--source", str(GUIDE), "--target", str(GAZETTEER))
    assert "Linked to “Sydney”" in result.stdout


def test_without_a_target_the_command_explains_dedupe_and_takes_its_options():
    write_table("club.csv", *with_own_ids(range(1, 13)))
    Path("club.csv").write_text(Path("club.csv").read_text() + f"13,{ODILE},Tarnmouth,1931\n")
    result = explain("13", "--source", "club.csv", "--attributes-only", "--threshold", "0.55")
    assert "Duplicates within club.csv, threshold 0.55" in result.stdout
    assert f"A duplicate of “{ODILE}”" in result.stdout


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--target-class foaf:Person", "--target-class is an option of match"),
        ("--method epwng", "--method is an option of match"),
        ("--attributes-only --target register.ttl", "--attributes-only is an option of dedupe"),
    ],
)
def test_an_option_of_the_other_command_is_refused(flags, cause):
    result = explain(ODILE, "--source", "club.csv", *flags.split())
    assert (result.exit_code, cause in result.output) == (1, True)
