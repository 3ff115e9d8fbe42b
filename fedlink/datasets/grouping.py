"""Answers as a table of edges. Each distinct path and value is judged once, and no loop runs over rows."""

from collections.abc import Callable, Collection, Mapping
from itertools import chain
from operator import itemgetter

import numpy as np

from fedlink.core.arrays import Numbering, lengths, numbered
from fedlink.core.terms import Description, Iri, Path, Term, is_blank
from fedlink.datasets.coded import Coded
from fedlink.datasets.edge_table import EdgeTable
from fedlink.datasets.reader import FullPart, FullRow


def tabled(answers: FullPart, path_of: Callable[[FullRow], Path], terms: Numbering) -> EdgeTable:
    """Each entity's rows are sorted, and a row is some predicates and a value."""
    each = [rows or () for rows in answers.values()]
    rows = list(chain.from_iterable(each))
    if rows and len(rows[0]) == 2:
        predicates, places = numbered(map(itemgetter(0), rows))
        paths = [path_of((predicate,)) for predicate in predicates]
    else:
        chains, places = numbered(tuple(row[:-1]) for row in rows)
        paths = list(map(path_of, chains))
    return EdgeTable(
        Coded.of(answers, terms),
        np.repeat(np.arange(len(each)), lengths(each)),
        Coded.of(paths, terms)[places],
        Coded.of(map(itemgetter(-1), rows), terms),
    )


def wanted(table: EdgeTable, allows: Callable[[Term], bool]) -> tuple[EdgeTable, list[Iri]]:
    """Without empty paths, blank nodes and values not allowed; and the entities that had a blank node."""
    has_path, blank = table.paths.test(bool), table.values.test(is_blank)
    with_blanks = table.entities[table.holders(has_path & blank)].tolist()
    return table.where(has_path & ~blank & table.values.test(allows)), sorted(with_blanks)


def extended(table: EdgeTable, more: Mapping[Iri, Mapping[Path, Collection[Term]]]) -> EdgeTable:
    """With more values for some of its entities."""
    if not more:
        return table
    chosen = table.entities.test(more.__contains__)
    descriptions = table.of_those(chosen).descriptions()
    return table.updated(chosen, {entity: merged(own, more[entity]) for entity, own in descriptions.items()})


def merged(description: Description, more: Mapping[Path, Collection[Term]]) -> Description:
    """Paths and values stay in order."""
    grown = {
        path: tuple(sorted({*description.get(path, ()), *values})) for path, values in more.items() if values
    }
    return dict(sorted((description | grown).items()))
