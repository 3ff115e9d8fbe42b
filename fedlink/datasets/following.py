"""The values at the end of a path that the user asks for. No property on it counts as noise."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from fedlink.core.terms import Description, Iri, Path, Term, is_blank, is_iri, steps
from fedlink.datasets.edges import MOST_INCOMING
from fedlink.datasets.label_nodes import LABELS, LITERAL_FORM
from fedlink.datasets.noise import Noise
from fedlink.datasets.reader import MOST_PER_KEY, FullAnswers, Reader
from fedlink.datasets.redirects import Redirects
from fedlink.sparql.serialise import is_sendable

_ENTITIES_A_BATCH = 1000


@dataclass
class Ends:
    """Where a path leads from one entity. Blank nodes have no names, so each comes as its own edges."""

    terms: set[Term] = field(default_factory=set)
    blanks: list[Description] = field(default_factory=list)
    # Whether some step had more values than are fetched, which are then missing.
    has_too_many: bool = False

    def add(self, other: "Ends") -> None:
        self.terms |= other.terms
        self.blanks += other.blanks
        self.has_too_many |= other.has_too_many


class Follower:
    """Goes a step at a time, so that what many entities lead to is asked for once, and redirects are seen."""

    def __init__(self, reader: Reader, redirects: Redirects, any_language: bool) -> None:
        self._reader, self._redirects = reader, redirects
        self._failures = reader.endpoint.failures
        settings = reader.settings
        self._noise = Noise(settings.model_copy(update={"languages": ()}) if any_language else settings)

    def follow(self, entities: Iterable[Iri], path: Path) -> dict[Iri, Ends]:
        """An entity whose values could not all be fetched is absent, and is in the endpoint's `failures`."""
        route = steps(path)
        route += [LITERAL_FORM] * (route[-1] in LABELS)
        found = self._follow(set(entities), route)
        moved = self._redirects.destinations({t for ends in found.values() for t in ends.terms if is_iri(t)})
        for ends in found.values():
            ends.terms = {moved.get(term, term) for term in ends.terms}
        return found

    def _follow(self, entities: set[Iri], route: list[Path]) -> dict[Iri, Ends]:
        moved = self._redirects.destinations(entities)
        found = self._from_destinations({moved.get(entity, entity) for entity in entities}, route)
        reached = {entity: found.get(moved.get(entity, entity)) for entity in entities}
        for entity in moved:
            if reached[entity] is None:
                self._fail(entity, moved[entity])
        return {entity: ends for entity, ends in reached.items() if ends is not None}

    def _from_destinations(self, entities: set[Iri], route: list[Path]) -> dict[Iri, Ends]:
        found = {entity: Ends() for entity in entities}
        # No query can name such an IRI, so it has no values that could be had.
        waiting = set(filter(is_sendable, entities))
        # A blank node cannot be asked for either, so the steps up to it are asked again with the next.
        for taken in range(1, len(route) + 1):
            answers = self._values(waiting, route[:taken], is_last=taken == len(route))
            _drop_failed(found, waiting, answers)
            values = {entity: [value for (value,) in rows or ()] for entity, rows in answers.items()}
            if taken < len(route):
                self._go_on(found, values, route[taken:])
            else:
                for entity, own in values.items():
                    found[entity].terms.update(
                        v for v in own if not is_blank(v) and self._noise.allows_value(v)
                    )
            waiting = {
                entity for entity in values.keys() & found.keys() if any(map(is_blank, values[entity]))
            }
        answers = self._ask(
            "blank_values", waiting, MOST_PER_KEY, through=_directed(route), **self._noise.value_filters
        )
        _drop_failed(found, waiting, answers)
        for entity, rows in answers.items():
            found[entity].blanks += _blank_nodes(
                row for row in rows or () if self._noise.allows_value(row[-1])
            )
        return found

    def _go_on(self, found: dict[Iri, Ends], values: dict[Iri, list[Term]], rest: list[Path]) -> None:
        farther = self._follow({value for own in values.values() for value in own if is_iri(value)}, rest)
        for entity, own in values.items():
            for value in filter(is_iri, own):
                if value not in farther:
                    self._fail(entity, value)
                    del found[entity]
                    break
                found[entity].add(farther[value])

    def _values(self, entities: Collection[Iri], route: list[Path], is_last: bool) -> FullAnswers:
        # A path may lead through what is noise as a value, such as a statement node of Wikidata.
        filters = self._noise.value_filters if is_last else {"noise_values": [], "languages": []}
        *through, (predicate, backward) = _directed(route)
        per_key = MOST_PER_KEY if is_last and not backward else MOST_INCOMING
        template = "values_past_blanks" if through else "values"
        bindings = {"through": through, "predicate": predicate, "backward": backward, **filters}
        return self._ask(template, entities, per_key, **bindings)

    def _ask(self, template: str, entities: Collection[Iri], per_key: int, **bindings: Any) -> FullAnswers:
        stage = f"{self._reader.settings.name}: values"
        return self._reader.each_repaired(
            template, entities, per_key=per_key, batch=_ENTITIES_A_BATCH, stage=stage, **bindings
        )

    def _fail(self, entity: Iri, because_of: Iri) -> None:
        self._failures.setdefault(entity, self._failures[because_of])


def _drop_failed(found: dict[Iri, Ends], asked: set[Iri], answers: FullAnswers) -> None:
    """And mark those that have too many values."""
    for entity in asked:
        if entity not in answers:
            del found[entity]
        elif answers[entity] is None:
            found[entity].has_too_many = True


def _directed(route: Sequence[Path]) -> list[tuple[Iri, bool]]:
    return [(step.removeprefix("^"), step.startswith("^")) for step in route]


def _blank_nodes(rows: Iterable[Sequence[Term]]) -> list[Description]:
    nodes: dict[Term, Description] = defaultdict(dict)
    for node, predicate, value in rows:
        nodes[node][predicate] = (*nodes[node].get(predicate, ()), value)
    return list(nodes.values())
