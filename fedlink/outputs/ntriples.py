"""N-Triples: the links alone, with their VoID description in a file beside them."""

import itertools
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import BinaryIO

from fedlink.core.results import Run
from fedlink.core.terms import Iri
from fedlink.outputs.atomic import atomic_write
from fedlink.outputs.formats import description_path
from fedlink.outputs.iris import all_writable, writable
from fedlink.outputs.void import describe

_LINKS_PER_WRITE = 2000


def write(run: Run, path: Path) -> None:
    # Nested, so that neither file is replaced until both are written.
    with atomic_write(description_path(path)) as description, atomic_write(path) as file:
        describe(run, "N-Triples", path.name).serialize(description, format="turtle")
        description.flush()
        write_links(run, {}, file)


def write_links(run: Run, prefixed: Mapping[Iri, str], file: BinaryIO) -> None:
    """One triple a line. `prefixed` has the short names by which some predicates may be written."""
    written = cache(lambda predicate: prefixed.get(predicate) or f"<{writable(predicate)}>")
    remaining = iter(run.findings.links)
    while chunk := list(itertools.islice(remaining, _LINKS_PER_WRITE)):
        sources = all_writable([link.source for link in chunk])
        targets = all_writable([link.target for link in chunk])
        predicates = [written(link.predicate or run.predicate) for link in chunk]
        lines = [f"<{s}> {p} <{t}> .\n" for s, p, t in zip(sources, predicates, targets, strict=True)]
        file.write("".join(lines).encode())
