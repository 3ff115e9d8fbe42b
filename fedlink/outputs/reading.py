"""Read links back: gold standards, seeds, and fedlink's own outputs."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from fedlink.errors import InputError
from fedlink.files import read_rows, read_text, read_triples
from fedlink.outputs import candidates, link_tables
from fedlink.results import Link
from fedlink.terms import DIFFERENT_FROM, EXACT_MATCH, OWL, SAME_AS, SKOS, Iri, Term, is_iri

LINK_PREDICATE = "http://rdfs.org/ns/void#linkPredicate"

_MATCHES = (
    SAME_AS,
    EXACT_MATCH,
    SKOS + "closeMatch",
    OWL + "equivalentClass",
    OWL + "equivalentProperty",
    "http://schema.org/sameAs",
    "https://schema.org/sameAs",
)
_SPACED_PAIR = re.compile(r"^[^#\s]\S*(?<![,;]) +[^\s,;]\S*(?: |$)", re.MULTILINE)
_PACKED = (".gz", ".bz2", ".zip")


def read_links(path: Path | str) -> list[Link]:
    """The distinct links of a file, sorted. Where the format has no confidence, it is 1."""
    best: dict[tuple[Iri, Iri], Link] = {}
    for link in _read(Path(path)):
        pair = link.source, link.target
        if pair not in best or link.confidence > best[pair].confidence:
            best[pair] = link
    return [best[pair] for pair in sorted(best)]


def read_candidates(path: Path | str) -> candidates.Candidates:
    """Every scored pair of a file. In any format but `.candidates.tsv` those are just its links."""
    if unpacked_name(path).endswith(".candidates.tsv"):
        return candidates.parse(read_text(Path(path)), str(path))
    links = read_links(path)
    return candidates.Candidates(links, links, deduplication=unpacked_name(path).endswith(".clusters.csv"))


def unpacked_name(path: Path | str) -> str:
    """The file's name in lower case, without the extension of its compression."""
    path = Path(path)
    return (path.stem if path.suffix.lower() in _PACKED else path.name).lower()


def _read(path: Path) -> list[Link]:
    suffix = Path(unpacked_name(path)).suffix
    if suffix in (".csv", ".xlsx"):
        return link_tables.parse(read_rows(path), str(path))
    if suffix in (".tsv", ".tab", ".txt", ""):
        return _from_text(path)
    if suffix in (".jsonl", ".ndjson"):
        return _from_json_lines(read_text(path), str(path))
    if suffix in (".rdf", ".xml", ".owl", ".align"):
        from fedlink.outputs import alignment

        if alignment.NAMESPACE in (text := read_text(path)):
            return alignment.parse(text, str(path))
    if suffix == ".html":
        raise InputError(f"{path} is a page, not a file of links.", "Write one with --output links.ttl.")
    return [Link(source, target, 1.0) for source, _, target in link_triples(read_triples(path), str(path))]


def _from_text(path: Path) -> list[Link]:
    text, name = read_text(path), str(path)
    if text.startswith(candidates.MARK):
        return candidates.parse(text, name).links
    if re.search(r"^(?=.*\bsubject_id\b).*\bpredicate_id\b", text, re.MULTILINE):
        from fedlink.outputs import sssom

        return sssom.parse(text, name)
    if "\t" not in text and text.strip() and not _SPACED_PAIR.search(text):
        return link_tables.parse(read_rows(path), name)  # A CSV file by another name.
    separator = "\t" if "\t" in text else None
    lines = re.split(r"\r\n?|\n", text)
    return link_tables.parse([[cell.strip('"') for cell in line.split(separator)] for line in lines], name)


def _from_json_lines(text: str, name: str) -> list[Link]:
    links = []
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip():
            continue
        try:
            record = json.loads(line)
            ends = record["source"].strip(), record["target"].strip()
            labels = str(record.get("source_label") or ""), str(record.get("target_label") or "")
            links.append(Link(*ends, float(record.get("confidence", 1)), *labels, bool(record.get("known"))))
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
            raise InputError(
                f"Line {number} of {name} is not a link.",
                'Each line must be a JSON object with "source" and "target".',
            ) from error
    return links


def link_triples(triples: Iterable[tuple[Term, Term, Term]], name: str) -> list[tuple[Iri, Iri, Iri]]:
    """The triples of the declared link predicate, else of the usual ones, else of the file's only one."""
    pairs: dict[Iri, list[tuple[Iri, Iri]]] = defaultdict(list)
    empty = True
    for subject, predicate, value in triples:
        empty = False
        if is_iri(subject) and is_iri(value):
            pairs[predicate].append((subject, value))
    predicates = sorted({value for _, value in pairs.get(LINK_PREDICATE, ())})
    predicates = predicates or [predicate for predicate in _MATCHES if predicate in pairs]
    if not predicates and len(pairs) == 1 and DIFFERENT_FROM not in pairs:
        predicates = list(pairs)
    if not predicates and not empty:
        raise InputError(
            f"{name} holds no links.",
            "State them with owl:sameAs or skos:exactMatch, or name their predicate by void:linkPredicate.",
        )
    return [(source, predicate, target) for predicate in predicates for source, target in pairs[predicate]]
