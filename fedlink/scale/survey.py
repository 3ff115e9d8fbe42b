"""One pass over the whole source, a part at a time: who is related to whom, and what each is called."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Generic, TypeVar

import numpy as np
from xxhash import xxh3_64_digest

from fedlink.core.arrays import Indices, Sparse, lengths
from fedlink.core.progress import Progress
from fedlink.core.terms import Description, Iri, is_iri
from fedlink.datasets.dataset import Dataset
from fedlink.scale.cutting import undirected
from fedlink.scale.runner import Runner

Note = TypeVar("Note")

_ENTITIES_A_PART = 10_000


@dataclass(frozen=True)
class _Part(Generic[Note]):
    entities: Sequence[Iri]
    note: Callable[[Description], Note]


@dataclass(frozen=True)
class _Surveyed(Generic[Note]):
    """`starts` are places in the part. `own` and `ends` are hashes: a worker knows no other part."""

    own: Indices
    starts: Indices
    ends: Indices
    notes: list[Note]


def survey(
    runner: Runner, entities: Sequence[Iri], note: Callable[[Description], Note], progress: Progress
) -> tuple[Sparse, Iterator[Note]]:
    """The graph of the edges between the job's entities, and the `note` of each one's outgoing edges."""
    firsts = range(0, len(entities), _ENTITIES_A_PART)
    tasks = (_Part(entities[first : first + _ENTITIES_A_PART], note) for first in firsts)
    done: dict[int, _Surveyed[Note]] = {}
    progress("Surveying the source", 0, len(entities))
    for place, surveyed in runner.map(_survey_part, tasks, None):
        done[place] = surveyed
        progress("Surveying the source", min(len(done) * _ENTITIES_A_PART, len(entities)), len(entities))
    parts = [done[place] for place in range(len(firsts))]
    own, ends = np.concatenate([part.own for part in parts]), np.concatenate([part.ends for part in parts])
    starts = np.concatenate([part.starts + first for part, first in zip(parts, firsts, strict=True)])
    order = np.argsort(own)
    found = order[np.searchsorted(own, ends, sorter=order) % len(own)]
    inside = own[found] == ends
    notes = chain.from_iterable([part.notes for part in parts])
    return undirected(starts[inside], found[inside], len(entities)), notes


def _survey_part(datasets: Sequence[Dataset], part: _Part[Note]) -> _Surveyed[Note]:
    described = datasets[0].describe(part.entities, incoming=False)
    descriptions = [described.get(entity, {}) for entity in part.entities]
    ends = [list(filter(is_iri, chain.from_iterable(one.values()))) for one in descriptions]
    starts = np.repeat(np.arange(len(ends)), lengths(ends))
    notes = list(map(part.note, descriptions))
    return _Surveyed(_hashes(part.entities), starts, _hashes(chain.from_iterable(ends)), notes)


def _hashes(iris: Iterable[Iri]) -> Indices:
    return np.frombuffer(b"".join([xxh3_64_digest(iri.encode(errors="replace")) for iri in iris]), np.int64)
