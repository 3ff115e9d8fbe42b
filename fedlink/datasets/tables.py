"""A table as a dataset: its rows have no classes, and must not share IRIs with another table's rows."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import count
from pathlib import Path
from urllib.parse import unquote
from weakref import WeakKeyDictionary

import pyoxigraph as ox

from fedlink.config import EndpointSettings
from fedlink.core.sampling import SAMPLE_SIZE
from fedlink.core.terms import Iri
from fedlink.datasets.dataset import Dataset, Selection
from fedlink.files.loading import load_table
from fedlink.files.minting import row_prefix
from fedlink.files.options import DEFAULTS, FileOptions
from fedlink.files.tables.headers import NoSuchColumn, find_column
from fedlink.files.tables.layout import Layout, predicate_of
from fedlink.files.tables.naming import DIGEST
from fedlink.files.tables.sheet import HeldTable, TableOrigin, opened, options_for
from fedlink.sparql.endpoint import Endpoint
from fedlink.sparql.session import Session

# For each session: the tables that it has opened, with the prefix of their minted IRIs.
_OPENED: WeakKeyDictionary[Session, dict[TableOrigin, tuple[Iri, ox.Store]]] = WeakKeyDictionary()


class TableDataset(Dataset):
    """Every row counts as a member of whatever class is asked for."""

    def __init__(
        self,
        endpoint: Endpoint,
        layout: Layout | None = None,
        origin: TableOrigin | None = None,
        prefix: Iri = "",
    ) -> None:
        """`prefix` starts the IRIs of the rows that have none of their own."""
        super().__init__(endpoint)
        self.origin, self._prefix = origin or Path(self.name), prefix
        # A segment makes its datasets from their endpoints alone.
        layout = layout or Layout({}, {}, {})
        self.columns: Mapping[Iri, str] = layout.columns
        self.column_roles: Mapping[str, str] = layout.column_roles

    def column_called(self, name: str, flag: str) -> Iri:
        """The predicate of the column that the user named with this flag."""
        header = find_column(self.name, list(self.columns.values()), name, flag)
        return next(predicate for predicate, its in self.columns.items() if its == header)

    def row_id(self, row: Iri) -> str:
        """What the row has in the id column. Empty if that is its IRI, or if it is named by its content."""
        key = row.removeprefix(self._prefix)
        return "" if key == row or DIGEST.fullmatch(key) else unquote(key)

    def select(self, selection: Selection) -> list[Iri]:
        return super().select(_of_rows(selection))

    def size(self, selection: Selection, *, at_most: int) -> int:
        return super().size(_of_rows(selection), at_most=at_most)

    def check(self, cls: Iri | None = None) -> None:
        super().check()

    def members(self, entities: Iterable[Iri], cls: Iri) -> set[Iri]:
        return self._rows.intersection(entities)

    def sample(
        self, *, cls: Iri | None = None, predicate: Iri | None = None, size: int = SAMPLE_SIZE
    ) -> list[Iri]:
        return super().sample(predicate=predicate, size=size)

    def _within(self, predicates: Sequence[Iri | None], cls: Iri | None) -> Iri | None:
        return None

    def count(self, predicate: Iri | None, *, cls: Iri | None = None, at_most: int) -> int:
        return super().count(predicate, at_most=at_most) if predicate else min(len(self._rows), at_most)

    @cached_property
    def _rows(self) -> set[Iri]:
        return set(self.select(Selection()))


def _of_rows(selection: Selection) -> Selection:
    """A row is an entity even if its cells are all IRIs."""
    return replace(selection, classes=(), pattern=selection.pattern or "?s ?p ?o")


def open_table(origin: TableOrigin, session: Session, options: FileOptions, folder: Path) -> Dataset:
    """One set of options serves a whole run, so a later table makes do where they fit only the first."""
    earlier, options = _OPENED.setdefault(session, {}), options_for(origin, options)
    name = origin.name if isinstance(origin, HeldTable) else str(origin)
    identity = origin if isinstance(origin, HeldTable) else origin.resolve()
    others = [theirs for other, theirs in earlier.items() if other != identity]
    file, remarks = opened(origin), []
    while True:
        try:
            (store, notices, home), layout = load_table(origin, options, folder, session.progress)
            break
        except NoSuchColumn as error:
            if not others:
                raise
            if error.flag == "--id-column":
                remarks.append(f"{error.cause} Its id column was guessed.")
                options = replace(options, id_column=None)
            else:
                kinds = {name: kind for name, kind in options.columns.items() if name != error.wanted}
                options = replace(options, columns=kinds)
    prefix = row_prefix(file, options)
    if any(prefix == taken and _share_rows(store, theirs, prefix) for taken, theirs in others):
        usual = row_prefix(file, DEFAULTS)
        choices = (usual if copy == 1 else f"{usual[:-1]}-{copy}/" for copy in count(1))
        prefix = next(choice for choice in choices if all(choice != taken for taken, _ in others))
        remarks.append(f"{name} uses the same ids as another table, so its rows are named under {prefix}.")
        (store, notices, home), layout = load_table(
            origin, replace(options, base_iri=prefix), folder, session.progress
        )
    earlier[identity] = prefix, store
    # In the settings, the kinds reach a segment's worker too.
    named = (
        (predicate_of(origin.name_column),) if isinstance(origin, HeldTable) and origin.name_column else ()
    )
    settings = EndpointSettings(name=name).model_copy(
        update={"kinds": layout.stated_kinds, "label_properties": named}
    )
    dataset = TableDataset(session.local(settings, store, home), layout, origin, prefix)
    dataset.notices.extend([*notices, *remarks])
    return dataset


def _share_rows(one: ox.Store, other: ox.Store, prefix: Iri) -> bool:
    return any(
        str(quad.subject).startswith("<" + prefix)
        and next(other.quads_for_pattern(quad.subject, None, None), None) is not None
        for quad in one
    )
