"""Choose what the review page shows, and pack it."""

import heapq
import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence

from fedlink.core.results import Evidence, Link, Run
from fedlink.core.terms import short_path
from fedlink.outputs import provenance
from fedlink.outputs.candidates import scored_pairs
from fedlink.review.ordering import most_telling_first, reason_for_doubt
from fedlink.review.page.sides import earlier_decisions, gather, packed_side

MOST_LINKS = 50_000
MOST_OTHER_PAIRS = 25_000
MOST_UNMATCHED = 50_000
MOST_RIVALS = 3
MOST_WITH_NAMESAKES = 7
MOST_VALUES = 8
LONGEST_VALUE = 500
BINS = 20
# At threshold 0.5, this makes a pair doubtful between 0.05 and 0.95.
DOUBTFUL_MARGIN = 0.9


def margin(pair: Link, linked: bool, threshold: float) -> float:
    """How safe the verdict on a pair is: 0 at the threshold, 1 at either end of the scale."""
    if pair.known:
        return 1.0
    distance, room = (
        (pair.confidence - threshold, 1 - threshold) if linked else (threshold - pair.confidence, threshold)
    )
    return min(abs(distance) / room, 1.0) if room > 0 else float(linked)


class _Strings(dict[str, int]):
    """Numbers each text once, since paths and values repeat."""

    def __missing__(self, text: str) -> int:
        self[text] = len(self)
        return self[text]


def page_content(run: Run) -> dict[str, object]:
    findings = run.findings
    worth_seeing = list(_pairs_worth_seeing(run))
    links = [pair for pair, linked in worth_seeing if linked]
    others = [pair for pair, linked in worth_seeing if not linked]
    shown = sorted(_most_doubtful(run, links, True) + _most_doubtful(run, others, False), key=_by_doubt)
    strings = _Strings()
    alone = list(itertools.islice(findings.unmatched, MOST_UNMATCHED))
    in_doubt = [(pair.source, pair.target) for safety, pair, _ in shown if safety < DOUBTFUL_MARGIN]
    others_shown = ((pair.source, pair.target) for _, pair, _ in shown[len(in_doubt) :])
    sides = gather(run, [*in_doubt, *((entity.source, "") for entity in alone), *others_shown])
    names = sides[0].properties, sides[-1].properties
    by_segment = sorted(shown, key=lambda entry: findings.segment_of(entry[1].source))
    packed, reasons = {}, {}
    for safety, pair, linked in by_segment:
        evidence = findings.evidence(pair.source, pair.target)
        packed[pair] = _packed(evidence, pair, linked, safety, strings, names)
        reasons[pair] = reason_for_doubt(evidence)
    doubtful = most_telling_first({pair: reasons[pair] for _, pair, _ in shown[: len(in_doubt)]})
    pairs = [packed[pair] for pair in (*doubtful, *(pair for _, pair, _ in shown[len(in_doubt) :]))]
    unmatched = [
        [strings[entity.source], strings[_cut(entity.label)], strings[provenance.public_text(entity.reason)]]
        for entity in alone
    ]
    return {
        "id": provenance.linkset_iri(run),
        "created": provenance.timestamp(run),
        "version": run.version,
        "source": provenance.name_of(run.source),
        "target": provenance.name_of(run.target),
        "undirected": provenance.is_deduplication(run),
        "threshold": float(findings.threshold),
        "cardinality": findings.cardinality,
        "doubtfulMargin": DOUBTFUL_MARGIN,
        "counts": {"entities": len(run.entities), "links": len(links), "unmatched": len(findings.unmatched)},
        "partnerRate": findings.partner_rate,
        "histogram": {"links": _histogram(links), "others": _histogram(others)},
        "warnings": [
            *_warnings(run, len(links), len(others)),
            *(text for side in sides for text in side.warnings),
        ],
        "notices": [provenance.public_text(notice) for notice in run.notices],
        "keys": [_readable(key, names[0]) for key in findings.keys],
        "properties": [
            [
                _readable(pair.source_path, names[0]),
                _readable(pair.target_path, names[1]),
                pair.comparison,
                _short(pair.agreement),
            ]
            for pair in findings.properties
        ],
        "settings": {name: str(value) for name, value in provenance.public_settings(run).items()},
        "earlier": earlier_decisions(run, sides),
        "read": [[each.source, each.target] for each in run.review.decisions],
        "sides": [packed_side(side, strings.__getitem__, _cut) for side in sides],
        "pairs": pairs,
        "unmatched": unmatched,
        "strings": list(strings),
    }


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


def _most_doubtful(run: Run, pairs: Sequence[Link], linked: bool) -> list[tuple[float, Link, bool]]:
    entries = ((margin(pair, linked, run.findings.threshold), pair, linked) for pair in pairs)
    return heapq.nsmallest(MOST_LINKS if linked else MOST_OTHER_PAIRS, entries, key=_by_doubt)


def _by_doubt(entry: tuple[float, Link, bool]) -> tuple[float, str, str]:
    return entry[0], entry[1].source, entry[1].target


def _packed(
    parts: Sequence[Evidence],
    pair: Link,
    linked: bool,
    safety: float,
    strings: _Strings,
    names: Sequence[Mapping[str, str]],
) -> list[object]:
    """A pair as `model.js` unpacks it."""
    evidence = [
        [
            _short(part.weight, 2),
            strings[_readable(part.source_path, names[0])],
            strings[_readable(part.target_path, names[1])],
            [strings[value] for value in _some_of(part.source_values)],
            [strings[value] for value in _some_of(part.target_values)],
        ]
        for part in parts
    ]
    texts = pair.source, pair.target, _cut(pair.source_label), _cut(pair.target_label)
    numbers = _short(pair.confidence), _short(safety), int(linked), int(pair.known)
    return [*(strings[text] for text in texts), *numbers, evidence]


def _warnings(run: Run, links: int, others: int) -> Iterator[str]:
    if run.failures:
        yield provenance.incompleteness(run)
    if held := sum(bool(each.not_applied) for each in run.review.decisions.values()):
        yield f"{held:,} of your decisions could not be applied. They are kept, and the tab Decided says why."
    if not links and run.findings.dry_stage:
        yield f"No links. {provenance.public_text(run.findings.dry_stage)}"
    for count, most, what in (
        (links, MOST_LINKS, "most doubtful links"),
        (others, MOST_OTHER_PAIRS, "most doubtful unlinked pairs"),
        (len(run.findings.unmatched), MOST_UNMATCHED, "first unmatched entities"),
    ):
        if count > most:
            yield f"This page holds the {most:,} {what}, out of {count:,}."


def _histogram(pairs: Sequence[Link]) -> list[int]:
    counts = [0] * BINS
    for pair in pairs:
        counts[min(max(int(_short(pair.confidence) * BINS), 0), BINS - 1)] += 1
    return counts


def _short(number: float, digits: int = 4) -> float:
    """A number that JSON can hold."""
    return 0.0 if math.isnan(number) else round(min(max(float(number), -999.0), 999.0), digits)


def _readable(path: str, names: Mapping[str, str]) -> str:
    path = short_path(path) if "://" in path else path
    return re.sub(r"\w+", lambda word: names.get(word[0], word[0]), path) if names else path


def _cut(text: str) -> str:
    return text if len(text) <= LONGEST_VALUE else text[:LONGEST_VALUE] + "…"


def _some_of(values: Sequence[str]) -> list[str]:
    rest = len(values) - MOST_VALUES
    return [_cut(value) for value in values[:MOST_VALUES]] + [f"… and {rest:,} more"] * (rest > 0)
