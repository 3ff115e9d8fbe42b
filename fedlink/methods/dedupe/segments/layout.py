"""Who may be whose duplicate, over the whole job: Guo's record-level blocking (2010, section 6.2)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fedlink.candidates.blocking import distinct_pairs, equal_keys, near_texts
from fedlink.compare.persons import names_of_persons, parse_name
from fedlink.datasets.dataset import Dataset
from fedlink.graph.roles import naming_rank
from fedlink.progress import Progress
from fedlink.scale.survey import Relations, in_parts
from fedlink.terms import DIFFERENT_FROM, SAME_AS, Description, Iri, Path, is_literal, text_of

_LONGEST_TEXT = 120
_NEAREST = 3
_ALIKE = 0.6


@dataclass(frozen=True)
class Layout:
    """Pairs of places in the job, end to end. `different` are the pairs that the data keeps apart."""

    alike: list[int]
    related: list[int]
    different: list[tuple[Iri, Iri]]


def lay_out(dataset: Dataset, entities: Sequence[Iri], part_size: int, progress: Progress) -> Layout:
    relations = Relations(entities)
    numbers = relations.numbers
    names, records = [""] * len(entities), [""] * len(entities)
    kinds: dict[tuple[Path, Iri], list[int]] = defaultdict(list)
    same, different = [], []
    for part in in_parts(dataset, entities, part_size, progress):
        for iri, description in part.items():
            relations.add(place := numbers[iri], description)
            path, names[place], records[place] = _texts(description)
            kinds[path, min(description.get(dataset.settings.type_property, ()), default="")].append(place)
            same += [(place, numbers[other]) for other in description.get(SAME_AS, ()) if other in numbers]
            different += [(iri, other) for other in description.get(DIFFERENT_FROM, ())]
    progress("Finding potential duplicates", 0, None)
    keys = [""] * len(entities)
    for (path, type_), places in kinds.items():
        if path and names_of_persons([names[place] for place in places], path, type_):
            for place in places:
                keys[place] = parse_name(names[place]).key
    alike = [np.array(same, np.int64).reshape(-1, 2), equal_keys(keys, 1)]
    alike += [near_texts(names, _NEAREST, _ALIKE), near_texts(records, _NEAREST, _ALIKE)]
    edges = relations.graph().tocoo()
    related = distinct_pairs(np.column_stack([edges.row, edges.col]).astype(np.int64))
    return Layout(distinct_pairs(np.concatenate(alike)).ravel().tolist(), related.ravel().tolist(), different)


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
