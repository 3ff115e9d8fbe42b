"""A run's pairs, looked up by entity."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from fedlink.core.results import Evidence, Link, Run, Unmatched
from fedlink.core.terms import Iri
from fedlink.outputs.candidates import scored_pairs
from fedlink.outputs.provenance import is_deduplication


class Pair(NamedTuple):
    """A pair with the entity that was asked about as its source. In `dedupe` it may be `turned` for that."""

    link: Link
    linked: bool
    turned: bool = False

    @property
    def ends(self) -> tuple[Iri, Iri]:
        """In the order in which the run knows them."""
        return (self.link.target, self.link.source) if self.turned else (self.link.source, self.link.target)

    def oriented(self, evidence: Sequence[Evidence]) -> Sequence[Evidence]:
        """The run's evidence for the `ends`, with the entity's own values as the source's."""
        if not self.turned:
            return evidence
        return [replace(e, source_values=e.target_values, target_values=e.source_values) for e in evidence]


class Weighed:
    def __init__(self, run: Run) -> None:
        self._run = run

    def pairs(self, entity: Iri) -> list[Pair]:
        """Best first."""
        if is_deduplication(self._run):
            either_way = self._pairs_by_either_end.get(entity, [])
            return sorted(either_way, key=lambda pair: (not pair.linked, -pair.link.confidence))
        links = {link.target: link for link in self._links_by_source.get(entity, ())}
        scored = {link.target: link for link in self._run.findings.candidates(entity)}
        # A link that the user stated may never have been weighed.
        stated = [Pair(link, True) for target, link in links.items() if target not in scored]
        return stated + [Pair(links.get(target, link), target in links) for target, link in scored.items()]

    def unmatched(self, entity: Iri) -> Unmatched | None:
        return self._unmatched_by_source.get(entity)

    def links_to(self, target: Iri) -> Sequence[Link]:
        return self._links_by_target.get(target, ())

    @cached_property
    def _links_by_source(self) -> dict[Iri, list[Link]]:
        links = defaultdict(list)
        for link in self._run.findings.links:
            links[link.source].append(link)
        return links

    @cached_property
    def _links_by_target(self) -> dict[Iri, list[Link]]:
        by_target = defaultdict(list)
        for links in self._links_by_source.values():
            for link in links:
                by_target[link.target].append(link)
        return by_target

    @cached_property
    def _pairs_by_either_end(self) -> dict[Iri, list[Pair]]:
        pairs = defaultdict(list)
        for link, linked in scored_pairs(self._run):
            pairs[link.source].append(Pair(link, linked))
            pairs[link.target].append(Pair(_turned(link), linked, turned=True))
        return pairs

    @cached_property
    def _unmatched_by_source(self) -> dict[Iri, Unmatched]:
        return {each.source: each for each in self._run.findings.unmatched}


def _turned(link: Link) -> Link:
    return Link(link.target, link.source, link.confidence, link.target_label, link.source_label, link.known)
