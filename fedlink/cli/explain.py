"""`fedlink explain`: the evidence for and against the candidates of one entity."""

from typing import TYPE_CHECKING, Annotated

import typer

from fedlink.api.options import MatchOptions
from fedlink.cli import flags
from fedlink.cli.common import EXIT_INCOMPLETE, progress_bars, say, show_table, show_warnings

if TYPE_CHECKING:
    from fedlink.api.linkset import Explanation

_MOST_VALUES = 3
_LONGEST_VALUE = 80


@flags.with_flags(MatchOptions)
def command(
    options: MatchOptions,
    entity: Annotated[str, typer.Argument(help="An entity of the source: an IRI or a prefixed name.")],
    source: flags.Source,
    target: flags.Targets,
    output: flags.LinkOutputs = None,
    table_output: flags.TableOutput = None,
    top: Annotated[int, typer.Option(min=1, help="How many candidates to show.")] = 5,
) -> None:
    """Show why an entity got its link, or got none.

    Give the options of the match: it is repeated from the cache, and writes no output.
    """
    from fedlink.api.match import match_each
    from fedlink.api.runs import read_config

    iri = read_config(options).expand(entity)
    with progress_bars() as progress:
        linksets = list(match_each(source, target, {**options, "progress": progress}))
    for linkset in linksets:
        explanation, run = linkset.explain(iri), linkset.run
        say(f"{run.source.name} to {run.target.name}, threshold {run.findings.threshold:.3g}")
        show_explanation(explanation, top)
        show_warnings(run)
    if any(linkset.failures for linkset in linksets):
        raise typer.Exit(EXIT_INCOMPLETE)


def show_explanation(explanation: "Explanation", top: int) -> None:
    say(f"{explanation.label} <{explanation.entity}>".strip(), style="bold")
    if explanation.reason:
        say(f"No link. {explanation.reason}")
    shown = [each for rank, each in enumerate(explanation.candidates) if rank < top or each.linked]
    for candidate in shown:
        link = candidate.link
        verdict = ("Linked" if candidate.linked else "Not linked") + ", already known" * link.known
        name = f"{link.target_label} <{link.target}>".strip()
        say(f"\n{verdict}, confidence {link.confidence:.3f}: {name}", "green" if candidate.linked else None)
        rows = [
            (
                f"{part.weight:+.2f}",
                _shown(part.source_path, part.source_values),
                _shown(part.target_path, part.target_values),
            )
            for part in candidate.evidence
        ]
        if rows:
            show_table(("Weight", "Source", "Target"), rows)
    if hidden := len(explanation.candidates) - len(shown):
        say(f"\n{hidden} more: see them with --top {len(explanation.candidates)}.")


def _shown(path: str, values: tuple[str, ...]) -> str:
    parts = [v if len(v) <= _LONGEST_VALUE else v[:_LONGEST_VALUE] + "..." for v in values[:_MOST_VALUES]]
    if len(values) > _MOST_VALUES:
        parts.append(f"{len(values) - _MOST_VALUES} more")
    return f"{path}: {'; '.join(parts)}" if parts else path
