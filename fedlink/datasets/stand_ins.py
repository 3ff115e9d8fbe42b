"""Entities that are nobody's partner, though they hold a name, and the entities that they stand for."""

from fedlink.config.names import COMMON_PREFIXES
from fedlink.core.terms import INSTANCE_OF, OWL, TYPE, Iri, Term, is_iri, local_name, text_of
from fedlink.datasets.classes import Hierarchy
from fedlink.datasets.edge_table import EdgeTable
from fedlink.datasets.edges import fetch_values
from fedlink.datasets.reader import Reader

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

    def among(self, table: EdgeTable, wanted: Iri | None) -> dict[Iri, list[Iri]]:
        """Each stand-in, with what it lists or was replaced by. No member of the `wanted` class is a page."""
        classes = table.only({TYPE, INSTANCE_OF, self._reader.settings.type_property})
        deprecated = table.only([OWL + "deprecated"])
        is_marked = classes.holders(classes.values.test(self._unwanted(classes, wanted).__contains__))
        is_marked |= deprecated.holders(deprecated.values.test(_is_true))
        found: dict[Iri, list[Iri]] = {entity: [] for entity in table.entities[is_marked].tolist()}
        others = table.only({*_REPLACED_BY, _DISAMBIGUATES}).pairs()
        if self.has_listings:
            listed = fetch_values(self._reader, table.entities.tolist(), _DISAMBIGUATES)
            others += [(entity, other) for entity, values in listed.items() for other in values]
        for entity, other in others:
            if is_iri(other):
                found.setdefault(entity, []).append(other)
        return found

    def _unwanted(self, classes: EdgeTable, wanted: Iri | None) -> set[Iri]:
        settings = self._reader.settings
        seen = set(classes.values.used) | ({wanted} if wanted else set())
        excluded = set()
        if settings.excluded_classes and classes:
            excluded = self._hierarchy.under(seen, settings.excluded_classes, _EXCLUDED_LEVELS)
        unwanted = excluded | set(filter(_is_class_of_pages, seen))
        if wanted in unwanted:
            return set()
        members = classes.holders(classes.values.test(excluded.__contains__)).sum()
        if len(classes) >= _MANY_HITS and members > 0.9 * len(classes):
            self._reader.notify(
                f"Nearly all hits in {settings.name} belong to its excluded_classes, such as names. "
                "To link to such entities, give their class with --target-class."
            )
        return unwanted


def _is_class_of_pages(cls: Iri) -> bool:
    return cls in _PAGES or "Disambiguation" in local_name(cls) or "Obsolete" in local_name(cls)


def _is_true(value: Term) -> bool:
    return text_of(value) in ("true", "1")
