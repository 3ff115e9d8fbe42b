"""The bytes of a user's file, unpacked on the fly. Packing is told by content, not by name."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path, PurePosixPath
from typing import IO, Any, cast

from fedlink.core.errors import InputError
from fedlink.files import limits
from fedlink.files.faults import quoted
from fedlink.files.foreign import SAVE_AGAIN, refuse_foreign

RDF_SUFFIXES = (".ttl", ".turtle", ".n3", ".nt", ".ntriples", ".nq", ".nquads", ".trig")
RDF_SUFFIXES_OF_ANY_SYNTAX = (".rdf", ".rdfs", ".owl", ".xml", ".jsonld", ".json")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
PARQUET_SUFFIXES = (".parquet", ".pq")
TABLE_SUFFIXES = (".csv", ".tsv", ".tab", *WORKBOOK_SUFFIXES, *PARQUET_SUFFIXES)
JSON_LINES_SUFFIXES = (".jsonl", ".ndjson")
DATA_SUFFIXES = (*RDF_SUFFIXES, *RDF_SUFFIXES_OF_ANY_SYNTAX, *TABLE_SUFFIXES, *JSON_LINES_SUFFIXES)
PACKED_SUFFIXES = (".gz", ".bz2", ".xz", ".zip")

OLD_OFFICE = b"\xd0\xcf\x11\xe0"

_ZIP = b"PK\x03\x04"
_PARQUET = b"PAR1\x15"
_SPREADSHEET = b"application/vnd.oasis.opendocument.spreadsheet"
# Beside other data in an archive, such files are mostly catalogues, metadata and notes.
_SIDE_FILES = ({".xml", ".json"}, {".xls", ".ods", *JSON_LINES_SUFFIXES})


@dataclass(frozen=True)
class DataFile:
    """A file, or one member of a zip archive."""

    path: Path
    member: str = ""
    is_workbook: bool = False

    @property
    def name(self) -> str:
        name = f"{self.member} in {self.path.name}" if self.member else self.path.name
        return "".join(c if c.isprintable() else "?" for c in name)

    @property
    def suffix(self) -> str:
        return _unpacked(self.member or self.path.name).suffix.lower()

    @property
    def stem(self) -> str:
        return _unpacked(self.member or self.path.name).stem

    @property
    def is_parquet(self) -> bool:
        """By its content, or by its name, so that a damaged one is reported as such."""
        if self.is_workbook:
            return False
        return self.suffix in PARQUET_SUFFIXES or next(self.chunks(), b"").startswith(_PARQUET)

    def chunks(self, limit: int | None = None) -> Iterator[bytes]:
        limit = limit or limits.STREAMED_BYTES
        with reading(self.name), ExitStack() as stack:
            packed = self.path.stat().st_size
            stream = self._open(stack)
            check_size(self.name, packed, packed, limit)
            size = 0
            while chunk := stream.read(limits.MEGABYTE):
                if not size:
                    refuse_foreign(self.name, chunk)
                size += len(chunk)
                check_size(self.name, size, packed, limit)
                yield chunk

    def _open(self, stack: ExitStack) -> IO[bytes]:
        stream: IO[bytes] = stack.enter_context(self.path.open("rb"))
        if self.member:
            archive = stack.enter_context(zipfile.ZipFile(stream))
            if archive.getinfo(self.member).flag_bits & 1:
                raise InputError(f"{self.name} is protected by a password.", "Unpack it first.")
            stream = stack.enter_context(archive.open(self.member))
        magic = stream.read(10)
        stream.seek(0)
        if magic.startswith(b"\x1f\x8b"):
            return cast(IO[bytes], stack.enter_context(gzip.open(stream)))
        if magic.startswith(b"BZh") and magic[4:] in (b"1AY&SY", b"\x17rE8P\x90"):
            return stack.enter_context(bz2.open(stream))
        if magic.startswith(b"\xfd7zXZ"):
            return stack.enter_context(lzma.open(stream))
        return stream


def data_files(path: Path | str) -> list[DataFile]:
    """The file itself, or the data files in a zip archive."""
    path = Path(path)
    file = DataFile(path)
    require_file(path)
    with reading(file.name):
        with path.open("rb") as stream:
            if (magic := stream.read(4)) != _ZIP:
                return [DataFile(path, is_workbook=magic == OLD_OFFICE)]
        with zipfile.ZipFile(path) as archive:
            names = sorted(set(archive.namelist()))
    is_ods = "mimetype" in names and next(DataFile(path, "mimetype").chunks(), b"").startswith(_SPREADSHEET)
    if is_ods or "xl/workbook.xml" in names:
        return [DataFile(path, is_workbook=True)]
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise InputError(f"{file.name} is an office document, but no XLSX or ODS workbook.", SAVE_AGAIN)
    members = [
        DataFile(path, name, is_workbook=name.lower().endswith(WORKBOOK_SUFFIXES))
        for name in names
        if not name.endswith("/") and not PurePosixPath(name).name.startswith(".")
    ]
    # A Parquet file beside a CSV file is mostly a copy of it, but it comes before metadata.
    later = (set(PARQUET_SUFFIXES), *_SIDE_FILES)
    for suffixes in (set(DATA_SUFFIXES).difference(*later), *later):
        if found := [member for member in members if member.suffix in suffixes]:
            return found
    if len(members) != 1:
        raise InputError(f"{file.name} holds no RDF file or table.", "Unpack it, and name the file to read.")
    return members


def only_file(path: Path | str) -> DataFile:
    first, *others = data_files(path)
    if others:
        raise InputError(
            f"{first.path.name} holds several files, such as {quoted(first.member)} and "
            f"{quoted(others[0].member)}.",
            "Unpack it, and name the one to read.",
        )
    return first


def check_size(name: str, unpacked: int, packed: int, limit: int) -> None:
    if unpacked > limit:
        raise limits.too_big(name, f"a file of its kind may hold {limit // limits.MEGABYTE:,} MB")
    if unpacked > max(limits.FREELY_UNPACKED_BYTES, limits.PACKING_RATIO * packed):
        what = f"it unpacks to over {limits.PACKING_RATIO} times its size"
        raise limits.too_big(name, what, "If you trust it, unpack it first.")


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Translate the errors of the file system and of the unpackers."""
    try:
        yield
    except (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        if isinstance(error, OSError) and error.errno:
            raise InputError(
                f"{name} cannot be read: {error.strerror}.", "Check its path and permissions."
            ) from error
        raise InputError(
            f"{name} is damaged or cut short ({error}).", "Download or save it again."
        ) from error
    except NotImplementedError as error:
        raise InputError(f"{name} is packed by an unsupported method.", "Unpack it first.") from error


def as_stream(chunks: Iterable[bytes]) -> IO[bytes]:
    """A file object that draws each chunk only when the last is used up."""
    return cast(IO[bytes], _Chunks(iter(chunks)))


class _Chunks(io.RawIOBase):
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = filter(None, chunks)
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        rest = self._rest or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(rest))
        buffer[:size], self._rest = rest[:size], rest[size:]
        return size


def _unpacked(name: str) -> PurePosixPath:
    path = PurePosixPath(name)
    return PurePosixPath(path.stem) if path.suffix.lower() in PACKED_SUFFIXES else path


def require_file(path: Path) -> None:
    with reading(DataFile(path).name):
        if not path.is_file():
            raise _not_a_file(path)


def _not_a_file(path: Path) -> InputError:
    if path.is_dir():
        return InputError(f"{path} is a folder.", "Name a file in it, or pack its RDF files into one .zip.")
    if not path.exists():
        beside = sorted(other.name for other in path.parent.iterdir()) if path.parent.is_dir() else []
        close = get_close_matches(path.name, beside, n=1, cutoff=0.75)
        remedy = f"Did you mean {path.parent / close[0]}?" if close else "Check the path."
        return InputError(f"There is no file {path}.", remedy)
    return InputError(f"{path} is a pipe or a device, and can be read only once.", "Save it to a file.")
