"""A position on the earth, compared by distance."""

from collections.abc import Sequence

import numpy as np

from fedlink.core.arrays import Floats, Indices
from fedlink.core.tfidf import Corpus
from fedlink.kinds import measures
from fedlink.kinds.kind import Kind, mostly
from fedlink.kinds.parsers.positions import parse_point
from fedlink.kinds.priors import Priors

_EARTH_DIAMETER_KM = 12_742
_KILOMETRES = (0.01, 0.2, 1.5, 5, 12, 25, 50, 120, 300, 1000, 3000, 20_000)
_SIMILARITY = (1.0, 0.96, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0.0)


class Position(Kind):
    name = "point"
    description = "position"
    header_words = frozenset(
        {"point", "coordinates", "coordinate", "wkt", "geometry", "location", "position"}
    )
    is_position = True
    can_be_key = False
    # Levels 0 to 4 are over 3,000, 1,000, 300, 120 and 50 km apart. Matches are rounded or centred
    # differently, by some kilometres. Namesakes share a language, so they lie nearer than random places.
    priors = Priors(
        matches=(1e-4, 1e-4, 0.001, 0.002, 0.006, 0.02, 0.07, 0.17, 0.25, 0.2, 0.28),
        chance=(0.75, 0.15, 0.07, 0.02, 0.006, 0.002, 6e-4, 2e-4, 1e-4, 2e-5, 1e-5),
        look_alikes=(0, 0.25, 0.2, 0.1, 0.05, 0.025, 0.015, 0.01, 0.008, 0.004, 0.003),
        strict=True,
    )

    def accepts(self, values: Sequence[str]) -> bool:
        return mostly(parse_point, values)

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        return measures.of_numbers(texts, left, right, parse_point, 2, _by_distance)


POSITION = Position()


def kilometres(a: Floats, b: Floats) -> Floats:
    one, two = np.radians(a), np.radians(b)
    half_chords = np.sin((one - two) / 2) ** 2
    haversine = half_chords[:, 0] + np.cos(one[:, 0]) * np.cos(two[:, 0]) * half_chords[:, 1]
    return np.asarray(_EARTH_DIAMETER_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


def _by_distance(a: Floats, b: Floats) -> Floats:
    return np.interp(np.log(np.maximum(kilometres(a, b), 1e-9)), np.log(_KILOMETRES), _SIMILARITY)
