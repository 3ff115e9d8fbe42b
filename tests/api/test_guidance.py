"""What a run makes of seeds and decisions."""

import json
from pathlib import Path

import pytest

import fedlink
from tests.support.decisions import write_decisions
from tests.support.members import (
    HEADER,
    KB,
    MEMBERS,
    NAMESAKES,
    PARTNERS,
    register,
    save_decisions,
    with_ids,
    write_table,
)
from tests.support.replay import Replay, Reply

ROW = "https://fedlink.invalid/file/club/m"
ODILE, IMKE, CASIMIR = (MEMBERS[row][0] for row in (0, 3, 4))
CHANGED = [[*row, "paid"] for row in MEMBERS[::-1]], [*HEADER, "fee"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("register.ttl").write_text(register())
    write_table("club.csv", *with_ids())


def match(source="club.csv", target="register.ttl", **options):
    return fedlink.match(source, target, cache_dir="cache", **options)


def known(linkset):
    return {(link.source_label, link.target) for link in linkset if link.known}


def partners(linkset, name):
    return [link.target for link in linkset if link.source_label == name]


def said(linkset):
    return " ".join(linkset.notices)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("options", [{}, {"segments": 2}, {"base_iri": "http://example.org/club/"}], ids=str)
def test_decisions_follow_a_changed_source(version, options):
    first = match(write_table("club.csv"), **options)
    row = {link.source_label: link.source for link in first}
    verdicts = [(row[ODILE], NAMESAKES[0], "accept"), (row[IMKE], PARTNERS[3], "reject")]
    decisions = save_decisions("decisions.json", first.run, verdicts, version)
    again = match(write_table("final.csv", *CHANGED), decisions=decisions, **options)
    assert known(again) == {(ODILE, NAMESAKES[0])}
    assert PARTNERS[3] not in partners(again, IMKE)
    assert "Followed 2 of the 2 decisions" in said(again)


@pytest.mark.parametrize("version", [1, 2])
def test_decisions_follow_a_changed_target(version):
    first = match("register.ttl", write_table("club.csv"))
    row = {link.target_label: link.target for link in first}
    decisions = save_decisions("decisions.json", first.run, [(NAMESAKES[0], row[ODILE], "accept")], version)
    again = match("register.ttl", write_table("final.csv", *CHANGED), decisions=decisions)
    assert [(link.source, link.target_label) for link in again if link.known] == [(NAMESAKES[0], ODILE)]


def test_decisions_follow_two_tables_of_one_name():
    Path("theirs").mkdir()
    first = match("club.csv", write_table("theirs/club.csv", *with_ids()))
    other = "https://fedlink.invalid/file/club-2/m4"
    decisions = save_decisions("decisions.json", first.run, [(ROW + "1", other, "accept")])
    sides = Path("club.csv").rename("new.csv"), Path("theirs/club.csv").rename("theirs/new.csv")
    [link] = [link for link in match(*sides, decisions=decisions) if link.known]
    assert (link.source, link.target) == ((ROW + "1").replace("club", "new"), other.replace("club", "new"))


@pytest.mark.parametrize("version", [1, 2])
def test_decisions_follow_a_changed_table_in_dedupe(version):
    first = fedlink.dedupe(write_table("club.csv"), cache_dir="cache")
    row = {
        summary.name: iri
        for iri, summary in first.run.review.show_sources(first.run.entities).summaries.items()
    }
    decisions = save_decisions("decisions.json", first.run, [(row[ODILE], row[IMKE], "accept")], version)
    again = fedlink.dedupe(write_table("final.csv", *CHANGED), cache_dir="cache", decisions=decisions)
    assert [{link.source_label, link.target_label} for link in again if link.known] == [{ODILE, IMKE}]


def test_what_is_not_applied_is_counted_and_named_with_the_reason():
    verdicts = [
        (ROW + "1", PARTNERS[0], "accept"),
        (ROW + "4", KB + "Q9", "accept"),
        (ROW + "9", PARTNERS[8], "reject"),
    ]
    decisions = save_decisions("decisions.json", match().run, verdicts)
    rows, header = with_ids()
    write_table("club.csv", rows[1:], header)
    told = said(match(decisions=decisions, source_iris=[ROW + "4", ROW + "5"]))
    assert f"1 of the 3 decisions, as club.csv has no such row: {ROW}1 ('{ODILE}, Tarnmouth, 1931')" in told
    assert f"1 of the 3 decisions, as register.ttl has no such entity: {ROW}4" in told
    assert f"1 of the 3 decisions, as this run's entities do not include theirs: {ROW}9" in told


@pytest.mark.parametrize("source", [ROW + "1", "m1"])
def test_a_seed_follows_an_id_under_a_new_file_name(source):
    linkset = match(Path("club.csv").rename("club (copy).csv"), seeds=[(source, NAMESAKES[0])])
    assert known(linkset) == {(ODILE, NAMESAKES[0])}


def test_a_heading_with_life_dates_resembles_its_row():
    Path("register.ttl").write_text(register().replace(ODILE, "Brankovar, Odile, 1931-2019 (organist)"))
    linkset = match(Path("club.csv").rename("final.csv"), seeds=[(ROW + "1", PARTNERS[0])])
    assert known(linkset) == {(ODILE, PARTNERS[0])}


def test_the_seeds_of_another_table_with_the_same_ids_are_no_links():
    write_table("others.csv", *with_ids(MEMBERS[::-1]))
    linkset = match("others.csv", seeds=[(f"{ROW}{row + 1}", PARTNERS[row]) for row in range(4)])
    assert not known(linkset)
    assert "4 of the 4 seeds, as the rows with those ids seem to be of another table" in said(linkset)


@pytest.mark.parametrize("options", [{}, {"segments": 2}, {"method": "epwng"}, {"method": "serimi"}], ids=str)
def test_a_seed_for_nothing_is_no_link(options):
    seeds = [
        (ROW + "1", KB + "q100"),
        (ROW + "2", KB + "Q 101"),
        (ROW + "3", "Q102"),
        (ROW + "99", PARTNERS[3]),
    ]
    linkset = match(seeds=seeds, **options)
    assert list(linkset) == list(match(**options))
    assert "3 of the 4 seeds, as register.ttl has no such entity" in said(linkset)
    assert f"club.csv has no such row: {ROW}99" in said(linkset)


def test_a_listed_source_that_does_not_exist_gets_no_link_by_a_seed():
    linkset = match(
        "register.ttl", "club.csv", source_iris=[KB + "Q9", *PARTNERS], seeds=[(KB + "Q9", ROW + "1")]
    )
    assert not known(linkset)
    assert "register.ttl has no such entity" in said(linkset)


def test_an_entity_that_is_only_pointed_to_exists():
    Path("register.ttl").write_text(f"{register()} <{PARTNERS[1]}> <{KB}P22> <{KB}Q9> .")
    assert known(match(seeds=[(ROW + "1", KB + "Q9")])) == {(ODILE, KB + "Q9")}


def test_a_redirect_is_followed():
    redirects = f"<{KB}old> <{KB}movedTo> <{NAMESAKES[0]}> . <{KB}older> <{KB}movedTo> <{PARTNERS[3]}> ."
    write_decisions("decisions.json", [(ROW + "1", KB + "old")], [(ROW + "4", KB + "older")])
    with Replay(register() + redirects) as server:
        settings = f'[endpoints.kb]\nurl = "{server.url}"\nredirect_properties = ["{KB}movedTo"]\n'
        Path("settings.toml").write_text(settings)
        linkset = match(target="kb", config="settings.toml", decisions="decisions.json")
    assert known(linkset) == {(ODILE, NAMESAKES[0])}
    assert PARTNERS[3] not in partners(linkset, IMKE)


def test_a_partner_that_cannot_be_fetched_is_not_said_not_to_exist():
    seeds = [(ROW + "1", KB + "Q6"), (ROW + "4", KB + "broken")]
    with Replay(
        register(), rule=lambda request: Reply(500) if "/broken>" in request.query else None
    ) as server:
        linkset = match(target=server.url, seeds=seeds)
        assert KB + "broken" in linkset.failures
        assert "no such entity" not in said(linkset)
        with pytest.raises(fedlink.BudgetError, match="without --offline"):
            match(target=server.url, seeds=[(ROW + "1", KB + "Q9")], offline=True)


def test_offline_seeds_are_checked_as_they_were_online():
    seeds = [(ROW + "1", NAMESAKES[0]), (ROW + "4", KB + "Q9")]
    with Replay(register()) as server:
        online = match(target=server.url, seeds=seeds)
    offline = match(target=server.url, seeds=seeds, offline=True)
    assert (list(offline), offline.notices) == (list(online), online.notices)
    assert known(offline) == {(ODILE, NAMESAKES[0])}


def test_a_rejection_among_the_seeds_counts_unless_a_decision_accepts_the_pair():
    marks = {0: "N", 3: "N", 4: ""}
    rows = [[f"{ROW}{row + 1}", PARTNERS[row], mark] for row, mark in marks.items()]
    write_decisions("decisions.json", [(ROW + "4", PARTNERS[3])], [])
    linkset = match(
        seeds=write_table("seeds.csv", rows, ["source", "target", "match"]), decisions="decisions.json"
    )
    assert PARTNERS[0] not in partners(linkset, ODILE)
    assert known(linkset) == {(IMKE, PARTNERS[3])}
    assert partners(linkset, CASIMIR) == [PARTNERS[4]]


def test_an_empty_file_of_seeds_is_pointed_out():
    assert "seeds.csv holds no seed" in said(match(seeds=write_table("seeds.csv", [], ["source", "target"])))


def test_of_several_targets_only_a_seed_that_fits_none_is_reported():
    Path("other.ttl").write_text(register().replace("/register/", "/other/"))
    seeds = [(ROW + "1", PARTNERS[0]), (ROW + "4", "http://example.org/other/Q103"), (ROW + "5", KB + "Q9")]
    first, second = match(target=["register.ttl", "other.ttl"], seeds=seeds)
    assert (len(known(first)), len(known(second)), said(first)) == (1, 1, "")
    assert "1 of the 3 seeds" in said(second)
    assert KB + "Q9" in said(second)


@pytest.mark.parametrize("options", [{}, {"segments": 2}, {"method": "epwng"}, {"method": "serimi"}], ids=str)
def test_no_partner_holds_against_any_candidate_or_seed(options):
    assert partners(match(threshold=0.1, **options), ODILE)
    write_decisions("decisions.json", [], [], [ROW + "1"])
    linkset = match(decisions="decisions.json", seeds=[(ROW + "1", PARTNERS[0])], threshold=0.1, **options)
    assert not partners(linkset, ODILE)
    assert partners(linkset, IMKE)
    explanation = linkset.explain(ROW + "1")
    assert (explanation.label, explanation.reason) == (ODILE, "You marked it as having no partner.")
    assert len({each.source for each in (*linkset, *linkset.unmatched)}) == len(linkset.run.entities) == 12


@pytest.mark.parametrize("segments", [None, 2])
def test_no_partner_keeps_a_row_out_of_every_cluster(segments):
    write_table("club.csv", *with_ids([*MEMBERS, MEMBERS[0], MEMBERS[0]]))
    write_decisions("decisions.json", [], [], [ROW + "13"])
    found = fedlink.dedupe("club.csv", cache_dir="cache", decisions="decisions.json", segments=segments)
    assert [ROW + "1", ROW + "14"] in found.clusters


def test_every_row_may_have_no_partner():
    write_decisions("decisions.json", [], [], [f"{ROW}{number}" for number in range(1, 13)])
    linkset = match(decisions="decisions.json")
    assert (len(linkset), len(linkset.unmatched)) == (0, 12)
    assert all(linkset.write(name) for name in ("a.html", "a.ttl", "a.candidates.tsv", "a.sssom.tsv"))


def test_no_partner_in_one_target_says_nothing_of_another():
    Path("other.ttl").write_text(register())
    entry = {"source": ROW + "1", "decision": "no partner", "dataset": "other.ttl"}
    Path("decisions.json").write_text(
        json.dumps({"format": "fedlink-decisions", "version": 2, "decisions": [entry]})
    )
    first, second = match(target=["register.ttl", "other.ttl"], decisions="decisions.json")
    assert (partners(first, ODILE), partners(second, ODILE)) == ([PARTNERS[0]], [])
    assert "no partner in other.ttl get none in register.ttl" in said(match(decisions="decisions.json"))


def test_resolve_takes_neither_a_mistyped_nor_a_rejected_seed():
    same_as = f"<{PARTNERS[0]}> <http://www.w3.org/2002/07/owl#sameAs> <{NAMESAKES[0]}> ."
    Path("register.ttl").write_text(register() + same_as)
    rows = [[PARTNERS[0], KB + "Q9", "yes"], [PARTNERS[0], NAMESAKES[0], "no"]]
    seeds = write_table("seeds.csv", rows, ["source", "target", "correct"])
    found = fedlink.resolve(PARTNERS[0], "register.ttl", seeds=seeds, cache_dir="cache")
    assert list(found) == []
    assert f"no dataset has {KB}Q9" in said(found)
