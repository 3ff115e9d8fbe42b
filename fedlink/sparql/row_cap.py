"""Tells whether an answer was cut by a row cap, which a server need not announce."""

import math
import threading

from fedlink.sparql.answers import Answer
from fedlink.sparql.faults import QueryRejected, TooCostly
from fedlink.sparql.templates import Templates
from fedlink.sparql.transport import Transport, outcome

# Each lies just past a usual cap, so that few probes are needed and few rows are spent on them.
_PROBE_SIZES = (1_025, 4_100, 10_001)
_MOST_SPARE_ROWS = 10_000


class RowCap:
    """An answer is under the cap if this session has seen a longer one. If not, a probe asks for one.

    Only the cap is remembered between runs, never its absence: an operator may add one overnight.
    """

    def __init__(self, transport: Transport, templates: Templates, known: int | None) -> None:
        self.value = known
        self._transport = transport
        self._templates = templates
        self._longest = 0
        self._can_probe = True
        self._lock = threading.RLock()

    def has_cut(self, answer: Answer, limit: int) -> bool:
        """Whether an answer that is shorter than its limit may have more rows."""
        count = len(answer.rows)
        if not self._transport.may_cap_rows:
            return False
        with self._lock:
            is_proven = count < self._longest or count < 2
            self._saw(answer)
            if count >= limit:
                return False
            if not is_proven and count != self.value:
                self._probe(count)
            return count == self.value

    def _saw(self, answer: Answer) -> None:
        count = len(answer.rows)
        self._longest = max(self._longest, count)
        if self.value and count > self.value:
            self.value = None
        if answer.announced_cap and answer.announced_cap >= count:
            self.value = answer.announced_cap

    def _probe(self, count: int) -> None:
        beyond = count + min(count // 4, _MOST_SPARE_ROWS)
        size = next((size for size in _PROBE_SIZES if size > count), beyond)
        if self._can_probe:
            try:
                self._can_probe = len(self.measure(size).rows) >= count
            except (QueryRejected, TooCostly):
                self._can_probe = False
        # Without a probe, only a round number gives a cap away.
        if not self._can_probe and (count % 100 == 0 or (count >= 512 and count.bit_count() == 1)):
            self.value = count

    def measure(self, size: int) -> Answer:
        """Ask for `size` rows that need no data. If fewer come, that is the cap."""
        with self._lock:
            answer = outcome(self._transport.ask(probe_query(self._templates, size), rows=size))
            self._saw(answer)
            if max(2, self._longest) <= len(answer.rows) < size:
                self.value = len(answer.rows)
            return answer


def probe_query(templates: Templates, rows: int) -> str:
    return templates.render("row_cap", numbers=range(math.isqrt(rows) + 1), limit=rows)
