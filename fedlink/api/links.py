"""Links as callers hold them: in a file, a graph, a linkset or a list of pairs."""

import os
from pathlib import Path

from fedlink.api.options import Links
from fedlink.evaluation.scores import Scores
from fedlink.evaluation.scores import evaluate as score
from fedlink.outputs.reading import read_links
from fedlink.results import Link
from fedlink.terms import EXACT_MATCH, SAME_AS


def evaluate(links: Links, gold: Links, *, partial: bool = False, clusters: bool = False) -> Scores:
    """The precision, recall and F1 of links against those known to be right.

    With `partial`, only entities that the gold names are judged. With `clusters`, every pair within
    a connected group of links counts.
    """
    return score(as_links(links), as_links(gold), partial=partial, clusters=clusters)


def as_links(links: Links) -> list[Link]:
    if isinstance(links, str | os.PathLike):
        return read_links(Path(links))
    found = []
    for item in links:
        if isinstance(item, Link):
            found.append(item)
        elif len(item) == 2 or str(item[1]) in (SAME_AS, EXACT_MATCH):  # a pair, or a graph's triple
            found.append(Link(str(item[0]), str(item[-1]), 1.0))
    return found
