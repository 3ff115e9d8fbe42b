"""An entity's context as a bag of weighted paths (Song 2014, sections 3.1 and 3.2)."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping
from typing import NamedTuple

from fedlink.core.terms import TYPE, Description, Iri, Path, Term, backwards, is_iri, join

# Each of many neighbours weighs next to nothing, and costs a description.
_MOST_EXPANDED = 25
_MOST_PATHS = 1000


class WeightedPath(NamedTuple):
    """A path from an entity to `end`. `through` holds the IRIs on the way."""

    path: Path
    end: Term
    weight: float
    through: tuple[Iri, ...] = ()


class Bag:
    """The paths of one entity, heaviest first, indexed for comparison."""

    def __init__(self, paths: Iterable[WeightedPath]) -> None:
        self.paths = sorted(paths, key=lambda path: (-path.weight, path))[:_MOST_PATHS]
        self.to_literals: dict[Path, list[WeightedPath]] = {}
        self.to_iris: dict[Path, dict[Iri, WeightedPath]] = {}
        for path in self.paths:
            if is_iri(path.end):
                self.to_iris.setdefault(path.path, {}).setdefault(path.end, path)
            else:
                self.to_literals.setdefault(path.path, []).append(path)


def discriminabilities(descriptions: Iterable[Description]) -> dict[Path, float]:
    """Distinct values over triples for each step, scaled so that each direction's best is 1."""
    triples: Counter[Path] = Counter()
    distinct: dict[Path, set[Term]] = defaultdict(set)
    for description in descriptions:
        for step, values in description.items():
            triples[step] += len(values)
            distinct[step].update(values)
    shares = {step: len(distinct[step]) / count for step, count in triples.items() if count}
    best: dict[bool, float] = defaultdict(float)
    for step, share in shares.items():
        best[step.startswith("^")] = max(best[step.startswith("^")], share)
    return {step: share / best[step.startswith("^")] for step, share in shares.items()}


def expandable(step: Path, values: tuple[Term, ...], leaves: Container[Path]) -> list[Iri]:
    """The values whose own descriptions belong to the context."""
    return [] if step in leaves or len(values) > _MOST_EXPANDED else [v for v in values if is_iri(v)]


def bag_of_paths(
    entity: Iri,
    descriptions: Mapping[Iri, Description],
    depth: int,
    discriminability: Mapping[Path, float] | None,
    discount: bool,
    leaves: Container[Path] = (TYPE,),
) -> Bag:
    """Every path of up to `depth` steps, weighed by the product of P and F along it (equation 3.10).

    P is a step's discriminability, or 1 if none is given. F shares a node's weight evenly
    among its children, or is 1 without `discount`. The steps in `leaves` are not followed further,
    since a class only leads to its other members.
    """

    def expand(node: Iri, prefix: Path, weight: float, through: tuple[Iri, ...]) -> Iterator[WeightedPath]:
        behind = (entity, *through)[-2:-1]
        way_back = backwards(prefix)
        children = [
            (step, value)
            for step, values in descriptions.get(node, {}).items()
            for value in values
            if not (value in behind and f"{way_back} ".startswith(f"{step} "))
        ]
        onward = {
            step: set(expandable(step, values, leaves)) for step, values in descriptions.get(node, {}).items()
        }
        for step, value in children:
            path = join(prefix, step) if prefix else step
            share = weight * (1 if discriminability is None else discriminability[step])
            share /= len(children) if discount else 1
            yield WeightedPath(path, value, share, through)
            if len(through) + 1 < depth and value in onward[step]:
                yield from expand(value, path, share, (*through, value))

    return Bag(expand(entity, "", 1.0, ()))
