"""The facts of the page's entities."""

from collections.abc import Iterable, Sequence

from fedlink.core.results import Run
from fedlink.core.reviewing import Cells, Shown
from fedlink.core.terms import Iri
from fedlink.outputs import provenance
from fedlink.review.page.choice import DOUBTFUL_MARGIN, Choice
from fedlink.review.page.packing import Strings, cut


def gather(runs: Sequence[Run], choices: Sequence[Choice]) -> tuple[Shown, list[Shown]]:
    """Of the source, and of each run's target. In `dedupe` the two are one."""
    needs = list(map(_by_need, runs, choices))
    show_sources = runs[0].review.show_sources
    if provenance.is_deduplication(runs[0]):
        both = show_sources(_distinct(end for group in needs[0] for pair in group for end in pair))
        return both, [both]
    sources = (source for groups in zip(*needs, strict=True) for group in groups for source, _ in group)
    return show_sources(_distinct(sources)), [
        run.review.show_targets(_distinct(target for group in groups for _, target in group))
        for run, groups in zip(runs, needs, strict=True)
    ]


def _by_need(run: Run, choice: Choice) -> list[list[tuple[Iri, Iri]]]:
    """Pairs in groups, those first whose facts are needed most. A target may be empty."""
    return [
        [(each.source, each.target) for each in run.review.decisions.values() if not each.not_applied],
        [(link.source, link.target) for safety, link, _ in choice.shown if safety < DOUBTFUL_MARGIN],
        [(each.source, "") for each in choice.unmatched],
        [(link.source, link.target) for safety, link, _ in choice.shown if safety >= DOUBTFUL_MARGIN],
    ]


def _distinct(iris: Iterable[Iri]) -> list[Iri]:
    return list(dict.fromkeys(filter(None, iris)))


def packed_side(shown: Shown, strings: Strings) -> dict[str, object]:
    """As `model.js` unpacks it."""
    # The values of two linked columns have different headers, so each row starts with the number of its own.
    headers: dict[tuple[str, ...], int] = {}

    def texts(some: Iterable[str]) -> list[int]:
        return [strings[cut(text)] for text in some]

    def cells(row: Cells) -> list[int]:
        own = headers.setdefault(tuple(header for header, _ in row), len(headers))
        return [own, *(strings[text] for _, text in row)]

    return {
        "summaries": {
            strings[iri]: [
                *texts([summary.name, summary.description]),
                texts(summary.classes),
                [texts([name, *values]) for name, values in summary.facts],
            ]
            for iri, summary in shown.summaries.items()
        },
        "rows": {
            strings[iri]: [
                cells(row.cells),
                None if row.namesakes is None else list(map(cells, row.namesakes)),
            ]
            for iri, row in shown.rows.items()
        },
        "headers": list(headers),
    }
