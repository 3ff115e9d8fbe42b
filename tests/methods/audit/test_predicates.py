"""An audit gives back what it was given, under the same predicates."""

import csv
import json
from pathlib import Path

import pytest
import rdflib
from typer.testing import CliRunner

import fedlink
from fedlink.cli.main import app
from fedlink.core.terms import DIFFERENT_FROM, EXACT_MATCH, SAME_AS, SKOS, local_name
from fedlink.outputs.reading import read_stated
from tests.methods.audit.test_auditing import Register

CLOSE, BROAD, RELATED = (SKOS + name for name in ("closeMatch", "broadMatch", "relatedMatch"))
OWN = "http://example.org/depicts"
ALIGNMENT = "http://knowledgeweb.semanticweb.org/heterogeneity/alignment#"


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class Mapping(Register):
    """`given` are triples with several predicates, and `mended` is what must come of them."""

    def __init__(self, others=(BROAD, RELATED, DIFFERENT_FROM, OWN)):
        super().__init__()
        good = [(row, self.links[row]) for row, (case, _) in self.cases.items() if not case]
        self.given = {(row, (SAME_AS, CLOSE)[n % 2], partner) for n, (row, partner) in enumerate(good)}
        self.given |= {(good[n][0], predicate, good[n + 1][1]) for n, predicate in enumerate(others)}
        self.given.add((good[0][0], CLOSE, good[0][1]))
        self.mended, row = set(self.given), self.row_of("namesake")
        self.given.add((row, CLOSE, self.links[row]))
        self.mended.add((row, CLOSE, self.cases[row][1]))

    def audit(self, links, **options):
        return fedlink.audit(*self.write(), links, cache_dir="c", **options)


def triples(links):
    return {(link.source, link.predicate or SAME_AS, link.target) for link in links}


def triples_in(path):
    stated = read_stated(path)
    return triples([*stated.links, *stated.rejected, *stated.others])


def short(predicate):
    return predicate.replace(SKOS, "skos:")


def cell(s, p, o):
    relation = {SAME_AS: "=", BROAD: "&lt;"}.get(p, p)
    return (
        f"<map><Cell><entity1>{s}</entity1><entity2>{o}</entity2><relation>{relation}</relation></Cell></map>"
    )


FILES = {
    "links.nt": ("{}", lambda s, p, o: f"<{s}> <{p}> <{o}> .\n<{s}> <{OWN}> <http://pictures.example/1> .\n"),
    "links.sssom.tsv": ("subject_id\tpredicate_id\tobject_id\n{}", lambda s, p, o: f"{s}\t{short(p)}\t{o}\n"),
    "triples.tsv": ("{}", lambda s, p, o: f"{s}\t{short(p)}\t{o}\n"),
    "named.csv": ("source,target,predicate\n{}", lambda s, p, o: f"{s},{o},{p}\n"),
    "words.csv": (
        "ours,Relation,theirs\n{}",
        lambda s, p, o: f"{s},{p if p == OWN else local_name(p)},{o}\n",
    ),
    "links.jsonl": ("{}", lambda s, p, o: json.dumps({"source": s, "target": o, "predicate": p}) + "\n"),
    "links.rdf": (f"<Alignment xmlns='{ALIGNMENT}'>{{}}</Alignment>", cell),
}


def saved(name, given):
    frame, line = FILES[name]
    Path(name).write_text(frame.format("".join(line(*triple) for triple in sorted(given))))
    return name


@pytest.mark.parametrize("name", FILES)
def test_predicates_are_read_from_every_format(name):
    mapping = Mapping()
    audit = mapping.audit(saved(name, mapping.given))
    assert triples(audit) == mapping.mended
    assert {each.predicate for each in audit.unjudged} == {BROAD, RELATED, DIFFERENT_FROM, OWN}
    assert any("Passed on 4 links" in notice and "1 broadMatch" in notice for notice in audit.notices)


def test_predicates_are_read_from_a_graph_a_list_and_an_audit():
    mapping = Mapping(others=(BROAD, DIFFERENT_FROM))
    audit = mapping.audit(sorted(mapping.given))
    graph = rdflib.Graph().parse(saved("links.nt", mapping.given))
    assert triples(audit) == triples(mapping.audit(graph)) == triples(mapping.audit(audit)) == mapping.mended


def test_predicates_are_written_to_every_format():
    mapping = Mapping()
    audit = mapping.audit(saved("named.csv", mapping.given))
    for suffix in (".ttl", ".nt", ".sssom.tsv", ".jsonl", ".rdf"):
        audit.write("mended" + suffix)
        assert triples_in("mended" + suffix) == mapping.mended, suffix
        assert not {BROAD, RELATED} & {link.predicate for link in read_stated("mended" + suffix).links}
    assert {tuple(map(str, triple)) for triple in audit.to_graph()} >= mapping.mended
    audit.write("mended.candidates.tsv")
    matches = {(s, SAME_AS, o) for s, p, o in mapping.mended if p in (SAME_AS, CLOSE)}
    assert triples_in("mended.candidates.tsv") == matches


def test_the_command_counts_and_lists_what_it_passes_on():
    mapping = Mapping()
    source, target = mapping.write()
    words = ["audit", saved("links.nt", mapping.given), "--source", source, "--target", target]
    result = CliRunner().invoke(app, [*words, "--cache-dir", "c"])
    assert "4 unjudged" in result.output
    rows = csv.DictReader(Path("audit.csv").read_text().splitlines())
    assert {(row["source"], row["predicate"], row["target"]) for row in rows} == mapping.given


@pytest.mark.parametrize("in_the_source", [True, False])
def test_a_table_may_have_a_column_for_each_predicate(in_the_source):
    mapping = Mapping(others=[BROAD])
    for row in mapping.rows:
        own = {p: o for s, p, o in mapping.given if s == row["id"]}
        row |= {"sameAs": own.get(SAME_AS), "skos:closeMatch": own.get(CLOSE), "Broad match": own.get(BROAD)}
    mapping.write_table("links.csv")
    assert triples(mapping.audit(None if in_the_source else "links.csv")) == mapping.mended


def test_links_stated_backwards_keep_their_meaning():
    mapping = Mapping(others=[BROAD])
    audit = mapping.audit([(o, p, s) for s, p, o in mapping.given])
    assert triples(audit) == {(o, p, s) if p == BROAD else (s, p, o) for s, p, o in mapping.mended}
    audit = mapping.audit(saved("named.csv", {(o, OWN, s) for s, p, o in mapping.given if p != BROAD}))
    assert triples(audit) == {(o, OWN, s) for s, p, o in mapping.mended if p != BROAD}


def test_the_users_predicate_replaces_only_those_of_judged_links():
    mapping = Mapping(others=[BROAD])
    foreign = (mapping.row_of("twins"), CLOSE, "http://elsewhere.example/1")
    audit = mapping.audit([*mapping.given, foreign], predicate="skos:exactMatch")
    assert triples(audit) == {foreign} | {
        (s, p if p == BROAD else EXACT_MATCH, o) for s, p, o in mapping.mended
    }


@pytest.mark.parametrize("predicate", [DIFFERENT_FROM, BROAD])
def test_a_pair_that_is_said_to_differ_is_not_suggested(predicate):
    mapping = Mapping(others=[])
    row = mapping.row_of("namesake")
    denial = row, predicate, mapping.cases[row][1]
    assert {each for each in triples(mapping.audit([*mapping.given, denial])) if each[0] == row} == {denial}


def test_a_link_that_is_passed_on_may_name_its_row_by_a_bare_id():
    mapping = Mapping(others=[BROAD])
    for row in mapping.rows:
        row["id"] = local_name(row["id"])
    given = {(local_name(s), p, o) for s, p, o in mapping.given} | {("gone", BROAD, "http://x.example/1")}
    audit = mapping.audit(saved("triples.tsv", given))
    minted = "https://fedlink.invalid/file/table/"
    assert triples(audit) == {(minted + local_name(s), p, o) for s, p, o in mapping.mended}
    assert {each.source: each.verdict for each in audit.unjudged} == {
        "gone": "dead",
        minted + "0": "unjudged",
    }


def test_a_relation_without_an_iri_comes_back_in_an_alignment():
    mapping = Mapping(others=["%"])
    mapping.audit(saved("links.rdf", mapping.given)).write("mended.rdf")
    assert "<relation>%</relation>" in Path("mended.rdf").read_text()


def test_with_no_match_among_the_links_the_message_says_so():
    mapping = Mapping(others=[BROAD])
    with pytest.raises(fedlink.InputError, match="and not broadMatch"):
        mapping.audit([triple for triple in mapping.given if triple[1] == BROAD])
