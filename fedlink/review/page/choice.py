"""Which of a run's pairs and unmatched entities the page holds."""

import heapq
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fedlink.core.results import Link, Run, Unmatched
from fedlink.core.terms import Iri
from fedlink.outputs.candidates import scored_pairs

# For the whole page. Several targets share them equally.
MOST_LINKS = 50_000
MOST_OTHER_PAIRS = 25_000
MOST_UNMATCHED = 50_000
MOST_RIVALS = 3
MOST_WITH_NAMESAKES = 7
# At threshold 0.5, this makes a pair doubtful between 0.05 and 0.95.
DOUBTFUL_MARGIN = 0.9


class Entry(NamedTuple):
    safety: float
    link: Link
    linked: bool


@dataclass(frozen=True)
class Choice:
    """`links` and `others` are all that are worth seeing, and `shown` those that the page has room for."""

    links: Sequence[Link]
    others: Sequence[Link]
    shown: Sequence[Entry]
    unmatched: Sequence[Unmatched]
    warnings: Sequence[str]


def margin(pair: Link, linked: bool, threshold: float) -> float:
    """How safe the verdict on a pair is: 0 at the threshold, 1 at either end of the scale."""
    if pair.known:
        return 1.0
    distance, room = (
        (pair.confidence - threshold, 1 - threshold) if linked else (threshold - pair.confidence, threshold)
    )
    return min(abs(distance) / room, 1.0) if room > 0 else float(linked)


def rows_of(run: Run, entity: Iri) -> int:
    """How many rows a decision on the entity settles."""
    return mention.rows if (mention := run.mentions.get(entity)) else 1


def choose(run: Run, targets: int) -> Choice:
    """For a page with so many targets."""
    worth_seeing = list(_pairs_worth_seeing(run))
    links = [pair for pair, linked in worth_seeing if linked]
    others = [pair for pair, linked in worth_seeing if not linked]
    most_links, most_others = MOST_LINKS // targets, MOST_OTHER_PAIRS // targets
    shown = _most_doubtful(run, links, True, most_links) + _most_doubtful(run, others, False, most_others)
    unmatched, most_unmatched = run.findings.unmatched, MOST_UNMATCHED // targets
    if run.mentions:
        unmatched = sorted(unmatched, key=lambda each: -rows_of(run, each.source))
    warnings = [
        f"This page holds the {most:,} {what}, out of {count:,}."
        for count, most, what in (
            (len(links), most_links, "most doubtful links"),
            (len(others), most_others, "most doubtful unlinked pairs"),
            (len(unmatched), most_unmatched, f"first unmatched {'values' if run.mentions else 'entities'}"),
        )
        if count > most
    ]
    alone = list(itertools.islice(unmatched, most_unmatched))
    return Choice(links, others, sorted(shown, key=by_doubt), alone, warnings)


def by_doubt(entry: Entry) -> tuple[float, str, str]:
    return entry.safety, entry.link.source, entry.link.target


def _pairs_worth_seeing(run: Run) -> Iterator[tuple[Link, bool]]:
    """Every link and its namesakes, and the best other candidates of an entity unlinked or in doubt."""
    threshold = run.findings.threshold
    for _, group in itertools.groupby(scored_pairs(run), lambda scored: scored[0].source):
        scored = list(group)
        links = [(pair, linked) for pair, linked in scored if linked]
        others = [(pair, linked) for pair, linked in scored if not linked]
        best = others[:MOST_RIVALS]
        if links and all(margin(pair, linked, threshold) >= DOUBTFUL_MARGIN for pair, linked in links + best):
            best = []
        name = (links or others)[0][0].target_label.casefold()
        namesakes = [each for each in others[len(best) :] if name and each[0].target_label.casefold() == name]
        yield from links + (best + namesakes)[:MOST_WITH_NAMESAKES]


def _most_doubtful(run: Run, pairs: Sequence[Link], linked: bool, most: int) -> list[Entry]:
    entries = (Entry(margin(pair, linked, run.findings.threshold), pair, linked) for pair in pairs)
    return heapq.nsmallest(most, entries, key=by_doubt)
