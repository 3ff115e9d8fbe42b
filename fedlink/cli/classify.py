"""`fedlink classify`: label entities by the labelled ones that are most like them."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fedlink.api.options import ClassifyOptions, named_paths
from fedlink.cli import common, flags
from fedlink.cli.progress import progress_bars

if TYPE_CHECKING:
    from fedlink.api.classify import Classification


@flags.with_flags(ClassifyOptions, panels=flags.SHARED_PANELS)
def command(
    options: ClassifyOptions,
    source: flags.Source,
    output: Annotated[
        list[Path] | None,
        flags.outputs("A .csv or .tsv file.", "SOURCE.classified.csv; none with --folds"),
    ] = None,
) -> None:
    """Label entities by the labelled ones that are most like them."""
    from fedlink.api.classify import check_label_outputs, classify
    from fedlink.api.paths import short_names

    outputs = output or ([] if options.get("folds") else [Path(f"{short_names([source])[0]}.classified.csv")])
    check_label_outputs(outputs, [source, *named_paths(options, ClassifyOptions)])
    with progress_bars() as progress:
        options["progress"] = progress
        found = classify(source, **options)
    for path in outputs:
        found.write(path)
    _show(found, outputs)
    for notice in found.notices:
        common.warn(f"Note: {notice}")
    common.show_failures(found.failures)
    if found.failures:
        raise typer.Exit(common.EXIT_INCOMPLETE)


def _show(found: "Classification", written: Sequence[Path]) -> None:
    undecided = sum(prediction.label is None for prediction in found)
    facts = {
        "Examples": f"{len(found.labelled):,}, with {len(set(found.labelled.values())):,} labels",
        "Labelled": f"{len(found) - undecided:,}" * bool(written),
        "Undecided": f"{undecided:,}, which are like no example" * bool(undecided and written),
        "Wrote": ", ".join(map(str, written)),
        "Accuracy": f"{found.validation.accuracy:.3f}" if found.validation else "",
    }
    common.say(found.name, style="bold")
    for name, value in facts.items():
        if value:
            common.say(f"  {name:<12}{value}")
    if found.validation:
        common.say()
        common.show_table(
            ["Label", "Examples", "Sensitivity", "Specificity"],
            (
                [label, f"{scores.entities:,}", f"{scores.sensitivity:.3f}", f"{scores.specificity:.3f}"]
                for label, scores in found.validation.labels.items()
            ),
        )
