"""Ordered grades as a user declares them: `low,medium,high`, or `Normal:1,ASCUS:3,CIN1:5`."""

import unicodedata
from collections.abc import Mapping

from fedlink.core.errors import SettingsError
from fedlink.core.terms import Path, short_path, steps, text_of
from fedlink.kinds.parsers.numbers import parse_number
from fedlink.labels.inputs import Inputs, some_of
from fedlink.methods.published.classifier.chains import Chains, Leaves, Scale, chains_of


def parse_scale(name: str, text: str) -> Scale:
    grades = [grade.strip().casefold() for grade in unicodedata.normalize("NFC", text).split(",")]
    parts = (grade.rpartition(":") for grade in grades)
    indexed = [(g.strip(), index) for g, _, end in parts if g and (index := parse_number(end)) is not None]
    scale = dict(indexed) or {grade: float(index) for index, grade in enumerate(grades)}
    if len(scale) < len(grades) or "" in scale or len(set(scale.values())) < 2:
        raise SettingsError(
            f"{text!r}, given for {name!r}, is not a scale of grades.",
            "Give --grades two or more different grades in order, as in size=small,medium,large, "
            "or each with its index, as in size=small:1,medium:2,large:5.",
        )
    return scale


def graded_chains(leaves: Mapping[Path, Leaves], scales: Mapping[str, Scale], inputs: Inputs) -> list[Chains]:
    """The chains of every path. A scale serves each path that ends in its property."""
    by_path = {path: scale for name, scale in scales.items() for path in _ending_in(name, leaves, inputs)}
    kinds = inputs.dataset.settings.kinds
    chains = {path: chains_of(path, its, kinds, by_path.get(path)) for path, its in leaves.items()}
    for path in by_path:
        if others := set(map(text_of, chains[path].symbols)):
            inputs.notices.append(
                f"{short_path(path)} has values that --grades does not list, "
                f"which are only equal or not: {some_of(others)}."
            )
    return list(chains.values())


def _ending_in(name: str, leaves: Mapping[Path, Leaves], inputs: Inputs) -> list[Path]:
    step = inputs.step_called(name, leaves, "--grades")
    if found := [path for path in leaves if steps(path)[-1] == step]:
        return found
    raise SettingsError(
        f"No evidence about these entities is under {name!r}.",
        "Give --grades a column or property other than the labels', and within --depth steps.",
    )
