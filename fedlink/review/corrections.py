"""What a user has typed, changed or deleted among the links of a table that fedlink wrote.

Nothing but the table tells what was written there. So its links are set against those that are found again:
a link is the user's if its label or its confidence still belongs to another, or if it has no confidence.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

from fedlink.core.results import Findings, Link, Run
from fedlink.core.reviewing import Decision
from fedlink.core.terms import Iri
from fedlink.core.text import tokens
from fedlink.files.faults import quoted
from fedlink.outputs.link_columns import as_written
from fedlink.review.fitting import dataset_name
from fedlink.review.typed_links import TypedLinks
from fedlink.sheets.written_links import Written, WrittenLinks

# In log-odds. A confidence moves a little when the file is renamed or other rows are edited.
_SAME_CONFIDENCE = 1.0
_LISTED = 5
_NOT_USED = "They stay in the table, and are not used."


@dataclass
class Corrections:
    """`confirmed` are the links that are marked as sure, and `untouched` the lines to leave as they stand."""

    decisions: list[Decision] = field(default_factory=list)
    confirmed: set[tuple[Iri, Iri]] = field(default_factory=set)
    untouched: set[int] = field(default_factory=set)
    # Gives what to tell the user, once the links are final.
    notices: Callable[[Sequence[Link]], Iterable[str]] = lambda links: ()

    @property
    def unlinked(self) -> set[Iri]:
        return {each.source for each in self.decisions if each.verdict == "no partner"}


def corrections_in(
    written: WrittenLinks, run: Run, decided: Collection[Iri], typed: TypedLinks, column: str
) -> Corrections:
    """The `run` knows nothing of the `column` of links. `decided` have decisions in a file."""
    chosen = set(run.entities)
    # The run may have been given only some of the rows.
    left_out = {each.line for each in written.entries if each.entity not in chosen}
    sorting = _Sorting([each for each in written.entries if each.entity in chosen], run.findings, typed)
    sorting.sort(decided)
    name = dataset_name(typed.target.dataset)
    decisions = [decision for entity in sorted(sorting.users) for decision in sorting.decide(entity, name)]
    untouched = {*written.unclear, *left_out, *(each.line for each in (*sorting.unknown, *sorting.disputed))}
    return Corrections(
        decisions, sorting.confirmed, untouched, partial(sorting.notices, column, name, written.unclear)
    )


class _Sorting:
    """Tells the user's entries from those that fedlink wrote, by what has been `found` again."""

    def __init__(self, entries: Sequence[Written], found: Findings, typed: TypedLinks) -> None:
        self._entries, self._found = entries, found
        self._ours: dict[Iri, dict[Iri, Link]] = defaultdict(dict)
        for link in found.links:
            self._ours[link.source][link.target] = link
        differing = [each for each in entries if each.link and each.link not in self._ours[each.entity]]
        self._iris = {text: at.iri for text, at in typed.entities({each.link for each in differing}).items()}
        self._fitting = typed.labels_fit({(self._iri(x), x.label) for x in differing if x.link in self._iris})
        self.users: dict[Iri, list[Written]] = defaultdict(list)
        self.confirmed: set[tuple[Iri, Iri]] = set()
        self.kept: list[Written] = []
        self.replaced: list[Written] = []
        self.unknown: list[Written] = []
        self.disputed: list[Written] = []

    def _iri(self, entry: Written) -> Iri:
        return self._iris.get(entry.link, entry.link)

    def sort(self, decided: Collection[Iri]) -> None:
        for each in self._entries:
            is_ours_too = self._iri(each) in self._ours[each.entity]
            if self._is_newly_edited(each) or not (
                is_ours_too or each.entity in decided or self._is_stale(each)
            ):
                self.users[each.entity].append(each)
            elif is_ours_too and (each.confidence or 0) >= 1:
                self.confirmed.add((each.entity, self._iri(each)))
            elif each.link and not is_ours_too:
                self.replaced.append(each)

    def _is_newly_edited(self, entry: Written) -> bool:
        """Whether the three cells no longer fit together, as they do when fedlink has written them."""
        if entry.confidence is None:
            return True
        if not entry.link:
            return entry.confidence > 0
        iri = self._iri(entry)
        return iri not in self._ours[entry.entity] and (iri, entry.label) not in self._fitting

    def _is_stale(self, entry: Written) -> bool:
        """Whether fedlink wrote it for a row that has been edited since, or under other options.

        It did not if a namesake or a rival stands beside the confidence of fedlink's own link.
        """
        if entry.confidence is None or not 0 < entry.confidence < 1:
            return False
        is_rival = any(each.target == self._iri(entry) for each in self._found.candidates(entry.entity))
        return not any(
            abs(_log_odds(link.confidence) - _log_odds(entry.confidence)) <= _SAME_CONFIDENCE
            and (is_rival or tokens(link.target_label) == tokens(entry.label))
            for link in self._ours[entry.entity].values()
        )

    def decide(self, entity: Iri, target: str) -> list[Decision]:
        """Where the user's entries cannot be used, fedlink's own link is still not wanted."""
        entries, ours = self.users[entity], self._ours[entity]
        links = set(map(self._iri, entries))
        if lost := [x for x in entries if x.link and not (x.link in self._iris or x.link in ours)]:
            self.unknown += lost
        elif len(links) > 1 and len({each.line for each in entries}) > 1:
            self.disputed += entries
        else:
            self.kept += entries
            if accepted := [Decision(entity, iri, "accept") for iri in sorted(links - {""})]:
                return accepted + [Decision(entity, iri, "reject") for iri in sorted(ours.keys() - links)]
        return [Decision(entity, "", "no partner", dataset=target)]

    def notices(
        self, column: str, target: str, unclear: Sequence[int], final: Sequence[Link]
    ) -> Iterator[str]:
        where = f"in the column {quoted(column)}"

        def links(entries: Sequence[Written]) -> str:
            examples = [f"{each.link or 'no link'} on line {each.line}" for each in sorted(entries)]
            return f"{len(entries):,} link(s) {where} ({_some(examples)})"

        if self.kept:
            yield (
                f"Kept {links(self.kept)} as your decisions, since you typed, changed or deleted them. "
                "To have a row matched anew, empty its link, its label and its confidence."
            )
        # Another target may have led to the same link again.
        found = {(link.source, link.target) for link in final} if self.replaced else set()
        gone = [each for each in self.replaced if (each.entity, self._iri(each)) not in found]
        if replaced := [each for each in gone if each.entity not in self.users]:
            yield f"Replaced {links(replaced)} of an earlier run. To keep one, set its confidence to 1."
        if self.unknown:
            yield f"{target} has no entity for {links(self.unknown)}. {_NOT_USED}"
        if self.disputed:
            yield (
                f"You gave one value different links, in {links(self.disputed)}. {_NOT_USED} "
                "If they are namesakes, tell them apart in a column, and name it with --describes."
            )
        if unclear:
            lines = _some(list(map(str, unclear)))
            yield (
                f"The links {where} do not fit the number of values on line(s) {lines}. {_NOT_USED} "
                "Give each value a place, with | between them."
            )


def _log_odds(confidence: float) -> float:
    written = as_written(confidence)
    return math.log(written / (1 - written))


def _some(items: Sequence[str]) -> str:
    rest = len(items) - _LISTED
    return ", ".join(items[:_LISTED]) + f" and {rest:,} more" * (rest > 0)
