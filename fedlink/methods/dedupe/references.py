"""Descriptions turned into references: what is compared, who is a neighbour, who must stay apart."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from statistics import median

from fedlink.methods.dedupe.persons import names_of_persons
from fedlink.terms import (
    DIFFERENT_FROM,
    SAME_AS,
    TYPE,
    Description,
    Iri,
    Path,
    inverse,
    is_iri,
    is_literal,
    join,
    local_name,
    steps,
    text_of,
)

# More neighbours than this along one path make a hub, which says little about any of them.
MOST_NEIGHBOURS = 50

NAMING = re.compile(r"(?i)(label|name|title)$")
_NAMES_AN_AUTHOR = re.compile(r"(?i)((author|creator|maker|writer|inventor)s?|writtenby|authoredby|^P50)$")
_NAMES_A_WORK = re.compile(r"(?i)((author|creator)_?of|^made|^wrote|^authored)$")
_LATITUDE = re.compile(r"(?i)[/#]lat(itude)?$")
_LONGITUDE = re.compile(r"(?i)[/#](longitude|long?|lng)$")
_PLACEHOLDERS = frozenset({"", "-", "--", "?", "n/a", "null", "none", "unknown"})
_OWNERS_OF_A_PART = 1.2


@dataclass(frozen=True, slots=True)
class Reference:
    """One mention of an entity. Only references of one `type` are compared.

    Two references that share an item of `apart` never end in one cluster.
    """

    iri: Iri
    type: str
    values: Mapping[Path, tuple[str, ...]]
    neighbours: Mapping[Path, tuple[Iri, ...]] = field(default_factory=dict)
    apart: frozenset[str] = frozenset()

    @property
    def label(self) -> str:
        paths = sorted(self.values, key=lambda path: (" " in path, not NAMING.search(path), path))
        return self.values[paths[0]][0] if paths else ""


@lru_cache(maxsize=4096)
def is_relation(path: Path, type_property: Iri = TYPE) -> bool:
    return steps(path)[-1].lstrip("^") not in (type_property, TYPE, SAME_AS, DIFFERENT_FROM)


def backwards(path: Path) -> Path:
    return join(*map(inverse, reversed(steps(path))))


def stated_pairs(descriptions: Mapping[Iri, Description], predicate: Iri) -> set[tuple[Iri, Iri]]:
    return {
        (min(iri, other), max(iri, other))
        for iri, description in descriptions.items()
        for other in (*description.get(predicate, ()), *description.get(inverse(predicate), ()))
        if other != iri and other in descriptions
    }


def build_references(
    descriptions: Mapping[Iri, Description],
    types: Mapping[Iri, str],
    different: Collection[tuple[Iri, Iri]] = (),
    type_property: Iri = TYPE,
) -> list[Reference]:
    """One reference for each description, sorted by IRI."""
    literals = {iri: _literals(description, type_property) for iri, description in descriptions.items()}
    edges = _edges(descriptions, type_property)
    apart: dict[Iri, set[str]] = defaultdict(set)
    for pair in {*different, *stated_pairs(descriptions, DIFFERENT_FROM)}:
        for iri in pair:
            apart[iri].add(" ".join(sorted(pair)))
    members: dict[str, list[Iri]] = defaultdict(list)
    for iri in sorted(descriptions):
        members[types[iri]].append(iri)
    references = []
    for type_, iris in members.items():
        borrowed = _borrowed_paths(type_, iris, edges, literals)
        for iri in iris:
            values = dict(literals[iri])
            neighbours: _Values = {}
            for path, others in edges[iri].items():
                if _leads_to_a_work(path):
                    apart[iri].update(f"{path} {work}" for work in others)
                if len(others) > MOST_NEIGHBOURS:
                    continue
                if path in borrowed:
                    values |= _borrow(path, others, borrowed[path], literals)
                else:
                    neighbours |= _relations(iri, path, others, edges)
            references.append(Reference(iri, type_, values, neighbours, frozenset(apart[iri])))
    return sorted(references, key=lambda reference: reference.iri)


def worth_resolving(references: Sequence[Reference], entities: Collection[Iri]) -> list[Reference]:
    """The entities, and the neighbours whose own duplicates can tell something about them."""
    near = {
        iri for one in references if one.iri in entities for group in one.neighbours.values() for iri in group
    }
    return [reference for reference in references if reference.iri in entities or reference.iri in near]


_Values = dict[Path, tuple[str, ...]]


def _literals(description: Description, type_property: Iri) -> _Values:
    found = {}
    for path, terms in description.items():
        texts = {text_of(term).strip() for term in terms if is_literal(term)}
        kept = sorted(text for text in texts if text.lower() not in _PLACEHOLDERS)
        if kept and is_relation(path, type_property):
            found[path] = tuple(kept)
    latitude, longitude = (next(filter(axis.search, found), None) for axis in (_LATITUDE, _LONGITUDE))
    if latitude and longitude:
        found[latitude] = (f"POINT({found.pop(longitude)[0]} {found[latitude][0]})",)
    return found


def _edges(descriptions: Mapping[Iri, Description], type_property: Iri) -> dict[Iri, _Values]:
    """Every edge from both of its ends, although only one end may have been asked."""
    edges: dict[Iri, dict[Path, set[Iri]]] = defaultdict(lambda: defaultdict(set))
    for iri, description in descriptions.items():
        for path, terms in description.items():
            if is_relation(path, type_property):
                back = backwards(path)
                for other in filter(is_iri, terms):
                    edges[iri][path].add(other)
                    edges[other][back].add(iri)
    return {
        iri: {path: tuple(sorted(others)) for path, others in sorted(edges[iri].items())}
        for iri in {*edges, *descriptions}
    }


def _leads_to_a_work(path: Path) -> bool:
    name = local_name(steps(path)[-1])
    return bool((_NAMES_AN_AUTHOR if path.startswith("^") else _NAMES_A_WORK).search(name))


def _relations(iri: Iri, path: Path, others: Sequence[Iri], edges: Mapping[Iri, _Values]) -> _Values:
    """The neighbours, and whoever else is on their hyper-edge, such as co-authors."""
    back = backwards(path)
    groups = (edges[other][back] for other in others)
    fellows = {fellow for group in groups if len(group) <= MOST_NEIGHBOURS for fellow in group} - {iri}
    return {path: tuple(others)} | ({join(path, back): tuple(sorted(fellows))} if fellows else {})


def _borrowed_paths(
    type_: str, iris: Sequence[Iri], edges: Mapping[Iri, _Values], literals: Mapping[Iri, _Values]
) -> dict[Path, list[Path]]:
    """The relations that describe an entity as an attribute does, with the literals that they lend.

    A part, such as an address, lends all of them, and a shared neighbour its name. What a person
    shares with others is the setting of one mention, and remains a relation.
    """
    reached: dict[Path, list[Iri]] = defaultdict(list)
    for iri in iris:
        for path, others in edges[iri].items():
            if not path.startswith("^") and not _leads_to_a_work(path):
                reached[path] += others
    own = _columns(literals[iri] for iri in iris)
    person = any(names_of_persons(texts, path, type_) for path, texts in own.items())
    borrowed = {}
    for path, neighbours in reached.items():
        distinct = sorted(set(neighbours))
        columns = _columns(literals.get(other, {}) for other in distinct)
        if len(neighbours) <= _OWNERS_OF_A_PART * len(distinct):
            borrowed[path] = sorted(columns)
        elif not person:
            borrowed[path] = [_naming_path(columns)] if columns else []
    return borrowed


def _columns(records: Iterable[_Values]) -> dict[Path, list[str]]:
    columns: dict[Path, list[str]] = defaultdict(list)
    for record in records:
        for path, texts in record.items():
            columns[path].append(texts[0])
    return columns


def _naming_path(columns: Mapping[Path, Sequence[str]]) -> Path:
    def merit(path: Path) -> tuple[bool, bool, int]:
        texts = columns[path]
        return bool(NAMING.search(path)), median(map(len, texts)) < 200, len(Counter(texts))

    return max(sorted(columns), key=merit)


def _borrow(
    path: Path, others: Sequence[Iri], lent: Sequence[Path], literals: Mapping[Iri, _Values]
) -> _Values:
    if not lent:
        return {path: tuple(f"<{other}>" for other in others)}
    columns = _columns(literals.get(other, {}) for other in others)
    return {join(path, step): ("; ".join(sorted(columns[step])),) for step in lent if step in columns}
