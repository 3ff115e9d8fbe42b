"""RDF terms and property paths as plain strings, which are cheap to hash, store and send.

An IRI stands bare, a blank node starts with `_:`, and a literal is its unescaped text in
double quotes, followed by nothing, `@language` or `^^datatype`. This is not a syntax for
queries or files: those go through a serialiser.

A path is its steps joined by spaces. A step is a predicate, after `^` if followed backwards.
"""

import re
from typing import TypeAlias
from urllib.parse import unquote

Term: TypeAlias = str
Iri: TypeAlias = str
Path: TypeAlias = str
Description: TypeAlias = dict[Path, tuple[Term, ...]]

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
SKOS = "http://www.w3.org/2004/02/skos/core#"
FOAF = "http://xmlns.com/foaf/0.1/"
XSD = "http://www.w3.org/2001/XMLSchema#"

TYPE = RDF + "type"
INSTANCE_OF = "http://www.wikidata.org/prop/direct/P31"
LABEL = RDFS + "label"
SAME_AS = OWL + "sameAs"
DIFFERENT_FROM = OWL + "differentFrom"
EXACT_MATCH = SKOS + "exactMatch"
# The predicates by which links are usually stated.
MATCHES = (
    SAME_AS,
    EXACT_MATCH,
    SKOS + "closeMatch",
    OWL + "equivalentClass",
    OWL + "equivalentProperty",
    "http://schema.org/sameAs",
    "https://schema.org/sameAs",
)


def literal(text: str, language: str = "", datatype: Iri = "") -> Term:
    """A literal; `xsd:string` is folded into the plain form, as RDF 1.1 has it."""
    if language:
        return f'"{text}"@{language.lower()}'
    if datatype and datatype != XSD + "string":
        return f'"{text}"^^{datatype}'
    return f'"{text}"'


def is_literal(term: Term) -> bool:
    return term.startswith('"')


def is_blank(term: Term) -> bool:
    return term.startswith("_:")


def is_iri(term: Term) -> bool:
    return not term.startswith(('"', "_:"))


def text_of(term: Term) -> str:
    """A literal's text; any other term as it stands."""
    return term[1 : term.rindex('"')] if term.startswith('"') else term


def language_of(term: Term) -> str:
    suffix = _suffix(term)
    return suffix[1:] if suffix.startswith("@") else ""


def datatype_of(term: Term) -> Iri:
    suffix = _suffix(term)
    return suffix[2:] if suffix.startswith("^^") else ""


def _suffix(term: Term) -> str:
    return term[term.rindex('"') + 1 :] if term.startswith('"') else ""


def inverse(step: Path) -> Path:
    return step[1:] if step.startswith("^") else "^" + step


def backwards(path: Path) -> Path:
    return " ".join(map(inverse, reversed(steps(path))))


def join(*paths: Path) -> Path:
    return " ".join(paths)


def steps(path: Path) -> list[Path]:
    return path.split(" ")


def local_name(iri: Iri) -> str:
    return re.split("[/#]", iri.rstrip("/#"))[-1]


def short_path(path: Path) -> str:
    """A path for people to read, such as `^author/title`."""
    names = ("^" * step.startswith("^") + local_name(step.lstrip("^")) for step in steps(path))
    return unquote("/".join(names)).replace(" ", "_")
