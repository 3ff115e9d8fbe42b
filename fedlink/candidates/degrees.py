"""Finds a position in columns of numbers whose headers do not say that they are one."""

from collections.abc import Mapping
from itertools import permutations
from statistics import median

import numpy as np

from fedlink.candidates.survey import Survey
from fedlink.core.sampling import shuffled
from fedlink.core.terms import Description, Iri, Path
from fedlink.datasets.dataset import Dataset
from fedlink.graph.reading import Degrees
from fedlink.graph.roles import position_paths
from fedlink.kinds.kind import mostly
from fedlink.kinds.parsers.numbers import parse_number
from fedlink.kinds.parsers.positions import parse_point
from fedlink.kinds.position import kilometres

_MOST_COLUMNS = 5
_HITS_OF_A_ROW = 5
_NEAR_KM = 30
_LEAST_SHARE_NEAR = 0.2
# Prices and measurements have fewer. With no hit to go by, this many decimals are taken for degrees.
_DECIMALS_OF_DEGREES = 4


def _possible_degrees(side: Survey) -> list[Degrees]:
    """Each way to read the side's numbers as a position, or the one way that its headers give."""
    if named := position_paths(side.texts):
        return [Degrees(named)]
    own = {path: texts for path, texts in side.texts.items() if " " not in path and "." in "".join(texts)}
    angles = [path for path, texts in own.items() if mostly(_is_an_angle, texts)][:_MOST_COLUMNS]
    pairs = [path for path, texts in own.items() if mostly(_is_two_angles, texts)]
    readings = [Degrees(paths) for paths in permutations(angles, 2)]
    readings += [Degrees((path,), longitude_first) for path in pairs for longitude_first in (False, True)]
    return [each for each in readings if _reads_nearly_all(each, side)]


def _is_an_angle(text: str) -> bool:
    return (number := parse_number(text)) is not None and abs(number) <= 180


def _is_two_angles(text: str) -> bool:
    return "." in text and bool(parse_point(text) or parse_point(text, longitude_first=True))


def _reads_nearly_all(degrees: Degrees, side: Survey) -> bool:
    """A latitude over 90 shows that the two are the other way round."""
    filled = [each for each in side.descriptions.values() if all(path in each for path in degrees.paths)]
    return bool(filled) and sum(bool(degrees.point(each)) for each in filled) >= 0.95 * len(filled)


def find_degrees(
    target: Dataset, ours: Survey, theirs: Survey, hits: Mapping[Iri, set[Iri]]
) -> tuple[Degrees | None, Degrees | None]:
    """The reading of each side that puts most probed rows near one of their `hits`.

    None for a side that has no position, or whose headers give it.
    """
    we_name_it, they_name_it = bool(position_paths(ours.texts)), bool(position_paths(theirs.texts))
    choices = [(a, b) for a in _possible_degrees(ours) for b in _possible_degrees(theirs)]
    if not choices or (we_name_it and they_name_it):
        return None, None
    described = _described(target, hits, sorted({path for _, there in choices for path in there.paths}))
    counts = {choice: _rows_near_a_hit(ours, *choice, described) for choice in choices}
    here, there = max(choices, key=counts.__getitem__)
    near, compared = counts[here, there]
    if compared:
        is_settled = near >= max(1, _LEAST_SHARE_NEAR * compared)
    else:
        is_settled = len(choices) == 1 and _is_precise(here, ours) and _is_precise(there, theirs)
    if not is_settled:
        return None, None
    return None if we_name_it else here, None if they_name_it else there


def _described(
    target: Dataset, hits: Mapping[Iri, set[Iri]], paths: list[Path]
) -> dict[Iri, list[Description]]:
    """These paths of a few hits of each row."""
    few = {row: shuffled(own, _HITS_OF_A_ROW) for row, own in hits.items()}
    with target.guessing():
        read = target.describe(set().union(*few.values()), incoming=False, only=paths)
        return {row: [read[hit] for hit in own if hit in read] for row, own in few.items()}
    return {}


def _rows_near_a_hit(
    ours: Survey, here: Degrees, there: Degrees, hits: Mapping[Iri, list[Description]]
) -> tuple[int, int]:
    """How many rows lie near a hit, and how many could be compared with one."""
    near = compared = 0
    for row, found in hits.items():
        point, others = here.point(ours.descriptions[row]), list(filter(None, map(there.point, found)))
        if point and others:
            compared += 1
            near += bool(kilometres(np.array([point]), np.array(others)).min() <= _NEAR_KM)
    return near, compared


def _is_precise(degrees: Degrees, side: Survey) -> bool:
    texts = side.texts[degrees.paths[0]]
    decimals = median(len(text.rpartition(".")[2]) if "." in text else 0 for text in texts)
    return bool(position_paths(side.texts)) or decimals >= _DECIMALS_OF_DEGREES
