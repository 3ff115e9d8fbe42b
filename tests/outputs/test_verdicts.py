"""Seeds and gold that say of each pair whether it is a link."""

import json
import re

import pytest
from openpyxl import Workbook
from typer.testing import CliRunner

from fedlink.cli.main import app
from fedlink.core.errors import InputError
from fedlink.outputs.reading import read_stated
from tests.outputs.runs import A, B


@pytest.fixture
def read(tmp_path):
    """The numbers of the rows that are links, those of the rejections, and the notices."""

    def run(header, *marks, pair="source,target,", separator=",", name="pairs.csv", encoding="utf-8"):
        lines = [pair + header] * bool(header) + [f"{A}{n},{B}{n},{mark}" for n, mark in enumerate(marks)]
        (tmp_path / name).write_text("\n".join(lines).replace(",", separator), encoding)
        return numbers(read_stated(tmp_path / name))

    return run


def numbers(stated):
    links, rejected = (
        [int(link.source[len(A) :]) for link in some] for some in (stated.links, stated.rejected)
    )
    return links, rejected, " ".join(stated.notices)


@pytest.mark.parametrize(
    "header",
    [
        "match",
        "Verdict",
        "DECISION",
        "Correct?",
        "label",
        "Review status",
        "is match",
        "OK (y/n)",
        "Anna",
        "",
    ],
)
@pytest.mark.parametrize(
    "words",
    [
        "Y N",
        "yes No",
        "ACCEPT Reject",
        "TRUE FALSE",
        "1 0",
        "1.0 0.0",
        "✓ ✗",
        "✔️ x",
        "x no",
        "+ -",
        "ja nein",
        "match non-match",
    ],
)
def test_only_a_yes_is_a_link(read, header, words):
    yes, no = words.split()
    links, rejected, told = read(header, yes, no, "", yes, "?")
    assert (links, rejected) == ([0, 3], [1])
    assert "2 row(s) with no verdict" in told


def test_crosses_alone_tick_the_links_or_the_wrong_pairs(read):
    assert read("match", "X", "", "x")[:2] == ([0, 2], [])
    assert read("wrong", "X", "", "no")[:2] == ([1, 2], [0])


def test_every_column_of_verdicts_must_agree(read):
    assert read("checked,match", "yes,yes", "yes,no", ",yes")[:2] == ([0], [1])


@pytest.mark.parametrize(("marks", "word"), [(["yes", "probably"], "probably"), (["yes", "x", "no"], "x")])
def test_a_word_of_no_clear_meaning_is_refused(read, marks, word):
    with pytest.raises(InputError, match=f"row 3: '{word}' in the column 'status' is neither yes nor no"):
        read("status", *marks)


def test_unknown_words_under_an_unknown_header_are_pointed_out(read):
    links, _, told = read("arvio", "kyllä", "ei", "kyllä", "ei")
    assert len(links) == 4
    assert "whatever the column 'arvio' says" in told


def test_names_scores_and_remarks_are_no_verdicts(read):
    assert read("label,score,note", "Y,1,ok", "Oslo,0,", "Rome,1,") == ([0, 1, 2], [], "")
    assert read("", "1", "0.5", "0") == ([0, 1, 2], [], "")


def test_a_pair_that_is_both_is_rejected(tmp_path):
    (tmp_path / "a.csv").write_text(f"source,target,match\n{A}1,{B}1,y\n{A}1,{B}1,n\n")
    links, rejected, told = numbers(read_stated(tmp_path / "a.csv"))
    assert (links, rejected, "both accepts and rejects" in told) == ([], [1], True)


@pytest.mark.parametrize("name", ["a.csv", "a.tsv", "a.txt"])
@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_the_way_of_saving_changes_nothing(read, name, separator, encoding):
    pair = "Checked in May,,,\n\n,,,\nSource URI,TARGET,"
    found = read("match,note", "y,да", "N,", pair=pair, separator=separator, name=name, encoding=encoding)
    assert found == ([0], [1], "")


def test_other_formats_reject_too(tmp_path):
    book = Workbook()
    for row in (["source", "target", "match"], [A + "1", B + "1", True], [A + "2", B + "2", False]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    records = ({"source": A + n, "target": B + n, "match": n == "1"} for n in "12")
    (tmp_path / "a.jsonl").write_text("\n".join(map(json.dumps, records)))
    owl = "http://www.w3.org/2002/07/owl#"
    (tmp_path / "a.nt").write_text(f"<{A}1> <{owl}sameAs> <{B}1> .\n<{A}2> <{owl}differentFrom> <{B}2> .")
    for name in ("a.xlsx", "a.jsonl", "a.nt"):
        assert numbers(read_stated(tmp_path / name)) == ([1], [2], "")


def test_a_gold_made_before_the_table_was_renamed_still_fits(tmp_path):
    for stem in ("old", "new"):
        (tmp_path / f"{stem}.csv").write_text(f"https://fedlink.invalid/file/{stem}/7,{B}1\n")
    arguments = ["evaluate", str(tmp_path / "new.csv"), "--gold", str(tmp_path / "old.csv"), "--json"]
    assert json.loads(CliRunner().invoke(app, arguments).stdout)["correct"] == 1


@pytest.mark.parametrize(
    "command",
    [
        "evaluate good.nt --gold cyrillic.csv",
        "evaluate good.nt --gold damaged.nt",
        "evaluate good.nt --gold page.html",
        "evaluate page.candidates.tsv --gold good.nt",
        "publish damaged.nt --endpoint http://127.0.0.1:9/update --graph urn:g",
        "publish cyrillic.csv --endpoint http://127.0.0.1:9/update --graph urn:g",
        "resolve urn:a --endpoint cyrillic.csv",
        "resolve urn:a --endpoint good.nt --seeds cyrillic.csv",
        "match --source good.nt --target good.nt --seeds cyrillic.csv",
        "explain urn:a --source good.nt --target good.nt --decisions cyrillic.csv",
        "dedupe --source good.nt --decisions page.html",
    ],
)
def test_an_error_about_such_a_file_advises_no_option(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    good = "<urn:a> <http://www.w3.org/2002/07/owl#sameAs> <urn:b> .\n"
    for name, text in {"good.nt": good, "damaged.nt": good + "<urn:c> .\n"}.items():
        (tmp_path / name).write_text(text)
    for name in ("page.html", "page.candidates.tsv"):
        (tmp_path / name).write_text("<p>")
    (tmp_path / "cyrillic.csv").write_text(f"source,target\n{A}Тверь,{B}1\n", "cp1251")
    result = CliRunner().invoke(app, command.split())
    assert (result.exit_code, result.output[:6]) == (1, "Error:")
    assert not re.search("--[a-z]", result.output)


def test_an_sssom_table_can_reject(tmp_path):
    rows = [("a", "owl:sameAs", ""), ("b", "owl:sameAs", "Not"), ("c", "owl:differentFrom", "")]
    rows.append(("d", "owl:differentFrom", "Not"))
    lines = [
        f"http://a.org/{name}\t{predicate}\t{modifier}\thttp://b.org/x" for name, predicate, modifier in rows
    ]
    path = tmp_path / "seeds.sssom.tsv"
    path.write_text("\n".join(["subject_id\tpredicate_id\tpredicate_modifier\tobject_id", *lines]))
    stated = read_stated(path)
    assert [[link.source[-1] for link in links] for links in (stated.links, stated.rejected)] == [
        ["a"],
        ["b", "c"],
    ]
