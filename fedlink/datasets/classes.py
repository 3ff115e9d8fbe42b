"""Membership of a class, through its subclasses too."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from fedlink.core.terms import Iri, is_iri
from fedlink.datasets.edges import fetch_values
from fedlink.datasets.hits import members
from fedlink.datasets.reader import Reader

_MOST_LEVELS = 12
_MOST_TRIED = 100
_MOST_TRIED_A_LEVEL = 20


class Hierarchy:
    """A class may have thousands of subclasses, so the way leads up from an entity's own few classes.

    The settings' `subclasses` count beside the data's, since a service may not hold its ontology.
    """

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._subclass_of = reader.settings.subclass_property
        self._stated_below = reader.settings.subclasses
        self._stated_above: dict[Iri, list[Iri]] = defaultdict(list)
        for cls, lower in self._stated_below.items():
            for one in lower:
                self._stated_above[one].append(cls)
        self._fetched_above: dict[Iri, tuple[Iri, ...]] = {}

    def has_subclasses(self, cls: Iri | None) -> bool:
        return bool(cls and (cls in self._stated_below or self._reader.is_pointed_to(cls, self._subclass_of)))

    def with_members(self, cls: Iri) -> Iri:
        """The class, or if it has no members of its own, the nearest subclass that has."""
        level, seen = [cls], {cls}
        while level and len(seen) < _MOST_TRIED:
            if found := next((one for one in level if self._reader.count(None, one, 1)), None):
                return found
            fetched = fetch_values(self._reader, level, "^" + self._subclass_of).values()
            below = [lower for one in level for lower in self._stated_below.get(one, ())]
            below += sorted(one for classes in fetched for one in classes)
            level = [one for one in dict.fromkeys(below) if one not in seen][:_MOST_TRIED_A_LEVEL]
            seen.update(level)
        return cls

    def members(self, entities: Iterable[Iri], cls: Iri) -> set[Iri]:
        if not self.has_subclasses(cls):
            return members(self._reader, entities, cls)
        classes = fetch_values(self._reader, entities, self._reader.settings.type_property)
        inside = self.under({one for own in classes.values() for one in own}, [cls])
        return {entity for entity, own in classes.items() if not inside.isdisjoint(own)}

    def under(self, classes: Iterable[Iri], tops: Collection[Iri], levels: int = _MOST_LEVELS) -> set[Iri]:
        """Those of the classes that are one of `tops`, or lie at most so many levels below one."""
        asked = set(filter(is_iri, classes))
        level, reached = asked - {*tops}, asked | {*tops}
        lower: dict[Iri, set[Iri]] = defaultdict(set)
        for _ in range(levels):
            new = level - self._fetched_above.keys()
            self._fetched_above |= fetch_values(self._reader, new, self._subclass_of)
            above = set()
            for one in level:
                for upper in (*self._fetched_above.get(one, ()), *self._stated_above.get(one, ())):
                    lower[upper].add(one)
                    above.add(upper)
            level = set(filter(is_iri, above - reached))
            reached |= level
        inside = set(tops)
        for _ in range(levels):
            inside |= {one for upper in inside for one in lower[upper]}
        return inside & asked
