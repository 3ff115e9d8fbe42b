"""The edges of entities in one direction, with hubs capped and blank nodes folded into paths."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from fedlink.datasets.grouping import add_values, described
from fedlink.datasets.reader import MOST_PER_KEY, FullAnswers, FullRow, Reader
from fedlink.terms import Description, Iri, Path, Term, is_blank, steps, text_of

MOST_OUTGOING = 300
MOST_INCOMING = 100
MOST_BLANKS = 3
# The most values that a hub's property may have and be kept; the next is tried if too many remain.
SMALL_WIDTHS = (30, 3)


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
        self._found: dict[Iri, Description] = {}
        self._hubs: set[Iri] = set()

    def run(self, entities: Collection[Iri]) -> Edges:
        backward_steps = int(self._backward)
        with_blanks: list[Iri] = []
        hubs: list[Iri] = []

        def take(answers: FullAnswers) -> None:
            if not self._backward:
                hubs.extend(entity for entity, rows in answers.items() if rows is None)
            descriptions, theirs = self._described(answers, backward_steps)
            self._found.update(descriptions)
            with_blanks.extend(theirs)

        reader, options = self._reader, {"batch": 1000, **self._bindings()}
        if self._backward:
            reader.stream("incoming", entities, take, per_key=MOST_INCOMING, **options)
        else:
            reader.stream_repaired(
                "outgoing", entities, take, per_key=MOST_OUTGOING, literals=False, **options
            )
        for hub in hubs:
            del self._found[hub]
        take(self._of_hubs(hubs))
        self._follow_blanks(sorted(with_blanks), 1, backward_steps)
        self._follow_named_paths()
        return Edges(self._found, self._hubs & self._found.keys())

    def _bindings(self) -> dict[str, Any]:
        noise = self._reader.noise
        only = sorted(self._only or ())
        return {"only": only, "stage": self._stage, "wider": noise.wider_filters, **noise.edge_filters}

    def _of_hubs(self, hubs: list[Iri]) -> FullAnswers:
        """The outgoing edges that are kept of entities with too many."""
        literals = self._ask_hubs("outgoing", hubs, literals=True)
        small = self._small_properties(hubs)
        return {
            hub: sorted({*(literals[hub] or ()), *small[hub]})
            for hub in hubs
            if hub in literals and hub in small
        }

    def _small_properties(self, hubs: list[Iri]) -> dict[Iri, list[FullRow]]:
        kept: dict[Iri, list[FullRow]] = {}
        for width in SMALL_WIDTHS:
            answers = self._ask_hubs("outgoing_small", hubs, width=width)
            kept.update((hub, rows) for hub, rows in answers.items() if rows is not None)
            hubs = [hub for hub, rows in answers.items() if rows is None]
        return kept | {hub: [] for hub in hubs}

    def _ask_hubs(self, template: str, hubs: list[Iri], **more: Any) -> FullAnswers:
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
            farther, with_blanks = self._described(answers, backward)
            for entity, description in farther.items():
                add_values(self._found[entity], description)
            self._follow_blanks(with_blanks, length + 1, backward)

    def _follow_named_paths(self) -> None:
        """Add the ends of the settings' paths, for the entities that have the first step of one."""
        reader = self._reader
        paths = [path for path in reader.settings.paths if path.startswith("^") == self._backward]
        if not paths:
            return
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
                continue
            ends: dict[Path, list[Term]] = {}
            for number, value in answers[entity] or ():
                if not is_blank(value) and reader.noise.allows_value(value):
                    ends.setdefault(paths[int(text_of(number))], []).append(value)
            add_values(self._found[entity], ends)

    def _described(
        self, answers: FullAnswers, backward_steps: int
    ) -> tuple[dict[Iri, Description], list[Iri]]:
        self._hubs.update(entity for entity, rows in answers.items() if rows is None)
        path_of = partial(self._path, backward_steps=backward_steps)
        return described(answers, path_of, self._reader.noise.allows_value)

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
