"""From comparable paths to channels: each fact is counted once, in the form that agrees best."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fedlink.compare.arrays import Indices
from fedlink.compare.kinds import WORDS
from fedlink.graph.graph import NAME, Graph
from fedlink.model.alignment import Sample, comparable_paths
from fedlink.model.channels import Channel, Field, View
from fedlink.terms import Path, steps

_MOST_CHANNELS = 16
_MOST_EXTENSIONS = 40
_LEAST_GAIN = 0.012
_LATER_TRUST = 0.8
_DERIVED_TRUST = 0.7


def align(sample: Sample, stated: Sequence[tuple[Path, Path]] = ()) -> list[Channel]:
    channels: list[Channel] = []
    leftovers = []
    covered = np.zeros(len(sample.left), dtype=bool)
    for pair in comparable_paths(sample, stated):
        (a,), (b,) = pair.source.paths, pair.target.paths
        taken = any(
            _repeats(sample.source, sample.left, a, known.source.paths[0])
            or _repeats(sample.target, sample.right, b, known.target.paths[0])
            for known in channels
        )
        if taken and (a, b) not in stated:
            leftovers.append(pair)
        elif len(channels) < _MOST_CHANNELS and not _compared_as_neighbours(sample, pair):
            present = np.isfinite(sample.attempt(pair).linked)
            # In a job of several classes, each class has its own first channel.
            first = (present & covered).sum() <= 0.2 * present.sum()
            covered |= present
            channels.append(replace(_unqualified(sample, pair), trust=1.0 if first else _LATER_TRUST))
    # A value that has a channel of its own is not counted again in another.
    leftovers = [pair for pair in leftovers if not _both_used(pair, channels)]
    swaps = [_swapped(one, two) for one in channels for two in channels if one != two]
    for pair in [*leftovers[:_MOST_EXTENSIONS], *filter(None, swaps[:90])]:
        channels = [_best(sample, channel, _extensions(channel, pair)) for channel in channels]
    channels = [_translated(sample, _joined(sample, channel)) for channel in channels]
    return channels + [derived for channel in channels for derived in _derived(sample, channel)]


def _both_used(pair: Channel, channels: Sequence[Channel]) -> bool:
    sources, targets = {c.source.parts for c in channels}, {c.target.parts for c in channels}
    return pair.source.parts in sources and pair.target.parts in targets


def _repeats(graph: Graph, entities: Indices, path: Path, known: Path) -> bool:
    """Whether a path is a known one, or a copy of it, as a label often is of a title."""
    if path == known:
        return True
    held = [(values, e) for e in entities[:60].tolist() if (values := graph.values(e, path))]
    return sum(not set(values).isdisjoint(graph.values(e, known)) for values, e in held) > 0.8 * len(held) > 0


def _compared_as_neighbours(sample: Sample, pair: Channel) -> bool:
    """Neighbours' names get a channel of their own only if they are often alike without being equal."""
    if not (pair.source.paths[0].endswith(NAME) and pair.target.paths[0].endswith(NAME)):
        return False
    linked = sample.attempt(_viewed(pair, "unqualified", "unqualified")).linked
    return bool((linked > 0.95).sum() >= 0.75 * (linked > 0.5).sum())


def _swapped(one: Channel, two: Channel) -> Channel | None:
    """Values are sometimes typed into each other's field."""
    return Channel(one.source, two.target, "name") if one.comparison == two.comparison == "name" else None


def _extensions(channel: Channel, pair: Channel) -> Iterator[Channel]:
    """The channel with the pair's other path added, as an alternative or as the rest of a split value."""
    (a,), (b,) = pair.source.paths, pair.target.paths
    if (channel.comparison in WORDS) != (pair.comparison in WORDS):
        return
    splits = channel.comparison in WORDS
    if a == channel.source.paths[0] and b not in channel.target.paths:
        yield from (replace(channel, target=field) for field in _with_path(channel.target, b, splits))
    if b == channel.target.paths[0] and a not in channel.source.paths:
        yield from (replace(channel, source=field) for field in _with_path(channel.source, a, splits))


def _with_path(field: Field, path: Path, splits: bool) -> Iterator[Field]:
    yield Field((*field.parts, (path,)))
    # The parts of a split value hang on one node.
    if splits and steps(path)[:-1] == steps(field.paths[0])[:-1] and not path.endswith(NAME):
        yield Field(((*field.parts[0], path), *field.parts[1:]))


def _best(sample: Sample, channel: Channel, rivals: Iterator[Channel]) -> Channel:
    if not (others := list(rivals)):
        return channel
    worths = [sample.attempt(channel).worth + _LEAST_GAIN, *(sample.attempt(other).worth for other in others)]
    return [channel, *others][int(np.argmax(worths))]


def _viewed(channel: Channel, source: View, target: View) -> Channel:
    return replace(
        channel, source=replace(channel.source, view=source), target=replace(channel.target, view=target)
    )


def _unqualified(sample: Sample, channel: Channel) -> Channel:
    if channel.comparison not in WORDS:
        return channel
    views: list[tuple[View, View]] = [
        ("unqualified", "each"),
        ("each", "unqualified"),
        ("unqualified", "unqualified"),
    ]
    best, equal = channel, float((sample.attempt(channel).linked > 0.95).mean())
    for source, target in views:
        rival = _viewed(channel, source, target)
        share = float((sample.attempt(rival).linked > 0.95).mean())
        if share > equal + 0.04 and not _is_list(sample, channel):
            best, equal = rival, share
    return best


def _joined(sample: Sample, channel: Channel) -> Channel:
    """Lists, such as authors, say more as a whole than by their best-fitting member."""
    if channel.comparison not in WORDS or len(channel.source.parts) + len(channel.target.parts) > 2:
        return channel
    joined = replace(_viewed(channel, "joined", "joined"), comparison="text")
    members = max(
        np.mean([len(Field(field.parts).values(graph, entity)) or 1 for entity in entities.tolist()])
        for field, graph, entities in _sides(sample, channel)
    )
    return (
        joined
        if members > 1.5 and sample.attempt(joined).lift > sample.attempt(channel).lift - 0.1
        else channel
    )


def _sides(sample: Sample, channel: Channel) -> list[tuple[Field, Graph, Indices]]:
    return [(channel.source, sample.source, sample.left), (channel.target, sample.target, sample.right)]


def _is_list(sample: Sample, channel: Channel) -> bool:
    """Commas on both sides separate the members of a list, not a name from its qualifier."""
    return all(
        np.mean([any(v.count(", ") > 1 for v in field.values(graph, e)) for e in entities.tolist()]) > 0.2
        for field, graph, entities in _sides(sample, channel)
    )


def _translated(sample: Sample, channel: Channel) -> Channel:
    """Learn which values stand for each other, as an abbreviation does for a venue."""
    if channel.comparison not in (*WORDS, "code", "grade"):
        return channel
    own: Counter[str] = Counter()
    other: Counter[str] = Counter()
    together: Counter[tuple[str, str]] = Counter()
    for left, right in dict(zip(sample.left.tolist(), sample.right.tolist(), strict=True)).items():
        a, b = channel.source.values(sample.source, left), channel.target.values(sample.target, right)
        if len(a) == len(b) == 1:
            own.update(list(a))
            other.update(list(b))
            together[next(iter(a)), next(iter(b))] += 1
    pairs = [(a, b) for (a, b), n in together.items() if a != b and n >= max(4, 0.7 * own[a], 0.4 * other[b])]
    return replace(channel, translations=tuple(sorted(pairs)))


def _derived(sample: Sample, channel: Channel) -> Iterator[Channel]:
    """Codes and numerals are a small part of a text, yet often all that tells two entities apart."""
    if channel.comparison not in WORDS or channel.trust < 1:
        return
    views: list[tuple[View, str]] = [("codes", "model"), ("numerals", "numerals")]
    for view, comparison in views:
        derived = replace(
            _viewed(channel, view, view), comparison=comparison, trust=_DERIVED_TRUST, translations=()
        )
        trial = sample.attempt(derived)
        in_use = any(derived.source.values(sample.source, entity) for entity in sample.source.texts)
        if trial.lift > 0.3 if trial.support else in_use:
            yield derived
