"""Fit a gold standard to links that spell the same entities differently."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from urllib.parse import unquote

from fedlink.core.results import Link
from fedlink.core.terms import Iri
from fedlink.files.minting import MINTED
from fedlink.outputs.iris import is_absolute

_OF_A_FILE = re.compile(re.escape(MINTED) + "file/[^/]+/")


@dataclass(frozen=True)
class Spelling:
    """The differences to overlook."""

    ignore_case: bool = False
    swap: bool = False


@dataclass(frozen=True)
class FittedGold:
    """The gold in the links' own IRIs, and sentences on what was done or might be."""

    links: list[Link]
    notes: list[str]


def fit_gold(gold: Sequence[Link], found: Sequence[Link], spelling: Spelling) -> FittedGold:
    """Complete bare ids, overlook what `spelling` says, and tell of what else would fit better."""
    fitted = _fit(gold, found, spelling)
    pairs = {(link.source, link.target) for link in found}

    def agreement(attempt: FittedGold) -> int:
        return sum((link.source, link.target) in pairs for link in attempt.links)

    agreed = agreement(fitted)
    if not found or 2 * agreed > min(len(gold), len(pairs)):
        return fitted
    for better, advice in (
        (replace(spelling, ignore_case=True), "spells its IRIs in another letter case: add --ignore-case"),
        (replace(spelling, swap=not spelling.swap), "has its sides the other way round: " + _flip(spelling)),
        (
            Spelling(True, not spelling.swap),
            f"differs in case and direction: {_flip(spelling)} --ignore-case",
        ),
    ):
        if better != spelling and (count := agreement(_fit(gold, found, better))) > 2 * agreed:
            fitted.notes.append(f"The gold {advice}, and {count:,} pairs agree instead of {agreed:,}.")
            return fitted
    for side in ("source", "target"):
        ours, theirs = ({getattr(link, side) for link in links} for links in (found, fitted.links))
        if theirs and ours.isdisjoint(theirs):
            fitted.notes.append(
                f"The two files have no {side} in common: the gold has {min(theirs)}, the links {min(ours)}. "
                "Check that they name entities alike: a table's rows need the same ids and base IRI."
            )
    return fitted


def _flip(spelling: Spelling) -> str:
    return "drop --swap" if spelling.swap else "add --swap"


def _fit(gold: Sequence[Link], found: Sequence[Link], spelling: Spelling) -> FittedGold:
    sources, targets = [link.source for link in gold], [link.target for link in gold]
    if spelling.swap:
        sources, targets = targets, sources
    fold: Callable[[str], str] = str.casefold if spelling.ignore_case else str
    notes: list[str] = []
    sources = _fit_side(sources, {link.source for link in found}, fold, notes, "source")
    targets = _fit_side(targets, {link.target for link in found}, fold, notes, "target")
    return FittedGold([Link(*pair, 1.0) for pair in zip(sources, targets, strict=True)], notes)


def _fit_side(
    names: list[str], iris: set[Iri], fold: Callable[[str], str], notes: list[str], side: str
) -> list[Iri]:
    names = _under_new_stem(names, iris, notes)
    bare = {fold(name) for name in names if name not in iris and not is_absolute(name)}
    base = _likeliest_base(bare, iris, fold) if bare else ""
    if base:
        notes.append(f"The gold's {side}s are bare ids: they were read as following {base}")
    if not base and fold is str:
        return names
    spellings = defaultdict(set)
    for iri in iris:
        spellings[fold(iri)].add(iri)
        if base and iri.startswith(base):
            spellings[fold(unquote(iri[len(base) :]))].add(iri)

    def fitted(name: str) -> Iri:
        matches = spellings.get(fold(name), set())
        if len(matches) == 1:  # A name that could mean two entities means neither.
            return min(matches)
        return name if is_absolute(name) else base + name

    return [fitted(name) for name in names]


def _under_new_stem(names: list[str], iris: set[Iri], notes: list[str]) -> list[str]:
    """A table's rows are named after its file, which may have been renamed since the gold was made."""
    old, new = (
        {found[0] if (found := _OF_A_FILE.match(iri)) else "" for iri in side} for side in (names, iris)
    )
    if len(old) != 1 or len(new) != 1 or old == new or "" in old | new:
        return names
    notes.append(f"The gold names rows under {min(old)}: they were read as following {min(new)}")
    return [name.replace(min(old), min(new), 1) for name in names]


def _likeliest_base(ids: set[str], iris: set[Iri], fold: Callable[[str], str]) -> str:
    """The start that most often makes one of the IRIs out of one of the ids."""
    bases = Counter(
        iri[: cut.end()]
        for iri in iris
        for cut in re.finditer("[/#:=_-]", iri)
        if fold(unquote(iri[cut.end() :])) in ids
    )
    return min(bases, key=lambda base: (-bases[base], base), default="")
