"""The edges of entities in one direction, with hubs capped and blank nodes folded into paths."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from fedlink.core.arrays import Numbering
from fedlink.core.terms import Description, Iri, Path, Term, is_blank, steps, text_of
from fedlink.datasets.edge_table import EdgeTable
from fedlink.datasets.grouping import extended, merged, tabled, wanted
from fedlink.datasets.hub_screen import screen_incoming
from fedlink.datasets.reader import MOST_PER_KEY, FullAnswers, FullPart, FullRow, Reader, Take
from fedlink.sparql.faults import TooHeavy
from fedlink.sparql.templates import is_sendable

MOST_OUTGOING = 300
MOST_INCOMING = 100
MOST_BLANKS = 3
# The most values that a hub's property may have and be kept; the next is tried if too many remain.
SMALL_WIDTHS = (30, 3)


class Edges(NamedTuple):
    """Entities whose outgoing edges failed are not in the table. Hubs lack some edges."""

    table: EdgeTable
    hubs: set[Iri]


class EdgeFetch:
    """One fetch, of all predicates or `only` some. What a hub loses depends on its data alone."""

    def __init__(
        self, reader: Reader, terms: Numbering, *, backward: bool, only: Collection[Iri] | None = None
    ) -> None:
        self._reader, self._terms = reader, terms
        self._backward = backward
        self._only = None if only is None else frozenset(only)
        self._stage = f"{reader.settings.name}: {'incoming' if backward else 'outgoing'} edges"
        self._hubs: set[Iri] = set()
        self._failed: set[Iri] = set()
        # What lies past blank nodes, and at the ends of the settings' paths.
        self._beyond: dict[Iri, Description] = {}

    def run(self, entities: Collection[Iri]) -> Edges:
        backward_steps = int(self._backward)
        parts: list[EdgeTable] = []
        hubs: list[Iri] = []

        def take(answers: FullPart) -> None:
            table = self._tabled(answers, backward_steps)
            if not self._backward and (theirs := self._hubs & answers.keys()):
                hubs.extend(theirs)
                table = table.of_those(~table.entities.test(theirs.__contains__))
            parts.append(table)

        reader, options = self._reader, {"batch": 1000, **self._bindings()}
        if self._backward:
            self._stream_incoming(entities, take, options)
        else:
            reader.stream_repaired(
                "outgoing", entities, take, per_key=MOST_OUTGOING, literals=False, **options
            )
        if hubs:
            parts.append(self._tabled(self._of_hubs(sorted(hubs)), backward_steps))
        table, with_blanks = wanted(EdgeTable.joined(parts), reader.noise.allows_value)
        self._follow_blanks(with_blanks, 1, backward_steps)
        self._follow_named_paths(table)
        if self._failed:
            table = table.of_those(~table.entities.test(self._failed.__contains__))
        if self._backward and len(table) < len(entities):
            table = EdgeTable.joined([table, self._without_edges(set(entities) - {*table.entities.tolist()})])
        hubs_found = self._hubs.intersection(table.entities.tolist()) if self._hubs else set()
        return Edges(extended(table, self._beyond), hubs_found)

    def _stream_incoming(self, entities: Collection[Iri], take: Take, options: dict[str, Any]) -> None:
        reader = self._reader
        is_filtered = reader.noise.drops_incoming_edges or self._only is not None
        # A user's own template may read other edges than the screen counts.
        is_screened = is_filtered and not reader.endpoint.templates.is_overridden("incoming")
        screen = partial(screen_incoming, reader) if is_screened else None
        # This is raised once many entities in a row have timed out. The rest are then not asked for.
        with suppress(TooHeavy):
            reader.stream(
                "incoming", entities, take, per_key=MOST_INCOMING, screen=screen, skips_slow=True, **options
            )

    def _without_edges(self, entities: set[Iri]) -> EdgeTable:
        """An entity whose incoming edges cannot be had is treated as a hub, but only in this run."""
        reader = self._reader
        if any(is_sendable(entity) and entity not in reader.endpoint.failures for entity in entities):
            reader.notify(
                f"{reader.settings.name} timed out on the incoming edges of some entities, "
                "so those were compared without them."
            )
        return self._tabled(dict.fromkeys(sorted(entities)), 1)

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
            entities = [entity for entity in entities if entity not in self._failed]
            answers = self._reader.each_repaired(
                "blank_paths",
                entities,
                per_key=MOST_OUTGOING,
                length=length + 1,
                backward=backward,
                only=[],
                **self._reader.noise.edge_filters,
            )
            self._failed |= set(entities) - answers.keys()
            farther, with_blanks = wanted(self._tabled(answers, backward), self._reader.noise.allows_value)
            for entity, description in farther.descriptions().items():
                self._beyond[entity] = merged(self._beyond.get(entity, {}), description)
            self._follow_blanks(with_blanks, length + 1, backward)

    def _follow_named_paths(self, table: EdgeTable) -> None:
        """Add the ends of the settings' paths, for the entities that have the first step of one."""
        reader = self._reader
        paths = [path for path in reader.settings.paths if path.startswith("^") == self._backward]
        if not paths:
            return
        first_steps = {steps(path)[0] for path in paths}
        entities = set(table.entities[table.only(first_steps).holders()].tolist()) - self._failed
        answers = reader.each_repaired(
            "paths",
            entities,
            per_key=MOST_OUTGOING,
            paths=[[(step.lstrip("^"), step[0] == "^") for step in steps(path)] for path in paths],
            **reader.noise.value_filters,
        )
        self._failed |= entities - answers.keys()
        for entity, rows in answers.items():
            ends: dict[Path, list[Term]] = {}
            for number, value in rows or ():
                if not is_blank(value) and reader.noise.allows_value(value):
                    ends.setdefault(paths[int(text_of(number))], []).append(value)
            self._beyond[entity] = merged(self._beyond.get(entity, {}), ends)

    def _tabled(self, answers: FullPart, backward_steps: int) -> EdgeTable:
        self._hubs.update(entity for entity, rows in answers.items() if rows is None)
        return tabled(answers, partial(self._path, backward_steps=backward_steps), self._terms)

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
