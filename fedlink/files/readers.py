"""Users' files as text, rows, IRIs or triples."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pyoxigraph as ox

from fedlink.core.errors import InputError
from fedlink.core.terms import Iri, Term, literal
from fedlink.files import limits
from fedlink.files.containers import DATA_SUFFIXES, TABLE_SUFFIXES, DataFile, data_files, only_file
from fedlink.files.decoding import open_text, opening_text
from fedlink.files.faults import quoted
from fedlink.files.minting import is_valid_iri
from fedlink.files.options import DEFAULTS, FileOptions
from fedlink.files.rdf.statements import looks_like_rdf, statements
from fedlink.files.tables.grids import read_grid
from fedlink.files.tables.json_tables import is_json, is_json_ld
from fedlink.files.tables.table import read_table


def is_table(path: Path | str) -> bool:
    """Whether this names a file that is read as a table; False for a name or a URL."""
    try:
        return any(map(_is_table, data_files(path)))
    except InputError:
        return DataFile(Path(path)).suffix in TABLE_SUFFIXES and "://" not in str(path)


def _is_surely_a_table(file: DataFile) -> bool:
    return file.is_workbook or file.suffix in TABLE_SUFFIXES or file.is_parquet


def _is_table(file: DataFile) -> bool:
    if _is_surely_a_table(file):
        return True
    if is_json(file):
        return not is_json_ld(file)
    return file.suffix not in DATA_SUFFIXES and not looks_like_rdf(opening_text(file))


def read_text(path: Path | str, options: FileOptions = DEFAULTS) -> str:
    """A whole file, in any encoding, with line feeds for line ends."""
    with open_text(only_file(path), options, [], limits.WHOLE_BYTES) as text:
        return text.read()


def read_rows(path: Path | str, options: FileOptions = DEFAULTS) -> list[list[str]]:
    """The rows that are not empty, header included, with their cells trimmed."""
    return [[cell.strip() for cell in line.cells] for line in read_grid(only_file(path), options, []).lines]


def read_iris(path: Path | str, options: FileOptions = DEFAULTS) -> list[Iri]:
    """The distinct IRIs of a list, or of a table's first column, in order. A header is allowed."""
    file = only_file(path)
    if _is_surely_a_table(file):
        entries = [(line.number, line.cells[0]) for line in read_grid(file, options, []).lines]
    else:
        entries = list(enumerate(read_text(path, options).split("\n"), 1))
    entries = [(number, entry.strip()) for number, entry in entries if entry.strip()[:1] not in ("", "#")]
    iris: dict[Iri, None] = {}
    for number, entry in entries:
        iri = re.sub(r'^["<]+|[">]+,?$', "", re.split(r"\t|\s+#", entry)[0])
        if is_valid_iri(iri):
            iris[iri] = None
        elif number != entries[0][0] or ":" in entry:
            raise InputError(
                f"{file.name}, line {number}: {quoted(entry)} is not an IRI.", "Put one IRI a line."
            )
    if not iris:
        raise InputError(f"{file.name} lists no IRI.", "Put one IRI a line.")
    return list(iris)


def read_statements(path: Path | str, options: FileOptions, notices: list[str]) -> Iterator[ox.Triple]:
    """The triples of an RDF file or of a table. What the user should know is added to `notices`."""
    files = data_files(path)
    if any(map(_is_table, files)):
        return read_table(only_file(path), options, notices).triples()
    return statements(files, options, notices)


def read_triples(
    path: Path | str, options: FileOptions | None = None, notices: list[str] | None = None
) -> Iterator[tuple[Term, Term, Term]]:
    """A file's triples. With no `notices` to tell of a skipped line, a bad line is refused."""
    options = options or replace(DEFAULTS, strict=notices is None)
    for triple in read_statements(path, options, [] if notices is None else notices):
        yield _term(triple.subject), triple.predicate.value, _term(triple.object)


def _term(node: ox.NamedNode | ox.BlankNode | ox.Literal | ox.Triple) -> Term:
    if isinstance(node, ox.Literal):
        return literal(node.value, node.language or "", node.datatype.value)
    return node.value if isinstance(node, ox.NamedNode) else str(node)
