"""Entities by their exact values: looked up in batches, or read off one small predicate."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import filterfalse, groupby
from operator import attrgetter

from fedlink.core.terms import XSD, Iri, Term, is_iri, literal, text_of
from fedlink.datasets.hits import Hit, members
from fedlink.datasets.reader import Reader
from fedlink.datasets.redirects import Redirects

MOST_HITS = 200
_MOST_NARROWED = 30
_NARROWED_EDGES = 200_000
_NARROWED_HOLDERS = 10_000
_STRING = f"^^{XSD}string"


class Lookup:
    def __init__(self, reader: Reader, redirects: Redirects) -> None:
        self._reader = reader
        self._redirects = redirects
        self._hits: dict[tuple[Iri | None, Iri | None], dict[Term, list[Hit]]] = {}
        self.too_common: dict[Iri | None, set[Term]] = defaultdict(set)
        # While it is set, a term that the cache lacks is not asked for, which `skipped` then tells.
        self.cached_only, self.skipped = False, False

    def forget(self) -> None:
        self._hits = {}

    def look_up(self, terms: Iterable[Term], predicate: Iri | None, cls: Iri | None) -> dict[Term, list[Hit]]:
        asked = sorted(terms)
        plain = list(map(_folded, asked))
        known = self._hits.setdefault((predicate, cls), {})
        new = dict.fromkeys(filterfalse(known.__contains__, plain))
        if wanted := list(filter(self._reader.noise.allows_value, new)):
            known.update(self._fetch(wanted, predicate, cls))
            self.skipped |= self.cached_only and not known.keys() >= set(wanted)
        return {term: list(known.get(folded, ())) for term, folded in zip(asked, plain, strict=True)}

    def held(self, terms: set[Term], predicate: Iri) -> set[Term]:
        """Those of the terms that some entity has, whatever their language."""
        return {term for term, hits in self._ask(terms, predicate, None, None).items() if hits != []}

    def _fetch(
        self, terms: Collection[Term], predicate: Iri | None, cls: Iri | None
    ) -> dict[Term, list[Hit]]:
        direct = self._ask(terms, predicate, cls, None)
        found = {term: hits or [] for term, hits in direct.items()}
        self.too_common[predicate].update(term for term, hits in direct.items() if hits is None)
        if cls:
            # A redirect has no class of its own: its destination has.
            rare = {term for term, hits in direct.items() if hits is not None}
            for redirect in self._redirects.properties:
                for term, hits in self._ask(rare, predicate, None, redirect).items():
                    found[term] += hits or []
        return at_destinations(self._reader, self._redirects, found, cls)

    def _ask(
        self, terms: Collection[Term], predicate: Iri | None, cls: Iri | None, redirect: Iri | None
    ) -> dict[Term, list[Hit] | None]:
        reader = self._reader
        answers = reader.each(
            "look_up",
            terms,
            per_key=MOST_HITS,
            cached_only=self.cached_only,
            # Virtuoso's time to compile grows with the square of a list of literals.
            batch=300 if reader.engine.name == "virtuoso" else 1000,
            stage=f"{reader.settings.name}: look-ups",
            predicate=predicate,
            redirect=redirect,
            twins=reader.engine.needs_twins,
            filters_class=reader.engine.may_join_class_first,
            **reader.distinct,
            **reader.within(cls),
        )
        return {
            term: None if rows is None else self._wanted([Hit(r[0], predicate or r[1], term) for r in rows])
            for term, rows in answers.items()
        }

    def narrow(
        self, name: Term, predicate: Iri, texts: Sequence[str], label: Iri, cls: Iri | None
    ) -> dict[str, list[Iri]]:
        """For each text, the holders of the name that have it too; none if those are still many."""
        reader = self._reader
        answers = reader.each(
            "narrow",
            [literal(text) for text in texts],
            per_key=_MOST_NARROWED,
            name=name,
            predicate=predicate,
            label=label,
            edges=_NARROWED_EDGES,
            only=[],
            **reader.noise.edge_filters,
            # For the earlier form of the template, and users' copies of it.
            window=_NARROWED_HOLDERS,
            **reader.distinct,
            **reader.within(cls),
        )
        return {
            text_of(key): [entity for (entity,) in rows or () if is_iri(entity)]
            for key, rows in answers.items()
        }

    def _wanted(self, hits: Iterable[Hit]) -> list[Hit]:
        noise = self._reader.noise
        return [
            hit
            for hit in hits
            if is_iri(hit.entity) and noise.allows_property(hit.predicate) and noise.allows_value(hit.entity)
        ]

    def scan(self, predicate: Iri, cls: Iri | None) -> list[Hit]:
        reader = self._reader
        rows = reader.whole(
            "scan",
            predicate=predicate,
            digits=reader.engine.rounds_numbers,
            **reader.within(cls),
            **reader.noise.value_filters,
        )
        hits = self._wanted(Hit(entity, predicate, value) for entity, value in reader.repaired(rows))
        del rows
        return at_destinations(reader, self._redirects, {predicate: hits}, cls)[predicate]


def at_destinations(
    reader: Reader, redirects: Redirects, found: dict[str, list[Hit]], cls: Iri | None
) -> dict[str, list[Hit]]:
    """Sorted hits, with each redirect replaced by its destination if that is in the class."""
    ends = redirects.destinations(hit.entity for hits in found.values() for hit in hits)
    if not ends:
        return {
            key: [hit for hit, _ in groupby(_sorted(hits))] if len(hits) > 1 else hits
            for key, hits in found.items()
        }
    allowed = members(reader, ends.values(), cls) if cls else set(ends.values())
    return {
        key: sorted(
            {
                hit._replace(entity=ends.get(hit.entity, hit.entity))
                for hit in hits
                if hit.entity not in ends or ends[hit.entity] in allowed
            }
        )
        for key, hits in found.items()
    }


def _sorted(hits: list[Hit]) -> list[Hit]:
    """Strings sort much faster than tuples, and the second sort then has little to do."""
    return sorted(sorted(hits, key=attrgetter("entity")))


def _folded(term: Term) -> Term:
    return term if is_iri(term) else term.removesuffix(_STRING)
