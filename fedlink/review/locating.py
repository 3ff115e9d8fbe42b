"""Where the entities that seeds and decisions name are today, if anywhere."""

from collections.abc import Collection, Iterator, Set
from dataclasses import dataclass
from functools import cached_property

from fedlink.core.errors import BudgetError
from fedlink.core.terms import Iri
from fedlink.datasets.dataset import Dataset, Selection
from fedlink.datasets.tables import TableDataset
from fedlink.files import FileOptions
from fedlink.outputs.iris import is_absolute
from fedlink.review.refinding import End, Found, find_rows
from fedlink.review.rows import Rows
from fedlink.sparql.templates import is_sendable

NO_ENTITY = "has no such entity"

_AT_ONCE = 5_000


@dataclass(frozen=True, slots=True)
class Place:
    """An end's IRI today, and how it was found; or else what the dataset `lacks`, in words."""

    iri: Iri = ""
    by: str = "name"
    lacks: str = ""


class Locator:
    def __init__(self, dataset: Dataset, files: FileOptions) -> None:
        self.dataset = dataset
        self.is_remote = bool(dataset.settings.url)
        self._files = files

    def locate(self, ends: Collection[End], among: Set[Iri] | None = None) -> dict[End, Place]:
        """A server is asked only about those `among` these, if some are given.

        An entity that could not be fetched is found by "trust": that is not to say that it does not exist.
        """
        if isinstance(self.dataset, TableDataset):
            return self._in_table(ends)
        named = {end.iri for end in ends if is_absolute(end.iri) and is_sendable(end.iri)}
        moved = self._destinations(named - (among or set()))
        reached = {moved.get(iri, iri) for iri in named}
        asked = reached & among if among is not None and self.is_remote else reached
        exists = self._existence(asked)

        def place(iri: Iri) -> Place:
            if iri not in named or exists.get(moved.get(iri, iri)) is False:
                return Place(lacks=NO_ENTITY)
            return Place(moved.get(iri, iri), "name" if moved.get(iri, iri) in exists else "trust")

        return {end: place(end.iri) for end in ends}

    def _destinations(self, iris: Set[Iri]) -> dict[Iri, Iri]:
        try:
            return self.dataset.destinations(iris) if iris else {}
        except BudgetError:
            return {}

    def _existence(self, iris: Set[Iri]) -> dict[Iri, bool]:
        """Whether anything is said of each, for those that could be fetched."""
        dataset = self.dataset
        exists: dict[Iri, bool] = {}
        for part in _parts(iris):
            try:
                described = dataset.describe(part, incoming=False)
                exists |= {iri: True for iri, description in described.items() if description}
                described = dataset.describe(described.keys() - exists.keys())
            except BudgetError:
                continue
            exists |= {
                iri: bool(description) or iri in dataset.hubs for iri, description in described.items()
            }
            if len(iris) > _AT_ONCE:
                dataset.forget()
        return exists

    def _in_table(self, ends: Collection[End]) -> dict[End, Place]:
        # With no cells to check and every row in its place, the file need not be read again.
        if not any(end.row for end in ends) and all(end.iri in self._entities for end in ends):
            return {end: Place(end.iri) for end in ends}
        rows = self.rows
        # Beside another table of its name, a table's rows get a prefix of their own.
        prefix = next((rows.split(iri)[0] for iri in sorted(self._entities - set(rows.iris))), rows.prefix)

        def place(found: Found | str) -> Place:
            if isinstance(found, str):
                return Place(lacks=found)
            iri = rows.iris[found.row]
            iri = iri if iri in self._entities else prefix + iri.removeprefix(rows.prefix)
            return Place(iri, found.by) if iri in self._entities else Place(lacks="has no value in that row")

        return {end: place(found) for end, found in find_rows(rows, prefix, ends).items()}

    @cached_property
    def rows(self) -> Rows:
        assert isinstance(self.dataset, TableDataset)
        return Rows(self.dataset.origin, self._files)

    @cached_property
    def _entities(self) -> set[Iri]:
        return set(self.dataset.select(Selection()))


def _parts(iris: Set[Iri]) -> Iterator[list[Iri]]:
    ordered = sorted(iris)
    return (ordered[start : start + _AT_ONCE] for start in range(0, len(ordered), _AT_ONCE))
