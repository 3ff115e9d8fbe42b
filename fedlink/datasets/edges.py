"""The edges of entities in one direction, with hubs capped and blank nodes folded into paths."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from fedlink.datasets.reader import MOST_PER_KEY, FullRow, Reader
from fedlink.terms import Description, Iri, Path, Term, is_blank, steps, text_of

MOST_OUTGOING = 300
MOST_INCOMING = 100
MOST_BLANKS = 3
# The most values that a hub's property may have and be kept; the next is tried if too many remain.
SMALL_WIDTHS = (30, 3)

_Values: TypeAlias = dict[Path, list[Term]]


@dataclass
class Edges:
    """Entities that failed have no description. Hubs have one that lacks some edges."""

    descriptions: dict[Iri, Description] = field(default_factory=dict)
    hubs: set[Iri] = field(default_factory=set)


class EdgeFetch:
    """One fetch, of all predicates or `only` some. What a hub loses depends on its data alone."""

    def __init__(self, reader: Reader, *, backward: bool, only: Collection[Iri] | None = None) -> None:
        self._reader = reader
        self._backward = backward
        self._only = None if only is None else frozenset(only)
        self._stage = f"{reader.settings.name}: {'incoming' if backward else 'outgoing'} edges"
        self._found: dict[Iri, _Values] = {}
        self._hubs: set[Iri] = set()

    def run(self, entities: Collection[Iri]) -> Edges:
        answers = self._incoming(entities) if self._backward else self._outgoing(entities)
        self._found = {entity: {} for entity in answers}
        backward_steps = int(self._backward)
        self._follow_blanks(self._add(answers, backward_steps), 1, backward_steps)
        self._follow_named_paths()
        descriptions = {
            entity: {path: _sorted_set(values) for path, values in found.items()}
            for entity, found in self._found.items()
        }
        return Edges(descriptions, self._hubs & descriptions.keys())

    def _bindings(self) -> dict[str, Any]:
        noise = self._reader.noise
        only = sorted(self._only or ())
        return {"only": only, "stage": self._stage, "wider": noise.wider_filters, **noise.edge_filters}

    def _incoming(self, entities: Collection[Iri]) -> dict[Iri, list[FullRow] | None]:
        return self._reader.each("incoming", entities, per_key=MOST_INCOMING, batch=1000, **self._bindings())

    def _outgoing(self, entities: Collection[Iri]) -> dict[Iri, list[FullRow] | None]:
        answers = self._reader.each_repaired(
            "outgoing", entities, per_key=MOST_OUTGOING, batch=1000, literals=False, **self._bindings()
        )
        hubs = [entity for entity, rows in answers.items() if rows is None]
        self._hubs.update(hubs)
        literals = self._ask_hubs("outgoing", hubs, literals=True)
        small = self._small_properties(hubs)
        for hub in hubs:
            if hub in literals and hub in small:
                answers[hub] = (literals[hub] or []) + small[hub]
            else:
                del answers[hub]
        return answers

    def _small_properties(self, hubs: list[Iri]) -> dict[Iri, list[FullRow]]:
        kept: dict[Iri, list[FullRow]] = {}
        for width in SMALL_WIDTHS:
            answers = self._ask_hubs("outgoing_small", hubs, width=width)
            kept.update((hub, rows) for hub, rows in answers.items() if rows is not None)
            hubs = [hub for hub, rows in answers.items() if rows is None]
        return kept | {hub: [] for hub in hubs}

    def _ask_hubs(self, template: str, hubs: list[Iri], **more: Any) -> dict[Iri, list[FullRow] | None]:
        bindings = self._bindings() | more | {"stage": ""}
        return self._reader.each_repaired(template, hubs, per_key=MOST_PER_KEY, batch=50, **bindings)

    def _follow_blanks(self, entities: list[Iri], length: int, backward_steps: int) -> None:
        """Extend by one step the paths of `length` steps that end in a blank node."""
        if not entities or length > MOST_BLANKS:
            return
        only_went_back = backward_steps == length
        for backward in (backward_steps, backward_steps + 1) if only_went_back else (backward_steps,):
            entities = [entity for entity in entities if entity in self._found]
            answers = self._reader.each_repaired(
                "blank_paths",
                entities,
                per_key=MOST_OUTGOING,
                length=length + 1,
                backward=backward,
                only=[],
                **self._reader.noise.edge_filters,
            )
            for failed in set(entities) - answers.keys():
                del self._found[failed]
            self._follow_blanks(self._add(answers, backward), length + 1, backward)

    def _follow_named_paths(self) -> None:
        """Add the ends of the settings' paths, for the entities that have the first step of one."""
        reader = self._reader
        paths = [path for path in reader.settings.paths if path.startswith("^") == self._backward]
        first_steps = {steps(path)[0] for path in paths}
        entities = [entity for entity, found in self._found.items() if not first_steps.isdisjoint(found)]
        answers = reader.each_repaired(
            "paths",
            entities,
            per_key=MOST_OUTGOING,
            paths=[[(step.lstrip("^"), step[0] == "^") for step in steps(path)] for path in paths],
            **reader.noise.value_filters,
        )
        for entity in entities:
            if entity not in answers:
                del self._found[entity]
            for number, value in answers.get(entity) or ():
                if not is_blank(value) and reader.noise.allows_value(value):
                    self._found[entity].setdefault(paths[int(text_of(number))], []).append(value)

    def _add(self, answers: dict[Iri, list[FullRow] | None], backward_steps: int) -> list[Iri]:
        """Keep the rows' values, and return the entities whose rows end in a blank node."""
        allows, with_blanks = self._reader.noise.allows_value, set()
        paths: dict[FullRow, Path] = {}
        for entity, rows in answers.items():
            if rows is None:
                self._hubs.add(entity)
                continue
            found = self._found[entity]
            for row in rows:
                predicates, value = row[:-1], row[-1]
                path = paths.get(predicates)
                if path is None:
                    path = paths[predicates] = self._path(predicates, backward_steps)
                if path and is_blank(value):
                    with_blanks.add(entity)
                elif path and allows(value):
                    found.setdefault(path, []).append(value)
        return sorted(with_blanks)

    def _path(self, predicates: FullRow, backward_steps: int) -> Path:
        """The path along these predicates; empty if it is not wanted."""
        if self._only is not None and predicates[0] not in self._only:
            return ""
        if not all(map(self._reader.noise.allows_property, predicates)):
            return ""
        return " ".join(step_of(p, backward=i < backward_steps) for i, p in enumerate(predicates))


def step_of(predicate: Iri, *, backward: bool) -> Path:
    # A lenient store may hold a predicate with a space, which would read as two steps.
    return "^" * backward + predicate.replace(" ", "%20")


def _sorted_set(values: list[Term]) -> tuple[Term, ...]:
    return tuple(values) if len(values) == 1 else tuple(sorted(set(values)))


def fetch_values(reader: Reader, entities: Iterable[Iri], step: Path) -> dict[Iri, tuple[Term, ...]]:
    """The values of one step. An entity with too many has none; one that failed is absent."""
    backward = step.startswith("^")
    answers = reader.each_repaired(
        "values",
        set(entities),
        per_key=MOST_INCOMING if backward else MOST_PER_KEY,
        batch=1000,
        predicate=step.removeprefix("^"),
        backward=backward,
        **reader.noise.value_filters,
    )
    allows = reader.noise.allows_value
    return {
        entity: _sorted_set([value for (value,) in rows or () if not is_blank(value) and allows(value)])
        for entity, rows in answers.items()
    }
