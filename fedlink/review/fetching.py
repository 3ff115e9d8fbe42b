"""The values that a target has for some of its entities: what `--fetch` adds to a sheet."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from urllib.parse import unquote

from fedlink.config import Config
from fedlink.core.errors import SettingsError
from fedlink.core.terms import (
    LABEL,
    TYPE,
    Description,
    Iri,
    Path,
    Term,
    is_blank,
    is_iri,
    is_literal,
    steps,
)
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.following import Ends
from fedlink.datasets.label_nodes import LABELS
from fedlink.datasets.labelling import best_label, label_properties, labels_of
from fedlink.datasets.noise import Noise
from fedlink.datasets.properties import Properties, UnknownProperty
from fedlink.datasets.tables import TableDataset
from fedlink.datasets.typed_paths import TypedStep, typed_steps
from fedlink.files.options import DEFAULTS, FileOptions
from fedlink.graph.roles import naming_rank
from fedlink.review.fetched_cells import Cells, column_called
from fedlink.review.fetched_values import Value, bare_id, listed, literal_value
from fedlink.review.summaries import Summaries, describes

__all__ = [
    "Fetcher",
    "UnknownProperty",
    "Value",
    "Wanted",
    "check_spelling",
    "entity_names",
    "title_of",
]

_FLAG = "--fetch"


@dataclass(frozen=True)
class Wanted:
    """`name` is as the user gave it, and `title` is a short word for a column's header."""

    name: str
    title: str
    # Empty for the entity itself.
    path: Path
    # Whether entities are given by their bare identifiers, and not by their names.
    gives_ids: bool = False


def check_spelling(name: str, config: Config) -> None:
    """Raises a SettingsError if the name can be no property of any graph. Sends nothing."""
    for step in typed_steps(name):
        if not step.is_word:
            step.iri(config)


def title_of(name: str) -> str:
    """The last part of each step, such as `birthPlace_country`. A step backwards ends in `_of`."""

    def title(step: TypedStep) -> str:
        part = step.text if step.is_word else unquote(re.split("[/#:]", step.text.strip("<>/#"))[-1])
        return part + "_of" * step.is_backward

    try:
        words = "_".join(map(title, typed_steps(name)))
    except SettingsError:
        # A table's header may be any text.
        words = name
    return "_".join(re.sub(r"[\s!-,./:-@\[-`{-~\x00-\x1f]+", " ", words).split()).strip("-") or "value"


class Fetcher:
    """`cls` is the class of the entities, if known. `files` says how a target that is a table was read."""

    def __init__(
        self, target: Dataset, config: Config, cls: Iri | None, files: FileOptions = DEFAULTS
    ) -> None:
        self._target = target
        self._properties = Properties(target, config, cls, _FLAG, checks_iris=True)
        self._cells = Cells(target, files) if isinstance(target, TableDataset) else None

    def resolve(self, name: str) -> Wanted:
        """Raises UnknownProperty, with close matches, if the target has no such property or several."""
        title = title_of(name)
        if _is_id(name):
            return Wanted(name, title, "", gives_ids=True)
        if isinstance(self._target, TableDataset):
            return Wanted(name, title, column_called(self._target, name, _FLAG))
        *before, last = typed_steps(name)
        if before and _is_id(last.text) and not last.is_backward:
            return Wanted(name, title, self._properties.path_of(before), gives_ids=True)
        return Wanted(name, title, self._properties.path_called(name))

    def values(self, wanted: Wanted, entities: Collection[Iri]) -> dict[Iri, list[Value]]:
        """An entity that could not be fetched is absent, and is in `target.endpoint.failures`."""
        if self._cells:
            return self._cells.of(wanted.path, entities) if wanted.path else self._cells.ids(entities)
        if not wanted.path:
            return {entity: [Value(bare_id(entity))] for entity in sorted(entities)}
        found = _ends_of(self._target, entities, wanted.path)
        mentioned = {entity: _entities_in(ends) for entity, ends in sorted(found.items())}
        everything = set().union(*mentioned.values())
        names = (
            {iri: bare_id(iri) for iri in everything}
            if wanted.gives_ids
            else entity_names(self._target, everything)
        )
        failures, values = self._target.endpoint.failures, {}
        for entity, iris in mentioned.items():
            # Its IRI would pass for the name of an entity that has none.
            if unnamed := [iri for iri in iris if iri in failures and names[iri] == iri]:
                failures.setdefault(entity, failures[min(unnamed)])
            else:
                values[entity] = self._listed(found[entity], names)
        return values

    def _listed(self, ends: Ends, names: Mapping[Iri, str]) -> list[Value]:
        values = [_value(term, names) for term in ends.terms]
        values += [Value(self._blank_in_words(node, names)) for node in ends.blanks]
        return listed(values, ends.has_too_many)

    def _blank_in_words(self, node: Description, names: Mapping[Iri, str]) -> str:
        """Its name, or else its values in the order of their properties, as an address might be written."""
        own_names = (value for path in node if naming_rank(path) == 0 for value in node[path])
        if name := best_label(own_names, self._target.settings.languages):
            return name
        terms = [term for path in sorted(node.keys() - {TYPE}) for term in sorted(node[path])]
        texts = [_value(term, names).text for term in terms if not is_blank(term)]
        return ", ".join(texts + ["…"] * any(map(is_blank, terms)))


def _ends_of(target: Dataset, entities: Collection[Iri], path: Path) -> dict[Iri, Ends]:
    """Texts in other languages than the user's are given only where an entity has none in those.

    Names and descriptions are never given in others: a wiki has them in hundreds.
    """
    last = steps(path)[-1]
    is_translated = describes(last) or last in (LABEL, *LABELS, *target.settings.label_properties)
    found, noise = target.follow(entities, path, any_language=not is_translated), Noise(target.settings)
    for ends in found.values():
        ends.terms = set(filter(noise.allows_value, ends.terms)) or ends.terms
    return found


def entity_names(target: Dataset, entities: Collection[Iri]) -> dict[Iri, str]:
    """By their labels, else by any other name, else by a label in another language, else by their IRIs."""
    names = labels_of(target, entities)
    names |= Summaries(target, cached_only=False).names(sorted(set(entities) - names.keys()))
    if target.settings.languages:
        label = label_properties(target)[0]
        for entity, ends in target.follow(set(entities) - names.keys(), label, any_language=True).items():
            names[entity] = best_label(ends.terms, ())
    return {entity: names.get(entity) or entity for entity in entities}


def _is_id(name: str) -> bool:
    return name.strip().casefold() == "id"


def _entities_in(ends: Ends) -> set[Iri]:
    in_blanks = (term for node in ends.blanks for path in node.keys() - {TYPE} for term in node[path])
    return set(filter(is_iri, (*ends.terms, *in_blanks)))


def _value(term: Term, names: Mapping[Iri, str]) -> Value:
    return literal_value(term) if is_literal(term) else Value(names[term])
