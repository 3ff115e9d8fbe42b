"""Bytes to text. A byte-order mark counts first, then valid UTF-8, then a named encoding, then a guess."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TextIO

from fedlink.core.errors import InputError
from fedlink.files.code_pages import WESTERN, guess_code_page
from fedlink.files.containers import DataFile, as_stream
from fedlink.files.faults import quoted
from fedlink.files.options import FileOptions

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_UNDECODED = re.compile("[\udc80-\udcff]")
_BEYOND_ASCII = re.compile("[^\x00-\x7f]")
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19]")
_SAMPLED_LINES = 500
_STRAY_BYTES = "fedlink-stray-bytes"
_NAME_IT = "Name its encoding with --encoding, or save it as UTF-8."


def _read_as_western(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode(WESTERN, "replace"), error.end


codecs.register_error(_STRAY_BYTES, _read_as_western)


@dataclass
class _Survey:
    """How a file fares as UTF-8."""

    valid: int = 0
    invalid: int = 0
    lines: list[tuple[int, bytes]] = field(default_factory=list)


@contextmanager
def open_text(
    file: DataFile, options: FileOptions, notices: list[str], limit: int | None = None
) -> Iterator[TextIO]:
    """The file as text, with every kind of line end turned into a line feed."""
    encoding, errors = _choose_encoding(file, options, notices, limit)
    try:
        with io.TextIOWrapper(as_stream(file.chunks(limit)), encoding, errors) as text:
            yield text
    except UnicodeError as error:
        raise InputError(
            f"{file.name} is not valid {encoding} text, or is cut short.",
            _NAME_IT,
        ) from error


def exact_text(file: DataFile, options: FileOptions) -> tuple[str, str]:
    """The text with its own line ends, byte-order mark and stray bytes, and the codec that restores it."""
    content = b"".join(file.chunks())
    encoding = _choose_encoding(file, options, [], None)[0].removesuffix("-sig")
    if encoding in _MARKS.values():
        encoding += "-le" if content.startswith(codecs.BOM_UTF16_LE) else "-be"
    return content.decode(encoding, "surrogateescape"), encoding


def opening_text(file: DataFile) -> str:
    """The first few thousand characters, roughly decoded: enough to tell the format."""
    head = next(file.chunks(), b"")[:8192]
    return head.decode(_wide_encoding(head) or "utf-8", "replace").lstrip("\ufeff \t\r\n")


def without_fence(text: str) -> str:
    """The text without a Markdown fence around it, which is blanked so that the line numbers stay."""
    if not (opening := re.match(r"\s*?(```\w*)\n", text)):
        return text
    return re.sub(r"(?m)^```\s*\Z", "", text.replace(opening[1], "", 1))


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _choose_encoding(
    file: DataFile, options: FileOptions, notices: list[str], limit: int | None
) -> tuple[str, str]:
    """The codec, and the handler of its errors."""
    head = next(file.chunks(limit), b"")[:8192]
    if wide := _wide_encoding(head):
        return wide, "strict"
    survey = _survey(file, limit)
    if not survey.invalid:
        seven_bit = options.encoding and not survey.valid and b"\x1b$" in head
        return (options.encoding if seven_bit and options.encoding else "utf-8-sig"), "strict"
    if len(_CONTROLS.findall(head)) > len(head) / 20 and not options.encoding:
        raise InputError(f"{file.name} is not a text file.", "Save it as CSV or XLSX, or as RDF.")
    marked = head.startswith(codecs.BOM_UTF8)
    if not marked and (named := options.encoding or _declared(file.name, head, options)):
        # As in browsers: what is called Latin-1 often holds the curly quotes of Windows.
        latin = codecs.lookup(named).name in ("iso8859-1", "cp1252")
        return (WESTERN, _STRAY_BYTES) if latin else (named, "strict")
    number, line = survey.lines[0]
    if marked or survey.valid >= 2 * survey.invalid:
        encoding, errors = "utf-8-sig", _STRAY_BYTES
        finding = f"is UTF-8 but for {survey.invalid:,} stray byte(s). Read as {WESTERN}"
        remedy = "If that is wrong, mend the line."
        sure = True
    else:
        encoding, sure = guess_code_page([line for _, line in survey.lines])
        errors = "strict"
        finding = f"is not UTF-8 and names no encoding. Read as {encoding}"
        remedy = f"Name its encoding (--encoding {encoding}, if that is right), or save the file as UTF-8."
    excerpt = _excerpt(line.decode(encoding, _STRAY_BYTES))
    told = f"{file.name} {finding}, line {number} has {excerpt}."
    if options.strict or not sure:
        raise InputError(told, remedy)
    notices.append(f"{told} If that is wrong, use --encoding." if errors == "strict" else f"{told} {remedy}")
    return encoding, errors


def _declared(name: str, head: bytes, options: FileOptions) -> str | None:
    if not (found := _DECLARATION.match(head)):
        return None
    encoding = found[1].decode()
    try:
        " ".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(f"{name} declares the unknown encoding {encoding!r}.", _NAME_IT) from None
    # The bytes have already shown that they are not Unicode.
    return None if codecs.lookup(encoding).name.startswith(("utf", "ascii")) else encoding


def _survey(file: DataFile, limit: int | None) -> _Survey:
    survey = _Survey()
    decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
    first_line = 1
    for chunk in _with_end(file.chunks(limit)):
        text = decoder.decode(chunk, final=not chunk)
        if not text.isascii():
            invalid = len(text) - len(text.encode("utf-8", "ignore").decode())
            survey.invalid += invalid
            survey.valid += len(text) - len(text.encode("ascii", "ignore")) - invalid
            if invalid and len(survey.lines) < _SAMPLED_LINES:
                for number, line in enumerate(re.split("\r\n?|\n", text), first_line):
                    if found := _UNDECODED.search(line):
                        near = line[max(0, found.start() - 60) : found.start() + 400]
                        survey.lines.append((number, near.encode("utf-8", "surrogateescape")))
        first_line += chunk.count(b"\n")
    del survey.lines[_SAMPLED_LINES:]
    return survey


def _with_end(chunks: Iterator[bytes]) -> Iterator[bytes]:
    yield from chunks
    yield b""


def _excerpt(line: str) -> str:
    start = found.start() if (found := _BEYOND_ASCII.search(line)) else 0
    return quoted(line[max(0, start - 15) : start + 25].strip())
