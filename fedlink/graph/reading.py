"""How the cells of one side are read: split into parts, given back their case, or joined into a position.

A table that is read so looks to all later steps as if it had been tidy from the start.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from fedlink.core.terms import Description, Path, Term, is_literal, language_of, literal, text_of
from fedlink.datasets.edge_table import EdgeTable
from fedlink.graph.graph import POINT
from fedlink.graph.roles import naming_rank, part_path
from fedlink.kinds.cell_part import ALIAS, CellPart, Cut
from fedlink.kinds.parsers.letter_case import title_case
from fedlink.kinds.parsers.positions import parse_point

CASES: dict[str, Callable[[str], str]] = {"title": title_case, "first": str.capitalize, "lower": str.lower}


@dataclass(frozen=True)
class Split:
    """A part that is taken off the cells of one path.

    With no `kind`, the part is a stock ending: whatever follows from one of the `openers` on.
    """

    path: Path
    kind: CellPart | None
    openers: tuple[str, ...] = ()

    def cut(self, text: str) -> Cut | None:
        if self.kind:
            return self.kind.cut_in_column(text)
        starts = [at for opener in self.openers if (at := f"{text} ".find(f" {opener} ")) > 0]
        return (
            Cut(text[: min(starts)].rstrip(", -"), {"ending": [text[min(starts) + 1 :]]}) if starts else None
        )


@dataclass(frozen=True)
class Degrees:
    """The two paths, or the one, whose numbers are a position although no header says so."""

    paths: tuple[Path, ...]
    longitude_first: bool = False

    @property
    def axes(self) -> tuple[Path, ...]:
        """The paths of latitude and longitude, if each has its own."""
        return self.paths if len(self.paths) == 2 else ()

    def point(self, description: Description) -> tuple[float, float] | None:
        """Latitude and longitude."""
        text = " ".join(text_of(description[path][0]) for path in self.paths if path in description)
        return parse_point(text, self.longitude_first)


@dataclass(frozen=True)
class Reading:
    """`name` has the paths that are read as the main name, and `aliases` those of other names.

    `cases` gives, for paths whose values are all in one case, the case to write them in.
    """

    splits: tuple[Split, ...] = ()
    cases: tuple[tuple[Path, str], ...] = ()
    degrees: Degrees | None = None
    name: tuple[Path, ...] = ()
    aliases: tuple[Path, ...] = ()
    # Paths that are called names, but hold something else or only a part of one.
    not_names: tuple[Path, ...] = ()
    # Those of the aliases that are filled where the name is not.
    stand_ins: tuple[Path, ...] = ()

    def naming_rank(self, path: Path) -> int | None:
        """As `roles.naming_rank`, where the target's hits have not overruled it."""
        if path in self.not_names:
            return None
        return 2 if path in self.aliases else naming_rank(path)

    @property
    def changed_paths(self) -> set[Path]:
        degrees = self.degrees.paths if self.degrees else ()
        names = (*self.name, *self.stand_ins) if self.stand_ins else ()
        return {*(split.path for split in self.splits), *(path for path, _ in self.cases), *degrees, *names}

    def of_table(self, table: EdgeTable) -> EdgeTable:
        if not (paths := self.changed_paths):
            return table
        is_changed = table.paths.test(paths.__contains__)
        changed = table.where(is_changed).descriptions()
        return table.where(~is_changed).beside(EdgeTable.of({e: self.of(d) for e, d in changed.items()}))

    def of(self, description: Description) -> Description:
        if not (paths := self.changed_paths):
            return description
        found: dict[Path, list[Term]] = defaultdict(list)
        for path, values in description.items():
            for value in values:
                is_read = path in paths and is_literal(value)
                for its, term in self._parts(path, value) if is_read else [(path, value)]:
                    found[its].append(term)
        if len(self.name) == 1 and self.name[0] not in found:
            # Where the name's cell is empty, a second name takes its place.
            found |= next(({self.name[0]: found[path]} for path in self.stand_ins if path in found), {})
        if self.degrees and (point := self.degrees.point(description)):
            found = {path: terms for path, terms in found.items() if path not in self.degrees.paths}
            found[POINT] = [literal("{} {}".format(*point))]
        return {path: tuple(dict.fromkeys(terms)) for path, terms in found.items()}

    def _parts(self, path: Path, value: Term) -> Sequence[tuple[Path, Term]]:
        rest, parts = text_of(value).strip(), []
        for split in self.splits:
            if split.path == path and rest and (cut := split.cut(rest)):
                rest = cut.rest
                parts += [(name, text) for name, texts in cut.parts.items() for text in texts]
        write = CASES.get(dict(self.cases).get(path, ""), str)
        texts = [(path, write(rest))] * bool(rest)
        texts += [(part_path(path, name), write(text) if name == ALIAS else text) for name, text in parts]
        if texts == [(path, text_of(value))]:
            return [(path, value)]
        return [(its, literal(text, language_of(value))) for its, text in texts]


AS_WRITTEN = Reading()
