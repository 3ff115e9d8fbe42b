"""A row's values, and which of a target's properties each is to be compared with."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Protocol

from fedlink.alignment.comparisons import Comparison, Field
from fedlink.core.terms import Description, Iri, Path, Term, is_iri, literal, local_name, text_of
from fedlink.core.text import squash
from fedlink.files.minting import COLUMN, escaped
from fedlink.graph.graph import NAME_STEP, POINT
from fedlink.graph.roles import axis_of, header_words, kind_at, naming_rank, time_role
from fedlink.kinds.area import AREA
from fedlink.kinds.kind import Kind
from fedlink.kinds.life_span import LIFE_SPAN
from fedlink.kinds.name import NAME
from fedlink.kinds.placeholders import PLACEHOLDERS
from fedlink.kinds.position import POSITION
from fedlink.kinds.registry import common_kind, kind_of
from fedlink.kinds.year import YEAR

NAME_COLUMN = COLUMN + "name"
_MOST_GUESSED = 6


@dataclass(frozen=True)
class Row:
    """`values` pairs a property, as an IRI or a word, with its terms. `cls` is the class to link within."""

    name: str
    values: tuple[tuple[str, tuple[Term, ...]], ...] = ()
    cls: Iri | None = None


class TargetSample(Protocol):
    """Some of a target's entities, and some values of each path."""

    @property
    def descriptions(self) -> Mapping[Iri, Description]: ...
    @property
    def texts(self) -> Mapping[Path, list[str]]: ...


@dataclass(frozen=True)
class Column:
    """One property of a row, with the kind that its values look like. Entities have none."""

    given: str
    kind: Kind | None

    @property
    def is_of_position(self) -> bool:
        """A `location` may as well hold the name of a town."""
        return bool(self.kind and not self.kind.broader.is_words and axis_of(self.predicate))

    @property
    def predicate(self) -> Iri:
        """It ends in the property's own name, which may tell that it is a birth date or a latitude."""
        return f"{COLUMN}{escaped(self.given)}/{escaped(local_name(self.given).replace(' ', '_'))}"


def columns_of(row: Row) -> dict[Column, tuple[Term, ...]]:
    """Those that hold something."""
    found = {}
    for given, terms in (*row.values, *_parts(row)):
        known = tuple(term for term in terms if text_of(term).strip().lower() not in PLACEHOLDERS)
        if known and not _is_life_span(text_of(known[0])):
            texts = [text_of(term).strip() for term in known if not is_iri(term)]
            found[Column(given, kind_of(texts, header_words(given.replace(" ", "_"))) if texts else None)] = (
                known
            )
    return found


def _is_life_span(text: str) -> bool:
    cut = LIFE_SPAN.cut(text)
    return bool(cut and not cut.rest and LIFE_SPAN.is_in_column([text], [cut], ()))


def _parts(row: Row) -> Iterator[tuple[str, tuple[Term, ...]]]:
    """What the row's name holds besides, such as a year or a country, and the two ends of a life span.

    A part is left out if a column of its kind is given, which says the same or knows better.
    """
    texts = [text_of(terms[0]) for _, terms in row.values if terms and not is_iri(terms[0])]
    spans = [cut for text in filter(_is_life_span, texts) if (cut := LIFE_SPAN.cut(text))]
    given = {kind_of([text]) for text in texts if text.strip() and not _is_life_span(text)}
    in_the_name = (
        cut for kind in (LIFE_SPAN, YEAR, AREA) if (cut := kind.cut(row.name.strip())) and cut.rest
    )
    for cut in spans[:1] or islice(in_the_name, 1):
        for part, values in cut.parts.items():
            if (kind := kind_of(values, [part])).priors.strict and kind not in given:
                yield part, tuple(map(literal, values))


def comparisons_for(columns: Sequence[Column], target: TargetSample) -> list[Comparison]:
    """Entities need none: they count as shared neighbours."""
    found = [_comparison(column, target) for column in columns if not column.is_of_position]
    if any(column.is_of_position for column in columns):
        field = Field.of(POINT, POSITION)
        places = {" ".join([*path.split(" ")[:-1], POINT]) for path in target.texts if axis_of(path)}
        theirs = Field(tuple((place,) for place in sorted(places | {POINT})))
        found.append(Comparison(field, theirs, POSITION, strict=True))
    return [comparison for comparison in found if comparison]


def _comparison(column: Column, target: TargetSample) -> Comparison | None:
    if (kind := column.kind) is None:
        return None
    paths, is_sure = _paths(column, kind, target)
    if not paths:
        return None
    if paths[0] in target.texts:
        theirs = kind_at(paths[0], target.texts[paths[0]], {})
        # One value says little of its kind: a year may as well be a number.
        kind = (
            theirs if not theirs.is_words and common_kind(kind, theirs) else common_kind(kind, theirs) or kind
        )
    if kind.broader.is_words:
        paths = [*paths, *(f"{path} {NAME_STEP}" for path in paths)]
    parts = tuple((path,) for path in paths)
    ours = Field.of(column.predicate, kind)
    strict = kind.priors.strict and (is_sure or not kind.has_roles)
    comparison = Comparison(ours, replace(ours, parts=parts), kind, strict=strict, stated=True)
    return comparison.viewed("names", "names") if kind.is_words else comparison


def _paths(column: Column, kind: Kind, target: TargetSample) -> tuple[list[Path], bool]:
    """The target's paths that a column means, and whether that is more than a guess by its kind."""
    if ":" in column.given:
        return [column.given], True
    own = sorted({path for d in target.descriptions.values() for path in d if not path.startswith("^")})
    if named := [path for path in own if squash(local_name(path)) == squash(column.given)]:
        return named, True
    kinds = {path: kind_at(path, target.texts[path], {}) if path in target.texts else NAME for path in own}
    alike = [path for path in own if common_kind(kind, kinds[path]) and naming_rank(path) is None]
    if (role := time_role(column.predicate)) and (
        dated := [path for path in alike if time_role(path) == role]
    ):
        return dated, True
    holders = {path: sum(path in d for d in target.descriptions.values()) for path in alike}
    same = [path for path in alike if kinds[path] is kind or kind.broader.is_words]
    return sorted(same, key=lambda path: -holders[path])[:_MOST_GUESSED], False
