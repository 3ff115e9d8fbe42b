"""`fedlink explain`: the evidence for and against the candidates of one entity."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, cast

import typer

from fedlink.api.options import EVERYDAY, HOW, WHAT, DedupeOptions, MatchOptions, Option, declared, part_of
from fedlink.cli import flags
from fedlink.cli.common import EXIT_INCOMPLETE, say, show_table, show_warnings
from fedlink.cli.progress import progress_bars
from fedlink.core.errors import SettingsError

if TYPE_CHECKING:
    from fedlink.api.linkset import Explanation, Linkset

_MOST_VALUES = 3
_LONGEST_VALUE = 80
# More entities of one name are listed, and not explained.
_MOST_EXPLAINED = 5


class _Options(MatchOptions, total=False):
    """Those of `match`, and those that only `dedupe` has."""

    source_classes: Annotated[
        Sequence[str],
        Option(
            WHAT, "Take this class. Repeatable without --target.", metavar="CLASS", flags=("--source-class",)
        ),
    ]
    attributes_only: Annotated[bool, Option(HOW, "Without --target: as for dedupe.", default=False)]


@flags.with_flags(_Options, without=["source_class"])
def command(
    options: _Options,
    entity: Annotated[str, typer.Argument(help="A row or entity of the source: its name, id or IRI.")],
    source: flags.Source,
    target: Annotated[
        list[str] | None,
        Option(
            EVERYDAY,
            "The target of the match. Repeatable. Leave it out to explain dedupe.",
            metavar="DATASET",
        ),
    ] = None,
    output: flags.LinkOutputs = None,
    table_output: flags.TableOutput = None,
    top: Annotated[int, typer.Option(min=1, help="How many candidates to show.")] = 5,
) -> None:
    """Show why a row or entity got its link or its duplicates, or got none.

    Give the options of the match or of dedupe: it is repeated from the cache, and writes no output.
    """
    from fedlink.api.entity_names import EntityNames
    from fedlink.api.runs import read_config

    prefixes = read_config(options).prefixes
    with progress_bars() as progress:
        options["progress"] = progress
        linksets = _matched(source, target, options) if target else _deduplicated(source, options)
    entities = EntityNames(linksets[0].run, prefixes).find(entity, _MOST_EXPLAINED)
    if len(entities) > 1:
        say(f"{len(entities)} entities are called {entity!r}. Each is explained.\n")
    for linkset in linksets:
        run = linkset.run
        job = f"{run.source.name} to {run.target.name}" if target else f"Duplicates within {run.source.name}"
        say(f"{job}, threshold {run.findings.threshold:.3g}")
        for iri in entities:
            show_explanation(linkset.explain(iri), top)
            say()
        show_warnings(run)
    if any(linkset.failures for linkset in linksets):
        raise typer.Exit(EXIT_INCOMPLETE)


def _matched(source: str, targets: list[str], options: _Options) -> list["Linkset"]:
    from fedlink.api.match import match_each

    if options.get("attributes_only"):
        raise SettingsError("--attributes-only is an option of dedupe.", "Leave out either it or --target.")
    # As in `match`, the last of a repeated flag counts.
    own = part_of(options, MatchOptions) | {
        "source_class": [None, *(options.get("source_classes") or ())][-1]
    }
    return list(match_each(source, targets, cast(MatchOptions, own)))


def _deduplicated(source: str, options: _Options) -> list["Linkset"]:
    from fedlink.api.dedupe import dedupe

    own, known = part_of(options, DedupeOptions), declared(MatchOptions)
    for name, value in options.items():
        option = known[name][1] if name in known else Option("", "")
        if value and name not in own and value != option.default:
            flag = option.flags[0] if option.flags else "--" + name.replace("_", "-")
            raise SettingsError(
                f"{flag} is an option of match, and no --target is given.",
                "Add the target of the match. Without one, duplicates are explained.",
            )
    return [dedupe(source, **own)]


def show_explanation(explanation: "Explanation", top: int) -> None:
    say(f"{explanation.label} <{explanation.entity}>".strip(), style="bold")
    say(explanation.summary)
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
