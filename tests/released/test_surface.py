"""What release 0.1.0 offered is still offered. Its names are pinned in tests/api/test_surface.py."""

import json

import pytest
import typer

import fedlink
from fedlink.cli.main import app
from tests.support.examples import GAZETTEER, GOLD, GUIDE, TABLE, guide

# A bare word is an argument, and a default stands after "=".
SESSION = "--config --cache-dir --offline --refresh --max-requests"
FILES = "--strict --id-column --base-iri --encoding --sheet --date-order --decimal"
JOB = f"""{SESSION} {FILES} --source --source-class --source-pattern --source-iris --limit --output -o
--table-output --threshold --decisions --memory --segments --workers --scheduler"""
MATCH = f"""{JOB} --target --target-class --predicate --method=default --depth=2 --cardinality
--ignore-existing --seeds --ablation=E2-P-D --nodes=end --world=open --comparability=values --prune=none
--candidates=bigram"""
FLAGS = {
    "": "--version",
    "match": f"{MATCH} --dry-run",
    "explain": f"entity {MATCH} --top=5",
    "dedupe": f"{JOB} --attributes-only --dry-run",
    "resolve": f"""iri {SESSION} --endpoint --same-as --seeds --iterations=10 --max-iris=200
        --combinations=True --no-combinations --output -o""",
    "profile": f"source {SESSION} {FILES} --class --source-class --top=25 --iris",
    "demo": "folder",
    "evaluate": """links --gold --partial --clusters --ignore-case --swap --sweep --source-size --target-size
        --json""",
    "publish": "links --endpoint --graph --replace --auth=auto --batch-size=1000 --timeout=120",
    "endpoints list": "--config",
    "endpoints check": "names --config",
    "cache info": "--config --cache-dir",
    "cache clear": "endpoint --config --cache-dir",
}


def unset(names):
    return dict.fromkeys(names.split())


OF_SESSION = unset("config max_requests") | {"offline": False, "refresh": False, "progress": lambda *_: None}
OF_SOURCE = OF_SESSION | {"strict": False}
OF_SOURCE |= unset("source_class source_pattern source_iris limit")
OF_SOURCE |= unset("id_column base_iri encoding sheet date_order decimal")
OF_JOB = OF_SOURCE | unset("memory segments workers scheduler threshold decisions")
OF_MATCH = OF_JOB | unset("target_class epwng depth cardinality seeds predicate")
OF_RESOLVE = OF_SESSION | {
    "same_as": (),
    "seeds": None,
    "iterations": 10,
    "max_iris": 200,
    "combinations": True,
}

COLUMNS = {
    "links.csv": "source,target,confidence,source_label,target_label,predicate",
    "links.clusters.csv": "cluster,entity,label,size",
    "links.candidates.tsv": "source\ttarget\tconfidence\tlinked",
    "links.sssom.tsv": "subject_id\tsubject_label\tpredicate_id\tobject_id\tobject_label"
    "\tmapping_justification\tconfidence",
}


@pytest.mark.parametrize("name", FLAGS)
def test_a_command_keeps_its_flags_and_their_defaults(name):
    command = typer.main.get_command(app)
    for word in name.split():
        command = command.commands[word]
    defaults = {flag: each.default for each in command.params for flag in (*each.opts, *each.secondary_opts)}
    offered = {*defaults, *(f"{flag}={default}" for flag, default in defaults.items())}
    assert set(FLAGS[name].split()) - offered == set()


@pytest.mark.parametrize(
    ("function", "arguments", "keywords"),
    [
        (
            "match",
            {"source": GUIDE, "target": GAZETTEER},
            OF_MATCH | {"method": "default", "ignore_existing": False},
        ),
        ("dedupe", {"source": GUIDE}, OF_JOB | {"source_classes": (), "attributes_only": False}),
        ("resolve", {"iri": guide("sydney"), "endpoints": [GUIDE, GAZETTEER]}, OF_RESOLVE),
        ("profile", {"source": GUIDE}, OF_SOURCE),
    ],
)
def test_a_function_keeps_its_keywords_and_their_defaults(function, arguments, keywords, tmp_path):
    call = getattr(fedlink, function)
    bare, spelt_out = (
        call(*arguments.values(), cache_dir=tmp_path),
        call(**arguments, **keywords, cache_dir=tmp_path),
    )
    if function == "profile":
        assert spelt_out == bare
    else:
        assert (list(spelt_out), spelt_out.run.settings) == (list(bare), bare.run.settings)


def test_evaluate_keeps_its_keywords_and_scores():
    scores = fedlink.evaluate(links=GOLD, gold=GOLD, partial=False, clusters=False)
    assert (scores.precision, scores.recall, scores.f1) == (1, 1, 1)


def test_the_outputs_keep_their_columns(tmp_path):
    def first_line(name):
        lines = (tmp_path / name).read_text(encoding="utf-8-sig").splitlines()
        return next(line for line in lines if not line.startswith("#"))

    linkset = fedlink.match(TABLE, GAZETTEER, cache_dir=tmp_path)
    for name in (*COLUMNS, "links.jsonl"):
        linkset.write(tmp_path / name)
    linkset.write_table(tmp_path / "table.csv")
    assert {name: first_line(name) for name in COLUMNS} == COLUMNS
    assert set(json.loads(first_line("links.jsonl"))) >= {*COLUMNS["links.csv"].split(","), "known"}
    assert first_line("table.csv") == TABLE.read_text().splitlines()[0] + ",link,link_label,link_confidence"
