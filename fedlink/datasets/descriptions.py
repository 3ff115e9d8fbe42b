"""Descriptions of entities: fetched both ways at once, and remembered."""

from collections.abc import Collection, Iterable

from fedlink.datasets.edges import EdgeFetch, Edges, fetch_values
from fedlink.datasets.reader import Reader, together
from fedlink.datasets.redirects import Redirects, replaced
from fedlink.terms import Description, Iri, Path, Term, is_iri, steps


class Descriptions:
    def __init__(self, reader: Reader, redirects: Redirects) -> None:
        self._reader = reader
        self._redirects = redirects
        self.hubs: set[Iri] = set()
        self._edges: dict[tuple[bool, tuple[Iri, ...] | None], Edges] = {}
        self._values: dict[Path, dict[Iri, tuple[Term, ...]]] = {}

    def forget(self) -> None:
        self._edges, self._values = {}, {}

    def describe(
        self, entities: Iterable[Iri], incoming: bool, only: Collection[Path] | None
    ) -> dict[Iri, Description]:
        if not (ordered := sorted(entities)):
            return {}
        ends, outward, inward = self.fetch(ordered, incoming, only)
        if not incoming:
            return {e: outward[end] for e in ordered if (end := ends.get(e, e)) in outward}
        # Each direction's paths are in order, and `^` sorts before an IRI.
        return {
            e: inward[end] | outward[end]
            for e in ordered
            if (end := ends.get(e, e)) in outward and end in inward
        }

    def fetch(
        self, entities: Collection[Iri], incoming: bool, only: Collection[Path] | None
    ) -> tuple[dict[Iri, Iri], dict[Iri, Description], dict[Iri, Description]]:
        """Where the redirects among them end, and the edges out of and into these, and maybe others."""
        destinations = self._redirects.destinations(entities)
        asked = set(entities).difference(destinations).union(destinations.values())
        first_steps = None if only is None else {steps(path)[0] for path in only}

        def along(backward: bool) -> dict[Iri, Description]:
            return self.edges(asked, backward, first_steps).descriptions

        outward, inward = (
            together(lambda: along(False), lambda: along(True)) if incoming else (along(False), {})
        )
        self.hubs.update(entity for entity, end in destinations.items() if end in self.hubs)
        return destinations, outward, inward

    def edges(self, entities: set[Iri], backward: bool, first_steps: set[Path] | None = None) -> Edges:
        """The edges in one direction; the result may hold other entities too."""
        if first_steps is None:
            return self._remembered(entities, backward, None)
        only = tuple(sorted(s.removeprefix("^") for s in first_steps if s.startswith("^") == backward))
        if not only:
            return Edges({entity: {} for entity in entities})
        whole = self._whole(entities, backward)
        narrow = self._remembered(entities - whole.keys(), backward, only)
        descriptions = {e: narrow.descriptions[e] for e in entities if e in narrow.descriptions}
        for entity, description in whole.items():
            descriptions[entity] = {p: vs for p, vs in description.items() if steps(p)[0] in first_steps}
        return Edges(descriptions, narrow.hubs)

    def _whole(self, entities: Iterable[Iri], backward: bool) -> dict[Iri, Description]:
        """What memory holds of these entities with nothing left out."""
        edges = self._edges.get((backward, None), Edges())
        return {e: edges.descriptions[e] for e in entities if e in edges.descriptions and e not in edges.hubs}

    def _remembered(self, entities: set[Iri], backward: bool, only: tuple[Iri, ...] | None) -> Edges:
        known = self._edges.setdefault((backward, only), Edges())
        if new := entities.difference(known.descriptions):
            fetched = self._fetch(new, backward, None if only is None else list(only))
            self.hubs |= fetched.hubs
            known.hubs |= fetched.hubs
            known.descriptions |= fetched.descriptions
        return known

    def _fetch(self, entities: set[Iri], backward: bool, only: list[Iri] | None) -> Edges:
        if not backward:
            edges = EdgeFetch(self._reader, backward=False, only=only).run(entities)
            self._redirects.skip_in_values(edges)
            return edges
        with_redirects = only and only + self._redirects.properties
        edges = EdgeFetch(self._reader, backward=True, only=with_redirects).run(entities)
        self._redirects.absorb_aliases(edges, only)
        if only is not None:
            for description in edges.descriptions.values():
                for path in [path for path in description if steps(path)[0][1:] not in only]:
                    del description[path]
        return edges

    def values(self, entities: Iterable[Iri], step: Path) -> dict[Iri, tuple[Term, ...]]:
        wanted = sorted(set(entities))
        if not self._reader.noise.allows_property(step.removeprefix("^")):
            return dict.fromkeys(wanted, ())
        known = self._values.setdefault(step, {})
        described = self._whole(wanted, step.startswith("^"))
        known.update(self._fetch_values([e for e in wanted if e not in known and e not in described], step))
        return {
            entity: described[entity].get(step, ()) if entity in described else known[entity]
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
