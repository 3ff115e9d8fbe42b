"""The facts of the page's entities, and the decisions that it starts from."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from fedlink.core.results import Run
from fedlink.core.reviewing import Cells, Decision, Shown
from fedlink.core.terms import Iri
from fedlink.outputs import provenance
from fedlink.review.decisions import decisions_document


def gather(run: Run, pairs: Iterable[tuple[Iri, Iri]]) -> list[Shown]:
    """Of the sources and of the targets; one for both where they are one set. A target may be empty."""
    applied = [(each.source, each.target) for each in run.review.decisions.values() if not each.not_applied]
    wanted = [*applied, *pairs]

    def distinct(iris: Iterable[Iri]) -> list[Iri]:
        return list(dict.fromkeys(filter(None, iris)))

    if provenance.is_deduplication(run):
        return [run.review.show_sources(distinct(end for pair in wanted for end in pair))]
    return [
        run.review.show_sources(distinct(source for source, _ in wanted)),
        run.review.show_targets(distinct(target for _, target in wanted)),
    ]


def packed_side(shown: Shown, number: Callable[[str], int], cut: Callable[[str], str]) -> dict[str, object]:
    """As `model.js` unpacks it. `number` gives a text's place among the page's strings."""

    def texts(some: Iterable[str]) -> list[int]:
        return [number(cut(text)) for text in some]

    def cells(row: Cells) -> list[int]:
        return [number(text) for _, text in row]

    return {
        "summaries": {
            number(iri): [
                *texts([summary.name, summary.description]),
                texts(summary.classes),
                [texts([name, *values]) for name, values in summary.facts],
            ]
            for iri, summary in shown.summaries.items()
        },
        "headers": next(([header for header, _ in row.cells] for row in shown.rows.values()), []),
        "rows": {
            number(iri): [
                cells(row.cells),
                None if row.namesakes is None else list(map(cells, row.namesakes)),
            ]
            for iri, row in shown.rows.items()
        },
    }


def earlier_decisions(run: Run, sides: list[Shown]) -> dict[str, object]:
    """Those that were applied are saved with their rows as they are today, and the others as they came."""

    def renewed(each: Decision) -> Decision:
        if each.not_applied:
            return each
        source_row = sides[0].rows.get(each.source, each.source_row)
        return replace(
            each, source_row=source_row, target_row=sides[-1].rows.get(each.target, each.target_row)
        )

    decisions = dict.fromkeys(map(renewed, run.review.decisions.values()))
    known = {(each.source, each.target) for each in decisions}
    return decisions_document(run.accepted - known, run.rejected - known, decisions)
