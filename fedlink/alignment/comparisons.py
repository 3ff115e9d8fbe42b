"""A comparison sets these values of a source entity against those of a target, for every pair."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self

from fedlink.core.arrays import Indices, numbered
from fedlink.core.terms import Path, short_path
from fedlink.core.text import listed
from fedlink.graph.graph import Graph
from fedlink.kinds.cell_part import CellPart
from fedlink.kinds.kind import Kind
from fedlink.kinds.name_part import NamePart, joined
from fedlink.kinds.parsers.countries import countries_in
from fedlink.kinds.parsers.names import equivalents, phrases, shortenings
from fedlink.kinds.priors import RESPELT, UNQUALIFIED, WITHOUT_ENDING
from fedlink.kinds.registry import names_one_of_a_set

# How a field's texts are read: each as it stands, as names with their other spellings, as those without
# their qualifiers too, as the phrases of a longer text, or all joined into one.
View = Literal["each", "names", "unqualified", "phrases", "joined"]

_MOST_VALUES = 100
_MOST_RESPELT = 12


@dataclass(frozen=True)
class Field:
    """One side of a comparison. Its parts are alternatives; the paths within a part are read as one value."""

    parts: tuple[tuple[Path, ...], ...]
    view: View = "each"
    # Whether the values of all parts but the first count as respellings of its.
    ranked: bool = False
    # What most of this side's names end in and the other side leaves out, such as " Station".
    endings: tuple[str, ...] = ()
    # The kind that turns the texts into the values that are compared, in place of a view.
    parser: Kind | None = None

    @classmethod
    def of(cls, path: Path, kind: Kind) -> Self:
        return cls(((path,),), parser=kind if kind.is_parsed else None)

    @property
    def plain(self) -> Self:
        """The same for all fields that have the same values."""
        return replace(self, ranked=self.ranked and len(self.parts) > 1)

    @property
    def paths(self) -> list[Path]:
        return [path for part in self.parts for path in part]

    def __str__(self) -> str:
        text = " or ".join(" + ".join(map(short_path, part)) for part in self.parts)
        return f"{self.parser.label} in {text}" if isinstance(self.parser, NamePart) else text

    def texts(self, graph: Graph, entity: int) -> tuple[str, ...]:
        """The entity's values as they are written."""
        return self.column(graph, [entity])[0]

    def column(self, graph: Graph, entities: Sequence[int]) -> list[tuple[str, ...]]:
        """The `texts` of each of these entities."""
        columns = [_column_of_part(graph, entities, part) for part in self.parts]
        return columns[0] if len(columns) == 1 else [sum(cells, ()) for cells in zip(*columns, strict=True)]

    def values(self, graph: Graph, entity: int) -> dict[str, float]:
        """The values that are compared, each with the similarity that it has to an equal one."""
        return self.distinct_values(graph, [entity])[0][0]

    def distinct_values(
        self, graph: Graph, entities: Sequence[int]
    ) -> tuple[list[dict[str, float]], Indices]:
        """The `values` of these entities, once for all that have the same texts, and each entity's place."""
        if not (self.ranked and len(self.parts) > 1):
            cells, places = numbered(self.column(graph, entities))
            return list(map(self._viewed, cells)), places
        columns = (replace(self, parts=p).column(graph, entities) for p in (self.parts[:1], self.parts[1:]))
        pairs, places = numbered(zip(*columns, strict=True))
        return [
            dict.fromkeys(self._viewed(rest), RESPELT) | self._viewed(first) for first, rest in pairs
        ], places

    def _viewed(self, found: tuple[str, ...]) -> dict[str, float]:
        if self.parser and found:
            return dict.fromkeys(self.parser.values(found), 1.0)
        if self.view == "each" or not found:
            return dict.fromkeys(found, 1.0)
        if self.view in ("names", "unqualified", "phrases"):
            if not self.endings:
                return _spellings(found, self.view)
            short = [text.removesuffix(end) for text in found for end in self.endings if text.endswith(end)]
            return dict.fromkeys(_spellings(short, "names"), WITHOUT_ENDING) | _spellings(found, self.view)
        return {joined(found): 1.0}


def _column_of_part(graph: Graph, entities: Sequence[int], part: tuple[Path, ...]) -> list[tuple[str, ...]]:
    if len(part) == 1:
        return graph.column(entities, part[0], _MOST_VALUES)
    columns = [graph.column(entities, path, 1) for path in part]
    pieces = ([column[row][0] for column in columns if column[row]] for row in range(len(entities)))
    return [(" ".join(own),) if own else () for own in pieces]


def _spellings(texts: Sequence[str], view: View) -> dict[str, float]:
    found = dict.fromkeys(texts, 1.0)
    for text in texts[:_MOST_RESPELT]:
        if view == "phrases":
            found |= {phrase: 1.0 for phrase in phrases(text) if not countries_in(phrase)}
            continue
        for name in listed(text):
            for plain in equivalents(name):
                found.setdefault(plain, RESPELT)
            shorter = shortenings(equivalents(name)[0]) if view == "unqualified" else ()
            for short in () if shorter and names_one_of_a_set(name) else shorter:
                for plain in equivalents(short):
                    found.setdefault(plain, UNQUALIFIED)
    return found


@dataclass(frozen=True)
class Comparison:
    """`kind` gives the similarity.

    A `key` is what pairs are found by, such as the name. Disagreement in a `strict` comparison counts
    against a pair from the start. A `stated` one is the user's, and alignment leaves it as it is.
    Two names that both have a qualifier are compared without them only if `qualifiers_differ` in links.
    `translations` pairs source values with the target values that stand for them in likely links.
    """

    source: Field
    target: Field
    kind: Kind
    key: bool = False
    strict: bool = False
    stated: bool = False
    qualifiers_differ: bool = False
    translations: tuple[tuple[str, str], ...] = ()

    @property
    def name_part(self) -> NamePart | None:
        """The kind, if this compares only a part of a name."""
        return self.kind if isinstance(self.kind, NamePart) else None

    @property
    def is_part(self) -> bool:
        return self.name_part is not None

    @property
    def counts_only_against(self) -> bool:
        """Whether its agreement is in that of the names already, as that of two titles' "Vol. 6" is."""
        in_both_names = all(field.paths[0].startswith("(") for field in (self.source, self.target))
        return self.kind.priors.counts_only_against or (in_both_names and isinstance(self.kind, CellPart))

    @property
    def source_label(self) -> str:
        part = self.name_part
        return f"{part.label} in {self.source}" if part and not part.is_parsed else str(self.source)

    def viewed(self, source: View, target: View) -> Self:
        return replace(
            self, source=replace(self.source, view=source), target=replace(self.target, view=target)
        )

    def part(self, kind: NamePart) -> "Comparison":
        """The comparison of one part of these names."""
        source, target = self.source, self.target
        if kind.is_of_main_name:
            source, target = replace(source, ranked=True), replace(target, parts=target.parts[:1])
        if kind.is_parsed:
            source, target = replace(source, parser=kind), replace(target, parser=kind)
        return Comparison(
            source, target, kind, strict=kind.priors.strict, qualifiers_differ=kind.is_of_main_name
        )

    def is_whole_of(self, part: "Comparison") -> bool:
        sides = (self.source, part.source), (self.target, part.target)
        return self.key and all(ours.parts[0] == theirs.parts[0] for ours, theirs in sides)
