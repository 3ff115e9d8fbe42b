import csv
from pathlib import Path

import pytest
import rdflib
from typer.testing import CliRunner

import fedlink
from fedlink.cli.main import app
from tests.support.decisions import write_decisions
from tests.support.replay import Replay, Reply
from tests.support.services import Service, full
from tests.support.worlds import pairs


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class Register(Service):
    """Thirty good links, and one of each sort of bad one. `cases` has their rows, links and true partners."""

    def __init__(self):
        super().__init__()
        self.links, self.cases = {}, {}
        for _ in range(30):
            name, born = self.name(), self.year()
            self.link("", name, born, self.person(name, born))
        name, born = self.name(), 1900
        self.link("namesake", name, born, self.person(name, 1750), self.person(name, born))
        self.link("no partner", name := self.name(), born, self.person(name, 1750))
        self.link(
            "stranger", name := self.name(), born, self.person(self.name(), 1750), self.person(name, born)
        )
        self.link("twins", name := self.name(), born, self.person(name, born))
        self.person(name, born)
        for case, predicate in (("redirect", "dbo:wikiPageRedirects"), ("replaced", "dct:isReplacedBy")):
            partner = self.person(name := self.name(), born)
            self.link(
                case, name, born, self.add(f"dbr:Old{self.number()}", f"{predicate} {partner}"), partner
            )
        listed = self.person(name := self.name(), born), self.person(name, 1700)
        page = self.add("dbr:Page", f'rdfs:label "{name}"', f"dbo:wikiPageDisambiguates {', '.join(listed)}")
        self.link("page", name, born, page, listed[0])
        self.link("gone", name := self.name(), born, "dbr:Gone", self.person(name, born))
        self.link(
            "withdrawn",
            name := self.name(),
            born,
            self.add("dbr:W", f'rdfs:label "{name}"', "owl:deprecated true"),
        )

    def name(self):
        return f"{self.given_name()} {self.word()}"

    def person(self, name, born):
        return self.add(
            f"dbr:P{self.number()}", f'rdfs:label "{name}"', f'dbo:birthDate "{born}-05-01"^^xsd:date'
        )

    def link(self, case, name, born, stated, partner=None):
        self.row(None, name=name, born=born)
        self.links[self.rows[-1]["id"]] = full(stated)
        self.cases[self.rows[-1]["id"]] = case, full(partner) if partner else ""

    def write(self, column=""):
        for row in self.rows if column else ():
            row[column] = self.links[row["id"]]
        self.write_table("table.csv")
        Path("target.ttl").write_text(self.turtle)
        return "table.csv", "target.ttl"

    def row_of(self, case):
        return next(row for row, (own, _) in self.cases.items() if own == case)


VERDICTS = {
    "": "confirmed",
    "namesake": "wrong",
    "no partner": "wrong",
    "stranger": "wrong",
    "twins": "doubtful",
    "redirect": "moved",
    "replaced": "moved",
    "page": "wrong",
    "gone": "dead",
    "withdrawn": "dead",
}


def judged(audit):
    return {each.source: (each.verdict, each.suggestion) for each in audit.verdicts}


def expected(register):
    return {row: (VERDICTS[case], partner) for row, (case, partner) in register.cases.items()}


def test_each_sort_of_link_gets_its_verdict_worst_first(serve):
    register = Register()
    audit = fedlink.audit(register.write()[0], serve(register.turtle), register.links.items(), cache_dir="c")
    assert judged(audit) == expected(register)
    assert list(dict.fromkeys(each.verdict for each in audit.verdicts)) == [
        "dead",
        "wrong",
        "moved",
        "doubtful",
        "confirmed",
    ]
    kept = {
        row: partner or register.links[row]
        for row, (case, partner) in register.cases.items()
        if partner or case in ("", "twins")
    }
    assert pairs(audit) == set(kept.items())


@pytest.mark.parametrize("column", ["sameAs", "register"])
def test_a_link_that_the_source_states_is_not_its_own_evidence(column):
    register = Register()
    plain = fedlink.audit(*register.write(), register.links.items(), cache_dir="c")
    register.lines += [
        f"<{b}> owl:sameAs <{a}> ." for a, b in register.links.items() if not register.cases[a][0]
    ]
    register.add(
        f"<{register.links[register.row_of('no partner')]}>",
        f"rdfs:seeAlso <{register.row_of('no partner')}>",
    )
    assert fedlink.audit(*register.write(column), cache_dir="c").verdicts == plain.verdicts


def test_links_may_be_stated_backwards_and_to_other_datasets_too():
    register = Register()
    links = [(b, a) for a, b in register.links.items()] + [
        ("http://elsewhere.example/1", register.row_of("twins"))
    ]
    audit = fedlink.audit(*register.write(), links, cache_dir="c")
    assert judged(audit) == expected(register)
    assert any("1 links to other datasets" in notice for notice in audit.notices)


def test_a_link_from_a_row_that_is_gone_is_dead():
    register = Register()
    links = [*register.links.items(), ("http://example.org/row/gone", full("dbr:Page"))]
    assert judged(fedlink.audit(*register.write(), links, cache_dir="c"))[links[-1][0]] == ("dead", "")


def test_decisions_settle_a_verdict():
    register = Register()
    twins, good = register.row_of("twins"), register.row_of("")
    write_decisions(Path("d.json"), [(twins, register.links[twins])], [(good, register.links[good])])
    found = judged(
        fedlink.audit(*register.write(), register.links.items(), decisions="d.json", cache_dir="c")
    )
    assert (found[twins][0], found[good][0]) == ("confirmed", "wrong")


def test_a_partner_that_cannot_be_fetched_is_not_dead():
    register = Register()
    row = register.row_of("")
    with Replay(
        register.turtle, rule=lambda asked: Reply(400) if register.links[row] in asked.query else None
    ) as server:
        audit = fedlink.audit(register.write()[0], server.url, register.links.items(), cache_dir="c")
    assert judged(audit)[row][0] == "doubtful"
    assert audit.failures


def test_the_command_writes_the_verdicts_the_page_and_the_mended_links():
    register = Register()
    register.rows[0]["name"] = "=1+1"
    source, target = register.write("sameAs")
    result = CliRunner().invoke(app, ["audit", "--source", source, "--target", target, "--cache-dir", "c"])
    assert result.exit_code == 0, result.output
    assert "2 dead" in result.output
    rows = list(csv.DictReader(Path("audit.csv").read_text().splitlines()))
    assert list(rows[0])[:5] == ["source", "target", "confidence", "verdict", "suggestion"]
    assert len(rows) == len(register.links)
    assert not any(cell.startswith("=") for row in rows for cell in row.values())
    mended = rdflib.Graph().parse("audit.ttl")
    assert (None, rdflib.RDF.type, rdflib.VOID.Linkset) in mended
    assert (None, rdflib.OWL.sameAs, rdflib.URIRef(full("dbr:Gone"))) not in mended
    assert register.cases[register.row_of("namesake")][1] in Path("audit.html").read_text()


def test_with_nothing_to_audit_the_message_says_what_to_give():
    with pytest.raises(fedlink.InputError, match="states no link"):
        fedlink.audit(*Register().write(), cache_dir="c")
