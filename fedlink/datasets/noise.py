"""What an endpoint's settings leave out: noise properties, noise values and other languages."""

from collections.abc import Iterable

from fedlink.config import EndpointSettings
from fedlink.core.terms import Iri, Term, language_of, literal

# Stands for "unknown value" on Wikidata; elsewhere it is a blank node under a minted name.
_UNKNOWN_VALUES = "http://www.wikidata.org/.well-known/genid/"
# Release 0.1.0 fetched these. The edges that it cached serve all the same, once they are dropped.
_ONCE_FETCHED = "http://www.wikidata.org/prop/direct-normalized/"


class Noise:
    """The same rules twice: as bindings for the server's filters, and as tests for what it sent."""

    def __init__(self, settings: EndpointSettings) -> None:
        self._properties = frozenset(p for p in settings.noise_properties if not p.endswith("*"))
        self._prefixes = tuple(sorted(p[:-1] for p in settings.noise_properties if p.endswith("*")))
        values = tuple(sorted(prefix.removesuffix("*") for prefix in settings.noise_values))
        self._values = (*values, _UNKNOWN_VALUES)
        self._languages = tuple(sorted(f"{language.lower()}-" for language in settings.languages))
        self.value_filters: dict[str, object] = {
            "noise_values": [literal(prefix) for prefix in values],
            "languages": [literal(language[:-1]) for language in self._languages],
        }
        self.edge_filters: dict[str, object] = {
            "noise": sorted(self._properties),
            "noise_prefixes": [literal(prefix) for prefix in self._prefixes],
            **self.value_filters,
        }
        self.drops_incoming_edges = bool(self._properties or self._prefixes or values)
        self.wider_filters: dict[str, object] | None = None
        if _ONCE_FETCHED in self._prefixes:
            self.wider_filters = {
                "noise_prefixes": [literal(p) for p in self._prefixes if p != _ONCE_FETCHED]
            }

    def hide(self, predicates: Iterable[Iri]) -> None:
        """Drop these too, but only from what was sent, so that cached answers still serve."""
        self._properties = self._properties.union(predicates)

    def allows_property(self, predicate: Iri) -> bool:
        return predicate not in self._properties and not predicate.startswith(self._prefixes)

    def allows_value(self, value: Term) -> bool:
        if not value.startswith('"'):
            return not value.startswith(self._values)
        if not self._languages:
            return True
        language = language_of(value)
        return not language or f"{language}-".startswith(self._languages)
