"""Read links back: gold standards, seeds, and fedlink's own outputs."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from fedlink.core.errors import InputError
from fedlink.core.results import Link
from fedlink.core.terms import DIFFERENT_FROM, MATCHES, Iri, Term, is_iri
from fedlink.files import FileOptions, is_table, read_text, read_triples
from fedlink.files.containers import PACKED_SUFFIXES, only_file
from fedlink.files.options import DEFAULTS
from fedlink.files.relations import denies_sameness
from fedlink.files.tables.grids import read_grid
from fedlink.outputs import candidates, link_tables
from fedlink.outputs.link_tables import Stated
from fedlink.outputs.predicates import other_links, predicate_in
from fedlink.outputs.remedies import without_file_options, without_options
from fedlink.outputs.verdicts import read_verdicts
from fedlink.sheets.stated_links import links_in_sheet

LINK_PREDICATE = "http://rdfs.org/ns/void#linkPredicate"

_SPACED_PAIR = re.compile(r"^[^#\s]\S*(?<![,;]) +[^\s,;]\S*(?: |$)", re.MULTILINE)
_MOST_FIELDS = 100


def read_stated(path: Path | str, files: FileOptions = DEFAULTS) -> Stated:
    """The distinct links and rejections of a file, sorted. Where the format has no confidence, it is 1.

    `files` says how the run reads its source, which a table that fedlink wrote is a copy of.
    """
    with without_file_options():
        sheet = links_in_sheet(Path(path), files)
        stated = Stated(sheet.links, notices=sheet.notices) if sheet else _in_any_encoding(Path(path))
    stated = stated.by_predicate()
    rejected = {(link.source, link.target): link for link in stated.rejected}
    best: dict[tuple[Iri, Iri], Link] = {}
    repeated = []
    for link in stated.links:
        pair = link.source, link.target
        if (earlier := best.setdefault(pair, link)) is not link:
            best[pair], other = (link, earlier) if link.confidence > earlier.confidence else (earlier, link)
            repeated += [other] * (link.predicate != earlier.predicate)
    notices = list(map(without_options, stated.notices))
    if both := best.keys() & rejected.keys():
        notices.append(
            f"{path} both accepts and rejects {len(both):,} pair(s), such as {' with '.join(min(both))}. "
            "They count as rejected."
        )
    links = [best[pair] for pair in sorted(best.keys() - both)]
    others = stated.others + [link for link in repeated if (link.source, link.target) not in both]
    return Stated(links, [rejected[pair] for pair in sorted(rejected)], notices, others)


def read_links(path: Path | str) -> list[Link]:
    return read_stated(path).links


def read_candidates(path: Path | str, notices: list[str] | None = None) -> candidates.Candidates:
    """Every scored pair of a file. In any format but `.candidates.tsv` those are just its links."""
    if unpacked_name(path).endswith(".candidates.tsv"):
        with without_file_options():
            return candidates.parse(read_text(Path(path)), str(path))
    stated = read_stated(path)
    if notices is not None:
        notices += stated.notices
    clusters = unpacked_name(path).endswith(".clusters.csv")
    return candidates.Candidates(stated.links, stated.links, deduplication=clusters)


def unpacked_name(path: Path | str) -> str:
    """The file's name in lower case, without the extension of its compression."""
    path = Path(path)
    return (path.stem if path.suffix.lower() in PACKED_SUFFIXES else path.name).lower()


def _in_any_encoding(path: Path) -> Stated:
    """A code page that cannot be told does not matter if the pairs are in ASCII."""
    try:
        return _read(path, FileOptions())
    except InputError as error:
        if "--encoding" not in error.remedy:
            raise
        try:
            stated = _read(path, FileOptions(encoding="windows-1252"))
        except InputError:
            raise error from None
        if not _is_ascii(stated):
            raise
        return stated


def _is_ascii(stated: Stated) -> bool:
    links = (*stated.links, *stated.rejected, *stated.others)
    return all((link.source + link.target).isascii() for link in links)


def _read(path: Path, options: FileOptions) -> Stated:
    suffix, name = Path(unpacked_name(path)).suffix, str(path)
    if suffix in (".tsv", ".tab", ".txt", "") and not only_file(path).is_workbook:
        return _from_text(path, options)
    if suffix in (".jsonl", ".ndjson"):
        return _from_json_lines(read_text(path, options), name)
    if suffix in (".rdf", ".xml", ".owl", ".align"):
        from fedlink.outputs import alignment

        if alignment.NAMESPACE in (text := read_text(path, options)):
            return alignment.parse(text, name)
    if suffix == ".html":
        raise InputError(f"{path} is a page, not a file of links.", "Give the run's .ttl or .csv output.")
    if is_table(path):
        return _from_grid(path, options)
    triples = list(read_triples(path, replace(options, strict=True)))
    denials = [(a, b) for a, said, b in triples if said == DIFFERENT_FROM and is_iri(a) and is_iri(b)]
    triples = [triple for triple in triples if triple[1] != DIFFERENT_FROM]
    links = [Link(a, b, 1.0, predicate=said) for a, said, b in link_triples(triples, name)]
    rejected = [Link(*pair, 0.0, predicate=DIFFERENT_FROM) for pair in denials]
    return Stated(links, rejected, others=other_links(triples, links))


def _from_grid(path: Path, options: FileOptions, delimiter: str = "") -> Stated:
    notices: list[str] = []
    grid = read_grid(only_file(path), options, notices, delimiter)
    stated = link_tables.parse(((line.number, line.cells) for line in grid.lines), str(path))
    # What a text file's reader has to say is about its encoding.
    if not (grid.delimiter and _is_ascii(stated)):
        stated.notices += notices
    return stated


def _from_text(path: Path, options: FileOptions) -> Stated:
    text, name = read_text(path, options), str(path)
    if text.startswith(candidates.MARK):
        return Stated(candidates.parse(text, name).links)
    if re.search(r"^(?=.*\bsubject_id\b).*\bpredicate_id\b", text, re.MULTILINE):
        from fedlink.outputs import sssom

        try:
            return sssom.parse(text, name)
        except (RecursionError, ValueError) as error:
            # YAML's own, for deep nesting or an impossible date.
            raise InputError(f"The metadata block of {name} cannot be read.", "Mend it.") from error
    lines = text.split("\n")
    if "\t" in text or 2 * len(_SPACED_PAIR.findall(text)) <= sum(line[:1] not in "#" for line in lines):
        return _from_grid(path, options)
    return link_tables.parse(
        enumerate(([cell.strip('"') for cell in line.split()] for line in lines), 1), name
    )


def _from_json_lines(text: str, name: str) -> Stated:
    links: dict[int, Link] = {}
    others: dict[str, dict[int, str]] = defaultdict(dict)
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip():
            continue
        try:
            record = {key.strip().lower(): value for key, value in json.loads(line).items()}
            ends = record.pop("source").strip(), record.pop("target").strip()
            labels = str(record.pop("source_label", "") or ""), str(record.pop("target_label", "") or "")
            named = (record.pop(key, None) for key in link_tables.NAMES_OF_PREDICATES)
            predicate = predicate_in(str(next(filter(None, named), "")))
            confidence = float(record.pop("confidence", 1))
            if not (all(ends) and math.isfinite(confidence)):
                raise ValueError
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError, OverflowError) as error:
            raise InputError(
                f"Line {number} of {name} is not a link.",
                'Each line must be a JSON object with "source" and "target".',
            ) from error
        links[number] = Link(*ends, confidence, *labels, bool(record.pop("known", False)), predicate)
        for key, value in record.items():
            if key in others or len(others) < _MOST_FIELDS:
                others[key][number] = "" if value is None else str(value)
    stated = Stated()
    columns = [(key, dict.fromkeys(links, "") | cells) for key, cells in others.items()]
    verdicts = read_verdicts(columns, name, stated.notices)
    stated.links = [link for number, link in links.items() if verdicts.get(number, True)]
    refused = (link for number, link in links.items() if verdicts.get(number) is False)
    stated.rejected = [replace(link, predicate="") for link in refused if not denies_sameness(link.predicate)]
    return stated


def link_triples(triples: Iterable[tuple[Term, Term, Term]], name: str) -> list[tuple[Iri, Iri, Iri]]:
    """The triples of the declared link predicate, else of the usual ones, else of the file's only one."""
    pairs: dict[Iri, list[tuple[Iri, Iri]]] = defaultdict(list)
    empty = True
    for subject, predicate, value in triples:
        empty = False
        if is_iri(subject) and is_iri(value):
            pairs[predicate].append((subject, value))
    predicates = sorted({value for _, value in pairs.get(LINK_PREDICATE, ())})
    predicates = predicates or [predicate for predicate in MATCHES if predicate in pairs]
    if not predicates and len(pairs) == 1 and DIFFERENT_FROM not in pairs:
        predicates = list(pairs)
    if not predicates and not empty:
        raise InputError(
            f"{name} holds no links.",
            "State them with owl:sameAs or skos:exactMatch, or name their predicate by void:linkPredicate.",
        )
    return [(source, predicate, target) for predicate in predicates for source, target in pairs[predicate]]
