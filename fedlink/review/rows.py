"""A table's rows by their cells, since their IRIs change with the file's name and content."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from rapidfuzz import fuzz, process

from fedlink.core.reviewing import Cells, SavedRow
from fedlink.core.terms import Iri
from fedlink.core.text import tokens
from fedlink.files.containers import DataFile
from fedlink.files.minting import COLUMN, MINTED, escaped, row_prefix
from fedlink.files.options import FileOptions
from fedlink.files.tables.headers import NoSuchColumn, column_names
from fedlink.files.tables.naming import DIGEST
from fedlink.files.tables.sheet import HeldTable, TableOrigin, opened, options_for
from fedlink.files.tables.spelling import tidy
from fedlink.files.tables.table import Table, read_table
from fedlink.graph.roles import name_parts, naming_rank
from fedlink.outputs.iris import is_absolute

LONGEST_CELL = 500
# Of rapidfuzz's ratio: a typing error or two in a name, or an initial for a given name.
LIKE_NAME = 80

_MINTED_ROW = re.compile(rf"({re.escape(MINTED)}file/[^/]+/)(.+)")
_ENDS_IN_DIGEST = re.compile(rf"(.*[/#:=_-])({DIGEST.pattern})")
_MOST_NAMESAKES = 8
_OF_ANY_TABLE = ("base_iri", "encoding", "sheet", "date_order", "decimal")


class Rows:
    """Rows go by their places in `iris`.

    `written` has the cells as saved, and `digested` as their digests spell them. `read` has the latter,
    which outlast a new date format, but for columns in which they make two values one, as 2.1 and 2.10.
    """

    def __init__(self, origin: TableOrigin, options: FileOptions) -> None:
        file, options = opened(origin), options_for(origin, options)
        table = _read(file, options)
        self.prefix = row_prefix(file, options)
        # A row that is repeated under one id is one entity.
        firsts = {iri: at for at, iri in reversed(list(enumerate(table.entities.values())))}
        kept = sorted(firsts.values())
        self.iris = sorted(firsts, key=firsts.__getitem__)
        self.digested = {header: [cells[at] for at in kept] for header, cells in table.columns.items()}
        lines = [line.cells for line in table.body if line.number in table.entities]
        headers = column_names(table.header.cells, max(map(len, [table.header.cells, *lines])))
        self.written = {
            header: [tidy(lines[at][column]) if column < len(lines[at]) else "" for at in kept]
            for column, header in enumerate(headers)
        }
        self.read = {
            header: cells if _keeps_apart(cells, written := self.written.get(header, cells)) else written
            for header, cells in self.digested.items()
        }
        self.by_key = {key: at for at, iri in enumerate(self.iris) if (key := self.split(iri)[1])}
        self.has_ids = not (self.by_key and all(map(DIGEST.fullmatch, self.by_key)))
        self._names: dict[tuple[str, ...], list[str]] = {}
        self._naming: dict[tuple[str, ...], tuple[str, ...]] = {}
        self._holders: dict[str, dict[str, list[int]]] = {}

    def split(self, iri: Iri) -> tuple[str, str]:
        """The prefix and the id or digest of a row's IRI, or of a bare id. Empty for any other IRI."""
        if found := _MINTED_ROW.fullmatch(iri):
            return found[1], found[2]
        if iri.startswith(self.prefix):
            return self.prefix, iri.removeprefix(self.prefix)
        if found := _ENDS_IN_DIGEST.fullmatch(iri):
            return found[1], found[2]
        return ("", "") if is_absolute(iri) else (self.prefix, escaped(iri, keep="/:"))

    def cells(self, row: int) -> Cells:
        return tuple((header, cells[row][:LONGEST_CELL].strip()) for header, cells in self.read.items())

    def facts(self, row: int) -> list[tuple[str, list[str]]]:
        """As the table's author wrote them."""
        cells = ((header, self.written.get(header, self.read[header])[row]) for header in self.read)
        return [(header, [text]) for header, text in cells if text]

    def spellings(self, row: int, header: str) -> set[str]:
        """A cell as read and as written, since releases differ in how they read it."""
        both = (columns[header] for columns in (self.read, self.written) if header in columns)
        return {cells[row][:LONGEST_CELL].strip() for cells in both}

    def holders(self, header: str) -> Mapping[str, Sequence[int]]:
        """The rows that have each text in a column."""
        if header not in self._holders:
            index = defaultdict(list)
            for row in range(len(self.iris)):
                for text in self.spellings(row, header):
                    index[text].append(row)
            self._holders[header] = dict(index)
        return self._holders[header]

    def naming(self, among: Iterable[str]) -> tuple[str, ...]:
        """Which of these columns say who or what a row is: by their headers, or else the most varied text."""
        if (key := tuple(among)) not in self._naming:
            headers = {COLUMN + escaped(header.replace(" ", "_")): header for header in key}
            # "Town name" does not name a row as "name" does.
            named = [header for path, header in headers.items() if naming_rank(path) == 0]
            parts = tuple(headers[path] for path in name_parts(headers))
            self._naming[key] = parts or (max(named or key, key=self._variety),)
        return self._naming[key]

    def _variety(self, header: str) -> tuple[int, int]:
        texts = set(self.read[header])
        return sum(not any(map(str.isdigit, text)) for text in texts if text), len(texts)

    def name(self, row: int) -> str:
        cells = (self.read[header][row][:LONGEST_CELL] for header in self.naming(self.read))
        return " ".join(filter(None, cells))

    def named_like(self, name: str, headers: tuple[str, ...]) -> list[int]:
        """The rows whose name, in these columns, is much like this one."""
        if headers not in self._names:
            columns = zip(*(self.read[header] for header in headers), strict=True)
            self._names[headers] = [
                comparable(" ".join(cell[:LONGEST_CELL] for cell in row)) for row in columns
            ]
        names = self._names[headers]
        found = process.extract(
            comparable(name), names, scorer=fuzz.ratio, score_cutoff=LIKE_NAME, limit=None
        )
        return sorted(row for _, _, row in found)

    def saved(self, row: int, with_namesakes: bool) -> SavedRow:
        if with_namesakes:
            others = [
                other for other in self.named_like(self.name(row), self.naming(self.read)) if other != row
            ]
            if len(others) <= _MOST_NAMESAKES:
                return SavedRow(self.cells(row), tuple(map(self.cells, others)))
        return SavedRow(self.cells(row))


def _read(file: DataFile | HeldTable, options: FileOptions) -> Table:
    """As when it was opened: an option that names a column may be meant for the run's other table."""
    plain = FileOptions(**{name: getattr(options, name) for name in _OF_ANY_TABLE})
    for attempt in (options, replace(options, id_column=None), replace(plain, id_column=options.id_column)):
        with suppress(NoSuchColumn):
            return read_table(file, attempt, [])
    return read_table(file, plain, [])


def _keeps_apart(spelt: Sequence[str], written: Sequence[str]) -> bool:
    pairs = {pair for pair in zip(spelt, written, strict=True) if pair[0]}
    return len(pairs) == len(dict(pairs))


def comparable(text: str) -> str:
    """Without case, accents, punctuation and the order of words."""
    return " ".join(sorted(tokens(text)))
