"""Entities that are nobody's partner, though they hold a name, and the entities that they stand for."""

from collections.abc import Mapping, Sequence

from fedlink.config.names import COMMON_PREFIXES
from fedlink.datasets.classes import Hierarchy
from fedlink.datasets.edges import fetch_values
from fedlink.datasets.reader import Reader
from fedlink.terms import INSTANCE_OF, OWL, TYPE, Description, Iri, is_iri, local_name, text_of

_REPLACED_BY = ("http://purl.org/dc/terms/isReplacedBy", "http://schema.org/supersededBy")
_DISAMBIGUATES = COMMON_PREFIXES["dbo"] + "wikiPageDisambiguates"
# Wikimedia's disambiguation pages, those of human names, lists and categories.
_PAGES = frozenset(
    COMMON_PREFIXES["wd"] + item for item in ("Q4167410", "Q22808320", "Q13406463", "Q4167836")
)
# Farther up, a wiki's hierarchy leads from almost anything to almost anything.
_EXCLUDED_LEVELS = 3
_MANY_HITS = 10


class StandIns:
    def __init__(self, reader: Reader, hierarchy: Hierarchy) -> None:
        self._reader = reader
        self._hierarchy = hierarchy

    @property
    def has_listings(self) -> bool:
        """Whether there are disambiguation pages whose lists are kept out of descriptions, as noise."""
        reader = self._reader
        return not reader.noise.allows_property(_DISAMBIGUATES) and bool(
            reader.count(_DISAMBIGUATES, None, 1)
        )

    def among(self, descriptions: Mapping[Iri, Description], wanted: Iri | None) -> dict[Iri, list[Iri]]:
        """Each stand-in, with what it lists or was replaced by. No member of the `wanted` class is a page."""
        paths = (TYPE, INSTANCE_OF, self._reader.settings.type_property)
        classes = {e: {cls for path in paths for cls in d.get(path, ())} for e, d in descriptions.items()}
        unwanted = self._unwanted(classes, wanted)
        listed = fetch_values(self._reader, descriptions, _DISAMBIGUATES) if self.has_listings else {}
        found = {}
        for entity, description in descriptions.items():
            stated = (v for path in (*_REPLACED_BY, _DISAMBIGUATES) for v in description.get(path, ()))
            others = [other for other in (*stated, *listed.get(entity, ())) if is_iri(other)]
            if others or classes[entity] & unwanted or _is_true(description.get(OWL + "deprecated", ())):
                found[entity] = others
        return found

    def _unwanted(self, classes: Mapping[Iri, set[Iri]], wanted: Iri | None) -> set[Iri]:
        settings = self._reader.settings
        seen = {cls for own in classes.values() for cls in own} | ({wanted} if wanted else set())
        excluded = set()
        if settings.excluded_classes and classes:
            excluded = self._hierarchy.under(seen, settings.excluded_classes, _EXCLUDED_LEVELS)
        unwanted = excluded | set(filter(_is_class_of_pages, seen))
        if wanted in unwanted:
            return set()
        if len(classes) >= _MANY_HITS and sum(bool(own & excluded) for own in classes.values()) > 0.9 * len(
            classes
        ):
            self._reader.notify(
                f"Nearly all hits in {settings.name} belong to its excluded_classes, such as names. "
                "To link to such entities, give their class with --target-class."
            )
        return unwanted


def _is_class_of_pages(cls: Iri) -> bool:
    return cls in _PAGES or "Disambiguation" in local_name(cls) or "Obsolete" in local_name(cls)


def _is_true(values: Sequence[str]) -> bool:
    return any(text_of(value) in ("true", "1") for value in values)
