"""A comparison sets these values of a source entity against those of a target, for every pair."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self

from fedlink.arrays import Indices, numbered
from fedlink.compare.countries import countries_in, countries_named
from fedlink.compare.identifiers import identifiers_in
from fedlink.compare.names import equivalents, phrases, shortenings
from fedlink.compare.text import codes, listed, numerals
from fedlink.graph.graph import Graph
from fedlink.model import priors
from fedlink.terms import Path, short_path

View = Literal[
    "each",
    "names",
    "unqualified",
    "phrases",
    "joined",
    "codes",
    "numerals",
    "identifier",
    "country",
    "countries named",
]

# The similarity of a value to an equal one, if it had to be respelt. The spelling as given wins a tie.
RESPELT = 0.995
SHORTENED = 0.993
UNQUALIFIED = 0.99
# Comparisons of a part of a value, and the similarities of the whole value in which each has a say.
PARTS = {
    "model": (0.0, UNQUALIFIED),
    "numerals": (0.0, UNQUALIFIED),
    "words": (priors.AGREEING, priors.EQUAL),
    "main name": (priors.EQUAL, 1.1),
}
_PARSERS: dict[View, Callable[[str], Sequence[str]]] = {
    "identifier": identifiers_in,
    "country": countries_in,
    "countries named": countries_named,
}
_MOST_VALUES = 100
_MOST_RESPELT = 12
_LONGEST_VALUE = 1000


@dataclass(frozen=True)
class Field:
    """One side of a comparison. Its parts are alternatives; the paths within a part are read as one value."""

    parts: tuple[tuple[Path, ...], ...]
    view: View = "each"
    # Whether the values of all parts but the first count as respellings of its.
    ranked: bool = False
    # What most of this side's names end in and the other side leaves out, such as " Station".
    ending: str = ""

    @classmethod
    def of(cls, path: Path, kind: str) -> Self:
        views: dict[str, View] = {"identifier": "identifier", "country": "country"}
        return cls(((path,),), views.get(kind, "each"))

    @property
    def plain(self) -> Self:
        """The same for all fields that have the same values."""
        return replace(self, ranked=self.ranked and len(self.parts) > 1)

    @property
    def paths(self) -> list[Path]:
        return [path for part in self.parts for path in part]

    def __str__(self) -> str:
        text = " or ".join(" + ".join(map(short_path, part)) for part in self.parts)
        return f"{self.view} in {text}" if self.view in ("codes", "numerals") else text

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
        if self.view == "each" or not found:
            return dict.fromkeys(found, 1.0)
        if self.view in ("names", "unqualified", "phrases"):
            if not self.ending:
                return _spellings(found, self.view)
            short = [text.removesuffix(self.ending) for text in found if text.endswith(self.ending)]
            return dict.fromkeys(_spellings(short, "names"), SHORTENED) | _spellings(found, self.view)
        if parse := _PARSERS.get(self.view):
            return {value: 1.0 for text in found for value in parse(text)}
        whole = (found[0] if len(found) == 1 else " ".join(dict.fromkeys(found)))[:_LONGEST_VALUE]
        if self.view == "codes":
            return dict.fromkeys(codes(whole)[:10], 1.0)
        if self.view == "numerals":
            whole = " ".join(numerals(whole))
        return {whole: 1.0} if whole else {}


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
            for short in shortenings(equivalents(name)[0]) if view == "unqualified" else ():
                for plain in equivalents(short):
                    found.setdefault(plain, UNQUALIFIED)
    return found


@dataclass(frozen=True)
class Comparison:
    """`kind` names the similarity.

    A `key` is what pairs are found by, such as the name. Disagreement in a `strict` comparison counts
    against a pair from the start. A `stated` one is the user's, and alignment leaves it as it is.
    Two names that both have a qualifier are compared without them only if `qualifiers_differ` in links.
    `translations` pairs source values with the target values that stand for them in likely links.
    """

    source: Field
    target: Field
    kind: str
    key: bool = False
    strict: bool = False
    stated: bool = False
    qualifiers_differ: bool = False
    translations: tuple[tuple[str, str], ...] = ()

    @property
    def is_part(self) -> bool:
        return self.kind in PARTS

    @property
    def trust(self) -> float:
        """The share of its evidence that is taken to be new, before the data says otherwise."""
        if self.kind in ("model", "numerals"):
            return priors.TRUST_IN_PARTS
        return 1.0 if self.key or self.strict or self.is_part else priors.TRUST_IN_LATER_COMPARISONS

    @property
    def source_label(self) -> str:
        prefix = {"words": "differing words in ", "main name": "main name in "}.get(self.kind, "")
        return prefix + str(self.source)

    def viewed(self, source: View, target: View) -> Self:
        return replace(
            self, source=replace(self.source, view=source), target=replace(self.target, view=target)
        )

    def part(self, kind: str) -> "Comparison":
        """The comparison of one of the `PARTS` of these values."""
        part = Comparison(self.source, self.target, kind, strict=priors.levels_of(kind).strict)
        if kind == "main name":
            source, target = (
                replace(self.source, ranked=True),
                replace(self.target, parts=self.target.parts[:1]),
            )
            return Comparison(source, target, kind, qualifiers_differ=True)
        views: dict[str, View] = {"model": "codes", "numerals": "numerals"}
        return part.viewed(views[kind], views[kind]) if kind in views else part

    def is_whole_of(self, part: "Comparison") -> bool:
        sides = (self.source, part.source), (self.target, part.target)
        return self.key and all(ours.parts[0] == theirs.parts[0] for ours, theirs in sides)
