"""All that the review page shows, as `model.js` reads it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fedlink.core.results import Link, Run
from fedlink.core.reviewing import Shown
from fedlink.core.terms import Iri
from fedlink.outputs import provenance
from fedlink.review.answers import Answers
from fedlink.review.answers.standing import Standing
from fedlink.review.ordering import many_rows_first, most_telling_first, reason_for_doubt
from fedlink.review.page.choice import DOUBTFUL_MARGIN, Choice, Entry, by_doubt, choose, rows_of
from fedlink.review.page.earlier import earlier_decisions, never_applied
from fedlink.review.page.packing import Strings, cut, packed_answer, packed_pair, readable, short
from fedlink.review.page.sides import gather, packed_side
from fedlink.review.weighed import Weighed

BINS = 20
# Two pairs are equally doubtful if their margins are the same when rounded to two decimals.
_LEVELS_OF_DOUBT = 100


class _Pair(NamedTuple):
    entry: Entry
    # The run's place among the page's.
    target: int
    packed: list[object]
    reason_for_doubt: str


def page_content(runs: Sequence[Run]) -> dict[str, object]:
    first, strings = runs[0], Strings()
    choices = [choose(run, len(runs)) for run in runs]
    source, targets = gather(runs, choices)
    pairs: list[_Pair] = []
    linksets = []
    for place, (run, choice, target) in enumerate(zip(runs, choices, targets, strict=True)):
        own, answers = _weighed(run, place, choice, (source, target), strings)
        pairs += own
        linksets.append(_linkset(run, choice, (source, target), strings) | {"answers": answers})
    ids = sorted(map(provenance.linkset_iri, runs))
    return {
        "id": provenance.mint(*ids) if len(runs) > 1 else ids[0],
        "created": provenance.timestamp(first),
        "version": first.version,
        "source": provenance.name_of(first.source),
        "undirected": provenance.is_deduplication(first),
        "doubtfulMargin": DOUBTFUL_MARGIN,
        "levelsOfDoubt": _LEVELS_OF_DOUBT,
        "entities": len(first.entities),
        "columns": list(dict.fromkeys(mention.column for mention in first.mentions.values())),
        "mentions": {
            strings[iri]: [strings[mention.column], mention.rows]
            for iri, mention in first.mentions.items()
            if iri in strings or iri in source.summaries
        },
        "warnings": list(dict.fromkeys(_warnings(runs, choices, [source, *targets]))),
        "earlier": earlier_decisions(runs, source, targets),
        "read": [[each.source, each.target] for each in first.review.decisions],
        "side": packed_side(source, strings),
        "linksets": linksets,
        "pairs": [[pair.target, *pair.packed] for pair in _in_order(pairs, first)],
        "strings": list(strings),
    }


def _weighed(
    run: Run, place: int, choice: Choice, sides: tuple[Shown, Shown], strings: Strings
) -> tuple[list[_Pair], dict[int, list[int]]]:
    """The pairs with their evidence, and each entity's answer. Evidence is costly, so both share it."""
    findings, facts = run.findings, sides[1].summaries
    answers = Answers(run, Weighed(run), lambda _: facts)
    entries = {(entry.link.source, entry.link.target): entry for entry in choice.shown}
    with_pairs = dict.fromkeys(
        end for ends in entries for end in ends[: 1 + provenance.is_deduplication(run)]
    )
    waiting: dict[tuple[Iri, Iri], list[Standing]] = defaultdict(list)
    said = {}
    for entity in with_pairs | dict.fromkeys(each.source for each in choice.unmatched):
        standing = answers.standing(entity)
        if not standing.pair:
            said[strings[entity]] = packed_answer(answers.answer(standing, ()), strings)
        elif entity in with_pairs:
            # An entity whose pairs found no room shows only the run's reason, which needs no evidence.
            waiting[standing.pair.ends].append(standing)
    names, pairs = (sides[0].properties, sides[1].properties), []
    for ends in sorted({**entries, **waiting}, key=lambda ends: findings.segment_of(ends[0])):
        evidence = findings.evidence(*ends)
        if entry := entries.get(ends):
            packed = packed_pair(entry, evidence, strings, names)
            pairs.append(_Pair(entry, place, packed, reason_for_doubt(evidence)))
        for standing in waiting.get(ends, ()):
            said[strings[standing.entity]] = packed_answer(answers.answer(standing, evidence), strings)
    return pairs, said


def _in_order(pairs: Sequence[_Pair], run: Run) -> list[_Pair]:
    pairs = sorted(pairs, key=lambda pair: (by_doubt(pair.entry), pair.target))
    reasons = {
        at: pair.reason_for_doubt for at, pair in enumerate(pairs) if pair.entry.safety < DOUBTFUL_MARGIN
    }
    return many_rows_first(
        [*(pairs[at] for at in most_telling_first(reasons)), *pairs[len(reasons) :]],
        doubt=lambda pair: round(pair.entry.safety * _LEVELS_OF_DOUBT),
        rows=lambda pair: rows_of(run, pair.entry.link.source),
    )


def _linkset(run: Run, choice: Choice, sides: tuple[Shown, Shown], strings: Strings) -> dict[str, object]:
    """What the page knows of one target."""
    findings, (ours, theirs) = run.findings, (side.properties for side in sides)
    return {
        "name": provenance.name_of(run.target),
        "threshold": float(findings.threshold),
        "cardinality": findings.cardinality,
        "counts": {"links": len(choice.links), "unmatched": len(findings.unmatched)},
        "partnerRate": findings.partner_rate,
        "histogram": {"links": _histograms(run, choice.links), "others": _histograms(run, choice.others)},
        "notices": [provenance.public_text(notice) for notice in run.notices],
        "keys": [readable(key, ours) for key in findings.keys],
        "properties": [
            [readable(p.source_path, ours), readable(p.target_path, theirs), p.comparison, short(p.agreement)]
            for p in findings.properties
        ],
        "settings": {name: str(value) for name, value in provenance.public_settings(run).items()},
        "side": None if provenance.is_deduplication(run) else packed_side(sides[1], strings),
        "unmatched": [
            [strings[each.source], strings[cut(each.label)], strings[provenance.public_text(each.reason)]]
            for each in choice.unmatched
        ],
    }


def _histograms(run: Run, pairs: Sequence[Link]) -> list[tuple[str, list[int]]]:
    """One for each linked column, or one for all."""
    counts: dict[str, list[int]] = defaultdict(lambda: [0] * BINS)
    for pair in pairs:
        column = mention.column if (mention := run.mentions.get(pair.source)) else ""
        counts[column][min(max(int(short(pair.confidence) * BINS), 0), BINS - 1)] += 1
    return list(counts.items()) or [("", counts[""])]


def _warnings(runs: Sequence[Run], choices: Sequence[Choice], sides: Sequence[Shown]) -> Iterator[str]:
    names = [provenance.name_of(run.target) for run in runs]
    if held := len(never_applied(runs)):
        yield f"{held:,} of your decisions could not be applied. They are kept, and the tab Decided says why."
    for run, choice, name in zip(runs, choices, names, strict=True):
        own = [provenance.incompleteness(run)] if run.failures else []
        if not choice.links and run.findings.dry_stage:
            own.append(f"No links. {provenance.public_text(run.findings.dry_stage)}")
        yield from (f"{name}: {text}" if len(runs) > 1 else text for text in (*own, *choice.warnings))
    for name, count in Counter(names).items():
        if count > 1:
            yield f"{count} targets are called {name}, so a decision holds for each of them. Rename one."
    yield from (text for side in sides for text in side.warnings)
