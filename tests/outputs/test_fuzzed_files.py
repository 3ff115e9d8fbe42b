"""Damaged seeds, gold and decisions give a result or a clear error. FEDLINK_FUZZ_ROUNDS makes this longer."""

import json
import os
import random
from collections import Counter

import pytest

from fedlink.api.links import as_seeds
from fedlink.core.errors import InputError
from fedlink.datasets.dataset import Selection
from fedlink.datasets.opening import open_dataset
from fedlink.files import FileOptions
from fedlink.outputs.formats import write
from fedlink.outputs.reading import read_candidates
from fedlink.review.guidance import Guidance
from tests.outputs.runs import make_run
from tests.support.members import HEADER, MEMBERS, PARTNERS, register, write_table

ROUNDS = int(os.environ.get("FEDLINK_FUZZ_ROUNDS", "60"))
ROW = "https://fedlink.invalid/file/earlier/"
PIECES = [
    *(bytes([byte]) for byte in b"\"'\t,;|\n\r\0#<>{}[]:\\ -x0\xff\xe4"),
    *(
        b"\xef\xbb\xbf",
        b"\xff\xfe",
        b"nan",
        b"1e999",
        b"null",
        b"\\ud800",
        b"9" * 5000,
        b"[" * 3000,
        b"a_" * 3000,
    ),
    *(b"source", b"target", b"cluster,entity\n", b"match", b"sep=;\n", "✓".encode(), b"-0", b"-7"),
]
VALUES = [
    None,
    True,
    0,
    -1.5,
    "",
    " ",
    "no partner",
    "\ud800",
    ROW,
    ROW + "m1",
    ROW + "0" * 16 + "-0",
    [],
    [[]],
    {},
]
VALUES += [{"cells": {"": ""}}, {"cells": {"town": "Eskerby"}, "namesakes": [{"other": "x"}]}, {"name": 1}]
TABLE = [
    ["source", "target", "match", "score"],
    [ROW + "1", PARTNERS[0], "Y", "0.9"],
    ["m2", PARTNERS[1], "no", ""],
]
SAVED = {"cells": dict(zip(HEADER, ["Piet Halvorstad", "Eskerby", "1947"], strict=True))}
DECISIONS = [
    {"source": ROW + "0123456789abcdef", "target": PARTNERS[0], "decision": "reject"},
    {"source": ROW + "m2", "decision": "no partner", "dataset": "register.ttl", "source_row": SAVED},
    {
        "source": ROW + "f" * 16,
        "target": PARTNERS[1],
        "decision": "accept",
        "source_row": SAVED | {"namesakes": [SAVED["cells"]]},
    },
]
DOCUMENT = {"format": "fedlink-decisions", "version": 2, "decisions": DECISIONS}


def damaged(data, draw):
    for _ in range(draw.randint(1, 4)):
        at = draw.randrange(len(data) + 1)
        end = at + draw.choice([0, 0, 1, 5, 40, len(data)])
        data = data[:at] + draw.choice([b"", data[at:end] * 2, *draw.sample(PIECES, 4)]) + data[end:]
    return data


def misfilled(value, draw):
    """Still JSON, which damaged bytes rarely are."""
    if draw.random() < 0.03:
        return draw.choice(VALUES)
    if isinstance(value, dict):
        return {key: misfilled(item, draw) for key, item in value.items() if draw.random() > 0.02}
    return [misfilled(item, draw) for item in value] if isinstance(value, list) else value


def outcomes(path, make, use):
    seen = Counter()
    for seed in range(ROUNDS):
        path.write_bytes(make(random.Random(seed)))
        try:
            use(path)
            seen["result"] += 1
        except InputError as error:
            assert path.name in error.cause, seed
            assert error.remedy and "--" not in error.remedy, seed
            seen["error"] += 1
    print(path.name, dict(seen))
    return set(seen)


@pytest.fixture
def apply(session, tmp_path):
    (tmp_path / "register.ttl").write_text(register())
    paths = write_table(tmp_path / "club.csv", MEMBERS), tmp_path / "register.ttl"
    source, target = (open_dataset(path, session) for path in paths)
    entities = source.select(Selection())
    return lambda guidance: guidance.apply(source, target, entities, FileOptions())


@pytest.mark.parametrize("suffix", [".csv", ".jsonl", ".candidates.tsv", ".sssom.tsv", ".nt", ".rdf"])
def test_damaged_outputs_as_gold(tmp_path, suffix):
    path = write(make_run(), tmp_path / f"gold{suffix}")[0]
    data = path.read_bytes()
    assert outcomes(path, lambda draw: damaged(data, draw), read_candidates) == {"result", "error"}


@pytest.mark.parametrize(("suffix", "separator"), [(".csv", ";"), (".tsv", "\t"), (".txt", " ")])
def test_damaged_seeds(tmp_path, apply, suffix, separator):
    data = "\n".join(map(separator.join, TABLE)).encode()
    seen = outcomes(
        tmp_path / f"seeds{suffix}",
        lambda draw: damaged(data, draw),
        lambda path: apply(Guidance(None, as_seeds(path))),
    )
    assert seen == {"result", "error"}


def test_damaged_decisions(tmp_path, apply):
    def make(draw):
        if draw.random() < 0.3:
            return damaged(json.dumps(DOCUMENT).encode(), draw)
        return json.dumps(misfilled(DOCUMENT, draw)).encode()

    assert outcomes(tmp_path / "decisions.json", make, lambda path: apply(Guidance(path))) == {
        "result",
        "error",
    }
