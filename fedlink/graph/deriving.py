"""What a graph takes from a table of edges: values, neighbours, names, qualifiers and traits."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from fedlink.core.arrays import Indices, is_among, lengths, pair_keys
from fedlink.core.terms import Iri, Path, is_literal, language_of, text_of
from fedlink.core.text import fold
from fedlink.datasets.coded import Coded
from fedlink.datasets.edge_table import EdgeTable
from fedlink.graph.graph import NAME_STEP, OWN_IDENTIFIER, QUALIFIER
from fedlink.graph.roles import axis_of, may_be_wkt_point, with_points
from fedlink.kinds.cell_part import Cut
from fedlink.kinds.parsers.identifiers import split_address
from fedlink.kinds.parsers.names import abbreviates, split_qualifiers
from fedlink.kinds.placeholders import PLACEHOLDERS
from fedlink.kinds.registry import cell_parts

_LONGEST_TRAIT = 40
_PARTS_OF_ANY_NAME = [kind for kind in cell_parts() if kind.is_read_from_any_name]


class Literals(NamedTuple):
    """The rows that hold literals, and the text of each."""

    table: EdgeTable
    texts: Coded


def split(table: EdgeTable) -> tuple[Literals, EdgeTable]:
    """The literals, and the neighbours."""
    holds_literal = table.values.test(is_literal)
    literals = table.where(holds_literal)
    return Literals(literals, literals.values.map(text_of)), table.where(~holds_literal)


def trimmed(literals: Literals) -> EdgeTable:
    texts = literals.texts.map(str.strip)
    return replace(literals.table, values=texts).where(texts.test(bool)).without_repeats()


def names(literals: Literals, rank_of: Callable[[Path], int]) -> EdgeTable:
    """The main name first, in English or no language if there is a choice."""
    table, texts = literals
    rank = table.paths.spread(map(rank_of, table.paths.used), np.int64)
    rows = np.flatnonzero(rank)
    rows = rows[texts[rows].test(str.strip)]
    rivals = np.flatnonzero(np.bincount(table.owner[rows])[table.owner[rows]] > 1)
    if len(several := rows[rivals]):
        is_foreign = table.values[several].test(lambda value: language_of(value) not in ("", "en"))
        rows[rivals] = several[
            np.lexsort((texts[several].ranks(), is_foreign, rank[several], table.owner[several]))
        ]
    return table.of_path(NAME_STEP, table.owner[rows], texts[rows]).without_repeats()


def joined_names(literals: Literals, paths: Sequence[Path]) -> EdgeTable:
    """The one name that several paths hold in parts, such as given name and surname."""
    table = trimmed(literals).only(paths)
    cells = [[own[path][0] for path in paths if path in own] for own in table.descriptions().values()]
    owners = np.flatnonzero(lengths(cells))
    return table.of_path(NAME_STEP, owners, Coded.of(" ".join(parts) for parts in cells if parts))


def parts_of_names(names: EdgeTable, of_persons: bool) -> tuple[list[EdgeTable], EdgeTable]:
    """The parts of each main name, such as its year or its life dates, and its qualifiers."""
    main = names.where(names.firsts)
    read = list(map(_parts_of_name, main.values.tolist()))
    parts = [
        _cells(main, f"({part})", [own.parts.get(part, ()) for own in read])
        for part in sorted({part for own in read for part in own.parts})
    ]
    # What follows the comma of a personal name is no qualifier.
    found = [_qualifiers(own.rest.replace(",", "") if of_persons else own.rest) for own in read]
    return parts, _cells(main, QUALIFIER, found)


def _qualifiers(name: str) -> list[str]:
    """The name's own acronym is none: it stands for the thing itself, and not for a neighbour."""
    base, found = split_qualifiers(name)
    return [one for one in found if not (one.isupper() and abbreviates(fold(one), fold(base)))]


def _parts_of_name(name: str) -> Cut:
    """The rest is what qualifiers are read from. It keeps a year, which may be a neighbour's name."""
    rest = kept = name
    parts: dict[str, Sequence[str]] = {}
    for kind in _PARTS_OF_ANY_NAME:
        if (cut := kind.cut(rest)) and cut.rest:
            rest, kept = cut.rest, kept if kind.is_a_qualifier_too else cut.rest
            parts |= cut.parts
    return Cut(kept, parts)


def _cells(rows: EdgeTable, path: Path, values: Collection[Collection[str]]) -> EdgeTable:
    return rows.of_path(path, np.repeat(rows.owner, lengths(values)), Coded.of(chain.from_iterable(values)))


def traits(
    texts: EdgeTable, nodes: EdgeTable, names: EdgeTable, qualifiers: EdgeTable, types: Collection[Path]
) -> EdgeTable:
    """Each entity's paths, classes and telling values, and the last word of its first qualifier."""
    held, near, qualified = (table.where(table.firsts) for table in (texts, nodes, qualifiers))
    return replace(held, values=held.paths).beside(
        replace(near, values=near.paths),
        nodes.only(types),
        _value_traits(held, names),
        replace(qualified, values=qualified.values.map(lambda qualifier: qualifier.split()[-1])),
    )


def _value_traits(firsts: EdgeTable, names: EdgeTable) -> EdgeTable:
    """A short value such as "heliport" is a class in all but name, and so is the size of a population."""
    codes = Coded.joined([firsts.values, names.values]).codes
    cells = pair_keys(np.concatenate([firsts.owner, names.owner]), codes)
    is_name = is_among(*np.split(cells, [len(firsts.owner)]))
    rows = firsts.where(~is_name | firsts.values.test(str.isdigit))
    rows = replace(rows, values=rows.values.map(_as_trait))
    rows = rows.where(rows.values.test(bool))
    return replace(rows, values=Coded.of(map("{} {}".format, rows.paths.tolist(), rows.values.tolist())))


def _as_trait(value: str) -> str:
    if value.isdigit():
        return f"{len(value)} digits"
    return value if value[0].isalpha() and len(value) < _LONGEST_TRAIT else ""


def with_identifiers(texts: EdgeTable, nodes: EdgeTable) -> tuple[EdgeTable, EdgeTable]:
    """IRIs of a registry are identifiers. Only within that registry are they neighbours too."""
    firsts = nodes.where(nodes.firsts)
    outward = np.flatnonzero(firsts.paths.test(lambda path: path[0] != "^"))
    registries = Coded.joined([nodes.entities, firsts.values[outward]]).map(_registry_of)
    if not (is_registered := registries.test(bool)).any():
        return texts, nodes
    own: Indices = np.flatnonzero(is_registered[: len(nodes)])
    is_foreign = np.zeros(len(firsts.owner), bool)
    theirs = slice(len(nodes), None)
    is_foreign[outward] = is_registered[theirs] & (
        registries.codes[theirs] != registries.codes[firsts.owner[outward]]
    )
    found = nodes.of_path(OWN_IDENTIFIER, own, nodes.entities[own]).beside(
        nodes.where(is_foreign[nodes.cell])
    )
    identifiers = replace(found, values=found.values.map(lambda iri: split_address(iri)[1]))
    return texts.overlaid(identifiers), nodes.where(~is_foreign[nodes.cell])


def _registry_of(iri: Iri) -> str:
    return split_address(iri)[0]


def finished(texts: EdgeTable) -> EdgeTable:
    """With positions as points, and without a first value that stands for "unknown"."""
    placed = texts.holders(texts.paths.test(axis_of) | texts.values.test(may_be_wkt_point))
    if placed.any():
        each = texts.of_those(placed).descriptions()
        texts = texts.updated(placed, {entity: with_points(own) for entity, own in each.items()})
    return texts.where(~(texts.firsts & texts.values.test(lambda value: value.lower() in PLACEHOLDERS)))
