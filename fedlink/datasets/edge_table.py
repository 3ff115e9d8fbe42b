"""The descriptions of many entities as arrays. Only those that are wanted one by one become objects."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from fedlink.core.arrays import Flags, Indices, is_among, lengths, pair_keys, pieces
from fedlink.core.terms import Description, Iri, Path
from fedlink.datasets.coded import Coded


@dataclass(frozen=True)
class EdgeTable:
    """A row for each value of each path of each entity. `owner` is the place of the row's entity.

    Rows are in the order of their entities. Those of one entity and path, a cell, lie together.
    """

    entities: Coded
    owner: Indices
    paths: Coded
    values: Coded

    @staticmethod
    def of(descriptions: Mapping[Iri, Mapping[Path, Sequence[str]]]) -> "EdgeTable":
        each = descriptions.values()
        cells = [cell for description in each for cell in description.values()]
        cell_of = np.repeat(np.arange(len(cells)), lengths(cells))
        return EdgeTable(
            Coded.of(descriptions),
            np.repeat(np.arange(len(each)), lengths(each))[cell_of],
            Coded.of(chain.from_iterable(each))[cell_of],
            Coded.of(chain.from_iterable(cells)),
        )

    @staticmethod
    def joined(tables: Sequence["EdgeTable"]) -> "EdgeTable":
        """The entities of one table after those of another."""
        starts = np.cumsum([0, *map(len, tables)])
        owners = (table.owner + start for table, start in zip(tables, starts, strict=False))
        return EdgeTable(
            Coded.joined([table.entities for table in tables]),
            np.concatenate([starts[:0], *owners]),
            Coded.joined([table.paths for table in tables]),
            Coded.joined([table.values for table in tables]),
        )

    def __len__(self) -> int:
        return len(self.entities)

    @cached_property
    def firsts(self) -> Flags:
        """The rows that begin a cell."""
        firsts = np.ones(len(self.owner), bool)
        firsts[1:] = (self.owner[1:] != self.owner[:-1]) | (self.paths.codes[1:] != self.paths.codes[:-1])
        return firsts

    @cached_property
    def cell(self) -> Indices:
        """The number of each row's cell."""
        return np.asarray(self.firsts.cumsum() - 1)

    def holders(self, rows: Flags | slice = slice(None)) -> Flags:
        """The entities that have one of these rows."""
        return np.bincount(self.owner[rows], minlength=len(self)) > 0

    def where(self, rows: Flags | Indices) -> "EdgeTable":
        """The same entities with only these rows."""
        return EdgeTable(self.entities, self.owner[rows], self.paths[rows], self.values[rows])

    def only(self, paths: Collection[Path]) -> "EdgeTable":
        return self.where(self.paths.test(paths.__contains__))

    def first_of_cells(self, most: int) -> "EdgeTable":
        """With at most this many values in a cell."""
        return self.where(np.arange(len(self.owner)) - np.flatnonzero(self.firsts)[self.cell] < most)

    def without_repeats(self) -> "EdgeTable":
        """Each value once in its cell, where it first stood."""
        if self.firsts.all():
            return self
        return self.where(np.sort(np.unique(pair_keys(self.cell, self.values.codes), return_index=True)[1]))

    def of_those(self, chosen: Flags) -> "EdgeTable":
        """Only the chosen entities."""
        if chosen.all():
            return self
        kept = self.where(chosen[self.owner])
        return replace(kept, entities=self.entities[chosen], owner=(chosen.cumsum() - 1)[kept.owner])

    def among(self, entities: Iterable[Iri]) -> "EdgeTable":
        return self.of_those(self.entities.test(set(entities).__contains__))

    def beside(self, *others: "EdgeTable") -> "EdgeTable":
        """Each entity's rows, followed by its rows in other tables of the same entities."""
        if len(filled := [table for table in (self, *others) if len(table.owner)]) < 2:
            return replace(filled[0], entities=self.entities) if filled else self
        rows = EdgeTable(
            self.entities,
            np.concatenate([table.owner for table in filled]),
            Coded.joined([table.paths for table in filled]),
            Coded.joined([table.values for table in filled]),
        )
        return rows.where(np.argsort(rows.owner, kind="stable"))

    def overlaid(self, other: "EdgeTable") -> "EdgeTable":
        """As `beside`, but a cell of the other table takes the place of the same cell of this one."""
        if not (len(self.owner) and len(other.owner)):
            return self.beside(other)
        paths = Coded.joined([self.paths, other.paths]).codes
        cells = np.split(pair_keys(np.concatenate([self.owner, other.owner]), paths), [len(self.owner)])
        return self.where(~is_among(*cells)).beside(other)

    def updated(self, chosen: Flags, descriptions: Mapping[Iri, Description]) -> "EdgeTable":
        """With other descriptions of the chosen entities, which are given in their order."""
        if not descriptions:
            return self
        new = EdgeTable.of(descriptions)
        return self.where(~chosen[self.owner]).beside(replace(new, owner=np.flatnonzero(chosen)[new.owner]))

    def of_path(self, path: Path, owner: Indices, values: Coded) -> "EdgeTable":
        """The same entities with only these values, all of one path."""
        return EdgeTable(self.entities, owner, Coded([path], 0 * owner), values)

    def pairs(self) -> list[tuple[Iri, str]]:
        """The entity and the value of each row."""
        return list(zip(self.entities[self.owner].tolist(), self.values.tolist(), strict=True))

    def column(self) -> list[tuple[str, ...]]:
        """All the values of each entity."""
        return pieces(tuple(self.values.tolist()), np.searchsorted(self.owner, np.arange(len(self) + 1)))

    def descriptions(self) -> dict[Iri, Description]:
        firsts = np.flatnonzero(self.firsts)
        groups = pieces(tuple(self.values.tolist()), np.append(firsts, len(self.owner)))
        cells = tuple(zip(self.paths[firsts].tolist(), groups, strict=True))
        each = pieces(cells, np.searchsorted(self.owner[firsts], np.arange(len(self) + 1)))
        return dict(zip(self.entities.tolist(), map(dict, each), strict=True))
