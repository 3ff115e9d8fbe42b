"""A file or an rdflib graph, put into the embedded store."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import orjson
import pyoxigraph as ox

from fedlink.core.errors import InputError
from fedlink.core.progress import Progress, silent
from fedlink.files.containers import DataFile, reading, require_file
from fedlink.files.faults import Faults, quoted
from fedlink.files.options import FileOptions
from fedlink.files.rdf.statements import composed
from fedlink.files.readers import read_statements
from fedlink.files.tables.layout import Layout
from fedlink.files.tables.sheet import HeldTable, TableOrigin, opened, options_for
from fedlink.files.tables.table import read_table
from fedlink.sparql.store import Kept, Reader, kept_store, memory_store

if TYPE_CHECKING:
    import rdflib

_REPORTED_EVERY = 20_000
# Raise it when a table comes to be read otherwise. Tables are then read again, and RDF files are not.
TABLE_READER_VERSION = 4


def load_file(path: Path, options: FileOptions, folder: Path, progress: Progress = silent) -> Kept:
    """An RDF file's store, and what the user should be told."""
    key = replace(options, columns={}).key
    return _kept(path, key, lambda notices: read_statements(path, options, notices), folder, progress)


def load_table(
    origin: TableOrigin, options: FileOptions, folder: Path, progress: Progress = silent
) -> tuple[Kept, Layout]:
    """The same for a table, with what its columns were taken for."""

    def triples(notices: list[str]) -> Iterator[ox.Triple]:
        table = read_table(opened(origin), options, notices)
        # Kept with the store as its last notice, so that neither can be there without the other.
        notices.append(orjson.dumps(table.layout).decode())
        return table.triples()

    key = f"{options_for(origin, options).key}, table reader {TABLE_READER_VERSION}"
    if isinstance(origin, HeldTable):
        key = f"({origin.name!a}, {origin.digest}, {key})"
        kept = kept_store(folder, key, lambda notices: _reported(origin.name, triples(notices), progress))
    else:
        kept = _kept(origin, key, triples, folder, progress)
    return kept, Layout(**orjson.loads(kept.notices.pop()))


def _kept(path: Path, key: str, triples: Reader, folder: Path, progress: Progress) -> Kept:
    """A store is found again by the file's content."""
    name = DataFile(path).name
    require_file(path)
    with reading(name), path.open("rb") as file:
        stamp = _stamp(path)
        content = hashlib.file_digest(file, "sha256").hexdigest()

    def read(notices: list[str]) -> Iterator[ox.Triple]:
        progress(f"Loading {name}", 0, None)
        yield from _reported(name, triples(notices), progress)
        with reading(name):
            if _stamp(path) != stamp:
                raise InputError(f"{name} changed while it was read.", "Run again when it is complete.")

    # The text is part of the stores' format, and "0.1.0" a fixed word in it: any change orphans them all.
    return kept_store(folder, f"('0.1.0', {path.name!a}, {content!a}, {key})", read)


def _reported(name: str, triples: Iterable[ox.Triple], progress: Progress) -> Iterator[ox.Triple]:
    count = 0
    for count, triple in enumerate(_linkable(name, triples), 1):
        if count % _REPORTED_EVERY == 0:
            progress(f"Loading {name}", count, None)
        yield triple
    progress(f"Loading {name}", count, count)


def _stamp(path: Path) -> tuple[int, int, int]:
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns


def load_graph(graph: "rdflib.Graph", options: FileOptions) -> tuple[ox.Store, list[str]]:
    faults = Faults("The rdflib graph", options, [])
    return memory_store(_linkable(faults.name, _converted(graph, faults))), faults.notices


def _linkable(name: str, triples: Iterable[ox.Triple]) -> Iterator[ox.Triple]:
    any_triple = any_named = False
    for triple in triples:
        any_triple = True
        any_named = any_named or isinstance(triple.subject, ox.NamedNode)
        yield triple
    if not any_triple:
        raise InputError(f"{name} holds no triple.", "Check that it was exported or filled in full.")
    if not any_named:
        raise InputError(
            f"{name} describes only blank nodes, and a link needs an IRI at each end.",
            'Give its entities IRIs (in JSON-LD an "@id", in RDF/XML an rdf:about).',
        )


def _converted(graph: "rdflib.Graph", faults: Faults) -> Iterator[ox.Triple]:
    import rdflib

    blanks: dict[object, ox.BlankNode] = {}

    def resource(node: object) -> ox.NamedNode | ox.BlankNode:
        if isinstance(node, rdflib.BNode):
            return blanks.setdefault(node, ox.BlankNode(f"b{len(blanks)}"))
        if not isinstance(node, rdflib.URIRef):
            raise ValueError("not an IRI")
        return ox.NamedNode(str(node))

    def value(node: object) -> ox.NamedNode | ox.BlankNode | ox.Literal:
        if not isinstance(node, rdflib.Literal):
            return resource(node)
        datatype = ox.NamedNode(str(node.datatype)) if node.datatype else None
        return composed(ox.Literal(str(node), language=node.language, datatype=datatype))

    # Iterating over a dataset gives quads, from all of its graphs.
    for subject, predicate, target, *_ in graph:
        try:
            yield ox.Triple(resource(subject), ox.NamedNode(str(predicate)), value(target))
            faults.good += 1
        except (ValueError, TypeError) as error:
            faults.skip(f"a statement about {quoted(str(subject))}", str(error))
    faults.finish()
