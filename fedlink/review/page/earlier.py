"""The decisions that the page starts from: those that its runs read."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fedlink.core.results import Run
from fedlink.core.reviewing import Decision, Shown
from fedlink.outputs.provenance import name_of
from fedlink.review.decisions import decisions_document


def earlier_decisions(runs: Sequence[Run], source: Shown, targets: Sequence[Shown]) -> dict[str, object]:
    """Those that were applied are saved with their rows as they are today, and the others as they came."""
    decisions = never_applied(runs)
    for run, target in zip(runs, targets, strict=True):
        applied = [
            replace(
                each,
                source_row=source.rows.get(each.source, each.source_row),
                target_row=target.rows.get(each.target, each.target_row),
            )
            for each in _applied(run)
        ]
        name = name_of(run.target)
        if len(runs) > 1:
            decisions += [replace(each, dataset=name) for each in applied]
        else:
            decisions += _one_for_each_pair(applied, name)
    return decisions_document((), (), dict.fromkeys(decisions))


def never_applied(runs: Sequence[Run]) -> list[Decision]:
    """Each has the reason of the target that it names, or else of the first."""
    held = []
    for each in runs[0].review.decisions:
        its_own_first = sorted(runs, key=lambda run: name_of(run.target) != each.dataset)
        outcomes = [run.review.decisions[each] for run in its_own_first if each in run.review.decisions]
        if all(outcome.not_applied for outcome in outcomes):
            held.append(outcomes[0])
    return held


def _applied(run: Run) -> list[Decision]:
    applied = [each for each in run.review.decisions.values() if not each.not_applied]
    known = {(each.source, each.target) for each in run.review.decisions.values()}
    applied += [Decision(*pair, "accept") for pair in sorted(run.accepted - known)]
    return applied + [Decision(*pair, "reject") for pair in sorted(run.rejected - known)]


def _one_for_each_pair(applied: Sequence[Decision], target: str) -> Iterator[Decision]:
    """A page of several targets may have decided twice, and a page of one has room for one decision.

    The others are set aside, so that they are saved again.
    """
    first: dict[tuple[str, str], Decision] = {}
    for each in sorted(applied, key=lambda each: each.dataset not in ("", target)):
        is_extra = first.setdefault((each.source, each.target), each).dataset != each.dataset
        is_foreign = each.dataset not in ("", target)
        yield replace(each, not_applied=f"it is about {each.dataset}") if is_extra and is_foreign else each
