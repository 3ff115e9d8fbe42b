"""Descriptions of entities: fetched both ways at once, and remembered."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fedlink.core.arrays import Flags, Indices, Numbering
from fedlink.core.terms import Iri, Path, Term, is_iri, steps
from fedlink.core.threads import together
from fedlink.datasets.coded import Coded
from fedlink.datasets.edge_store import EdgeStore
from fedlink.datasets.edge_table import EdgeTable
from fedlink.datasets.edges import EdgeFetch, Edges, fetch_values
from fedlink.datasets.reader import Reader
from fedlink.datasets.redirects import Redirects, replaced


class _Memory:
    """Each term is numbered once, and all edges are held by those numbers."""

    def __init__(self) -> None:
        self.terms = Numbering()
        self.values: dict[Path, dict[Iri, tuple[Term, ...]]] = {}
        self._edges: dict[object, tuple[EdgeStore, set[Iri]]] = {}

    def edges(self, backward: bool, only: tuple[Iri, ...] | None) -> tuple[EdgeStore, set[Iri]]:
        """Those of one direction and choice of predicates, and the hubs among their entities."""
        return self._edges.setdefault((backward, only), (EdgeStore(*[self.terms] * 3), set()))

    def whole(self, entities: Indices, backward: bool) -> Flags:
        """The entities that are held with nothing left out."""
        store, hubs = self.edges(backward, None)
        return store.has(entities) & ~Coded(self.terms.texts, entities).test(hubs.__contains__)


class Descriptions:
    def __init__(self, reader: Reader, redirects: Redirects) -> None:
        self._reader = reader
        self._redirects = redirects
        self.hubs: set[Iri] = set()
        self._memory = _Memory()

    def forget(self) -> None:
        self._memory = _Memory()

    def describe(self, entities: Iterable[Iri], incoming: bool, only: Collection[Path] | None) -> EdgeTable:
        """Those that could be fetched, in order. A redirect has the edges of its destination."""
        if not (ordered := list(dict.fromkeys(sorted(entities)))):
            return EdgeTable.of({})
        ends = self._redirects.destinations(ordered)
        asked = Coded.of(map(ends.get, ordered, ordered), (memory := self._memory).terms)
        first_steps = None if only is None else {steps(path)[0] for path in only}
        along = partial(self._edges, memory, asked, first_steps)
        if incoming:
            (outward, known), (inward, _) = together(partial(along, False), partial(along, True))
            # Each direction's paths are in order, and `^` sorts before an IRI.
            table = inward.beside(outward)
        else:
            table, known = along(False)
        self.hubs.update(entity for entity, end in ends.items() if end in self.hubs)
        return (replace(table, entities=Coded.of(ordered)) if ends else table).of_those(known)

    def edges(self, entities: Sequence[Iri], backward: bool) -> EdgeTable:
        """The edges in one direction. An entity that failed has none."""
        memory = self._memory
        return self._edges(memory, Coded.of(entities, memory.terms), None, backward)[0]

    def _edges(
        self, memory: _Memory, entities: Coded, first_steps: set[Path] | None, backward: bool
    ) -> tuple[EdgeTable, Flags]:
        """Their edges, and which of the entities could be fetched."""
        if first_steps is None:
            store = self._filled(memory, entities, backward, None)
            return store.get(entities.codes), store.has(entities.codes)
        only = tuple(sorted(s.removeprefix("^") for s in first_steps if s.startswith("^") == backward))
        is_whole = memory.whole(entities.codes, backward) if only else np.ones(len(entities), bool)
        store = self._filled(memory, entities[~is_whole], backward, only)
        whole, narrow = memory.edges(backward, None)[0].get(entities.codes), store.get(entities.codes)
        whole = whole.where(is_whole[whole.owner] & whole.paths.test(lambda p: steps(p)[0] in first_steps))
        return whole.beside(narrow.where(~is_whole[narrow.owner])), is_whole | store.has(entities.codes)

    def _filled(
        self, memory: _Memory, entities: Coded, backward: bool, only: tuple[Iri, ...] | None
    ) -> EdgeStore:
        store, hubs = memory.edges(backward, only)
        if new := entities[~store.has(entities.codes)].tolist():
            fetched = self._fetch(new, backward, None if only is None else list(only), memory.terms)
            self.hubs |= fetched.hubs
            hubs |= fetched.hubs
            store.add(fetched.table)
        return store

    def _fetch(self, entities: list[Iri], backward: bool, only: list[Iri] | None, terms: Numbering) -> Edges:
        if not backward:
            table, hubs = EdgeFetch(self._reader, terms, backward=False, only=only).run(entities)
            return Edges(self._redirects.skipped_in_values(table), hubs)
        with_redirects = only and only + self._redirects.properties
        table, hubs = EdgeFetch(self._reader, terms, backward=True, only=with_redirects).run(entities)
        table = self._redirects.with_aliases(table, only)
        if only is not None:
            table = table.where(table.paths.test(lambda path: steps(path)[0][1:] in only))
        return Edges(table, hubs)

    def values(self, entities: Iterable[Iri], step: Path) -> dict[Iri, tuple[Term, ...]]:
        wanted, memory, backward = sorted(set(entities)), self._memory, step.startswith("^")
        if not (wanted and self._reader.noise.allows_property(step.removeprefix("^"))):
            return dict.fromkeys(wanted, ())
        known, numbers = memory.values.setdefault(step, {}), memory.terms.of(wanted)
        table = memory.edges(backward, None)[0].get(numbers[memory.whole(numbers, backward)]).only([step])
        described = dict(zip(table.entities.tolist(), table.column(), strict=True))
        known.update(self._fetch_values([e for e in wanted if e not in known and e not in described], step))
        return {
            entity: described[entity] if entity in described else known[entity]
            for entity in wanted
            if entity in described or entity in known
        }

    def _fetch_values(self, entities: list[Iri], step: Path) -> dict[Iri, tuple[Term, ...]]:
        if not entities:
            return {}
        own = self._redirects.destinations(entities)
        found = fetch_values(self._reader, (own.get(entity, entity) for entity in entities), step)
        ends = self._redirects.destinations(v for values in found.values() for v in values if is_iri(v))
        return {e: replaced(found[end], ends) for e in entities if (end := own.get(e, e)) in found}
