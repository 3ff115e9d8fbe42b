"""Links as programs hold them: in a graph, a linkset or a list of tuples."""

import math
import reprlib
from collections.abc import Iterable, Mapping, Set
from typing import Any

from fedlink.core.errors import InputError
from fedlink.core.results import Link
from fedlink.core.terms import EXACT_MATCH, SAME_AS
from fedlink.files.relations import KNOWN
from fedlink.outputs.link_tables import Stated
from fedlink.outputs.predicates import other_links

_REMEDY = (
    "Give a file, a linkset, a graph, or a list of (source, target) or (source, target, confidence) tuples."
)


def listed_links(links: object) -> list[Link]:
    return listed(links).links


def listed(links: object) -> Stated:
    """Nothing is dropped in silence but a graph's triples that state something else."""
    if not isinstance(links, Iterable):
        raise InputError(f"{reprlib.repr(links)} is not a collection of links.", _REMEDY)
    items = [item if isinstance(item, Link) else _as_tuple(item) for item in links]
    of_graph = any(isinstance(item, tuple) for item in items) and _is_graph(links, items)
    found, triples = [], []
    for number, item in enumerate(items, 1):
        try:
            match item:
                case Link():
                    found.append(item)
                case (source, predicate, target, *_) if str(predicate) in (SAME_AS, EXACT_MATCH):
                    found.append(Link(_end(source), _end(target), 1.0, predicate=str(predicate)))
                case (source, predicate, target, *_) if of_graph and _is_triple(item):
                    if _are_iris(source, target):
                        triples.append((str(source), str(predicate), str(target)))
                case (source, predicate, target) if str(predicate) in KNOWN:
                    found.append(Link(_end(source), _end(target), 1.0, predicate=str(predicate)))
                case (source, target):
                    found.append(Link(_end(source), _end(target), 1.0))
                case (source, target, confidence):
                    found.append(Link(_end(source), _end(target), _confidence(confidence)))
                case _:
                    raise ValueError("it is not a tuple of two or three values")
        except ValueError as error:
            raise InputError(f"Item {number}, {item!r:.200}, is not a link: {error}.", _REMEDY) from None
    return Stated(found, others=other_links(triples, found)).by_predicate()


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


def _are_iris(*nodes: object) -> bool:
    from rdflib import URIRef

    return all(isinstance(node, URIRef) for node in nodes)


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
