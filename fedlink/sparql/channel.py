"""A transport, with what has been learnt about the server behind it."""

import re
import threading
import time
from concurrent.futures import Future
from typing import Any

from fedlink.config import EndpointSettings
from fedlink.core.errors import EndpointError
from fedlink.sparql.answers import Answer, Row, is_empty
from fedlink.sparql.cache import Shelf
from fedlink.sparql.faults import Emptied, QueryRejected, RowCapped, TooHeavy, Unusable
from fedlink.sparql.row_cap import RowCap, probe_query
from fedlink.sparql.serialise import Sparql
from fedlink.sparql.templates import Templates
from fedlink.sparql.transport import ATTEMPTS, Transport, outcome

_FACTS = "facts"


class Channel:
    def __init__(
        self, settings: EndpointSettings, transport: Transport, templates: Templates, shelf: Shelf
    ) -> None:
        self.concurrency = transport.concurrency
        self.has_answered = False
        self._name = settings.name
        self._checks_empty_answers = bool(settings.url)
        self._checking = threading.Lock()
        self._had_data, self._checked_at = True, 0.0
        self._transport = transport
        self._templates = templates
        self._shelf = shelf
        self._facts: dict[str, Any] = {
            "server": shelf.read(_FACTS, ["server"], any_age=True)[0] or "",
            "row_cap": shelf.read(_FACTS, ["row_cap"])[0],
        }
        self.row_cap = RowCap(transport, templates, self._facts["row_cap"] or settings.row_cap)

    @property
    def server(self) -> str:
        return str(self._facts["server"])

    def ask(self, query: str, attempts: int = ATTEMPTS) -> Future[Answer]:
        return self._transport.ask(query, attempts)

    def receive(self, future: Future[Answer]) -> Answer:
        """Wait for an answer. An empty one counts only if the store has data just after it."""
        answer = outcome(future)
        if self._checks_empty_answers and is_empty(answer.rows) and not self._has_data():
            self._remember(answer.server or self.server)
            raise self.emptied()
        return answer

    def _has_data(self) -> bool:
        """Answers that wait for a check at the same time share it, if it is sent after they all came."""
        arrived = time.monotonic()
        with self._checking:
            if self._checked_at <= arrived:
                sent = time.monotonic()
                self._had_data, self._checked_at = self._probe_for_data(), sent
            return self._had_data

    def _probe_for_data(self) -> bool:
        query = self._templates.render("probe", limit=1)
        try:
            return not is_empty(outcome(self.ask(query)).rows)
        except (QueryRejected, TooHeavy):
            if "rows" in (self._shelf.read("select", [query], any_age=True)[0] or {}):
                raise
            # A server that has never been able to say has to be believed.
            self._checks_empty_answers = False
            return True

    def emptied(self) -> Emptied:
        return Emptied(
            f"{self._name} answers as if its data were gone, as a store does while it is reloaded.",
            "Run the same command later: no such answer was kept. If it lasts, check its graph.",
        )

    def is_capped(self, answer: Answer, limit: int) -> bool:
        """Whether the server stopped before both the limit and the end. Every answer passes here."""
        is_capped = self.row_cap.has_cut(answer, limit)
        self._remember(answer.server or self.server)
        return is_capped

    def measure_row_cap(self, up_to: int) -> None:
        self._remember(self.row_cap.measure(up_to).server)

    def _remember(self, server: str) -> None:
        facts = {"server": server, "row_cap": self.row_cap.value}
        if facts != self._facts or not self.has_answered:
            self._facts = facts
            self._shelf.write(_FACTS, facts)
        self.has_answered = True

    def ping(self) -> None:
        """Raise Unusable if even a query that reads no data fails: splitting batches would only pester."""
        try:
            answer = outcome(self.ask(probe_query(self._templates, 1)))
        except QueryRejected:
            return
        except EndpointError as error:
            raise Unusable(error.cause, error.remedy) from None
        self._remember(answer.server)

    def read_past_cap(self, query: str, first: list[Row], enough: int) -> tuple[list[Row], bool]:
        """More rows of a query whose limit is the cap, and whether it has `enough` or more.

        Without a sort, pages might overlap. But if no row comes twice, then none is missing.
        """
        rows, page = list(first), first
        can_continue = re.search(rf"\bLIMIT\s+{len(first)}\s*$", query, re.IGNORECASE)
        while can_continue and len(page) == len(first) and len(rows) < enough:
            continued = self._templates.render("continued", query=Sparql(query), offset=len(rows))
            page = self.receive(self.ask(continued)).rows
            rows += page
        if len(rows) >= enough:
            return rows, True
        if not can_continue or len(set(rows)) < len(rows):
            raise self.capped(len(first))
        return rows, False

    def capped(self, cap: int) -> RowCapped:
        return RowCapped(
            f"{self._name} cuts answers at {cap:,} rows, and one that is needed whole is longer.",
            "Ask its operator to raise the cap, or use a mirror or a dump.",
            cap,
        )
