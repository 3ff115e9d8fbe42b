"""Prefixed names, IRIs and addresses as people type them."""

import difflib
import ipaddress
import re
from collections.abc import Iterable, Mapping
from urllib.parse import urlsplit

from fedlink.core.terms import OWL, RDF, RDFS, SKOS, XSD, Iri

COMMON_PREFIXES = {
    "bibo": "http://purl.org/ontology/bibo/",
    "dblp": "https://dblp.org/rdf/schema#",
    "dbo": "http://dbpedia.org/ontology/",
    "dbp": "http://dbpedia.org/property/",
    "dbr": "http://dbpedia.org/resource/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dct": "http://purl.org/dc/terms/",
    "dcterms": "http://purl.org/dc/terms/",
    "fb": "http://rdf.freebase.com/ns/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "geo": "http://www.w3.org/2003/01/geo/wgs84_pos#",
    "gn": "http://www.geonames.org/ontology#",
    "gndo": "https://d-nb.info/standards/elementset/gnd#",
    "gvp": "http://vocab.getty.edu/ontology#",
    "owl": OWL,
    "prov": "http://www.w3.org/ns/prov#",
    "rdf": RDF,
    "rdfs": RDFS,
    "schema": "http://schema.org/",
    "skos": SKOS,
    "skosxl": "http://www.w3.org/2008/05/skos-xl#",
    "void": "http://rdfs.org/ns/void#",
    "wd": "http://www.wikidata.org/entity/",
    "wdt": "http://www.wikidata.org/prop/direct/",
    "wikibase": "http://wikiba.se/ontology#",
    "xsd": XSD,
    "yago": "http://yago-knowledge.org/resource/",
}

_SCHEMES_WITHOUT_SLASHES = {"urn", "tag", "mailto", "info", "doi", "ark", "file", "did"}
_IRI = re.compile(r'[A-Za-z][A-Za-z0-9+.-]*:[^\x00-\x20<>"{}|^`\\]*')


def expand(name: str, prefixes: Mapping[str, Iri]) -> Iri:
    """The IRI meant by `prefix:local`, `<IRI>` or a bare IRI; ValueError if there is none."""
    name = name.strip()
    prefix, colon, local = name.partition(":")
    if name.startswith("<") and name.endswith(">"):
        name = name[1:-1]
    elif colon and not local.startswith("//"):
        if prefix in prefixes:
            name = prefixes[prefix] + local
        elif prefix.lower() not in _SCHEMES_WITHOUT_SLASHES:
            raise ValueError(unknown_prefix(prefix, prefixes))
    if not _IRI.fullmatch(name):
        raise ValueError(f"{name!r} is neither a full IRI nor a prefixed name such as foaf:Person.")
    return name


def unknown_prefix(prefix: str, prefixes: Iterable[str]) -> str:
    return (
        f"The prefix {prefix!r} is not known.{did_you_mean(prefix, prefixes)} "
        "Write the full IRI, or declare the prefix under [prefixes] in endpoints.toml."
    )


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence, with a space before it, or nothing."""
    close = difflib.get_close_matches(name.lower(), sorted(known), n=1)
    return f" Did you mean {close[0]!r}?" if close else ""


def check_url(url: str) -> str:
    """An HTTP address without a login in it; ValueError otherwise, never quoting a password."""
    url = url.strip()
    if re.match(r"[^/?]*(//)?[^/?]*@", url):
        raise ValueError(
            "An address must not hold a login, which would reach the cache and the outputs. "
            "Name environment variables with user_env and password_env in endpoints.toml."
        )
    try:
        parts = urlsplit(url)
        valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        valid = False
    if not valid or " " in url or not url.isprintable():
        raise ValueError(f"{url!r} is not an address such as https://example.org/sparql.")
    return url


def is_loopback(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
