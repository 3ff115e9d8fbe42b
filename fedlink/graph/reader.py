"""Reads entities' neighbourhoods from a dataset into a graph, one depth at a time."""

import hashlib
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from fedlink.compare.dates import split_life_dates
from fedlink.compare.identifiers import split_address
from fedlink.compare.kinds import PLACEHOLDERS
from fedlink.compare.names import split_qualifiers
from fedlink.datasets.dataset import Dataset
from fedlink.graph.graph import BORN, DIED, IDENTIFIER, QUALIFIER, Graph
from fedlink.graph.roles import naming_rank, with_points
from fedlink.terms import TYPE, Description, Iri, Path, is_literal, join, language_of, steps, text_of

_MOST_NEIGHBOURS_OF_A_PATH = 25
_MOST_CONNECTORS_OF_A_PATH = 8
_LONGEST_TRAIT = 40


class Reader:
    """`naming` lists properties that serve as names whatever they are called; `hidden` ones are not read."""

    def __init__(
        self,
        dataset: Dataset,
        naming: Sequence[Iri] = (),
        hidden: Collection[Iri] = (),
        of_persons: bool = False,
    ) -> None:
        self.dataset = dataset
        self.graph = Graph(dataset.settings.kinds)
        self._of_persons = of_persons
        self.naming = list(naming)
        self._hidden = {*hidden, *("^" + predicate for predicate in hidden)}
        self._types = {TYPE, dataset.settings.type_property, QUALIFIER}
        self.deepened: set[int] = set()

    def read(self, iris: Iterable[Iri], incoming: bool = True) -> Mapping[Iri, Description]:
        """Depth 1, for those that lack it, whose descriptions are returned. Undescribed ones are left out."""
        graph = self.graph
        wanted = sorted({iri for iri in set(iris) if graph.numbers.get(iri) not in graph.texts})
        described = self.dataset.describe(wanted, incoming=incoming)
        for iri in wanted:
            if not (description := described.get(iri)):
                continue
            entity = graph.number(iri)
            texts, nodes = self._split(description)
            graph.names[entity] = names = self._names(description)
            classes = [node for path in sorted(self._types) for node in nodes.get(path, ())]
            traits = [*texts, *nodes, *classes, *_value_traits(texts, names)]
            name, born, died = split_life_dates(names[0] if names else "")
            texts |= {path: (year,) for path, year in ((BORN, born), (DIED, died)) if year}
            texts |= _identifiers(iri, nodes)
            # What follows the comma of a personal name is no qualifier.
            if qualifiers := split_qualifiers(name.replace(",", "") if self._of_persons else name)[1]:
                nodes[QUALIFIER] = [f"{QUALIFIER} {qualifier}" for qualifier in qualifiers]
                for node, qualifier in zip(nodes[QUALIFIER], qualifiers, strict=True):
                    graph.names[graph.number(node)] = (qualifier,)
                traits.append(qualifiers[0].split()[-1])
            graph.add(entity, _known(with_points(texts)), nodes)
            graph.set_traits(entity, traits)
        return described

    def deepen(self, entities: Iterable[int]) -> list[int]:
        """Depth 2, for those of these entities that lack it, which are returned.

        A neighbour with a name is known by that. One without, such as an address or an event,
        only connects: its values and neighbours count as the entity's own.
        """
        graph = self.graph
        fresh = sorted(set(entities) - self.deepened)
        self.deepened.update(fresh)
        near = {
            entity: {
                path: nodes[:_MOST_NEIGHBOURS_OF_A_PATH]
                for path, nodes in graph.neighbours[entity].items()
                if path not in self._types
            }
            for entity in fresh
        }
        connectors = self._name(node for paths in near.values() for nodes in paths.values() for node in nodes)
        farther: list[int] = []
        for entity, paths in near.items():
            beyond: dict[Path, tuple[str, ...]] = {}
            for path, nodes in paths.items():
                for node in [node for node in nodes if node in connectors][:_MOST_CONNECTORS_OF_A_PATH]:
                    for step, values in connectors[node].items():
                        if step not in self._types and step not in self._hidden:
                            beyond[join(path, step)] = beyond.get(join(path, step), ()) + values
            if beyond:
                texts, iris = self._split(beyond)
                graph.add(entity, _known(with_points(texts)), iris)
                farther += [
                    node
                    for path in iris
                    for node in graph.neighbours[entity][path][:_MOST_CONNECTORS_OF_A_PATH]
                ]
        self._name(farther)
        return fresh

    def _name(self, nodes: Iterable[int]) -> Mapping[int, Description]:
        """Fetch the names of these nodes, and return the descriptions of those that have none."""
        graph = self.graph
        nameless = {graph.iris[node]: node for node in sorted(set(nodes)) if not graph.names.get(node)}
        if self.naming and naming_rank(self.naming[0]) is not None:
            for iri, values in self.dataset.values(list(nameless), self.naming[0]).items():
                if names := self._names({self.naming[0]: values}):
                    graph.names[nameless.pop(iri)] = names
        found = {}
        for iri, description in self.dataset.describe(list(nameless), incoming=False).items():
            graph.names[nameless[iri]] = names = self._names(description)
            if not names:
                found[nameless[iri]] = {p: values for p, values in description.items() if p[0] != "^"}
        return found

    def _names(self, description: Description) -> tuple[str, ...]:
        """The main name first, in English or no language if there is a choice."""
        ranked = [
            (rank, path not in self.naming, language_of(value) not in ("", "en"), text_of(value))
            for path, values in description.items()
            if (rank := 3 if naming_rank(path) is None and path in self.naming else naming_rank(path))
            is not None
            for value in values
            if is_literal(value)
        ]
        return tuple(dict.fromkeys(item[-1] for item in sorted(ranked) if item[-1].strip()))

    def _split(self, description: Description) -> tuple[dict[Path, tuple[str, ...]], dict[Path, list[Iri]]]:
        texts, nodes = {}, {}
        for path, values in description.items():
            if (steps(path)[0] if " " in path else path) in self._hidden:
                continue
            # A literal sorts before any IRI, so most paths need no second look.
            if not is_literal(min(values, default="")):
                if values:
                    nodes[path] = list(values)
                continue
            if iris := [value for value in values if not is_literal(value)]:
                nodes[path] = iris
            found = (text_of(value).strip() for value in values if is_literal(value))
            if kept := tuple(dict.fromkeys(filter(None, found))):
                texts[path] = kept
        return texts, nodes


def _value_traits(texts: Mapping[Path, Sequence[str]], names: Collection[str]) -> Iterator[str]:
    """A short value such as "heliport" is a class in all but name, and so is the size of a population."""
    for path, (value, *_) in texts.items():
        if value.isdigit():
            yield f"{path} {len(value)} digits"
        elif value[0].isalpha() and len(value) < _LONGEST_TRAIT and value not in names:
            yield f"{path} {value}"


def _identifiers(entity: Iri, nodes: dict[Path, list[Iri]]) -> dict[Path, tuple[str, ...]]:
    """IRIs of a registry are identifiers. Only within that registry are they neighbours too."""
    registry, own = split_address(entity)
    found: dict[Path, tuple[str, ...]] = {IDENTIFIER: (own,)} if registry else {}
    for path, iris in nodes.items():
        if path[0] != "^" and split_address(iris[0])[0] not in ("", registry):
            found[path] = tuple(split_address(iri)[1] for iri in iris)
    for path in found:
        nodes.pop(path, None)
    return found


def _known(texts: dict[Path, tuple[str, ...]]) -> dict[Path, tuple[str, ...]]:
    for path in [path for path, values in texts.items() if values[0].lower() in PLACEHOLDERS]:
        if not (values := texts.pop(path)[1:]):
            continue
        texts[path] = values
    return texts


def fingerprint(description: Description) -> int:
    """The same for rows that repeat each other, but for letter case."""
    digest = hashlib.blake2b(repr(description).casefold().encode(errors="replace"), digest_size=7).digest()
    return int.from_bytes(digest)
