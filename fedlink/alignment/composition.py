"""From comparable paths to comparisons: each fact is counted once, in the form that agrees best."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fedlink.alignment.categories import category_comparisons
from fedlink.alignment.comparisons import Comparison, Field, View
from fedlink.alignment.paths import Sample, comparable_paths
from fedlink.core.arrays import Indices
from fedlink.core.terms import Path, steps
from fedlink.graph.graph import NAME_STEP, QUALIFIER, Graph
from fedlink.graph.reading import AS_WRITTEN, Reading
from fedlink.graph.roles import kind_at, name_parts, naming_rank
from fedlink.kinds.code import CODE
from fedlink.kinds.habits import common_endings
from fedlink.kinds.kind import Kind
from fedlink.kinds.main_name import MAIN_NAME
from fedlink.kinds.model_number import MODEL_NUMBER
from fedlink.kinds.numerals import NUMERALS
from fedlink.kinds.priors import EQUAL
from fedlink.kinds.registry import kind_in_text, kind_of
from fedlink.kinds.text import TEXT

_MOST_COMPARISONS = 16
_MOST_EXTENSIONS = 40
_LEAST_GAIN = 0.012
_LEAST_MORE_EQUAL = 0.04
_LEAST_MENTIONS = 0.15
_LEAST_ENDINGS = 3
_SELDOM = 0.3


class Key(NamedTuple):
    """The source paths and the target properties by which most candidates were found, and their kind."""

    paths: tuple[Path, ...]
    predicates: Sequence[Path]
    kind: Kind
    reading: Reading = AS_WRITTEN


def align(
    sample: Sample,
    stated: Sequence[tuple[Path, Path]] = (),
    key: Key | None = None,
    earlier: Sequence[Comparison] = (),
) -> list[Comparison]:
    comparisons: list[Comparison] = []
    leftovers = []
    covered = np.zeros(len(sample.left), dtype=bool)
    pairs = _key_first(sample, comparable_paths(sample, stated), key)
    names = pairs[0] if pairs and pairs[0].key else None
    if names and names.kind.holds_name:
        # What follows the commas of a longer text is compared as its mentions.
        pairs = [pair for pair in pairs if not pair.source.paths[0].startswith(QUALIFIER)]
    for pair in pairs:
        a, b = pair.source.paths[0], pair.target.paths[0]
        if (
            names
            and pair is not names
            and not pair.stated
            and (a in names.source.paths or b in names.target.paths)
        ):
            continue
        taken = any(
            _repeats(sample.source, sample.left, a, known.source.paths[0])
            or _repeats(sample.target, sample.right, b, known.target.paths[0])
            for known in comparisons
        )
        if taken and not pair.stated:
            leftovers.append(pair)
        elif pair.stated or (
            len(comparisons) < _MOST_COMPARISONS and not _compared_as_neighbours(sample, pair)
        ):
            present = np.isfinite(sample.attempt(pair).linked)
            # In a job of several classes, each class has its own key.
            is_key = bool(present.any() and (present & covered).sum() <= 0.2 * present.sum())
            covered |= present
            comparisons.append(
                _as_names(sample, replace(pair, key=is_key, strict=pair.strict and not is_key))
            )
    # A value that has a comparison of its own is not counted again in another.
    leftovers = [pair for pair in leftovers if not _both_used(pair, comparisons)]
    free = comparisons[bool(names) :]
    swaps = [_swapped(one, two) for one in free for two in free if one != two]
    for pair in [*leftovers[:_MOST_EXTENSIONS], *filter(None, swaps[:90])]:
        comparisons = [_best(sample, one, _extensions(one, pair)) for one in comparisons]
    comparisons = [_translated(sample, _joined(sample, one)) for one in comparisons]
    if names and names.kind.holds_name:
        comparisons += _mentions(sample, names)
    comparisons += category_comparisons(sample, comparisons)
    # A value that has ruled out all the pairs that hold it is missing from the links that are left.
    compared = {path for one in comparisons for path in one.source.paths}
    comparisons += [
        one
        for one in earlier
        if one.strict
        and not one.is_part
        and compared.isdisjoint(one.source.paths)
        and not sample.attempt(one).support
    ]
    return comparisons + [part for one in comparisons for part in _parts(sample, one)]


def _key_first(sample: Sample, pairs: list[Comparison], key: Key | None) -> list[Comparison]:
    """Names that were looked up are the key, with all their aliases, however few links there are."""
    if key is None:
        return pairs
    own = [
        pair
        for pair in pairs
        if (pair.source.paths[0], pair.target.paths[0]) == (key.paths[0], key.predicates[0])
    ]
    others = [pair for pair in pairs if pair not in own]
    if not (key.kind.is_name or key.kind.is_code) or any(pair.stated for pair in own):
        return own + others
    if key.kind.is_code:
        kind = own[0].kind if own and own[0].kind.is_code else CODE
        return [Comparison(Field.of(key.paths[0], kind), Field.of(key.predicates[0], kind), kind), *others]
    source, target = (
        _names(sample.source, key.reading, key.paths),
        _names(sample.target, AS_WRITTEN, *zip(key.predicates)),
    )
    if key.kind.is_split_in_target:
        target = Field((name_parts(sample.target.texts.paths),))
    texts = [text for entity in sample.left.tolist() for text in source.texts(sample.source, entity)[:1]]
    kind = key.kind.across_datasets.fitted_to(kind_at(key.paths[0], texts or [""], sample.source.kinds))
    return [Comparison(source, target, kind, key=True), *pairs]


def _names(graph: Graph, reading: Reading, *found_by: tuple[Path, ...]) -> Field:
    paths = graph.texts.paths
    main, aliases = (
        [(path,) for path in sorted(paths) if reading.naming_rank(path) == rank] for rank in (0, 2)
    )
    return Field(tuple(dict.fromkeys([found_by[0], *main, *aliases, *found_by])))


def _mentions(sample: Sample, key: Comparison) -> Iterator[Comparison]:
    """A text that holds a name often holds the town and the country too."""
    text = Field(key.source.parts[:1])
    paths = {path for entity in sample.right.tolist() for path in sample.target.value_paths(entity)}
    for path in sorted(path for path in paths - {*key.target.paths} if not path.startswith("^")):
        values = [
            value for entity in sample.right.tolist() for value in sample.target.values(entity, path)[:1]
        ]
        theirs = kind_of(values or [""])
        kind = kind_in_text(theirs)
        if kind.is_parsed:
            yield Comparison(replace(text, parser=kind), Field.of(path, theirs), kind, strict=True)
        elif sample.attempt(mention := Comparison(text, Field(((path,),)), kind)).worth > _LEAST_MENTIONS:
            yield mention


def _both_used(pair: Comparison, comparisons: Sequence[Comparison]) -> bool:
    sources, targets = {c.source.parts for c in comparisons}, {c.target.parts for c in comparisons}
    return pair.source.parts in sources and pair.target.parts in targets


def _repeats(graph: Graph, entities: Indices, path: Path, known: Path) -> bool:
    """Whether a path is a known one, or a copy of it, as a label often is of a title."""
    if path == known:
        return True
    held = [(values, e) for e in entities[:60].tolist() if (values := graph.values(e, path))]
    return sum(not set(values).isdisjoint(graph.values(e, known)) for values, e in held) > 0.8 * len(held) > 0


def _compared_as_neighbours(sample: Sample, pair: Comparison) -> bool:
    """Neighbours' names get a comparison of their own only if they are often alike without being equal."""
    if not (pair.source.paths[0].endswith(NAME_STEP) and pair.target.paths[0].endswith(NAME_STEP)):
        return False
    linked = sample.attempt(pair.viewed("unqualified", "unqualified")).linked
    return bool((linked > 0.95).sum() >= 0.75 * (linked > 0.5).sum())


def _swapped(one: Comparison, two: Comparison) -> Comparison | None:
    """Values are sometimes typed into each other's field."""
    are_names = one.kind is two.kind and one.kind.is_name and one.kind.is_plain_words
    return Comparison(one.source, two.target, one.kind) if are_names else None


def _extensions(comparison: Comparison, pair: Comparison) -> Iterator[Comparison]:
    """The comparison with the pair's other path added, as an alternative or as the rest of a split value."""
    a, b = pair.source.paths[0], pair.target.paths[0]
    if comparison.stated or comparison.kind.is_words != pair.kind.is_words:
        return
    splits = comparison.kind.is_words
    if a == comparison.source.paths[0] and b not in comparison.target.paths:
        yield from (replace(comparison, target=field) for field in _with_path(comparison.target, b, splits))
    if b == comparison.target.paths[0] and a not in comparison.source.paths:
        yield from (replace(comparison, source=field) for field in _with_path(comparison.source, a, splits))


def _with_path(field: Field, path: Path, splits: bool) -> Iterator[Field]:
    yield replace(field, parts=(*field.parts, (path,)))
    # The parts of a split value hang on one node.
    if splits and steps(path)[:-1] == steps(field.paths[0])[:-1] and not path.endswith(NAME_STEP):
        yield replace(field, parts=((*field.parts[0], path), *field.parts[1:]))


def _best(sample: Sample, comparison: Comparison, rivals: Iterator[Comparison]) -> Comparison:
    if not (others := list(rivals)):
        return comparison
    worths = [
        sample.attempt(comparison).worth + _LEAST_GAIN,
        *(sample.attempt(other).worth for other in others),
    ]
    return [comparison, *others][int(np.argmax(worths))]


def _as_names(sample: Sample, comparison: Comparison) -> Comparison:
    """With other spellings, and without qualifiers unless what follows a comma is part of the name."""
    if not comparison.kind.is_words:
        return comparison
    if comparison.kind.holds_name:
        return comparison.viewed("phrases", "unqualified")
    best = comparison.viewed("names", "names")
    if comparison.kind.is_personal or _is_list(sample, comparison):
        return best
    if comparison.key:
        comparison = _with_endings(sample, comparison)
        best = comparison.viewed("names", "names")

    def equal(rival: Comparison) -> float:
        return float((sample.attempt(rival).linked > EQUAL).mean())

    rivals = [comparison.viewed("unqualified", "names"), comparison.viewed("names", "unqualified")]
    views: list[View] = []
    for rival, (field, graph, entities) in zip(rivals, _sides(sample, comparison), strict=True):
        texts = [text for entity in entities.tolist() for text in field.texts(graph, entity)[:1]]
        seldom = comparison.key and sum(", " in text for text in texts) <= _SELDOM * len(texts)
        views.append("unqualified" if seldom or equal(rival) > equal(best) + _LEAST_MORE_EQUAL else "names")
    best = comparison.viewed(*views)
    both = replace(comparison.viewed("unqualified", "unqualified"), qualifiers_differ=True)
    return both if equal(both) > equal(best) + max(_LEAST_MORE_EQUAL, 3 / len(sample.left)) else best


def _with_endings(sample: Sample, comparison: Comparison) -> Comparison:
    """One side may end most names in the kind of thing, which the other takes for granted."""
    names = [
        [text for entity in entities.tolist() for text in field.texts(graph, entity)[:1]]
        for field, graph, entities in _sides(sample, comparison)
    ]

    def habits(own: list[str], other: list[str]) -> tuple[str, ...]:
        def is_one_sided(ending: str) -> bool:
            # By the last word, or " Summer Olympics" and " Winter Olympics" would both count as habits.
            last = ending[ending.rindex(" ") :]
            ours, theirs = (sum(name.endswith(last) for name in side) for side in (own, other))
            return theirs <= _SELDOM * ours

        return tuple(filter(is_one_sided, common_endings(own, max(len(sample.left) / 2, _LEAST_ENDINGS))))

    source, target = comparison.source, comparison.target
    return replace(
        comparison,
        source=replace(source, endings=habits(*names)),
        target=replace(target, endings=habits(*reversed(names))),
    )


def _joined(sample: Sample, comparison: Comparison) -> Comparison:
    """Lists, such as authors, say more as a whole than by their best-fitting member."""
    if (
        comparison.stated
        or not comparison.kind.is_plain_words
        or naming_rank(comparison.target.paths[0]) is not None
        or len(comparison.source.parts) + len(comparison.target.parts) > 2
    ):
        return comparison
    joined = replace(comparison.viewed("joined", "joined"), kind=TEXT)
    members = max(
        np.mean([len(Field(field.parts).values(graph, entity)) or 1 for entity in entities.tolist()])
        for field, graph, entities in _sides(sample, comparison)
    )
    return (
        joined
        if members > 1.5 and sample.attempt(joined).lift > sample.attempt(comparison).lift - 0.1
        else comparison
    )


def _sides(sample: Sample, comparison: Comparison) -> list[tuple[Field, Graph, Indices]]:
    return [(comparison.source, sample.source, sample.left), (comparison.target, sample.target, sample.right)]


def _is_list(sample: Sample, comparison: Comparison) -> bool:
    """Commas on both sides separate the members of a list, not a name from its qualifier."""
    return all(
        np.mean([any(v.count(", ") > 1 for v in field.values(graph, e)) for e in entities.tolist()]) > 0.2
        for field, graph, entities in _sides(sample, comparison)
    )


def _translated(sample: Sample, comparison: Comparison) -> Comparison:
    """Learn which values stand for each other, as an abbreviation does for a venue."""
    if comparison.kind.is_parsed or comparison.kind.is_quantity or comparison.kind.is_position:
        return comparison
    own: Counter[str] = Counter()
    other: Counter[str] = Counter()
    together: Counter[tuple[str, str]] = Counter()
    for left, right in dict(zip(sample.left.tolist(), sample.right.tolist(), strict=True)).items():
        a, b = comparison.source.values(sample.source, left), comparison.target.values(sample.target, right)
        if len(a) == len(b) == 1:
            own.update(list(a))
            other.update(list(b))
            together[next(iter(a)), next(iter(b))] += 1
    pairs = [(a, b) for (a, b), n in together.items() if a != b and n >= max(4, 0.7 * own[a], 0.4 * other[b])]
    return replace(comparison, translations=tuple(sorted(pairs)))


def _is_in_use(field: Field, graph: Graph) -> bool:
    return any(field.distinct_values(graph, list(graph.texts))[0])


def _parts(sample: Sample, comparison: Comparison) -> Iterator[Comparison]:
    """A code, a numeral or one word of a name is often all that tells two entities apart."""
    if not comparison.kind.is_words or not comparison.key:
        return
    for part in map(comparison.part, () if comparison.kind.holds_name else (MODEL_NUMBER, NUMERALS)):
        trial = sample.attempt(part)
        if trial.lift > 0.3 if trial.support else _is_in_use(part.source, sample.source):
            yield part
    yield comparison.part(MAIN_NAME)
