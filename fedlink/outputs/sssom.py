"""SSSOM TSV, the Simple Standard for Sharing Ontological Mappings."""

import csv
import io
import re
from functools import cache
from pathlib import Path

import yaml

from fedlink.core.errors import InputError
from fedlink.core.results import Link, Run
from fedlink.core.terms import DIFFERENT_FROM, OWL, RDF, RDFS, SKOS, XSD, Iri
from fedlink.files.relations import BROAD_MATCH, NARROW_MATCH, denies_sameness, expanded
from fedlink.outputs import provenance
from fedlink.outputs.atomic import atomic_text
from fedlink.outputs.cells import safe_cell
from fedlink.outputs.iris import is_absolute, writable
from fedlink.outputs.link_tables import Stated
from fedlink.outputs.predicates import predicate_in

_BUILT_IN = {
    "owl": OWL,
    "rdf": RDF,
    "rdfs": RDFS,
    "skos": SKOS,
    "xsd": XSD,
    "semapv": "https://w3id.org/semapv/vocab/",
    "sssom": "https://w3id.org/sssom/",
    "linkml": "https://w3id.org/linkml/",
}
_NO_LICENSE = "https://w3id.org/sssom/license/unspecified"
_COLUMNS = (
    "subject_id",
    "subject_label",
    "predicate_id",
    "object_id",
    "object_label",
    "mapping_justification",
    "confidence",
)
# Up to the last path segment, or the first that holds a digit and so probably names the entity.
_NAMESPACE = re.compile(r"[^:]*://[^/]*/(?:[A-Za-z_.~-]+/(?=.))*|[^:]*:(?:[A-Za-z-]+:(?=.))*|")
# Up to the last thing that sssom-py takes as no part of a CURIE.
_UNFIT = re.compile(r".*(?:[^A-Za-z0-9._~!$&'()*+,;=:@/?#%-]|%(?![0-9A-Fa-f]{2})|#(?=.*#)|/(?=/)|:(?=:))")


class _Prefixes:
    """Makes CURIEs that expand to exactly the IRI given.

    Readers drop a row whose CURIE holds a letter such as é, and percent-encoding it would name
    another resource. So all up to the last such letter goes into a prefix of its own.
    """

    def __init__(self) -> None:
        self.names = {namespace: name for name, namespace in _BUILT_IN.items()}
        self._counts: dict[str, int] = {}

    def compress(self, iri: Iri, stem: str) -> str:
        iri = writable(iri)
        namespace = iri[: iri.find("#") + 1]
        if namespace not in self.names and (found := _NAMESPACE.match(iri)):
            namespace = found[0]
        if unfit := _UNFIT.match(iri, len(namespace)):
            namespace = iri[: unfit.end()]
        if namespace not in self.names:
            count = self._counts[stem] = self._counts.get(stem, 0) + 1
            self.names[namespace] = stem if count == 1 else f"{stem}{count}"
        return f"{self.names[namespace]}:{iri[len(namespace) :]}"


def write(run: Run, path: Path) -> None:
    prefixes = _Prefixes()
    predicate = cache(lambda own: prefixes.compress(own or run.predicate, "predicate"))
    for link in run.findings.links:  # The prefixes come first in the file, so they take a pass of their own.
        predicate(link.predicate)
        prefixes.compress(link.source, "source")
        prefixes.compress(link.target, "target")
    metadata = yaml.safe_dump(_metadata(run, prefixes), sort_keys=False, allow_unicode=True, width=10**9)
    with atomic_text(path) as file:
        file.writelines(f"#{line}\n" for line in metadata.rstrip("\n").split("\n"))
        rows = csv.writer(file, delimiter="\t", lineterminator="\n")
        rows.writerow(_COLUMNS)
        rows.writerows(
            (
                prefixes.compress(link.source, "source"),
                _label(link.source_label),
                predicate(link.predicate),
                prefixes.compress(link.target, "target"),
                _label(link.target_label),
                _justification(run, link),
                round(min(max(float(link.confidence), 0.0), 1.0), 3),
            )
            for link in run.findings.links
        )


def _label(text: str) -> str:
    return safe_cell(" ".join(text.split()))


def _justification(run: Run, link: Link) -> str:
    if not link.known:
        return "semapv:CompositeMatching"
    accepted = (link.source, link.target) in run.accepted
    return "semapv:ManualMappingCuration" if accepted else "semapv:UnspecifiedMatching"


def _metadata(run: Run, prefixes: _Prefixes) -> dict[str, object]:
    metadata: dict[str, object] = {"mapping_set_id": provenance.linkset_iri(run)}
    metadata["mapping_set_title"] = provenance.title(run)
    metadata["license"] = writable(run.license) if is_absolute(run.license) else _NO_LICENSE
    if is_absolute(run.creator):
        metadata["creator_id"] = [prefixes.compress(run.creator, "creator")]
    elif run.creator:
        metadata["creator_label"] = [run.creator]
    metadata["mapping_tool"] = "fedlink"
    metadata["mapping_tool_version"] = run.version
    metadata["mapping_date"] = provenance.timestamp(run)[:10]
    if run.failures:
        metadata["comment"] = provenance.incompleteness(run)
    declared = {name: namespace for namespace, name in prefixes.names.items() if name not in _BUILT_IN}
    return {"curie_map": declared, **metadata}


def parse(text: str, name: str) -> Stated:
    """The mappings, with their CURIEs expanded."""
    lines = io.StringIO(text, newline=None).readlines()
    start = next((number for number, line in enumerate(lines) if not line.startswith("#")), len(lines))
    try:
        metadata = yaml.safe_load("\n".join(line[1:].rstrip() for line in lines[:start])) or {}
        namespaces = {**_BUILT_IN, **(metadata.get("curie_map") or {})}
    except (yaml.YAMLError, AttributeError, TypeError) as error:
        raise InputError(f"The metadata block of {name} is not a YAML mapping.", "Mend it.") from error

    def expand(curie: str) -> Iri:
        prefix, _, local = curie.partition(":")
        if prefix not in namespaces and not local.startswith("//"):
            raise InputError(f"{name} does not declare the prefix of {curie!r}.", "Add it to curie_map.")
        return f"{namespaces[prefix]}{local}" if prefix in namespaces else curie

    stated, left_out = Stated(), 0
    try:
        for row in csv.DictReader(lines[start:], delimiter="\t", restval=""):
            predicate = predicate_in(expanded(row.get("predicate_id", ""), namespaces))
            is_denied = row.get("predicate_modifier") == "Not"
            if not _has_ends(row) or (is_denied and denies_sameness(predicate)):
                left_out += 1
                continue
            ends = expand(row["subject_id"]), expand(row["object_id"])
            labels = row.get("subject_label", ""), row.get("object_label", "")
            link = Link(*ends, float(row.get("confidence") or 1), *labels, predicate=predicate)
            if is_denied or predicate == DIFFERENT_FROM:
                stated.rejected.append(link)
            else:
                (stated.others if predicate in (BROAD_MATCH, NARROW_MATCH) else stated.links).append(link)
    except (KeyError, ValueError, csv.Error) as error:
        raise InputError(
            f"{name} is not an SSSOM table: {error}.",
            "It needs the columns subject_id and object_id, and numbers as confidence.",
        ) from error
    if left_out:
        stated.notices.append(
            f"{name}: left out {left_out:,} row(s) that lack an end or only deny a relation."
        )
    return stated


def _has_ends(row: dict[str, str]) -> bool:
    return all(end not in ("", "sssom:NoTermFound") for end in (row["subject_id"], row["object_id"]))
