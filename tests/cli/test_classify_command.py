import csv
import re
from pathlib import Path

import pytest
import typer.main
from typer.testing import CliRunner

from fedlink.cli.main import app
from tests.support.datasets import EX, PREFIXES
from tests.support.replay import Replay, Reply

FILES = {
    "trees.csv": "id,height,kind,site\na,10,=low,x\nb,11,=low,x\nc,30,tall,x\nd,31,tall,x\ne,12,,x\n",
    "bare.csv": "id,kind\na,x\nb,y\nc,\n",
    "strangers.csv": "y,low\nz,low\n",
    "narrow.csv": "a\nb\n",
    "header.csv": "entity,label\n",
    "empty.csv": "",
    "far.csv": "a,b,0.5\na,c,7\n",
    "facts.ttl": PREFIXES + ":a :b :c ; :name 'x' ; dbo:name 'y' .",
}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)


def classify(words, source="trees.csv"):
    result = CliRunner().invoke(app, ["classify", "--source", source, *words.split(), "--cache-dir", "cache"])
    assert isinstance(result.exception, SystemExit | None), result.exception
    return result.exit_code, [" ".join(line.split()) for line in result.output.splitlines()]


def written(name):
    return list(csv.reader(Path(name).read_text().splitlines()))


def test_the_table_has_labels_that_stay_text_and_the_voters():
    assert classify("--property kind")[0] == 0
    header, (entity, label, confidence, voters) = written("trees.classified.csv")
    assert header == ["entity", "label", "confidence", "neighbours"]
    assert (entity[-2:], label, confidence) == ("/e", "'=low", "1.000")
    assert re.fullmatch(r"\S+/b \(=low, 0\.\d+\) \| \S+/a \(=low, 0\.\d+\)", voters)


def test_folds_print_each_labels_figures_and_write_nothing_unasked():
    status, lines = classify("--property kind --folds 2")
    assert status == 0
    assert {"Accuracy 1.000", "Label Examples Sensitivity Specificity", "tall 2 1.000 1.000"} <= set(lines)
    assert not Path("trees.classified.csv").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "Give either --labels"),
        ("--property kind --labels strangers.csv", "Give either --labels"),
        ("--property kin", "Give --property one of"),
        ("--property site", "The only label under site is 'x'"),
        ("--property kind --column kind=ignore", "No entity has one label under kind"),
        ("--property kind --folds 5", "Give --folds 4 or fewer"),
        ("--property kind --alpha 0.3", "Add --similarities"),
        ("--property kind --grades height=low", "not a scale"),
        ("--property kind --grades height=a,b,a", "not a scale"),
        ("--property kind --grades height=a:1,b,c:3", "not a scale"),
        ("--property kind --grades hight=a,b", "Give --grades one of"),
        ("--property kind --grades kind=a,b", "other than the labels'"),
        ("--property kind --similarities far.csv", "line 2: '7' is not a number from 0 to 1"),
        ("--property kind --similarities strangers.csv", "has only 2 column(s)"),
        ("--property kind -o trees.csv", "is an input"),
        ("--property kind -o labels.ttl", "Name a .csv or .tsv file"),
        ("--property kind --source bare.csv", "nothing of these entities but their labels"),
        ("--property bb --source facts.ttl", "no property 'bb'. Did you mean 'b'?"),
        ("--property name --source facts.ttl", "Several properties are called 'name'"),
        ("--labels strangers.csv", "None of the labelled entities"),
        ("--labels strangers.csv -o strangers.csv", "is an input"),
        ("--labels narrow.csv", "has only 1 column(s)"),
        ("--labels header.csv", "holds no label"),
        ("--labels empty.csv", "empty"),
        ("--labels facts.ttl", "is not a table"),
        ("--labels absent.csv", "absent.csv"),
    ],
)
def test_bad_input_gets_one_message_that_names_only_this_commands_flags(words, message):
    status, [line] = classify(words)
    own = {flag for option in typer.main.get_command(app).commands["classify"].params for flag in option.opts}
    assert status == 1
    assert message in line
    assert set(re.findall(r"--[a-z-]+", line)) <= own


@pytest.mark.parametrize("failing", ["e1", "e7"], ids=["labelled", "unlabelled"])
def test_what_cannot_be_fetched_is_not_guessed_at(failing):
    facts = "".join(
        f":e{n} a :T ; :size {n % 2} " + f"; :kind 'k{n % 2}' " * (n < 6) + ".\n" for n in range(8)
    )

    def refuse(request):
        return Reply(500, b"broken") if f"<{EX}{failing}>" in request.query else None

    with Replay(PREFIXES + facts, rule=refuse) as server:
        status, lines = classify(f"--source-class {EX}T --property {EX}kind -o out.csv", server.url)
    assert status == 3
    assert any(line.startswith(f"{EX}{failing}:") for line in lines)
    expected = [[EX + name, label] for name, label in (("e6", "k0"), ("e7", "k1")) if name != failing]
    assert [row[:2] for row in written("out.csv")[1:]] == expected
