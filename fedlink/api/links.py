"""Links as callers give them, in a file or in memory, and their scores against a gold standard."""

import logging
import os
from pathlib import Path

from fedlink.api.options import Links
from fedlink.core.results import Link
from fedlink.evaluation.gold import Spelling, fit_gold
from fedlink.evaluation.scores import Scores
from fedlink.evaluation.scores import evaluate as score
from fedlink.files.options import DEFAULTS, FileOptions
from fedlink.outputs.link_lists import listed_links
from fedlink.outputs.link_tables import Stated
from fedlink.outputs.reading import read_stated

_log = logging.getLogger(__name__)


def evaluate(links: Links, gold: Links, *, partial: bool = False, clusters: bool = False) -> Scores:
    """The precision, recall and F1 of links against those known to be right.

    With `partial`, only entities that the gold names are judged. With `clusters`, every pair within
    a connected group of links counts.
    """
    found = as_links(links)
    fitted = fit_gold(as_links(gold), found, Spelling())
    return score(found, fitted.links, partial=partial, clusters=clusters)


def as_stated(links: Links, files: FileOptions = DEFAULTS) -> Stated:
    """Only a file can also reject pairs."""
    return (
        read_stated(Path(links), files)
        if isinstance(links, str | os.PathLike)
        else Stated(listed_links(links))
    )


def as_seeds(seeds: Links | None, files: FileOptions = DEFAULTS) -> Stated:
    stated = as_stated(() if seeds is None else seeds, files)
    if isinstance(seeds, str | Path) and not (stated.links or stated.rejected):
        stated.notices.append(f"{seeds} holds no seed.")
    return stated


def as_links(links: Links) -> list[Link]:
    stated = as_stated(links)
    for notice in stated.notices:
        _log.warning("%s", notice)
    return stated.links
