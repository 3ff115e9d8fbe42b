"""The target's types and properties, and what things are called."""

from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import TypedDict

from fedlink.config import Config
from fedlink.core.errors import SettingsError
from fedlink.core.reviewing import Summary
from fedlink.core.terms import INSTANCE_OF, OWL, TYPE, Description, Iri, Path, is_iri, local_name
from fedlink.core.text import squash
from fedlink.datasets.labelling import term_names
from fedlink.datasets.properties import Properties, UnknownProperty
from fedlink.datasets.tables import TableDataset
from fedlink.methods.rows import RowScorer
from fedlink.review.fetched_cells import column_called
from fedlink.review.summaries import Summaries
from fedlink.service.refusals import Refusal
from fedlink.sparql.serialise import is_sendable


class Named(TypedDict):
    id: Iri
    name: str


class Catalogue:
    """For the scorer's thread alone. `scope` is the class that the whole service keeps to."""

    def __init__(self, scorer: RowScorer, config: Config, scope: Iri | None) -> None:
        self.scorer, self.scope = scorer, scope
        self._config = config

    def iri(self, name: str) -> Iri | None:
        """What an IRI or a prefixed name stands for, if a query can hold it."""
        try:
            iri = self._config.expand(name)
        except SettingsError:
            return None
        return iri if is_sendable(iri) else None

    def type_called(self, name: str) -> Iri:
        if iri := self.iri(name):
            return iri
        for each in self.types():
            if squash(name) and squash(name) in (squash(each["name"]), squash(local_name(each["id"]))):
                return each["id"]
        raise _unknown("type", name)

    def property_called(self, name: str) -> Path:
        """An IRI is taken at its word. Of several properties with one name, the commonest is meant."""
        target = self.scorer.target
        if isinstance(target, TableDataset):
            with suppress(UnknownProperty):
                return column_called(target, name, "")
        try:
            return Properties(target, self._config, self.scope, "", takes_commonest=True).path_called(name)
        except SettingsError:
            raise _unknown("property", name) from None

    def types(self) -> list[Named]:
        """Those of the sample, commonest first."""
        found = (self._classes_in(description) for description in self.sample().values())
        return self.named([*filter(None, [self.scope]), *_by_frequency(found)])

    def properties(self, cls: Iri | None = None) -> list[Named]:
        """Those that sampled members of the class have, commonest first."""
        paths = _by_frequency(self.sample(cls).values())
        return self.named(path for path in paths if " " not in path and not path.startswith("^"))

    def sample(self, cls: Iri | None = None) -> Mapping[Iri, Description]:
        if cls and self.can_score_within(cls):
            return self.scorer.sample(cls).descriptions
        whole = self.scorer.sample(self.scope).descriptions
        return {entity: d for entity, d in whole.items() if not cls or cls in self._classes_in(d)}

    def can_score_within(self, cls: Iri) -> bool:
        """Not where members are stated by another property than the settings' `type_property`."""
        return bool(self.scorer.sample(cls).descriptions)

    def classes(self, entities: Iterable[Iri]) -> dict[Iri, list[Iri]]:
        described = self.scorer.target.describe(entities, incoming=False)
        return {entity: self._classes_in(description) for entity, description in described.items()}

    def members(self, entities: set[Iri], cls: Iri) -> set[Iri]:
        """Any type that the service has shown for an entity must find it again."""
        shown = {entity for entity, own in self.classes(entities).items() if cls in own}
        return shown | self.scorer.target.members(entities - shown, cls)

    def summaries(self, entities: Iterable[Iri]) -> Mapping[Iri, Summary]:
        return Summaries(self.scorer.target, cached_only=False).of(sorted(set(entities))).summaries

    def named(self, iris: Iterable[Iri]) -> list[Named]:
        """Types or properties by their labels. A summary would fetch the many edges that lead to each."""
        return [{"id": iri, "name": name} for iri, name in term_names(self.scorer.target, iris).items()]

    def _classes_in(self, description: Description) -> list[Iri]:
        paths = (self.scorer.target.settings.type_property, TYPE, INSTANCE_OF)
        stated = dict.fromkeys(cls for path in paths for cls in description.get(path, ()))
        # Every entity is an owl:Thing, which OpenRefine would then guess first.
        return [cls for cls in stated if is_iri(cls) and is_sendable(cls) and not cls.startswith(OWL)]


def _by_frequency(groups: Iterable[Iterable[str]]) -> list[str]:
    counts = Counter(item for group in groups for item in group)
    return sorted(counts, key=lambda item: (-counts[item], item))


def _unknown(what: str, word: str) -> Refusal:
    return Refusal(
        f"No {what} called {word[:100]!r} is known.",
        "Choose one that the service suggests, or give an IRI or a name with a known prefix.",
    )
