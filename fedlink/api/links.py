"""Links as callers hold them: in a file, a graph, a linkset or a list of tuples."""

import logging
import math
import os
import reprlib
from collections.abc import Iterable, Mapping, Set
from pathlib import Path
from typing import Any

from fedlink.api.options import Links
from fedlink.errors import InputError
from fedlink.evaluation.scores import Scores
from fedlink.evaluation.scores import evaluate as score
from fedlink.outputs.link_tables import Stated
from fedlink.outputs.reading import read_stated
from fedlink.results import Link
from fedlink.terms import EXACT_MATCH, SAME_AS

_log = logging.getLogger(__name__)

_REMEDY = (
    "Give a file, a linkset, a graph, or a list of (source, target) or (source, target, confidence) tuples."
)


def evaluate(links: Links, gold: Links, *, partial: bool = False, clusters: bool = False) -> Scores:
    """The precision, recall and F1 of links against those known to be right.

    With `partial`, only entities that the gold names are judged. With `clusters`, every pair within
    a connected group of links counts.
    """
    return score(as_links(links), as_links(gold), partial=partial, clusters=clusters)


def as_stated(links: Links) -> Stated:
    """Only a file can also reject pairs."""
    return read_stated(Path(links)) if isinstance(links, str | os.PathLike) else Stated(_listed(links))


def as_links(links: Links) -> list[Link]:
    stated = as_stated(links)
    for notice in stated.notices:
        _log.warning("%s", notice)
    return stated.links


def _listed(links: object) -> list[Link]:
    """Nothing is dropped in silence but a graph's triples that state something else."""
    if not isinstance(links, Iterable):
        raise InputError(f"{reprlib.repr(links)} is not a collection of links.", _REMEDY)
    items = [item if isinstance(item, Link) else _as_tuple(item) for item in links]
    of_graph = any(isinstance(item, tuple) for item in items) and _is_graph(links, items)
    found = []
    for number, item in enumerate(items, 1):
        try:
            match item:
                case Link():
                    found.append(item)
                case (source, predicate, target, *_) if str(predicate) in (SAME_AS, EXACT_MATCH):
                    found.append(Link(_end(source), _end(target), 1.0))
                case _ if of_graph and _is_triple(item):
                    continue
                case (source, target):
                    found.append(Link(_end(source), _end(target), 1.0))
                case (source, target, confidence):
                    found.append(Link(_end(source), _end(target), _confidence(confidence)))
                case _:
                    raise ValueError("it is not a tuple of two or three values")
        except ValueError as error:
            raise InputError(f"Item {number}, {item!r:.200}, is not a link: {error}.", _REMEDY) from None
    return found


def _as_tuple(item: Any) -> Any:
    """A list, an array's row or a query's row as a tuple; anything else as it is."""
    is_row = isinstance(item, Iterable) and not isinstance(item, str | bytes | Mapping | Set)
    return tuple(item) if is_row else item


def _is_graph(links: object, items: Iterable[Any]) -> bool:
    """Also true of a list of a graph's triples. Those that all end in a number are scored pairs."""
    import rdflib

    return isinstance(links, rdflib.Graph) or any(
        _is_triple(item) and _number(item[2]) is None for item in items
    )


def _is_triple(item: object) -> bool:
    from rdflib.term import Node

    # An rdflib.Dataset adds the name of the graph.
    return isinstance(item, tuple) and len(item) in (3, 4) and all(isinstance(x, Node) for x in item[:3])


def _end(value: object) -> str:
    # A table's empty cell is None or NaN.
    if value is None or isinstance(value, float | bytes | tuple | list | Link) or not str(value).strip():
        raise ValueError(f"{reprlib.repr(value)} names no entity")
    return str(value)


def _confidence(value: object) -> float:
    if (number := _number(value)) is None:
        raise ValueError(f"the confidence {reprlib.repr(value)} is not a number")
    return number


def _number(value: object) -> float | None:
    # By its text, so that True and False, which would mark a verdict, are no numbers.
    try:
        number = float(str(value))
    except ValueError:
        return None
    return number if math.isfinite(number) else None
