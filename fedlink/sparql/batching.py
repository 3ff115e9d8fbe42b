"""Asks for many keys in concurrent batches, until each has all its rows, is a hub, or has failed."""

import queue
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field, replace

from fedlink.core.errors import BudgetError, EndpointError
from fedlink.core.terms import Term, datatype_of
from fedlink.core.threads import SECONDS_A_WAIT
from fedlink.sparql.answers import Answer, Row
from fedlink.sparql.channel import Channel
from fedlink.sparql.faults import Emptied, QueryRejected, RowCapped, TooHeavy, Unusable, WordsRejected
from fedlink.sparql.keys import Entry, entry_of, rows_by_key
from fedlink.sparql.sizing import Sizing, aimed_rows
from fedlink.sparql.transport import ATTEMPTS
from fedlink.sparql.witness import Witness

_FAULTS_BEFORE_PING = 12
_FAILED_KEYS_BEFORE_GIVING_UP = 20
_KEYS_WORTH_TRYING_SINGLY = 100
_TRIAL_KEYS = 3


@dataclass(frozen=True)
class _Batch:
    keys: Sequence[str]
    is_half: bool = False
    limit: int = 0
    witness: Mapping[str, tuple[Term, ...]] = field(default_factory=dict)

    @property
    def attempts(self) -> int:
        """A half that fails is halved again, which is as good as another try."""
        return ATTEMPTS if len(self.keys) == 1 else 1 if self.is_half else 3


@dataclass
class Batcher:
    """One job, run on the caller's thread. Keys are folded; `spellings` has the terms to send for each."""

    channel: Channel
    sizing: Sizing
    witness: Witness
    render: Callable[[list[Term], int], str]
    spellings: Mapping[str, tuple[Term, ...]]
    per_key: int
    most_keys: int
    on_settled: Callable[[dict[str, Entry]], None]
    on_failed: Callable[[str, EndpointError], None]
    has_worked: bool = False

    def __post_init__(self) -> None:
        self._waiting = deque(self.spellings)
        self._again: list[_Batch] = []
        self._under_way: dict[Future[Answer], _Batch] = {}
        self._finished: queue.SimpleQueue[Future[Answer]] = queue.SimpleQueue()
        self._faults_in_a_row = self._failed_keys_in_a_row = 0
        self._has_sent_trials = False

    def run(self) -> None:
        stop: BudgetError | Unusable | None = None
        try:
            while self._under_way or (not stop and (self._waiting or self._again)):
                try:
                    if not stop:
                        self._fill()
                    self._take(self._next_finished())
                except Emptied:
                    # The answers on their way may be of the same moment, though the store is back by then.
                    raise
                except (BudgetError, Unusable) as error:
                    # Answers that are on their way have been paid for, so they are still taken and cached.
                    stop = stop or error
        finally:
            for future in self._under_way:
                future.cancel()
        if stop:
            raise stop

    def _next_finished(self) -> Future[Answer]:
        while True:
            with suppress(queue.Empty):
                return self._finished.get(timeout=SECONDS_A_WAIT)

    def _fill(self) -> None:
        # One more than the host takes keeps it busy while we work; fewer while sizes are a guess.
        room = self.channel.concurrency + 1 if self.sizing.is_informed and self.channel.has_answered else 2
        cap = self.channel.row_cap.value
        while len(self._under_way) < room and (self._waiting or self._again):
            if self._again:
                batch = self._again.pop()
            else:
                size = self.sizing.batch_size(len(self._waiting), self.most_keys, cap)
                batch = _Batch([self._waiting.popleft() for _ in range(size)])
            witness = self.witness.beside(batch.keys)
            limit = self.sizing.limit(len(batch.keys) + len(witness), self.per_key, cap)
            batch = replace(batch, limit=limit, witness=witness)
            future = self.channel.ask(self._query(batch, limit), batch.attempts)
            self._under_way[future] = batch
            future.add_done_callback(self._finished.put)

    def _query(self, batch: _Batch, limit: int) -> str:
        spellings = [*map(self.spellings.__getitem__, batch.keys), *batch.witness.values()]
        return self.render([term for terms in spellings for term in terms], limit)

    def _take(self, future: Future[Answer]) -> None:
        batch = self._under_way.pop(future)
        try:
            answer = self.channel.receive(future)
            rows = answer.rows
            if batch.witness and not rows:
                # The store has some triples, but not those that it had a moment ago.
                self.witness.forget()
                raise self.channel.emptied()
            is_cut = self.channel.is_capped(answer, batch.limit) or len(rows) >= batch.limit
            if is_cut and len(batch.keys) == 1 and len(rows) <= self.per_key:
                query = self._query(batch, len(rows))
                rows, is_cut = self.channel.read_past_cap(query, rows, self.per_key + 1)
        except Unusable:
            raise
        except EndpointError as error:
            self._recover(batch, error)
            return
        self._faults_in_a_row = self._failed_keys_in_a_row = 0
        self.has_worked = True
        self.sizing.went_well(len(batch.keys), answer.seconds)
        by_key, has_strays = rows_by_key([*batch.keys, *batch.witness], rows)
        for key in batch.witness:
            by_key.pop(key, None)
        if is_cut:
            self._take_cut(batch.keys, by_key, len(rows))
        else:
            if len(batch.keys) > 1:
                self.witness.choose(by_key, self.spellings)
            self._take_whole(batch.keys, by_key, has_strays)

    def _take_whole(self, keys: Sequence[str], by_key: dict[str, list[Row]], has_strays: bool) -> None:
        self.sizing.observe(len(keys), sum(map(len, by_key.values())))
        # Rows under no key belong to a typed literal that the server respelt. Asked alone, it gets them.
        unsure = [key for key in keys if key not in by_key and self._is_typed(key)] if has_strays else []
        self._halve(unsure, is_half=False)
        left_out = set(unsure)
        self.on_settled({key: entry_of(by_key.get(key)) for key in keys if key not in left_out})

    def _is_typed(self, key: str) -> bool:
        return not key.endswith('"') and bool(datatype_of(self.spellings[key][0]))

    def _take_cut(self, keys: Sequence[str], by_key: dict[str, list[Row]], count: int) -> None:
        """Only hubs are settled by a cut answer, but it shows how to pack the other keys."""
        hubs = {key: len(rows) for key, rows in by_key.items() if len(rows) > self.per_key}
        self.on_settled({key: (size, None) for key, size in hubs.items()})
        if not by_key:
            self._halve(keys, is_half=False)
            return
        self._waiting.extendleft(key for key in reversed(keys) if key not in by_key)
        seen = {key: len(rows) for key, rows in by_key.items() if key not in hubs}
        if not hubs:
            self.sizing.observe(len(seen), count)
        # The last key may be a hub whose rows were only beginning.
        last = next(reversed(by_key))
        if last in seen and seen[last] > 3 * count / len(by_key):
            self._again.append(_Batch([last]))
            del seen[last]
        room = aimed_rows(self.channel.row_cap.value) if hubs else count * 2 // 3
        self._again.extend(_Batch(part) for part in _pack(seen, room))

    def _recover(self, batch: _Batch, error: EndpointError) -> None:
        is_rejected = isinstance(error, QueryRejected)
        if isinstance(error, WordsRejected):
            self.has_worked, self._failed_keys_in_a_row = True, 0
        if not is_rejected and not isinstance(error, RowCapped):
            self._faults_in_a_row += 1
            if self._faults_in_a_row % _FAULTS_BEFORE_PING == 0 or not self.channel.has_answered:
                self.channel.ping()
        if len(batch.keys) == 1:
            self._give_up_on(batch.keys[0], error)
        elif is_rejected and not self.has_worked:
            self._send_trials(batch.keys)
        else:
            if isinstance(error, TooHeavy) or not (is_rejected or batch.is_half):
                self.sizing.was_too_heavy(len(batch.keys), is_half=batch.is_half)
            self._halve(batch.keys, is_half=True)

    def _send_trials(self, keys: Sequence[str]) -> None:
        """A few keys asked alone show whether the template is at fault, sooner than halving would."""
        trials = [] if self._has_sent_trials else sorted({keys[0], keys[len(keys) // 2], keys[-1]})
        self._has_sent_trials = True
        later, self._again = self._again, []
        self._halve([key for key in keys if key not in trials], is_half=True)
        self._again += later + [_Batch([key]) for key in trials]

    def _give_up_on(self, key: str, error: EndpointError) -> None:
        """Report one key, or raise if the fault is evidently not the key's own."""
        self._failed_keys_in_a_row += 1
        left = len(self._waiting) + sum(
            len(batch.keys) for batch in (*self._again, *self._under_way.values())
        )
        if isinstance(error, QueryRejected) and not self.has_worked:
            if self._failed_keys_in_a_row >= _TRIAL_KEYS:
                raise error
        elif self._failed_keys_in_a_row >= _FAILED_KEYS_BEFORE_GIVING_UP and left > _KEYS_WORTH_TRYING_SINGLY:
            raise error
        self.on_failed(key, error)

    def _halve(self, keys: Sequence[str], *, is_half: bool) -> None:
        middle = len(keys) // 2
        self._again.extend(_Batch(half, is_half) for half in (keys[middle:], keys[:middle]) if half)


def _pack(sizes: dict[str, int], room: int) -> list[list[str]]:
    parts: list[list[str]] = []
    used = 0
    for key, size in sizes.items():
        if not parts or used + size > room:
            parts.append([])
            used = 0
        parts[-1].append(key)
        used += size
    return parts
