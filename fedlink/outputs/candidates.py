"""Every scored pair of a run, with the sizes that the reduction ratio needs."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from fedlink.core.errors import InputError
from fedlink.core.results import Link, Run
from fedlink.core.terms import Iri
from fedlink.outputs.atomic import atomic_text
from fedlink.outputs.cells import safe_cell
from fedlink.outputs.iris import writable
from fedlink.outputs.provenance import is_deduplication

VERSION = 1
MARK = "# fedlink-candidates:"

_SIZE = re.compile("[0-9]{1,18}")


@dataclass(frozen=True)
class Candidates:
    """Scored pairs, those of them that were linked, and the sizes of the two sides where known."""

    pairs: list[Link]
    links: list[Link]
    source_size: int | None = None
    target_size: int | None = None
    deduplication: bool = False


def scored_pairs(run: Run) -> Iterator[tuple[Link, bool]]:
    """Each pair once, entity by entity and best first, and whether it is a link."""
    undirected = is_deduplication(run)

    def key(pair: Link) -> tuple[Iri, Iri]:
        swap = undirected and pair.target < pair.source
        return (pair.target, pair.source) if swap else (pair.source, pair.target)

    links = {key(link): link for link in run.findings.links}
    waiting = dict(links)
    seen: set[tuple[Iri, Iri]] = set()
    for entity in run.entities:
        for pair in run.findings.candidates(entity):
            ends = key(pair)
            if ends in waiting:
                yield waiting.pop(ends), True
            elif ends not in links and ends not in seen:
                if undirected:
                    seen.add(ends)
                yield pair, False
    # A link that the data or the user stated may never have been scored.
    for link in waiting.values():
        yield link, True


def write(run: Run, path: Path) -> None:
    header: dict[str, object] = {"method": run.method, "threshold": float(run.findings.threshold)}
    header["source_entities"] = len(run.entities)
    if is_deduplication(run):
        header["target_entities"] = len(run.entities)
    elif "target_entities" in run.findings.counts:
        header["target_entities"] = int(run.findings.counts["target_entities"])
    with atomic_text(path) as file:
        file.write(f"{MARK} {VERSION}\n")
        file.writelines(f"# {name}: {value}\n" for name, value in header.items())
        file.write("source\ttarget\tconfidence\tlinked\n")
        for pair, linked in scored_pairs(run):
            source, target = safe_cell(writable(pair.source)), safe_cell(writable(pair.target))
            file.write(f"{source}\t{target}\t{float(pair.confidence)!r}\t{int(linked)}\n")


def parse(text: str, name: str) -> Candidates:
    remedy = "Repeat the run, with NAME.candidates.tsv as an output."
    lines = [line.strip() for line in re.split(r"\r\n?|\n", text)]
    comments = (line[1:].partition(":") for line in lines if line.startswith("#"))
    header = {field.strip(): value.strip() for field, _, value in comments}
    if header.get("fedlink-candidates") != str(VERSION):
        raise InputError(
            f"{name} is not a candidates file of version {VERSION}, which this fedlink reads.",
            f"Upgrade fedlink if a later one wrote it. {remedy}",
        )
    pairs, links = [], []
    for number, line in enumerate(lines, 1):
        if line and not line.startswith(("#", "source\t")):
            try:
                source, target, confidence, linked = line.split("\t")
                pairs.append(Link(source, target, float(confidence.replace(",", "."))))
                if not math.isfinite(pairs[-1].confidence):
                    raise ValueError
            except ValueError:
                raise InputError(f"Line {number} of {name} is not a scored pair.", remedy) from None
            if linked == "1":
                links.append(pairs[-1])
    sizes = [header.get(f"{side}_entities", "") for side in ("source", "target")]
    source_size, target_size = (int(size) if _SIZE.fullmatch(size) else None for size in sizes)
    return Candidates(pairs, links, source_size, target_size, header.get("method") == "dedupe")
