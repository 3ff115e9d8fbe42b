"""JSON-LD. Its standard drops in silence whatever has no sound IRI, so that is looked for and told."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import TextIO

import orjson
import pyoxigraph as ox

from fedlink.core.errors import InputError
from fedlink.files.faults import Faults, quoted, reason_of
from fedlink.files.minting import MINTED
from fedlink.files.tables.json_tables import check_nesting

_REMOTE_CONTEXT = re.compile(r'"@(?:context|import)"\s*:\s*\[?\s*"([^"]*)"')
_UNDEFINED = MINTED + "undefined/"
_LISTED = 5


def read_json_ld(text: TextIO, base: str, faults: Faults) -> Iterator[ox.Quad]:
    name, document = faults.name, text.read()
    check_nesting(name, document)
    document = _checked(name, document)
    try:
        yield from ox.parse(document, ox.RdfFormat.JSON_LD, base_iri=base)
    except SyntaxError as error:
        if "remote context" in str(error) or "LoadDocumentCallback" in str(error):
            address = f" ({quoted(found[1], 200)})" if (found := _REMOTE_CONTEXT.search(document)) else ""
            raise InputError(
                f"{name} uses a remote JSON-LD context{address}, and fedlink reads no other file or address.",
                'Download the context and put its "@context" object in place of the address, '
                "or convert the file to Turtle.",
            ) from error
        raise InputError(
            f"{name} is not valid JSON-LD: {quoted(reason_of(error), 200)}.", "Mend it, or export it again."
        ) from error
    if not faults.good and '"@context"' not in document:
        raise InputError(f"{name} is JSON, but not JSON-LD.", 'Add a "@context", or save the data as CSV.')
    _tell_dropped(document, base, faults)


def _checked(name: str, document: str) -> str:
    """The document as one JSON value, which an array is made into if it has one node a line."""
    try:
        orjson.loads(document)
    except orjson.JSONDecodeError as error:
        array = "[" + ",".join(filter(str.strip, document.split("\n"))) + "]"
        with suppress(orjson.JSONDecodeError):
            if orjson.loads(array):
                return array
        raise InputError(
            f"{name} is not valid JSON at line {error.lineno}: {error.msg}.", "Mend it, or export it again."
        ) from error
    return document


def _tell_dropped(document: str, base: str, faults: Faults) -> None:
    """Read it again with no checks, and with a vocabulary that catches the keys which no context defines."""
    wrapped = f'{{"@context": {{"@vocab": "{_UNDEFINED}"}}, "@graph": {document}}}'
    undefined: Counter[str] = Counter()
    unsound: list[str] = []
    with suppress(SyntaxError):
        for quad in ox.parse(wrapped, ox.RdfFormat.JSON_LD, base_iri=base, lenient=True):
            if quad.predicate.value.startswith(_UNDEFINED):
                undefined[quad.predicate.value.removeprefix(_UNDEFINED)] += 1
                continue
            try:
                next(ox.parse(f"{quad} .", ox.RdfFormat.N_QUADS))
            except SyntaxError as error:
                unsound.append(f"{quoted(str(quad.triple), 150)} ({reason_of(error)[:100]})")
    if unsound:
        told = f"{len(unsound):,} statement(s) with a bad IRI or language tag, such as {unsound[0]}."
        if faults.options.strict:
            remedy = "Mend them, or leave out --strict to skip them."
            raise InputError(f"{faults.name} has {told}", remedy)
        faults.notices.append(f"{faults.name}: dropped {told}")
    if undefined:
        keys = ", ".join(quoted(key) for key, _ in undefined.most_common(_LISTED))
        faults.notices.append(
            f"{faults.name}: dropped {undefined.total():,} statement(s) whose keys the context does not "
            f'define, such as {keys}. To use them, add a "@vocab" to the context.'
        )
