"""Look-ups under the properties that an endpoint's settings name as holding a registry's identifiers."""

from collections.abc import Mapping, Sequence

from fedlink.candidates.look_ups import LookUp
from fedlink.candidates.survey import Survey
from fedlink.core.terms import Iri, Path, local_name
from fedlink.core.text import tokens
from fedlink.graph.roles import header_words
from fedlink.kinds.code import CODE
from fedlink.kinds.habits import Habits
from fedlink.kinds.parsers.identifiers import ADDRESS_LAYOUTS, split_address
from fedlink.kinds.schemes import SCHEMES

# The names by which the properties of large datasets call the registries of authorities.
REGISTRIES = frozenset({*SCHEMES, "orcid", "viaf", "gnd", "ulan", "lccn", "geonames", "wikidata"})

# An ORCID is an ISNI, so nothing in a bare one says which it is.
_ALSO = {"isni": "orcid"}


def registry_look_ups(ours: Survey, properties: Mapping[Iri, str]) -> list[LookUp]:
    """A large target's sample shows few of its identifiers, and probes miss a mostly empty column."""
    return [
        LookUp((path,), predicate, (("", ""),), (), CODE, Habits(layouts=ADDRESS_LAYOUTS.get(scheme, ())))
        for path, texts in ours.texts.items()
        if path not in ours.words
        for predicate, scheme in properties.items()
        if scheme in schemes_of(path, texts, ours.identifiers.get(path, ""))
    ]


def schemes_of(path: Path, texts: Sequence[str], checked: str) -> set[str]:
    """By check digits, by the words of the property's name, or by those of its values' address."""
    return {
        checked,
        _ALSO.get(checked, ""),
        *tokens(local_name(path).replace("_", " ")),
        *header_words(path),
        *tokens(split_address(texts[0])[0]),
    }
