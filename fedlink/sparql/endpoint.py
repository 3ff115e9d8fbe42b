"""One endpoint, asked by template: only complete answers come back, and each is fetched once."""

import copy
import itertools
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Self, TypeAlias

from fedlink.config import EndpointSettings
from fedlink.core.errors import BudgetError, EndpointError
from fedlink.core.progress import Progress, silent
from fedlink.core.terms import Term, literal
from fedlink.sparql.answers import Row, is_empty
from fedlink.sparql.batching import Batcher
from fedlink.sparql.cache import Shelf, digest
from fedlink.sparql.channel import Channel
from fedlink.sparql.faults import QueryRejected, RowCapped, TooCostly, TooHeavy, Unusable, WordsRejected
from fedlink.sparql.key_pages import fetch_page, first_whole_keys
from fedlink.sparql.keys import MOST_PER_KEY, Entry, Spellings, entry_of
from fedlink.sparql.serialise import Sparql, comparable_text
from fedlink.sparql.service import Service
from fedlink.sparql.sizing import MOST_ROWS, Sizing
from fedlink.sparql.templates import Templates, is_sendable
from fedlink.sparql.transport import Transport
from fedlink.sparql.witness import Witness

__all__ = ["Endpoint", "QueryRejected", "Row", "RowCapped", "Unusable"]

Answers: TypeAlias = dict[Term, list[Row] | None]
# Rows from the cache are lists, which a caller who only reads them need not have copied.
Streamed: TypeAlias = Mapping[Term, Sequence[Sequence[Term | None]] | None]

_LASTING_FAULTS: dict[str, type[EndpointError]] = {"rejected": QueryRejected, "costly": TooCostly}
_STAND_IN_KEYS = ("urn:fedlink:key", literal("key"))
_KEYS_PER_READ = 1_000


class Endpoint:
    """Made by a Session. Its methods block, and may be called from several threads at once."""

    # Where what is derived from local data may be kept, for as long as its store is.
    folder: Path | None = None

    def __init__(
        self,
        settings: EndpointSettings,
        transport: Transport,
        templates: Templates,
        shelf: Shelf,
        progress: Progress = silent,
    ) -> None:
        self.settings = settings
        self.cache_hits = 0
        # Whether the run is offline, on a cache that holds an earlier release's answers.
        self.repeats_an_earlier_release = False
        self.failures: dict[str, str] = {}
        self.notices = transport.notices
        self.templates = templates
        self.transport = transport
        self.shelf = shelf
        self.progress = progress
        # What the tasks of a job have derived from its answers, and share.
        self.derived: dict[object, Any] = {}
        self._channel = Channel(settings, transport, templates, shelf)
        self._sizings: dict[str, Sizing] = {}
        self._witnesses: dict[str, Witness] = {}
        self._service = Service(transport, shelf)
        self._lock = threading.Lock()

    def branch(self, settings: EndpointSettings) -> Self:
        """The same endpoint for one task, with its own record of what befalls it."""
        branch = copy.copy(self)
        branch.settings, branch.cache_hits, branch.failures, branch.notices = settings, 0, {}, []
        return branch

    @property
    def requests(self) -> int:
        return self.transport.requests

    @property
    def server(self) -> str:
        """The `Server` header of the latest answer, of this run or an earlier one."""
        return self._channel.server

    @property
    def row_cap(self) -> int | None:
        """The most rows that the server sends, as far as is known."""
        return self._channel.row_cap.value

    def measure_row_cap(self, up_to: int = MOST_ROWS + 1) -> int | None:
        """Spend one request, which reads no data, on finding a cap below `up_to` rows."""
        self._channel.measure_row_cap(up_to)
        return self.row_cap

    def select(self, template: str, /, *, limit: int, **bindings: object) -> list[Row]:
        """The first `limit` rows, or all if there are fewer."""
        query = self.templates.render(template, limit=limit, **bindings)
        entry = self._recall("select", query) or self._recall_earlier(template, limit=limit, **bindings)
        if entry is None or "failed" in entry:
            entry = self._fetch_whole(query, limit, entry)
        if "capped" in entry:
            raise self._channel.capped(entry["capped"])
        for name, fault in _LASTING_FAULTS.items():
            if name in entry:
                raise fault(*entry[name])
        return _rows(entry["rows"])

    def _recall_earlier(self, template: str, /, **bindings: object) -> dict[str, Any] | None:
        """Rows that an earlier release cached. Its refusals and empty answers may have been its own fault."""
        for earlier in self.templates.earlier(template):
            [entry] = self.shelf.read("select", [self.templates.render(earlier, **bindings)])
            if entry and not is_empty(entry.get("rows", ())):
                self.count_hits(1)
                return dict(entry)
        return None

    def has_cached(self, template: str, /, **bindings: object) -> bool:
        """Whether an earlier `select` has left its rows, or the reason why it got none."""
        return self.shelf.read("select", [self.templates.render(template, **bindings)])[0] is not None

    def _fetch_whole(self, query: str, limit: int, earlier: dict[str, Any] | None) -> dict[str, Any]:
        entry: dict[str, Any]
        try:
            answer = self._channel.receive(self.transport.ask(query, rows=limit))
            is_capped = self._channel.is_capped(answer, limit)
            entry = {"capped": len(answer.rows)} if is_capped else {"rows": answer.rows[:limit]}
        except (QueryRejected, TooCostly) as error:
            entry = {"rejected" if isinstance(error, QueryRejected) else "costly": error.args}
        except TooHeavy as error:
            # The next run tries again, but one that is offline takes the same turn as this one.
            if not self.shelf.read("select", [query], any_age=True)[0]:
                self.shelf.write("select", {query: {"failed": error.args}})
            raise
        except BudgetError:
            if earlier:
                raise TooHeavy(*earlier["failed"]) from None
            raise
        self.shelf.write("select", {query: entry})
        return entry

    def select_each(self, template: str, keys: Iterable[Term], /, **options: Any) -> Answers:
        """All that `stream_each` gives, at once."""
        found: Answers = {}

        def take(part: Streamed) -> None:
            found.update({key: None if rows is None else _rows(rows) for key, rows in part.items()})

        self.stream_each(template, keys, take, **options)
        return found

    def stream_each(
        self,
        template: str,
        keys: Iterable[Term],
        take: Callable[[Streamed], None],
        /,
        *,
        per_key: int,
        batch: int = 500,
        stage: str = "",
        timed_from: int | None = None,
        wider: Mapping[str, object] | None = None,
        screen: Callable[[list[Term]], Answers] | None = None,
        skips_slow: bool = False,
        cached_only: bool = False,
        **bindings: object,
    ) -> None:
        """Each key's sorted rows, without the first column, which is the key; None if over `per_key`.

        They go to `take` a part at a time, in any order and on the caller's thread.
        A key that cannot be sent is left out. So is one that always fails, which is noted in `failures`,
        unless it only times out and the caller `skips_slow` keys.
        With `timed_from`, batches start at that size and then follow their measured time. `wider` are
        other bindings whose cached rows will do, since the caller drops those that it does not want.
        With `cached_only`, the keys that the cache lacks are left out too.
        `screen` is given the keys that the cache lacks. Those that it answers for are not asked for.
        """
        if not 0 < per_key <= MOST_PER_KEY:
            raise ValueError(f"per_key must be from 1 to {MOST_PER_KEY}")

        def render(terms: Iterable[Term], limit: int) -> str:
            return self.templates.render(template, keys=terms, limit=limit, **bindings)

        if not (spellings := Spellings(keys)).keys:
            return
        subjects = self._subjects(template, bindings, wider)
        subject, done = next(iter(subjects)), 0

        def give(found: Answers) -> None:
            nonlocal done
            done += len(found)
            take(spellings.by_term(found))

        unknown = spellings.keys
        for each, is_wider in subjects.items():
            unknown = self._recall_each(each, spellings, unknown, per_key, give, is_wider)
        missing = {} if cached_only else {key: spellings[key] for key in unknown}
        if not all(map(is_sendable, itertools.chain.from_iterable(missing.values()))):
            sendable = ((key, tuple(filter(is_sendable, terms))) for key, terms in missing.items())
            missing = {key: terms for key, terms in sendable if terms}
        total = done + len(missing)

        def settle(entries: dict[str, Entry]) -> None:
            self.shelf.write(
                subject, dict(zip(spellings.in_cache(list(entries)), entries.values(), strict=True))
            )
            give({key: rows if count <= per_key else None for key, (count, rows) in entries.items()})
            if stage:
                self.progress(stage, done, total)

        def fail(key: str, error: EndpointError) -> None:
            if not (skips_slow and isinstance(error, TooHeavy)):
                self.failures[spellings[key][0]] = error.cause
            if isinstance(error, WordsRejected):
                self.shelf.write(subject, {spellings.in_cache([key])[0]: (0, error.cause)})

        if missing and stage:
            self.progress(stage, done, total)
        if missing and screen:
            screened = screen(list(missing))
            settle(
                {
                    key: (per_key + 1, None) if rows is None else entry_of(rows)
                    for key, rows in screened.items()
                }
            )
            missing = {key: terms for key, terms in missing.items() if key not in screened}
        if missing:
            sizing = self._sizing(template, subject, timed_from)
            has_worked = bool(done or sizing.last_borne)
            witness = self._witnesses.setdefault(subject, Witness())
            Batcher(
                self._channel, sizing, witness, render, missing, per_key, batch, settle, fail, has_worked
            ).run()
        if stage:
            self.progress(stage, total, total)

    def _subjects(
        self, template: str, bindings: dict[str, object], wider: Mapping[str, object] | None
    ) -> dict[str, bool]:
        """The cache's subjects that may hold a query's rows, its own first; and whether each is wider."""
        subjects: dict[str, bool] = {}
        for others in [{}, wider] if wider else [{}]:
            for name in (template, *self.templates.earlier(template)):
                query = self.templates.render(name, keys=_STAND_IN_KEYS, limit=1, **(bindings | dict(others)))
                subjects.setdefault(digest(query), bool(others))
        return subjects

    def _recall_each(
        self,
        subject: str,
        spellings: Spellings,
        keys: list[str],
        per_key: int,
        give: Callable[[Answers], None],
        is_wider: bool,
    ) -> list[str]:
        """Give what the cache holds, and return the keys it lacks. Text in place of rows is a refusal."""
        missing = []
        for first in range(0, len(keys), _KEYS_PER_READ):
            part = keys[first : first + _KEYS_PER_READ]
            found: Answers = {}
            stored = self.shelf.read(subject, spellings.in_cache(part))
            for key, entry in zip(part, stored, strict=True):
                count, rows = entry or (0, None)
                # A key with too many rows in a wider answer may have few enough in this one.
                if count > per_key and not is_wider:
                    found[key] = None
                elif rows is None or count > per_key:
                    missing.append(key)
                elif isinstance(rows, str):
                    self.failures[spellings[key][0]] = rows
                else:
                    found[key] = rows
            if found:
                self.count_hits(len(found))
                give(found)
        return missing

    def _sizing(self, template: str, subject: str, timed_from: int | None) -> Sizing:
        """A query that is new starts from what the same template showed with other bindings."""
        with self._lock:
            if subject not in self._sizings:
                first = (
                    Sizing(time_limit=self.settings.timeout, timely=timed_from) if timed_from else Sizing()
                )
                self._sizings[subject] = self._sizings.get(template, first).as_guess()
            self._sizings[template] = self._sizings[subject]
            return self._sizings[subject]

    def pages(self, template: str, /, *, limit: int | None = None, **bindings: object) -> Iterator[list[Row]]:
        """All rows, or the first `limit` and the rest of their last key, in the order of the first column."""
        after: Sparql | None = None
        wanted = limit
        seen: set[Sparql] = set()

        def render(size: int) -> str:
            return self.templates.render(template, after=after, limit=size, **bindings)

        while wanted is None or wanted > 0:
            place = render(1)
            page = self._recall("page", place)
            if page is None:
                page = fetch_page(self._channel, render, wanted)
                self.shelf.write("page", {place: page})
            rows = _rows(page["rows"])
            if wanted is not None:
                rows = first_whole_keys(rows, wanted)
                wanted -= len(rows)
            if rows:
                yield rows
            if page["last"]:
                return
            after = comparable_text(rows[-1][0] or "")
            if after in seen:
                raise EndpointError(
                    f"{self.settings.name} sends the same page again and again.",
                    f"If you override the template {template!r}, it must filter by its `after` slot.",
                )
            seen.add(after)

    def get_list(self, url: str, params: Mapping[str, object], key: str) -> list[object]:
        """The list under `key` in the JSON of a service beside the endpoint, such as a search API."""
        found, was_cached = self._service.get_list(url, params, key)
        self.count_hits(was_cached)
        return found

    def _recall(self, subject: str, key: str) -> dict[str, Any] | None:
        entry: dict[str, Any] | None = self.shelf.read(subject, [key])[0]
        self.count_hits(entry is not None and "failed" not in entry)
        return entry

    def count_hits(self, count: int) -> None:
        with self._lock:
            self.cache_hits += count


def _rows(stored: Sequence[Any]) -> list[Row]:
    return list(map(tuple, stored))
