"""Formats that are not read, told by their content so that a message can name them."""

import re

from fedlink.core.errors import InputError
from fedlink.files.tables.csv_rules import valid_delimiters

SAVE_AGAIN = "Save it as CSV or XLSX, or as RDF."

_BY_MAGIC = {
    b"%PDF-": ("a PDF document", SAVE_AGAIN),
    b"SQLite format": ("an SQLite database", SAVE_AGAIN),
    b"$HDT": ("an HDT file", "Convert it to N-Triples."),
    b"\x28\xb5\x2f\xfd": ("packed with Zstandard", "Unpack it first."),
    b"7z\xbc\xaf": ("a 7-Zip archive", "Unpack it first."),
    b"version https://git-lfs": ("only a Git LFS pointer", "Run `git lfs pull`."),
}
_FROM_REFERENCES = "Import it into a reference manager such as Zotero, and export it as CSV."
_FROM_MARC = "Export the fields to compare as a table, one record a row, with a tool such as MarcEdit."
_BY_TEXT = (
    ("BibTeX", r"(?im)^ *@[a-z]+ *[{(]\s*[^\s,={}]*,\s*[\w-]+\s*=", _FROM_REFERENCES),
    ("RIS", r"(?m)^TY {1,2}- ?\w+ *\r?\n\s*[A-Z][A-Z0-9] {1,2}-", _FROM_REFERENCES),
    ("binary MARC", r"\A[0-9]{5}[a-z ][a-zA-Z ].{3}[2 ]{2}[0-9]{5}.{7}[0-9]{12}", _FROM_MARC),
    (
        "MARC text",
        r"(?m)^(=(LDR|000)  |=001  .*\n=[0-9]{3}  |([0-9]{9} )?(LDR|LEADER) +(L )?[0-9 ^]{5}[a-z])",
        _FROM_MARC,
    ),
    ("MARC text", r"\A[0-9]{5}[a-z][a-z].{3}22.{8}450.\r?\n00[0-9] ", _FROM_MARC),
    (
        "MARCXML",
        r"(?s)\A<(?!.*rdf-syntax-ns).*(MARC21/slim|marcxchange|[<:](control|data)field )",
        _FROM_MARC,
    ),
    ("MARC in JSON", r'(?s)\A(?=[\[{])(?=.*"leader"\s*:).*"fields"\s*:\s*\[\s*\{\s*"(00|tag)', _FROM_MARC),
)


def refuse_foreign(name: str, head: bytes) -> None:
    if head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head[:257]:
        raise InputError(f"{name} is a tar archive.", "Unpack it first.")
    for magic, (kind, remedy) in _BY_MAGIC.items():
        if head.startswith(magic):
            raise InputError(f"{name} is {kind}.", remedy)


def refuse_records(name: str, head: str) -> None:
    """Bibliographic records, which would otherwise pass for a table of one column."""
    for kind, pattern, remedy in _BY_TEXT:
        if (found := re.search(pattern, head)) and not _is_in_a_value(head, found.start()):
            raise InputError(f"{name} holds {kind} records, which fedlink does not read.", remedy)


def _is_in_a_value(head: str, start: int) -> bool:
    """A table or an RDF file may hold such a record in a value."""
    if re.search(r'["\']\Z|"""|[,;\t]"', head[:start]):
        return True
    return start > 0 and bool(valid_delimiters(head, start + 1))
