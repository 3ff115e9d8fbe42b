"""The predicates by which files state links, and the ways in which people write them."""

import re
from collections.abc import Mapping

from fedlink.config.names import COMMON_PREFIXES
from fedlink.core.terms import DIFFERENT_FROM, MATCHES, OWL, RDFS, SKOS, Iri, local_name

BROAD_MATCH, NARROW_MATCH = SKOS + "broadMatch", SKOS + "narrowMatch"
# For a relation of the Alignment format that has no IRI, such as "%".
ALIGNMENT_RELATION = "http://knowledgeweb.semanticweb.org/heterogeneity/alignment#"
# These say that two things are related, and so that they are not the same.
_OTHER_RELATIONS = (
    BROAD_MATCH,
    NARROW_MATCH,
    SKOS + "relatedMatch",
    SKOS + "broader",
    SKOS + "narrower",
    SKOS + "related",
    RDFS + "subClassOf",
    RDFS + "subPropertyOf",
    OWL + "disjointWith",
    DIFFERENT_FROM,
)
KNOWN = (*MATCHES, *_OTHER_RELATIONS)

# Of two predicates with one name, the first is meant.
_BY_WORD = {local_name(iri).lower(): iri for iri in reversed(KNOWN)} | {
    word: f"{SKOS}{word}Match" for word in ("exact", "close", "broad", "narrow")
}


def denies_sameness(predicate: Iri) -> bool:
    return predicate in _OTHER_RELATIONS or predicate.startswith(ALIGNMENT_RELATION)


def known_predicate(text: str) -> Iri:
    """The one meant by an IRI, a prefixed name, or words such as "close match". Empty for any other."""
    iri = expanded(text)
    return iri if iri in KNOWN else _BY_WORD.get(re.sub(r"[\s_-]", "", text).lower(), "")


def expanded(text: str, prefixes: Mapping[str, Iri] = COMMON_PREFIXES) -> str:
    """A name with an unknown prefix stays as it is."""
    text = text.strip()
    if text.startswith("<") and text.endswith(">") and ":" in text:
        return text[1:-1]
    prefix, colon, local = text.partition(":")
    return f"{prefixes[prefix]}{local}" if colon and prefix in prefixes else text
