"""Entities near some positions. The server may read every position, so there must be few."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import TypeAlias

from fedlink.core.errors import EndpointError
from fedlink.core.terms import Iri, is_iri, literal, text_of
from fedlink.datasets.reader import MOST_PER_KEY, Reader
from fedlink.sparql.faults import Unusable

Position: TypeAlias = tuple[float, float]

MOST_POSITIONS = 100_000
# The cells in a degree. A finer grid is used where the first holds too much.
_GRIDS = (10, 100, 1000)
# How far a box reaches from its position, as a share of a cell: 3 km on the first grid.
_REACH = 0.3
_POSITIONS_AT_ONCE = 200
_FEW_POSITIONS = 25
_NEAREST = 5


def nearby(
    reader: Reader, positions: Collection[Position], axes: Sequence[Iri], cls: Iri | None
) -> dict[Position, list[Iri]]:
    """The nearest few in a box around each. `axes` are latitude and longitude, or one WKT property."""
    if not positions or (
        reader.settings.url and reader.count(axes[0], None, MOST_POSITIONS + 1) > MOST_POSITIONS
    ):
        return {}
    ordered = sorted(positions)
    found: dict[Position, list[Iri]] = {}
    try:
        for start in range(0, len(ordered), _POSITIONS_AT_ONCE):
            found |= _ask(reader, ordered[start : start + _POSITIONS_AT_ONCE], axes, cls, _GRIDS)
    except Unusable:
        raise
    except EndpointError as error:
        reader.notify(f"{reader.settings.name} was not asked for what lies near a position: {error.cause}")
        return {}
    return found


def _ask(
    reader: Reader, positions: Sequence[Position], axes: Sequence[Iri], cls: Iri | None, grids: Sequence[int]
) -> dict[Position, list[Iri]]:
    cells = {position: _cells(position, grids[0]) for position in positions}
    listed = "".join(sorted(set().union(*cells.values())))
    rows = reader.rows(
        "boxes",
        limit=MOST_PER_KEY,
        axes=list(axes),
        grid=grids[0],
        cells=literal(listed),
        **reader.within(cls),
    )
    if len(rows) == MOST_PER_KEY:
        if len(positions) <= _FEW_POSITIONS:
            return _ask(reader, positions, axes, cls, grids[1:]) if grids[1:] else {}
        half = len(positions) // 2
        return _ask(reader, positions[:half], axes, cls, grids) | _ask(
            reader, positions[half:], axes, cls, grids
        )
    inside = defaultdict(list)
    for cell, entity, latitude, longitude in rows:
        if is_iri(entity) and reader.noise.allows_value(entity):
            inside[text_of(cell)].append(((float(text_of(latitude)), float(text_of(longitude))), entity))
    return {
        position: [
            entity
            for _, entity in sorted((math.dist(position, at), e) for cell in own for at, e in inside[cell])[
                :_NEAREST
            ]
        ]
        for position, own in cells.items()
    }


def _cells(position: Position, grid: int) -> set[str]:
    rows, columns = (
        {math.floor(degrees * grid + step) for step in (-_REACH, _REACH)} for degrees in position
    )
    return {f"({row} {column})" for row in rows for column in columns}
