"""The Alignment format of the OAEI."""

import re
from functools import cache
from pathlib import Path
from urllib.parse import quote, unquote
from xml.etree.ElementTree import Element, ParseError
from xml.sax.saxutils import escape, quoteattr

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from fedlink.core.errors import InputError
from fedlink.core.results import Link, Run
from fedlink.core.terms import EXACT_MATCH, RDF, SAME_AS, XSD, Iri
from fedlink.files.relations import ALIGNMENT_RELATION, BROAD_MATCH, NARROW_MATCH, expanded
from fedlink.outputs import provenance
from fedlink.outputs.atomic import atomic_text
from fedlink.outputs.cells import printable
from fedlink.outputs.iris import writable
from fedlink.outputs.link_tables import Stated

# Written with its final "#"; files have it with and without, so it is read by local name.
NAMESPACE = "http://knowledgeweb.semanticweb.org/heterogeneity/alignment"

_HEAD = f"""<?xml version="1.0" encoding="utf-8"?>
<rdf:RDF xmlns="{NAMESPACE}#"
         xmlns:rdf="{RDF}">
<Alignment>
  <xml>yes</xml>
  <level>0</level>
  <type>**</type>
"""
_CELL = f"""  <map>
    <Cell>
      <entity1 rdf:resource={{}}/>
      <entity2 rdf:resource={{}}/>
      <relation>{{}}</relation>
      <measure rdf:datatype="{XSD}float">{{}}</measure>
    </Cell>
  </map>
"""
_LARGEST_ENTITY = 1000
_SIGNS = {BROAD_MATCH: "<", NARROW_MATCH: ">"}


def write(run: Run, path: Path) -> None:
    relation = cache(lambda own: escape(_relation(own, run.predicate)))
    with atomic_text(path) as file:
        file.write(_HEAD)
        for number, dataset in enumerate(provenance.dataset_iris(run), 1):
            file.write(f"  <onto{number}><Ontology rdf:about={quoteattr(dataset)}/></onto{number}>\n")
        for link in run.findings.links:
            ends = quoteattr(writable(link.source)), quoteattr(writable(link.target))
            file.write(_CELL.format(*ends, relation(link.predicate), round(float(link.confidence), 6)))
        file.write("</Alignment>\n</rdf:RDF>\n")


def _relation(own: Iri, usual: Iri) -> str:
    if own.startswith(ALIGNMENT_RELATION):
        return printable(unquote(own.removeprefix(ALIGNMENT_RELATION)))
    return "=" if (own or usual) in (SAME_AS, EXACT_MATCH) else _SIGNS.get(own) or writable(own or usual)


def _predicate(relation: str) -> Iri:
    if relation in ("=", "", "Equivalence"):
        return ""
    if ":" in relation:
        return expanded(relation)
    signed = (predicate for predicate, sign in _SIGNS.items() if sign == relation)
    return next(signed, ALIGNMENT_RELATION + quote(relation, safe=""))


def parse(text: str, name: str) -> Stated:
    """Cells that state subsumption or incompatibility, or are "unsure", are no links but `others`."""
    stated = Stated()
    for cell in _root(text, name).iterfind(".//{*}Cell"):
        relation = cell.findtext("{*}relation", "=").strip()
        is_link = not (predicate := _predicate(relation)) or ":" in relation
        source, target = (_entity(cell.find(f"{{*}}entity{number}")) for number in (1, 2))
        if not (source and target):
            if is_link:
                raise InputError(f"A Cell in {name} lacks entity1 or entity2.", "Mend or remove that cell.")
            continue
        measure = cell.findtext("{*}measure", "").strip() or "1"
        try:
            link = Link(source, target, float(measure), predicate=predicate)
        except ValueError:
            raise InputError(f"The measure {measure!r} in {name} is not a number.", "Mend it.") from None
        (stated.links if is_link else stated.others).append(link)
    return stated


def _root(text: str, name: str) -> Element:
    # Alignments abbreviate namespaces by entities; only one that could multiply is refused.
    def check_entity(_name: str, _parameter: bool, value: str | None, *_rest: object) -> None:
        if value is None or len(value) > _LARGEST_ENTITY or re.search(r"&[^#]", value):
            raise DefusedXmlException

    parser = DefusedXMLParser(forbid_entities=False)
    parser.parser.EntityDeclHandler = check_entity
    try:
        parser.feed(text.lstrip())
        root: Element = parser.close()
    except ParseError as error:
        raise InputError(f"{name} is not well-formed XML: {error}.", "Mend it there.") from error
    except DefusedXmlException as error:
        raise InputError(
            f"{name} declares an XML entity that is external, nested or very long.",
            "Write its text in place.",
        ) from error
    return root


def _entity(element: Element | None) -> str:
    if element is None:
        return ""
    for node in element.iter():
        for attribute, value in node.attrib.items():
            if attribute.rpartition("}")[2] in ("resource", "about"):
                return value.strip()
    return (element.text or "").strip()
