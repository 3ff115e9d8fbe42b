"""The embedded store: a file's triples, loaded once and kept for as long as they are used.

A store is built in a side folder under a lock, and renamed into place when it is whole. It is never
written again, so any number of runs can read it, and a killed run leaves nothing that looks finished.
"""

import hashlib
import shutil
import time
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import orjson
import pyoxigraph as ox
from filelock import FileLock, Timeout

from fedlink.core.errors import OutputError

# Raise it also when a reader comes to give other triples for the same file and options.
FORMAT_VERSION = 1
# Queries run several times faster in memory; larger stores stay on disk.
IN_MEMORY_TRIPLES = 600_000
UNUSED_DAYS = 30

_LOADED_AT_ONCE = 250_000
_MANIFEST = "manifest.json"
_TRIPLES = "triples.nt"
_DATABASE = "oxigraph"
_BUILDING = ".building"

# Gives the triples, and adds to the list what the user should be told each time they are used.
Reader = Callable[[list[str]], Iterable[ox.Triple]]


class Kept(NamedTuple):
    """`folder` is a store's own, if it is too large for memory. What is derived from it may be kept there."""

    store: ox.Store
    notices: list[str]
    folder: Path | None = None


def memory_store(triples: Iterable[ox.Triple]) -> ox.Store:
    store = ox.Store()
    store.bulk_load(b"".join(_in_fixed_order(map(_line, triples))), ox.RdfFormat.N_TRIPLES)
    return store


def kept_store(folder: Path, fingerprint: str, read: Reader) -> Kept:
    """The store with this fingerprint and its notices, built by `read` only if need be."""
    # Oxigraph's own format may change between its minor versions.
    engine = ox.__version__.rsplit(".", 1)[0]
    digest = hashlib.sha256(f"{engine} {fingerprint}".encode()).hexdigest()[:32]
    home = folder / f"v{FORMAT_VERSION}-{digest}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(home.with_suffix(".lock")):
            # Missing or damaged: either way the file can be read again.
            with suppress(OSError, RuntimeError, SyntaxError, ValueError, KeyError, TypeError):
                return _open(home)
            _sweep(folder)
            _build(home, read)
            return _open(home)
    except OSError as error:
        raise OutputError(
            f"The embedded store cannot be written in {folder}: {error.strerror or error}.",
            "Free some space, or choose another folder with --cache-dir.",
        ) from error


def _line(triple: ox.Triple) -> bytes:
    return f"{triple} .\n".encode()


def _in_fixed_order(lines: Iterable[bytes]) -> list[bytes]:
    """A store in memory answers in the order of loading. Shuffling by subject makes the first
    answers a fair sample, and the same one however the file was sorted."""
    ordered = sorted(set(lines))
    ordered.sort(key=lambda line: zlib.crc32(line[: line.index(b" ")]))
    return ordered


def _open(home: Path) -> Kept:
    manifest = orjson.loads((home / _MANIFEST).read_bytes())
    if manifest["version"] != FORMAT_VERSION or manifest["sizes"] != _sizes(home):
        raise ValueError("not the store that was built")
    if (home / _DATABASE).exists():
        store = ox.Store.read_only(str(home / _DATABASE))
    else:
        store = ox.Store()
        store.bulk_load(path=home / _TRIPLES, format=ox.RdfFormat.N_TRIPLES)
    (home / _MANIFEST).touch()
    return Kept(store, list(manifest["notices"]), home if (home / _DATABASE).exists() else None)


def _sizes(home: Path) -> dict[str, int]:
    files = [*home.glob(_TRIPLES), *home.glob(f"{_DATABASE}/*.sst")]
    return {file.name: file.stat().st_size for file in files}


def _build(home: Path, read: Reader) -> None:
    site = home.with_suffix(_BUILDING)
    for leftover in (home, site):
        shutil.rmtree(leftover, ignore_errors=True)
    site.mkdir()
    try:
        notices: list[str] = []
        lines = map(_line, read(notices))
        first = list(islice(lines, IN_MEMORY_TRIPLES + 1))
        if len(first) <= IN_MEMORY_TRIPLES:
            (site / _TRIPLES).write_bytes(b"".join(_in_fixed_order(first)))
        else:
            _index(site / _DATABASE, chain(first, lines))
        manifest = {"version": FORMAT_VERSION, "sizes": _sizes(site), "notices": notices}
        (site / _MANIFEST).write_bytes(orjson.dumps(manifest))
        site.rename(home)
    finally:
        shutil.rmtree(site, ignore_errors=True)


def _index(folder: Path, lines: Iterator[bytes]) -> None:
    store = ox.Store(folder)
    # In batches, which bounds the loader's memory; parsed here, since `bulk_load` would tear
    # a blank node that spans two batches.
    while batch := b"".join(islice(lines, _LOADED_AT_ONCE)):
        store.bulk_extend(ox.parse(batch, ox.RdfFormat.N_TRIPLES, lenient=True))
    store.optimize()
    store.flush()


def _sweep(folder: Path) -> None:
    """Remove what killed runs left, and stores that have long been unused."""
    oldest = time.time() - UNUSED_DAYS * 86_400
    for entry in folder.glob("v*-*"):
        if entry.is_dir():
            with suppress(Timeout, OSError), FileLock(entry.with_suffix(".lock"), timeout=0):
                if entry.suffix == _BUILDING or (entry / _MANIFEST).stat().st_mtime < oldest:
                    shutil.rmtree(entry)
