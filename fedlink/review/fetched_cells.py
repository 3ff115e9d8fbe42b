"""What is fetched from a target that is a table: its cells as their author wrote them."""

from collections.abc import Collection
from functools import cached_property
from urllib.parse import unquote

from fedlink.core.terms import Iri, text_of
from fedlink.core.text import squash
from fedlink.datasets.properties import UnknownProperty
from fedlink.datasets.tables import TableDataset
from fedlink.files.minting import MINTED
from fedlink.files.options import FileOptions
from fedlink.files.tables.headers import NoSuchColumn
from fedlink.review.fetched_values import Value, bare_id, listed
from fedlink.review.rows import Rows


def column_called(table: TableDataset, name: str, flag: str) -> Iri:
    """By its header, in which case, spaces and punctuation count only if they tell two columns apart."""
    try:
        return table.column_called(name, flag)
    except NoSuchColumn as error:
        alike = [column for column, header in table.columns.items() if squash(header) == squash(name)]
        if len(alike) == 1:
            return alike[0]
        raise UnknownProperty(error.cause, error.remedy) from None


class Cells:
    """The file is read again, since the dataset holds values as they are compared, and not every column."""

    def __init__(self, table: TableDataset, files: FileOptions) -> None:
        self._table, self._files = table, files

    def of(self, column: Iri, entities: Collection[Iri]) -> dict[Iri, list[Value]]:
        header, values = self._table.columns[column], {}
        for entity, ends in sorted(self._table.follow(entities, column).items()):
            # Only the dataset knows the items of a list, a merged cell's value and a hyperlink.
            written = self._written(entity).get(header) if len(ends.terms) < 2 else None
            texts = [written] if written else map(text_of, ends.terms)
            values[entity] = listed(map(Value, texts), ends.has_too_many)
        return values

    def ids(self, entities: Collection[Iri]) -> dict[Iri, list[Value]]:
        return {entity: listed([Value(self._id(entity))]) for entity in sorted(entities)}

    def _id(self, entity: Iri) -> str:
        """Empty for a row that has none, and is named by its content."""
        prefix, key = self._rows.split(entity)
        if key and unquote(key) in self._written(entity).values():
            return unquote(key)
        is_minted = (
            prefix.startswith((MINTED, self._rows.prefix)) and entity not in self._written(entity).values()
        )
        return "" if is_minted else bare_id(entity)

    def _written(self, entity: Iri) -> dict[str, str]:
        # The IRIs have another prefix than the file's own if they would clash with another table's.
        row = self._places.get(entity, self._rows.by_key.get(self._rows.split(entity)[1]))
        return {} if row is None else {header: cells[row] for header, cells in self._rows.written.items()}

    @cached_property
    def _rows(self) -> Rows:
        return Rows(self._table.origin, self._files)

    @cached_property
    def _places(self) -> dict[Iri, int]:
        return {iri: row for row, iri in enumerate(self._rows.iris)}
