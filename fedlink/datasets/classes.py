"""Membership of a class, through its subclasses too."""

from collections.abc import Iterable

from fedlink.datasets.edges import fetch_values
from fedlink.datasets.hits import members
from fedlink.datasets.reader import Reader
from fedlink.terms import RDFS, Iri, is_iri, text_of

_WIKIDATA = "http://www.wikidata.org/prop/direct/"
_MOST_LEVELS = 12


class Hierarchy:
    """A class may have thousands of subclasses, so the way leads up from an entity's own few classes."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        is_wikidata = reader.settings.type_property == _WIKIDATA + "P31"
        self._subclass_of = _WIKIDATA + "P279" if is_wikidata else RDFS + "subClassOf"
        self._above: dict[Iri, tuple[Iri, ...]] = {}
        self._divided: dict[Iri, bool] = {}

    def has_subclasses(self, cls: Iri | None) -> bool:
        if cls and cls not in self._divided:
            within = {"class": cls, "type_property": self._subclass_of}
            rows = self._reader.rows("count", limit=1, predicate=None, at_most=1, **within)
            self._divided[cls] = bool(rows) and text_of(rows[0][0]) != "0"
        return bool(cls and self._divided[cls])

    def with_members(self, cls: Iri) -> Iri:
        """The class, or if it has no members of its own, the nearest subclass that has."""
        level, seen = [cls], {cls}
        while level and len(seen) < 100:
            if found := next((one for one in level if self._reader.count(None, one, 1)), None):
                return found
            below = fetch_values(self._reader, level, "^" + self._subclass_of).values()
            level = sorted({one for classes in below for one in classes} - seen)[:20]
            seen.update(level)
        return cls

    def members(self, entities: Iterable[Iri], cls: Iri) -> set[Iri]:
        if not self.has_subclasses(cls):
            return members(self._reader, entities, cls)
        classes = fetch_values(self._reader, entities, self._reader.settings.type_property)
        level = reached = {one for own in classes.values() for one in own if is_iri(one)}
        for _ in range(_MOST_LEVELS):
            self._above |= fetch_values(self._reader, level - self._above.keys() - {cls}, self._subclass_of)
            level = {upper for one in level for upper in self._above.get(one, ()) if is_iri(upper)} - reached
            reached = reached | level
        inside = {cls}
        while more := {one for one in reached - inside if not inside.isdisjoint(self._above.get(one, ()))}:
            inside |= more
        return {entity for entity, own in classes.items() if not inside.isdisjoint(own)}
