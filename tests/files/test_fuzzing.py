"""Damaged files give a result or a clear error. FEDLINK_FUZZ_ROUNDS makes the run longer."""

import gzip
import json
import os
import random
import re
from collections import Counter

import pytest

from fedlink.config.settings import kind_names
from fedlink.core.errors import FedlinkError
from fedlink.files import FileOptions, is_table, read_triples
from fedlink.files.containers import OLD_OFFICE
from tests.files.saving import Cell, ods, parts_of, xls, xlsx, zipped
from tests.files.test_json_shapes import SHAPES, features
from tests.files.test_linked_table import run_of
from tests.files.test_reading_rdf import SYNTAXES
from tests.files.test_table_formats import CLEAN, JSON, ROWS
from tests.support.tables import write_table

ROUNDS = int(os.environ.get("FEDLINK_FUZZ_ROUNDS", "25"))
ODD = 'name;lat;died;isbn;uri;zones\nAda;33°54′S;44 BC;9.78e+12;urn:a:1;2,3\n"Bo\nBerg";1,5 N;AD 9;1;;1\n'
LINKED = [*ROWS, [3, Cell("Ship", link="https://example.org/"), '=HYPERLINK("https://example.org/"&A5)']]
SAMPLES = {
    "plain.csv": CLEAN.encode(),
    "odd.csv": ODD.encode(),
    "wide.tsv": CLEAN.replace(",", "\t").encode("utf-16"),
    "list.txt": "name\nKeller, Zoë\nHomer\n".encode("cp1252"),
    "packed.csv.gz": gzip.compress(CLEAN.encode(), mtime=0),
    "results.tsv": b'?s\t?name\t?n\n<urn:a:1>\t"Ada"@en\t1.5\n<urn:a:2>\t"B\\"o"\t"2"^^xsd:int\n',
    "results.srj": b'{"head": {"vars": ["s"]}, "results": {"bindings": [{"s": {"value": "Ada"}}]}}',
    "book.xlsx": xlsx(LINKED),
    "book.xls": xls(LINKED),
    "book.ods": ods(LINKED),
    **{name: JSON[name].encode() for name in ("a.json", "a.jsonl", "a.data")},
    **{f"{shape}.json": json.dumps(SHAPES[shape]).encode() for shape in ("Socrata", "pandas columns")},
    "places.geojson": json.dumps(features("LineString", [[1.5, 2], [1.6, 2.1]])).encode(),
    "works.json": b'[{"title": "Tides", "issued": {"date-parts": [[1961, 11, 17], ["1962"]]}}]',
    **{f"graph.{suffix}": text.encode() for suffix, text in SYNTAXES.items()},
}
PIECES = [
    *(bytes([byte]) for byte in b"\"'\n\r\t,;|\\<>[]{}&#@=.-:0 \0\xff\x1a"),
    *(b"9" * 12, b"9" * 5000, b"1e99", b"\\ud800", b"```", b"null", b"XFD1048576", b"-1", b"id", b"sep=;\n"),
    *(piece.encode() for piece in ("°", "²", "٣", "\ufeff", "\u2028", "\u200b")),
]


def damaged(content, chance):
    if content.startswith(b"PK") and chance.random() < 0.9:
        parts = parts_of(content)
        # The time of saving would make each run another.
        parts.pop("docProps/core.xml", None)
        name = chance.choice(
            [name for name in parts for _ in range(5 if re.search("sheet|content", name) else 1)]
        )
        return zipped(parts | {name: damaged(parts[name], chance)})
    data = bytearray(content)
    if content.startswith(OLD_OFFICE) and chance.random() < 0.9:
        # Its records are found by their offsets, so nothing may move.
        for start in chance.sample(range(len(content.rstrip(b"\0\xff"))), 12):
            data[start] = chance.choice([0, 0xFF, chance.randrange(256)])
        return bytes(data)
    for _ in range(chance.choice([1, 1, 2, 6])):
        start = chance.randrange(len(data) + 1)
        end = start + chance.choice([0, 1, 3, 20, len(data)])
        how = chance.randrange(4)
        if how == 0 and (words := list(re.finditer(rb'(?<=[">,;\t\n])[\w.]+', bytes(data)))):
            start, end = chance.choice(words).span()
        if how == 2:
            data[start:start] = data[chance.randrange(len(data) + 1) :][:40]
        elif how == 3:
            data[start : start + 1] = chance.randbytes(1)
        else:
            data[start:end] = chance.choice([b"", *PIECES])
    return bytes(data)


def outcome(folder, name, seed):
    chance, path = random.Random(f"{name} {seed}"), folder / name
    path.write_bytes(damaged(SAMPLES[name], chance))
    columns = {"name": chance.choice((*kind_names(), "ignore"))} if chance.random() < 0.2 else {}
    options = FileOptions(columns=columns, decimal=chance.choice([None, "comma"]))
    try:
        list(read_triples(path, options, []))
        if is_table(path):
            write_table(run_of([]), path, options, folder / chance.choice(["out.csv", "out.tsv", "out.xlsx"]))
    except FedlinkError as error:
        assert error.remedy, (seed, error)
        return "refused"
    return "read"


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_is_read_or_refused(tmp_path, name):
    assert Counter(outcome(tmp_path, name, seed) for seed in range(ROUNDS)).keys() <= {"read", "refused"}
