"""An endpoint as the parts of a dataset use it: its engine known, its answers repaired and paged."""

import threading
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, TypeAlias, cast

from fedlink.core.errors import EndpointError
from fedlink.core.terms import Iri, Term, text_of
from fedlink.datasets.noise import Noise
from fedlink.datasets.repairs import restored
from fedlink.sparql.dialects import Engine, recognise
from fedlink.sparql.endpoint import Endpoint, Streamed
from fedlink.sparql.faults import Emptied, NotCached, RowCapped, TooHeavy, Unusable

FullRow: TypeAlias = tuple[Term, ...]
FullAnswers: TypeAlias = dict[Term, list[FullRow] | None]
FullPart: TypeAlias = Mapping[Term, Sequence[Sequence[Term]] | None]
Take: TypeAlias = Callable[[FullPart], None]

# The most rows that one key may have; the client promises this many under a cap of 1,000.
MOST_PER_KEY = 900
# OFFSET makes the server skip the rows before it. Each page is far longer than all before it together,
# so the rows skipped stay in proportion to the rows read.
PAGES = (10_000, 50_000, 250_000, 1_250_000)
SMALLEST_PAGE = 1_000
# A class larger than this is never joined with a whole predicate just to count.
LARGE_CLASS = 100_000


class Reader:
    def __init__(self, endpoint: Endpoint) -> None:
        self.endpoint = endpoint
        self.settings = endpoint.settings
        self.noise = Noise(self.settings)
        self.notices = endpoint.notices
        self._counts: dict[tuple[object, ...], int] = {}
        self._probed: FullRow = ()
        self._lock = threading.RLock()

    def notify(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)

    @property
    def has_triples(self) -> bool:
        return text_of(self._probe()[0]) != "0"

    @cached_property
    def engine(self) -> Engine:
        if self.settings.engine != "auto":
            return Engine(self.settings.engine)
        if not self.settings.url:
            return Engine("oxigraph")
        return self.detect_engine()

    @property
    def distinct(self) -> dict[str, bool]:
        """The binding for templates that can do without DISTINCT where it is costly."""
        return {"distinct": not self.engine.sorts_for_distinct}

    def detect_engine(self) -> Engine:
        count, truth = self._probe()
        return recognise(self.endpoint.server, count, truth)

    def _probe(self) -> FullRow:
        with self._lock:
            if not self._probed:
                try:
                    rows = self.rows("probe", limit=1)
                except Emptied:
                    rows = []
                except TooHeavy:
                    # It is a count too. The next query will show whether the server can do anything.
                    rows = [('"1"', '"true"')]
                self._probed = rows[0] if rows else ('"0"', '"true"')
            return self._probed

    def rows(self, template: str, *, limit: int, **bindings: Any) -> list[FullRow]:
        return cast(list[FullRow], self.endpoint.select(template, limit=limit, **bindings))

    def each(self, template: str, keys: Collection[Term], **options: Any) -> FullAnswers:
        """The rows of each key: None if it has more than `per_key`, absent if it failed."""
        if options.get("distinct") is False:
            # What release 0.1.0 cached, with DISTINCT, is as good.
            options["wider"] = {"distinct": True}
        return cast(FullAnswers, self.endpoint.select_each(template, keys, **options))

    def each_repaired(self, template: str, keys: Collection[Term], **options: Any) -> FullAnswers:
        """As `each`, for templates whose last column is a value, followed by `_digits.rq`."""
        if not keys:
            return {}
        digits = self.engine.rounds_numbers
        answers = self.each(template, keys, digits=digits, **options)
        return self._each_repaired(answers) if digits else answers

    def stream(self, template: str, keys: Collection[Term], take: Take, **options: Any) -> None:
        """As `each`, a part at a time, so that no more rows are held than one answer has."""
        self.endpoint.stream_each(template, keys, cast(Callable[[Streamed], None], take), **options)

    def stream_repaired(self, template: str, keys: Collection[Term], take: Take, **options: Any) -> None:
        if keys:
            digits = self.engine.rounds_numbers
            repairing: Take = (lambda part: take(self._each_repaired(part))) if digits else take
            self.stream(template, keys, repairing, digits=digits, **options)

    def _each_repaired(self, answers: FullPart) -> FullAnswers:
        return {
            key: None if rows is None else sorted(set(self._restored(rows))) for key, rows in answers.items()
        }

    def _restored(self, rows: Sequence[Sequence[Term]]) -> list[FullRow]:
        return [(*row[:-2], restored(row[-2], row[-1])) for row in rows]

    def repaired(self, rows: list[FullRow]) -> list[FullRow]:
        return self._restored(rows) if self.engine.rounds_numbers else rows

    def pages(self, template: str, *, at_most: int | None = None, **bindings: Any) -> list[FullRow]:
        """The rows of a template with OFFSET, in pages as large as the server allows."""
        rows: list[FullRow] = []
        largest, seconds = PAGES[-1], 0.0
        while at_most is None or len(rows) < at_most:
            size = min(largest, next((size for size in PAGES if len(rows) < size), largest))
            if size == PAGES[-1] and not self._may_ask_longest(template, len(rows), seconds, bindings):
                size = PAGES[-2]
            size = size if at_most is None else min(size, at_most - len(rows))
            started = time.monotonic()
            try:
                page = self.rows(template, limit=size, offset=len(rows), **bindings)
                seconds = time.monotonic() - started
            except RowCapped as capped:
                if capped.cap >= size:
                    raise
                largest = capped.cap
                continue
            except TooHeavy:
                if size <= SMALLEST_PAGE:
                    raise
                largest = max(SMALLEST_PAGE, size // 5)
                continue
            rows += page
            if len(page) < size:
                break
        return rows

    def _may_ask_longest(self, template: str, read: int, seconds: float, bindings: dict[str, Any]) -> bool:
        """An earlier run's choice stands. Otherwise the `seconds` of the page before say if there is time."""
        for size in PAGES[-2:]:
            if self.endpoint.has_cached(template, limit=size, offset=read, **bindings):
                return size == PAGES[-1]
        return not self.settings.url or seconds * (read + PAGES[-1]) / read < self.settings.timeout

    def whole(self, template: str, **bindings: Any) -> list[FullRow]:
        """Every row of a SELECT DISTINCT, without making the server sort.

        Unsorted pages add up to the true number of rows whatever their order, so if no row came
        twice then none is missing. If one did, all are asked for at once, or else by key, which is slower.
        """
        rows = self.pages(template, **bindings)
        if len(set(rows)) == len(rows):
            return rows
        with suppress(RowCapped, TooHeavy, NotCached):
            at_once = self.rows(template, limit=len(rows) + 1, offset=0, **bindings)
            if len(set(at_once)) == len(at_once) <= len(rows):
                return at_once
        pages = self.endpoint.pages(f"{template}_by_key", **bindings)
        return list({cast(FullRow, row) for page in pages for row in page})

    def within(self, cls: Iri | None) -> dict[str, Any]:
        """The bindings that keep a query within a class, or leave it free."""
        return {"class": cls, "type_property": self.settings.type_property if cls else None}

    def count(self, predicate: Iri | None, cls: Iri | None, at_most: int) -> int:
        """Up to `at_most`, which also stands for a count that the server could not finish."""
        if predicate and cls:
            large = max(at_most, LARGE_CLASS)
            if self.count(None, cls, large) == large:
                return self.count(predicate, None, at_most)
        return self._count(predicate=predicate, at_most=at_most, **self.within(cls))

    def is_pointed_to(self, node: Iri, predicate: Iri) -> bool:
        return bool(self._count(predicate=None, at_most=1, **{"class": node, "type_property": predicate}))

    def _count(self, **bindings: Any) -> int:
        bindings |= self.distinct
        with self._lock:
            if (key := tuple(bindings.values())) not in self._counts:
                try:
                    rows = self.rows("count", limit=1, **bindings)
                    self._counts[key] = int(text_of(rows[0][0])) if rows else 0
                except Unusable:
                    raise
                except EndpointError as error:
                    if not self.settings.url:
                        raise
                    self.notify(
                        f"{self.settings.name} did not finish a count, so what it counted is taken to be "
                        f"large, and is not read whole. {error.cause}"
                    )
                    self._counts[key] = bindings["at_most"]
            return self._counts[key]
