"""Who may be whose duplicate, over the whole job: Guo's record-level blocking (2010, section 6.2)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from fedlink.candidates.blocking import distinct_pairs, equal_keys, near_texts
from fedlink.core.arrays import Indices
from fedlink.core.progress import Progress
from fedlink.core.terms import DIFFERENT_FROM, SAME_AS, Description, Iri, Path, Term, is_literal, text_of
from fedlink.graph.roles import naming_rank
from fedlink.kinds.parsers.persons import names_of_persons, parse_name
from fedlink.scale.lazy import place_of
from fedlink.scale.runner import Runner
from fedlink.scale.survey import survey

_LONGEST_TEXT = 120
_NEAREST = 3
_ALIKE = 0.6


@dataclass(frozen=True)
class Layout:
    """Pairs of places in the job, end to end. `different` are the pairs that the data keeps apart."""

    alike: list[int]
    related: list[int]
    different: list[tuple[Iri, Iri]]


class _Note(NamedTuple):
    """`kind` is the path of an entity's name, and its class. `same` and `different` are as stated."""

    kind: tuple[Path, Iri]
    name: str
    record: str
    same: tuple[Term, ...]
    different: tuple[Term, ...]


def lay_out(runner: Runner, type_property: Iri, entities: Sequence[Iri], progress: Progress) -> Layout:
    graph, notes = survey(runner, entities, partial(_note, type_property), progress)
    names, records, same = [], [], []
    kinds: dict[tuple[Path, Iri], list[int]] = defaultdict(list)
    different: list[tuple[Iri, Iri]] = []
    for place, note in enumerate(notes):
        names.append(note.name)
        records.append(note.record)
        kinds[note.kind].append(place)
        same += [(place, other) for iri in note.same if (other := place_of(entities, iri)) is not None]
        different += [(entities[place], other) for other in note.different]
    progress("Finding potential duplicates", 0, None)
    alike = [np.array(same, np.int64).reshape(-1, 2), runner.one(_same_persons, (names, kinds))]
    alike += [runner.one(_near, texts) for texts in (names, records)]
    edges = graph.tocoo()
    related = distinct_pairs(np.column_stack([edges.row, edges.col]).astype(np.int64))
    return Layout(distinct_pairs(np.concatenate(alike)).ravel().tolist(), related.ravel().tolist(), different)


def _same_persons(_: object, task: tuple[Sequence[str], Mapping[tuple[Path, Iri], Sequence[int]]]) -> Indices:
    names, kinds = task
    keys = [""] * len(names)
    for (path, type_), places in kinds.items():
        if path and names_of_persons([names[place] for place in places], path, type_):
            for place in places:
                keys[place] = parse_name(names[place]).key
    return equal_keys(keys, 1)


def _near(_: object, texts: Sequence[str]) -> Indices:
    return near_texts(texts, _NEAREST, _ALIKE)


def _note(type_property: Iri, description: Description) -> _Note:
    path, name, record = _texts(description)
    kind = path, min(description.get(type_property, ()), default="")
    return _Note(kind, name, record, description.get(SAME_AS, ()), description.get(DIFFERENT_FROM, ()))


def _texts(description: Description) -> tuple[Path, str, str]:
    """The path of an entity's name, the name, and all its values as one text, with the name first."""
    found = [(path, text_of(values[0])) for path, values in description.items() if is_literal(values[0])]
    named = [(path, text) for path, text in found if naming_rank(path) is not None]
    record = " ".join(dict.fromkeys(text[:_LONGEST_TEXT] for _, text in named + found))
    return (
        named[0][0] if named else "",
        " ".join(text for _, text in named)[:_LONGEST_TEXT],
        record[:_LONGEST_TEXT],
    )
