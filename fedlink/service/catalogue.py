"""The target's types and properties, and what things are called."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TypedDict
from urllib.parse import unquote

from fedlink.config import Config
from fedlink.core.errors import SettingsError
from fedlink.core.reviewing import Summary
from fedlink.core.terms import (
    INSTANCE_OF,
    LABEL,
    OWL,
    TYPE,
    Description,
    Iri,
    is_iri,
    is_literal,
    language_of,
    local_name,
    text_of,
)
from fedlink.core.text import squash
from fedlink.methods.rows import RowScorer
from fedlink.review.summaries import Summaries, label_holder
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
        return self.iri(name) or _called(name, self.types(), "type")

    def property_called(self, name: str) -> Iri:
        return self.iri(name) or _called(name, self.properties(), "property")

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
        holders = {iri: label_holder(iri) for iri in iris}
        labels = self._labels(holders.values())
        return [
            {"id": iri, "name": labels.get(holder) or unquote(local_name(iri))}
            for iri, holder in holders.items()
        ]

    def names(self, entities: set[Iri]) -> dict[Iri, str]:
        """Entities by their names, under whichever property; else by their IRIs."""
        names = self._labels(entities)
        names |= {entity: its.name for entity, its in self.summaries(entities - names.keys()).items()}
        return {entity: names.get(entity) or entity for entity in entities}

    def _labels(self, iris: Iterable[Iri]) -> dict[Iri, str]:
        target, wanted = self.scorer.target, set(filter(is_sendable, iris))
        languages = ("", *(target.settings.languages or ("en",)))
        labels: dict[Iri, str] = {}
        for predicate in dict.fromkeys([*target.settings.label_properties[:1], LABEL]):
            for iri, values in target.values(wanted - labels.keys(), predicate).items():
                if texts := list(filter(is_literal, values)):
                    labels[iri] = text_of(min(texts, key=lambda text: language_of(text) not in languages))
        return labels

    def _classes_in(self, description: Description) -> list[Iri]:
        paths = (self.scorer.target.settings.type_property, TYPE, INSTANCE_OF)
        stated = dict.fromkeys(cls for path in paths for cls in description.get(path, ()))
        # Every entity is an owl:Thing, which OpenRefine would then guess first.
        return [cls for cls in stated if is_iri(cls) and is_sendable(cls) and not cls.startswith(OWL)]


def _by_frequency(groups: Iterable[Iterable[str]]) -> list[str]:
    counts = Counter(item for group in groups for item in group)
    return sorted(counts, key=lambda item: (-counts[item], item))


def _called(word: str, known: Sequence[Named], what: str) -> Iri:
    for each in known:
        if squash(word) and squash(word) in (squash(each["name"]), squash(local_name(each["id"]))):
            return each["id"]
    raise Refusal(
        f"No {what} called {word[:100]!r} is known.",
        "Choose one that the service suggests, or give an IRI or a name with a known prefix.",
    )
