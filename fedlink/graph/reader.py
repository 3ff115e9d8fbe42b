"""Reads entities' neighbourhoods from a dataset into a graph, one depth at a time."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import filterfalse

from xxhash import xxh3_64_intdigest

from fedlink.compare.dates import split_life_dates
from fedlink.compare.identifiers import split_address
from fedlink.compare.kinds import PLACEHOLDERS
from fedlink.compare.names import split_qualifiers
from fedlink.datasets.dataset import Dataset
from fedlink.graph.graph import BORN, DIED, IDENTIFIER, QUALIFIER, Graph, Nodes, Texts
from fedlink.graph.roles import naming_rank, with_points
from fedlink.terms import TYPE, Description, Iri, Path, is_iri, is_literal, join, language_of, steps, text_of

_MOST_NEIGHBOURS_OF_A_PATH = 25
_MOST_CONNECTORS_OF_A_PATH = 8
_LONGEST_TRAIT = 40
# So few stay in the processor's cache through all the passes over them.
_ENTITIES_AT_ONCE = 300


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
        self._types = sorted({TYPE, dataset.settings.type_property, QUALIFIER})
        self._rank_of = cache(partial(_rank, self.naming))
        self._registry_of = cache(lambda iri: split_address(iri)[0])
        self.deepened: set[int] = set()

    def read(self, iris: Iterable[Iri], incoming: bool = True) -> Mapping[Iri, Description]:
        """Depth 1, for those that lack it, whose descriptions are returned. Undescribed ones are left out."""
        graph = self.graph
        wanted = sorted(iri for iri in set(iris) if graph.numbers.get(iri) not in graph.texts)
        described = self.dataset.describe(wanted, incoming=incoming)
        found = [iri for iri in wanted if described.get(iri)]
        for first in range(0, len(found), _ENTITIES_AT_ONCE):
            part = found[first : first + _ENTITIES_AT_ONCE]
            names, texts, nodes, traits = zip(
                *(self._entity(iri, described[iri]) for iri in part), strict=True
            )
            entities = graph.add(part, texts, nodes)
            graph.add_traits(entities, traits)
            graph.names.update(zip(entities.tolist(), names, strict=True))
            for node in {node for own in nodes for node in own.get(QUALIFIER, ())}:
                graph.names[graph.numbers[node]] = (node[len(QUALIFIER) + 1 :],)
        return described

    def _entity(self, iri: Iri, description: Description) -> tuple[tuple[str, ...], Texts, Nodes, list[str]]:
        """Its names, values, neighbours and traits."""
        texts, nodes = self._split(description)
        names = self._names(description)
        traits = [*texts, *nodes]
        for path in self._types:
            traits += nodes.get(path, ())
        traits += _value_traits(texts, names)
        name, born, died = split_life_dates(names[0] if names else "")
        if born or died:
            texts |= {path: (year,) for path, year in ((BORN, born), (DIED, died)) if year}
        self._take_identifiers(iri, nodes, texts)
        # What follows the comma of a personal name is no qualifier.
        if qualifiers := split_qualifiers(name.replace(",", "") if self._of_persons else name)[1]:
            nodes[QUALIFIER] = tuple([f"{QUALIFIER} {qualifier}" for qualifier in qualifiers])
            traits.append(qualifiers[0].split()[-1])
        return names, _known(with_points(texts)), nodes, traits

    def _take_identifiers(self, entity: Iri, nodes: Nodes, texts: Texts) -> None:
        """IRIs of a registry are identifiers. Only within that registry are they neighbours too."""
        registry_of = self._registry_of
        if registry := registry_of(entity):
            texts[IDENTIFIER] = (split_address(entity)[1],)
        for path, iris in tuple(nodes.items()):
            if path[0] != "^" and (theirs := registry_of(iris[0])) and theirs != registry:
                texts[path] = tuple(split_address(iri)[1] for iri in nodes.pop(path))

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
                for path, nodes in graph.neighbours(entity).items()
                if path not in self._types
            }
            for entity in fresh
        }
        connectors = self._name(node for paths in near.values() for nodes in paths.values() for node in nodes)
        extended: dict[int, tuple[Texts, Nodes]] = {}
        for entity, paths in near.items():
            beyond: dict[Path, tuple[str, ...]] = {}
            for path, nodes in paths.items():
                for node in [node for node in nodes if node in connectors][:_MOST_CONNECTORS_OF_A_PATH]:
                    for step, values in connectors[node].items():
                        if step not in self._types and step not in self._hidden:
                            beyond[join(path, step)] = beyond.get(join(path, step), ()) + values
            if beyond:
                literals_first = {path: tuple(sorted(vs, key=is_iri)) for path, vs in beyond.items()}
                extended[entity] = self._split(literals_first)
        graph.add(
            [graph.iris[entity] for entity in extended],
            [_known(with_points(texts)) for texts, _ in extended.values()],
            [nodes for _, nodes in extended.values()],
        )
        self._name(
            node
            for entity, (_, nodes) in extended.items()
            for path in nodes
            for node in graph.along(entity, path)[:_MOST_CONNECTORS_OF_A_PATH]
        )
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
        rank_of = self._rank_of
        held = [
            (rank, value)
            for path, values in description.items()
            if (rank := rank_of(path))
            for value in values
            if is_literal(value)
        ]
        if len(held) == 1:
            return (name,) if (name := text_of(held[0][1])).strip() else ()
        ranked = sorted((rank, language_of(value) not in ("", "en"), text_of(value)) for rank, value in held)
        return tuple(dict.fromkeys(item[-1] for item in ranked if item[-1].strip()))

    def _split(self, description: Description) -> tuple[Texts, Nodes]:
        """Literals come before IRIs in a description, so most paths need no second look."""
        if hidden := self._hidden:
            description = {path: vs for path, vs in description.items() if steps(path)[0] not in hidden}
        texts: Texts = {}
        nodes: Nodes = {}
        for path, values in description.items():
            if values[0][:1] != '"':
                nodes[path] = values
            elif len(values) == 1:
                if text := text_of(values[0]).strip():
                    texts[path] = (text,)
            else:
                if iris := tuple(filterfalse(is_literal, values)):
                    nodes[path] = iris
                found = (text_of(value).strip() for value in values if is_literal(value))
                if kept := tuple(dict.fromkeys(filter(None, found))):
                    texts[path] = kept
        return texts, nodes


def _rank(naming: Collection[Iri], path: Path) -> tuple[int, bool] | None:
    """Lower for a better name. None for a path that gives none."""
    if (rank := naming_rank(path)) is None:
        return (3, False) if path in naming else None
    return rank, path not in naming


def _value_traits(texts: Texts, names: Collection[str]) -> Iterator[str]:
    """A short value such as "heliport" is a class in all but name, and so is the size of a population."""
    for path, values in texts.items():
        if (value := values[0]).isdigit():
            yield f"{path} {len(value)} digits"
        elif value not in names and value[0].isalpha() and len(value) < _LONGEST_TRAIT:
            yield f"{path} {value}"


def _known(texts: Texts) -> Texts:
    for path in [path for path, values in texts.items() if values[0].lower() in PLACEHOLDERS]:
        if not (values := texts.pop(path)[1:]):
            continue
        texts[path] = values
    return texts


def fingerprint(description: Description) -> int:
    """The same for rows that repeat each other, but for letter case."""
    text = "\0\0".join([*description, *map("\0".join, description.values())])
    return xxh3_64_intdigest(text.casefold().encode(errors="replace")) >> 8
