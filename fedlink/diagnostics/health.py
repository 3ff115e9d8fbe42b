"""A live test of an endpoint: each shape of query that a run sends, on an entity that is known there."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from fedlink.core.errors import FedlinkError
from fedlink.core.terms import Description, Iri, Term, is_iri, is_literal, text_of
from fedlink.datasets.dataset import Dataset, Selection, unfitness_for_probe
from fedlink.datasets.defaults import default_classes
from fedlink.datasets.edges import SMALL_WIDTHS
from fedlink.datasets.hub_screen import hubs_among
from fedlink.datasets.profile import count_edges
from fedlink.datasets.reader import LARGE_CLASS, MOST_PER_KEY, Reader
from fedlink.graph.graph import POINT
from fedlink.graph.roles import position_paths, with_points
from fedlink.kinds.parsers.positions import parse_point
from fedlink.sparql.dialects import UNKNOWN
from fedlink.sparql.endpoint import Endpoint
from fedlink.sparql.faults import Unusable

_LARGEST_CAP = 10_000
_FEW = 20


@dataclass(frozen=True)
class Step:
    """A step that went wrong has `failed` if a run needs it, and `warns` if a run can do without."""

    name: str
    state: Literal["ok", "skipped", "warns", "failed"]
    seconds: float
    requests: int
    result: str


class _Skipped(Exception):
    """The data has nothing to try a step on."""


class Examination:
    """An endpoint that is down or empty raises a FedlinkError. The facts are known once `steps` has run."""

    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint, self._reader = endpoint, Reader(endpoint)
        self._dataset = dataset = Dataset(endpoint)
        started = time.perf_counter()
        detected = self._reader.detect_engine().name
        self.latency = time.perf_counter() - started
        dataset.check()
        self.engine, self.row_cap, self.text_search = dataset.engine, "unknown", "none"
        self.notices = endpoint.notices
        if detected not in (UNKNOWN, dataset.engine):
            self.notices.append(
                f'{dataset.name} is set to engine = "{dataset.engine}", but answers like {detected}. '
                "Correct or remove the setting."
            )
        self._sample: list[Iri] = []
        self._described: dict[Iri, Description] = {}
        self._entity: Iri = ""
        self._named: tuple[Iri, Term] | None = None

    def steps(self) -> Iterator[Step]:
        """Left out are the sorted pages that replace unsorted ones: they can cost a server dearly."""
        plan: list[tuple[str, Callable[[], str], bool]] = [
            ("Row cap", self._measure_row_cap, False),
            ("Sample", self._take_sample, True),
            ("Description", self._describe, True),
            ("Profile", self._profile, False),
            ("Selection", self._select, True),
            ("Size", self._size, False),
            ("Count", self._count, False),
            ("Hubs and blank nodes", self._rarer_edges, True),
            ("Class", self._test_class, True),
            ("Look-up", lambda: self._look_up(self._name[0], None), True),
            ("Look-up in a class", lambda: self._look_up(self._name[0], self._class), True),
            ("Look-up, any property", lambda: self._look_up(None, None), True),
            ("Narrowed look-up", self._narrow, True),
            ("Search", self._search, False),
            ("Page of names", self._scan, True),
            ("Box", self._box, False),
        ]
        return (self._step(*each) for each in plan)

    def _step(self, name: str, work: Callable[[], str], is_needed: bool) -> Step:
        """Much of a dataset goes on after a fault, and only notes it. So new notes count as faults."""
        endpoint, notes = self._endpoint, len(self.notices)
        endpoint.failures.clear()
        started, requests = time.perf_counter(), endpoint.requests
        state: Literal["ok", "skipped", "warns", "failed"] = "ok"
        try:
            result = work()
        except _Skipped as reason:
            state, result = "skipped", str(reason)
        except FedlinkError as error:
            # After a ban or an outage, more queries would only pester.
            if isinstance(error, Unusable):
                raise
            state, result = "failed" if is_needed else "warns", str(error)
        if faults := [*endpoint.failures.values(), *self.notices[notes:]]:
            state = "failed" if state == "failed" or (is_needed and endpoint.failures) else "warns"
            result = " ".join(dict.fromkeys([f"{result.rstrip('.')}.", *faults[:2]]))
            del self.notices[notes:]
        return Step(name, state, time.perf_counter() - started, endpoint.requests - requests, result)

    @property
    def _name(self) -> tuple[Iri, Term]:
        if self._named is None:
            raise _Skipped("no entity with a name was read")
        return self._named

    @property
    def _class(self) -> Iri:
        own = self._described.get(self._entity, {}).get(self._dataset.settings.type_property, ())
        if not (classes := list(filter(is_iri, own))):
            raise _Skipped("the entity has no class")
        return classes[0]

    def _measure_row_cap(self) -> str:
        cap = self._endpoint.measure_row_cap(_LARGEST_CAP + 1)
        self.row_cap = f"{cap:,}" if cap else f"none up to {_LARGEST_CAP:,}"
        return self.row_cap

    def _take_sample(self) -> str:
        self._sample = self._dataset.sample()
        return f"{len(self._sample):,} entities"

    def _describe(self) -> str:
        example = self._dataset.settings.example
        self._described = self._dataset.describe([*self._sample[:_FEW], *filter(None, [example])])
        names = self._names()
        self._entity = (
            example
            if example in names
            else min(names, key=lambda e: unfitness_for_probe(names[e][1]), default="")
        )
        if not self._entity:
            raise FedlinkError("No entity with a name was found.", "Check `graph` and `languages`.")
        self._named = names[self._entity]
        if example and example != self._entity:
            self.notices.append(f"<{example}> is not there, or has no name.")
        values = sum(map(len, self._described[self._entity].values()))
        return f"<{self._entity}> is {text_of(self._named[1])!r}, with {values:,} values"

    def _names(self) -> dict[Iri, tuple[Iri, Term]]:
        """Each entity's label, or with no label properties, its value of the most telling literal."""
        texts: dict[Iri, dict[Iri, Term]] = defaultdict(dict)
        for entity, description in self._described.items():
            for path, values in description.items():
                words = [value for value in values if is_literal(value) and value[1].isalpha()]
                if words and " " not in path:
                    texts[path][entity] = min(words, key=unfitness_for_probe)
        labels = [label for label in self._dataset.settings.label_properties if label in texts]
        labels = labels or sorted(texts, key=lambda path: (-len(set(texts[path].values())), path))[:1]
        return {entity: (label, name) for label in reversed(labels) for entity, name in texts[label].items()}

    def _profile(self) -> str:
        outgoing = f"{len(count_edges(self._reader, self._sample, backward=False)):,} outgoing"
        if self._reader.noise.drops_incoming_edges:
            return f"{outgoing} properties"
        incoming = count_edges(self._reader, self._sample, backward=True)
        return f"{outgoing} and {len(incoming):,} incoming properties"

    def _default_selection(self) -> Selection:
        first = next(default_classes(self._dataset), None)
        return Selection([first] if first else [], limit=_FEW)

    def _select(self) -> str:
        selection = self._default_selection()
        [first, *_] = self._dataset.select(selection)
        # A selection of more than a few thousand is read in pages.
        chosen: dict[str, Any] = {
            "classes": selection.classes,
            "type_property": self._dataset.settings.type_property,
        }
        chosen |= {
            "pattern": None,
            "predicate": None if selection.classes else self._name[0],
            "redirects": [],
        }
        self._reader.pages("entities", at_most=_FEW, **chosen)
        return f"the first is <{first}>"

    def _size(self) -> str:
        size = self._dataset.size(Selection([self._class]), at_most=LARGE_CLASS)
        return f"{size:,}{' or more' * (size == LARGE_CLASS)} members of <{self._class}>"

    def _count(self) -> str:
        count = self._dataset.count(self._name[0], at_most=LARGE_CLASS)
        return f"{count:,}{' or more' * (count == LARGE_CLASS)} values of <{self._name[0]}>"

    def _rarer_edges(self) -> str:
        reader, rows = self._reader, 0
        through = [(self._name[0], False)]
        shapes: dict[str, dict[str, object]] = {
            "outgoing": {"literals": True},
            "outgoing_small": {"width": SMALL_WIDTHS[0]},
            "blank_paths": {"length": 2, "backward": 0},
            "values_past_blanks": {"through": through, "predicate": self._name[0], "backward": False},
            "blank_values": {"through": through},
        }
        for template, own in shapes.items():
            keys, bindings = (
                [self._entity] * bool(self._name),
                {"only": [], **reader.noise.edge_filters, **own},
            )
            answers = reader.each_repaired(template, keys, per_key=MOST_PER_KEY, **bindings)
            rows += len(answers.get(self._entity) or ())
        if reader.noise.drops_incoming_edges:
            rows += len(hubs_among(reader, [self._entity]))
        return f"{rows:,} rows"

    def _test_class(self) -> str:
        dataset, cls = self._dataset, self._class
        self._expect(dataset.members([self._entity], cls))
        dataset.stand_ins([self._entity])
        dataset.values(self._sample, self._name[0])
        return f"a sample of {len(dataset.sample(cls=cls)):,} from <{cls}>"

    def _expect(self, found: set[Iri]) -> str:
        if self._entity not in found:
            raise FedlinkError(f"<{self._entity}> is not among the {len(found):,} found.")
        return f"found, among {len(found):,}"

    def _look_up(self, predicate: Iri | None, cls: Iri | None) -> str:
        name = self._name[1]
        hits = self._dataset.look_up([name], predicate=predicate, cls=cls)[name]
        if name in self._dataset.too_common(self._name[0]):
            return "too many hold this name"
        return self._expect({hit.entity for hit in hits})

    def _narrow(self) -> str:
        (label, name), text = self._name, text_of(self._name[1])
        return f"{len(self._dataset.narrow(name, label, [text], label=label).get(text, ())):,} found"

    def _search(self) -> str:
        label, name = self._name
        if not self._dataset.can_search(name, label):
            raise _Skipped("no text search works")
        self.text_search, text = self._dataset.search_dialect, text_of(name)
        return self._expect({hit.entity for hit in self._dataset.search([text], predicates=[label])[text]})

    def _scan(self) -> str:
        reader = self._reader
        bindings = {
            "digits": reader.engine.rounds_numbers,
            **reader.within(None),
            **reader.noise.value_filters,
        }
        return f"{len(reader.pages('scan', at_most=_FEW, predicate=self._name[0], **bindings)):,} rows"

    def _box(self) -> str:
        for description in self._described.values():
            texts = {path: tuple(map(text_of, values)) for path, values in description.items()}
            point = parse_point(with_points(texts).get(POINT, ("",))[0])
            if point and (axes := position_paths(texts)):
                if found := self._dataset.nearby([point], axes):
                    return f"{len(found[point]):,} near {point[0]:g} {point[1]:g}"
                raise _Skipped("there are too many positions for a run to ask")
        raise _Skipped("no position was read")
