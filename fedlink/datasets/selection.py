"""Which entities are in a job, and samples. Neither makes the server sort more than a window."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from fedlink.core.sampling import hashed_sample
from fedlink.core.terms import Iri, text_of
from fedlink.datasets.hits import members
from fedlink.datasets.reader import Reader
from fedlink.datasets.redirects import Redirects
from fedlink.sparql.templates import Pattern, is_sendable

# A selection no larger than the window gives the same entities on every engine.
WINDOW = 10_000
# For so few rows the server sorts the window; for more, the window is fetched and sorted here.
SORTED_ROWS = (250, 900, 3_000)
# How many times the wanted rows are read, while too many of them are redirects.
_READ_AHEAD = (1, 3, 10)


@dataclass(frozen=True)
class Selection:
    """The entities of any of the classes that also fit the graph pattern (on `?s`) and the list.

    With none of the three, every IRI that has a literal. `limit` keeps the first ones by IRI.
    """

    classes: Sequence[Iri] = ()
    pattern: str | None = None
    iris: Sequence[Iri] | None = None
    limit: int | None = None


class Selector:
    def __init__(self, reader: Reader, redirects: Redirects) -> None:
        self._reader = reader
        self._redirects = redirects

    def select(self, selection: Selection) -> list[Iri]:
        selection = replace(selection, classes=self._with_subclasses(selection.classes))
        if selection.iris is not None:
            return self._listed(selection.iris, selection)[: selection.limit]
        chosen = self._chosen(selection.classes, selection.pattern)
        if selection.limit is None or self._is_local:
            return self._all(chosen)[: selection.limit]
        labels = self._reader.settings.label_properties
        named: list[Iri] = []
        if labels and not (selection.classes or selection.pattern):
            # In a store ordered by predicate, the first literal may lie beyond a billion links.
            named = self._first(selection.limit, chosen | {"predicate": labels[0]})
        if len(named) == selection.limit:
            return named
        return sorted(list(dict.fromkeys(named + self._first(selection.limit, chosen)))[: selection.limit])

    def size(self, selection: Selection, at_most: int) -> int:
        chosen = self._chosen(self._with_subclasses(selection.classes), selection.pattern)
        rows = self._reader.rows("entities_count", limit=1, at_most=at_most, **chosen)
        return int(text_of(rows[0][0])) if rows else 0

    def sample(self, cls: Iri | None, predicate: Iri | None, size: int) -> list[Iri]:
        chosen = self._chosen([cls] if cls else [], None) | {"predicate": predicate}
        labels = self._reader.settings.label_properties
        if labels and not (cls or predicate) and (named := self.sample(None, labels[0], size)):
            return named
        return hashed_sample(self._window(size, chosen, shuffled=True), size)

    @property
    def _is_local(self) -> bool:
        return not self._reader.settings.url

    def _with_subclasses(self, classes: Sequence[Iri]) -> list[Iri]:
        """Only those that the settings name. The data's own may be thousands."""
        return [each for cls in classes for each in (cls, *self._reader.settings.subclasses.get(cls, ()))]

    def _chosen(self, classes: Sequence[Iri], pattern: str | None) -> dict[str, Any]:
        return {
            "classes": sorted(set(classes)),
            "type_property": self._reader.settings.type_property,
            "pattern": Pattern(pattern) if pattern else None,
            "predicate": None,
            # For templates of a user's own, which may leave redirects out on the server.
            "redirects": self._redirects.properties,
        }

    def _listed(self, iris: Sequence[Iri], selection: Selection) -> list[Iri]:
        entities = set(self._usable(iris))
        if selection.classes:
            entities = set().union(*(members(self._reader, entities, cls) for cls in selection.classes))
        if selection.pattern:
            chosen = self._chosen((), selection.pattern)
            answers = self._reader.each("entities_listed", entities, per_key=1, **chosen)
            entities = {entity for entity, rows in answers.items() if rows != []}
            entities -= self._redirects.among(entities)
        return sorted(entities)

    def _all(self, chosen: dict[str, Any]) -> list[Iri]:
        return self._proper([entity for (entity,) in self._reader.whole("entities", **chosen)])

    def _first(self, limit: int, chosen: dict[str, Any]) -> list[Iri]:
        return self._window(limit, chosen, shuffled=False)[:limit]

    def _window(self, wanted: int, chosen: dict[str, Any], *, shuffled: bool) -> list[Iri]:
        """At least the first `wanted` usable entities of the window, if it has so many.

        Rows are asked for in a few fixed amounts, so that a changed limit finds them cached.
        """
        how = {"window": WINDOW, "shuffled": shuffled, "serial": self._reader.engine.may_be_blazegraph}
        for amount in (amount for amount in SORTED_ROWS if amount >= wanted):
            rows = self._reader.pages("entities_first", at_most=amount, **how, **chosen)
            usable = self._proper([entity for (entity,) in rows])
            if len(usable) >= wanted or len(rows) < amount:
                return usable
        for most in (times * max(WINDOW, wanted) for times in _READ_AHEAD):
            entities = [entity for (entity,) in self._reader.pages("entities", at_most=most, **chosen)]
            if len(set(entities)) < len(entities) < most:
                return self._all(chosen)
            # The window comes first, so that a limit beyond it keeps what smaller limits chose.
            usable = list(dict.fromkeys(self._proper(entities[:WINDOW]) + self._proper(entities[WINDOW:])))
            if len(usable) >= wanted or len(entities) < most:
                break
        return usable

    def _proper(self, entities: Sequence[Iri]) -> list[Iri]:
        usable = self._usable(entities)
        redirects = self._redirects.among(usable)
        return [entity for entity in usable if entity not in redirects]

    def _usable(self, entities: Sequence[Iri]) -> list[Iri]:
        reader = self._reader
        own = reader.engine.own_namespaces
        wanted = sorted({e for e in entities if not e.startswith(own) and reader.noise.allows_value(e)})
        usable = list(filter(is_sendable, wanted))
        if len(usable) < len(wanted):
            example = next(entity for entity in wanted if not is_sendable(entity))
            reader.notify(
                f"Some entities of {reader.settings.name} are left out because no query can name them: "
                f"their IRIs hold a space or another forbidden character, as in {example!r}."
            )
        return usable
