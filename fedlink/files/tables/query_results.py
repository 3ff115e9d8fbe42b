"""The results of a SPARQL query, whose cells are RDF terms."""

import re
from collections.abc import Iterator, Sequence

import pyoxigraph as ox

from fedlink.core.terms import XSD
from fedlink.files.tables.lines import Line

_VARIABLES = re.compile(r'\s*("?)[?$]\w+\1(\t"?[?$]\w+"?)*\t* *(\n|\Z)')
_NUMERIC = re.compile(re.escape(XSD) + r"(decimal|double|float|\w*[iI]nt(eger)?|long|short)")
_SUFFIX = r"(?:@[a-z]{2,3}(?:-[A-Za-z0-9]{2,8})*|\^\^(?:<[^<>\s]+>|xsd:\w+|https?://\S+))"
_QUOTED_LITERAL = re.compile(rf'"(.*)"{_SUFFIX}')
# What is left of a literal once a CSV reader has taken its quotes.
_BARE_LITERAL = re.compile(rf"(.*\S){_SUFFIX}")


def are_tsv_results(text: str) -> bool:
    return _VARIABLES.match(text) is not None


def tsv_lines(text: str) -> Iterator[Line]:
    """Each term as its plain text. This format has no quoting of cells: its quotes are those of literals."""
    lines = ((number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip())
    number, variables = next(lines)
    yield Line(number, [variable.strip(' "')[1:] for variable in variables.split("\t")])
    for number, line in lines:
        terms = [_term(cell.strip()) for cell in line.split("\t")]
        numbers = {index: text for index, (text, is_number) in enumerate(terms) if is_number}
        yield Line(number, [text for text, _ in terms], numbers)


def is_numeric(datatype: str) -> bool:
    return _NUMERIC.fullmatch(datatype) is not None


def _term(cell: str) -> tuple[str, bool]:
    """The term's text, and whether it is a number."""
    if cell.startswith("_:"):
        return "", False
    if cell.startswith("<") and cell.endswith(">"):
        return cell[1:-1], False
    if cell.startswith('"""') and cell.endswith('"') and '""' in cell[3:]:
        # A spreadsheet has saved the file again, and quoted the quotes.
        cell = cell[1:-1].replace('""', '"')
    if cell[:1] not in ("", *"\"'+-.0123456789") or cell.startswith("<<"):
        return cell, False
    try:
        [statement] = ox.parse(f"@prefix xsd: <{XSD}> . <a:s> <a:p> {cell} .", ox.RdfFormat.TURTLE)
    except (SyntaxError, ValueError, MemoryError):
        return cell, False
    value = statement.object
    return (value.value, is_numeric(value.datatype.value)) if isinstance(value, ox.Literal) else (cell, False)


def without_term_marks(cells: Sequence[str]) -> list[str]:
    """A column of any table, with the text of each literal in place of `"text"@en` or `"1"^^xsd:int`."""
    marked = [cell for cell in cells if "@" in cell or "^^" in cell]
    # An address such as ada@lib is no literal, so one cell does not tell.
    are_terms = len(marked) > max(1, sum(map(bool, cells)) / 2) and all(map(_BARE_LITERAL.fullmatch, marked))
    texts = {
        cell: found[1].replace('\\"', '"')
        for cell in marked
        if (found := _QUOTED_LITERAL.fullmatch(cell) or (are_terms and _BARE_LITERAL.fullmatch(cell)))
    }
    return [texts.get(cell, cell) for cell in cells]
