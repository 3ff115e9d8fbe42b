"""`fedlink evaluate`: score links against a gold standard."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fedlink.cli.common import say, show_table, warn
from fedlink.core.errors import InputError, SettingsError

if TYPE_CHECKING:
    from fedlink.evaluation.scores import CandidateScores, Scores

Figures = dict[str, float | int | None]

_GOLD = "Reading the gold"
_CANDIDATES = "Candidates and thresholds"
_SWEEP_STEPS = 20
_TITLES = {
    "f1": "F1",
    "log_reduction_ratio": "Reduction ratio (log)",
    "f_score": "F-score",
    "log_f_score": "F-score (log)",
}


def command(
    links: Annotated[Path, typer.Argument(help="Links in any output format, or a .candidates.tsv file.")],
    gold: Annotated[Path, typer.Option(help="The true links: TSV, CSV, RDF, SSSOM or Alignment.")],
    partial: Annotated[
        bool, typer.Option("--partial", help="Judge only sources that the gold has.", rich_help_panel=_GOLD)
    ] = False,
    clusters: Annotated[
        bool,
        typer.Option("--clusters", help="Count every pair within a cluster (dedupe).", rich_help_panel=_GOLD),
    ] = False,
    ignore_case: Annotated[
        bool, typer.Option("--ignore-case", help="Overlook letter case in IRIs.", rich_help_panel=_GOLD)
    ] = False,
    swap: Annotated[
        bool, typer.Option("--swap", help="The gold gives the target first.", rich_help_panel=_GOLD)
    ] = False,
    sweep: Annotated[
        bool, typer.Option("--sweep", help="Score every threshold.", rich_help_panel=_CANDIDATES)
    ] = False,
    source_size: Annotated[
        int | None, typer.Option(min=1, help="Entities in the source.", rich_help_panel=_CANDIDATES)
    ] = None,
    target_size: Annotated[
        int | None, typer.Option(min=1, help="Entities in the target.", rich_help_panel=_CANDIDATES)
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the figures as JSON.")] = False,
) -> None:
    """Give precision, recall and F1; for a run's candidates, also completeness and reduction ratio."""
    from fedlink.core.results import Link
    from fedlink.evaluation import scores as evaluation
    from fedlink.evaluation.gold import Spelling, fit_gold
    from fedlink.outputs import reading

    notes: list[str] = []
    found = reading.read_candidates(links, notes)
    stated = reading.read_stated(gold)
    if not stated.links:
        cause = " ".join([f"The gold file {gold} holds no links.", *stated.notices])
        raise InputError(cause, "Give a file with the true pairs.")
    clusters = clusters or found.deduplication
    mirrored = [Link(pair.target, pair.source, pair.confidence) for pair in found.pairs if clusters]
    true = fit_gold(stated.links, found.pairs + mirrored, Spelling(ignore_case, swap))
    notes += [*stated.notices, *true.notes]
    scores = evaluation.evaluate(found.links, true.links, partial=partial, clusters=clusters)
    report: dict[str, object] = {**_figures(scores)}
    sections = [_figures(scores)]

    if reading.unpacked_name(links).endswith(".candidates.tsv") or source_size or target_size:
        sizes = source_size or found.source_size, target_size or found.target_size
        selection = evaluation.evaluate_candidates(found.pairs, true.links, *sizes, clusters=clusters)
        if selection.possible_pairs is None:
            needed = "--target-size" if sizes[0] else "--source-size"
            notes.append(f"The reduction ratio needs the size of each side: give {needed}.")
        elif selection.candidates > selection.possible_pairs:
            raise SettingsError(
                f"There are {selection.candidates:,} candidates, but the sides' sizes allow only "
                f"{selection.possible_pairs:,} pairs.",
                "Give the right --source-size and --target-size.",
            )
        sections.append(_candidate_figures(selection))
        report.update(sections[-1])

    steps = evaluation.sweep(found.pairs, true.links, partial=partial, clusters=clusters) if sweep else []
    if steps:
        best = max(steps, key=lambda step: step[1].f1)
        report["best"] = {"threshold": best[0], **_figures(best[1])}
        report["sweep"] = [{"threshold": at, **_figures(result)} for at, result in _round_steps(steps)]
    if len(steps) == 1:
        notes.append("Every pair has the same confidence. To sweep, write the run as NAME.candidates.tsv.")

    if as_json:
        typer.echo(json.dumps(report, indent=1))
    else:
        _show(sections)
        if steps:
            _show_sweep(_round_steps(steps), *best)
    for note in notes:
        warn(f"Note: {note}")


def _figures(scores: "Scores") -> Figures:
    return {name: getattr(scores, name) for name in ("links", "gold", "correct", "precision", "recall", "f1")}


def _candidate_figures(scores: "CandidateScores") -> Figures:
    names = "pairs_completeness", "reduction_ratio", "log_reduction_ratio", "f_score", "log_f_score"
    return {name: getattr(scores, name) for name in ("candidates", "possible_pairs", *names)}


def _round_steps(steps: Sequence[tuple[float, "Scores"]]) -> list[tuple[float, "Scores"]]:
    """The sweep at round thresholds, lowest first."""
    rows = []
    for step in range(_SWEEP_STEPS + 1):
        threshold = step / _SWEEP_STEPS
        if reached := next((scores for at, scores in reversed(steps) if at >= threshold), None):
            rows.append((threshold, reached))
    return rows


def _title(name: str) -> str:
    return _TITLES.get(name) or name.replace("_", " ").capitalize()


def _text(figure: float | int | None) -> str:
    return f"{figure:,}" if isinstance(figure, int) else f"{figure:.4f}"


def _show(sections: Sequence[Figures]) -> None:
    width = max(len(_title(name)) for figures in sections for name in figures) + 2
    for number, figures in enumerate(sections):
        if number:
            say()
        for name, figure in figures.items():
            if figure is not None:
                say(f"{_title(name):<{width}}{_text(figure)}")


def _show_sweep(steps: Sequence[tuple[float, "Scores"]], threshold: float, best: "Scores") -> None:
    names = "links", "precision", "recall", "f1"
    say()
    show_table(
        ["Threshold", *map(_title, names)],
        ([f"{at:.2f}", *(_text(getattr(scores, name)) for name in names)] for at, scores in steps),
    )
    # Rounded down, so that the threshold shown still admits the weakest of these links.
    say(
        f"Best F1 {best.f1:.4f} at threshold {math.floor(threshold * 1e6) / 1e6:g}: "
        f"precision {best.precision:.4f}, recall {best.recall:.4f}, {best.links:,} links",
        style="bold",
    )
