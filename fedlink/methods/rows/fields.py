"""A row's values, and which of a target's properties each is to be compared with."""

from collections.abc import Sequence
from dataclasses import dataclass

from fedlink.candidates.survey import Survey
from fedlink.compare.kinds import PLACEHOLDERS, WORDS, common_kind, kind_of
from fedlink.compare.text import squash
from fedlink.files.minting import COLUMN, escaped
from fedlink.graph.graph import NAME, POINT
from fedlink.graph.roles import axis_of, kind_at, naming_rank, time_role
from fedlink.model import priors
from fedlink.model.comparisons import Comparison, Field
from fedlink.terms import Iri, Path, Term, is_iri, local_name, text_of

NAME_COLUMN = COLUMN + "name"
_MOST_GUESSED = 6


@dataclass(frozen=True)
class Row:
    """`values` pairs a property, as an IRI or a word, with its terms. `cls` is the class to link within."""

    name: str
    values: tuple[tuple[str, tuple[Term, ...]], ...] = ()
    cls: Iri | None = None


@dataclass(frozen=True, order=True)
class Column:
    """One property of a row, with the kind that its values look like."""

    given: str
    kind: str

    @property
    def predicate(self) -> Iri:
        """It ends in the property's own name, which may tell that it is a birth date or a latitude."""
        return f"{COLUMN}{escaped(self.given)}/{escaped(local_name(self.given).replace(' ', '_'))}"


def columns_of(row: Row) -> dict[Column, tuple[Term, ...]]:
    """Those that hold something."""
    found = {}
    for given, terms in row.values:
        if known := tuple(term for term in terms if text_of(term).strip().lower() not in PLACEHOLDERS):
            texts = [text_of(term).strip() for term in known if not is_iri(term)]
            found[Column(given, kind_of(texts) if texts else "entity")] = known
    return found


def comparisons_for(columns: Sequence[Column], target: Survey) -> list[Comparison]:
    """Entities need none: they count as shared neighbours."""
    found = [_comparison(column, target) for column in columns if not axis_of(column.predicate)]
    if any(axis_of(column.predicate) for column in columns):
        field = Field.of(POINT, "point")
        places = {" ".join([*path.split(" ")[:-1], POINT]) for path in target.texts if axis_of(path)}
        theirs = Field(tuple((place,) for place in sorted(places | {POINT})))
        found.append(Comparison(field, theirs, "point", strict=True))
    return [comparison for comparison in found if comparison]


def _comparison(column: Column, target: Survey) -> Comparison | None:
    paths, is_sure = _paths(column, target)
    if column.kind == "entity" or not paths:
        return None
    kind = column.kind
    if paths[0] in target.texts:
        theirs = kind_at(paths[0], target.texts[paths[0]], {})
        # One value says little of its kind: a year may as well be a number.
        kind = (
            theirs if theirs not in WORDS and common_kind(kind, theirs) else common_kind(kind, theirs) or kind
        )
    if kind in (*WORDS, "country"):
        paths = [*paths, *(f"{path} {NAME}" for path in paths)]
    parts = tuple((path,) for path in paths)
    ours = Field.of(column.predicate, kind)
    strict = priors.levels_of(kind).strict and (is_sure or kind != "date")
    comparison = Comparison(ours, Field(parts, ours.view), kind, strict=strict, stated=True)
    return comparison.viewed("names", "names") if kind in WORDS else comparison


def _paths(column: Column, target: Survey) -> tuple[list[Path], bool]:
    """The target's paths that a column means, and whether that is more than a guess by its kind."""
    if ":" in column.given:
        return [column.given], True
    own = sorted({path for d in target.descriptions.values() for path in d if not path.startswith("^")})
    if named := [path for path in own if squash(local_name(path)) == squash(column.given)]:
        return named, True
    kinds = {path: kind_at(path, target.texts[path], {}) if path in target.texts else "name" for path in own}
    alike = [path for path in own if common_kind(column.kind, kinds[path]) and naming_rank(path) is None]
    if (role := time_role(column.predicate)) and (
        dated := [path for path in alike if time_role(path) == role]
    ):
        return dated, True
    holders = {path: sum(path in d for d in target.descriptions.values()) for path in alike}
    same = [path for path in alike if kinds[path] == column.kind or column.kind in (*WORDS, "country")]
    return sorted(same, key=lambda path: -holders[path])[:_MOST_GUESSED], False
