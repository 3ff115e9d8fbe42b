"""A user's own graph pattern, checked by a real parser before it enters a query."""

import functools
import re
import threading
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from fedlink.config.names import unknown_prefix
from fedlink.core.errors import InputError
from fedlink.core.terms import Iri

_DECLARATION = re.compile(r"\s*PREFIX\s+([\w.-]*):\s*<([^<>\s]*)>", re.IGNORECASE)
_EXAMPLE = "Give what stands between the braces of a WHERE clause, such as: ?s a foaf:Person"
# rdflib's grammar sets itself up on first use, in a way that is not safe across threads.
_PARSER_LOCK = threading.Lock()


@dataclass(frozen=True)
class Pattern:
    """The inside of a `{ group }`, after PREFIX lines if it has any. It is written with its braces."""

    text: str

    def __post_init__(self) -> None:
        _parse(self.text)

    @property
    def group(self) -> str:
        return _parse(self.text)[0]

    def prefixes(self, known: Mapping[str, Iri]) -> dict[str, Iri]:
        """The prefixes that the query must declare for this pattern."""
        _, declared, used = _parse(self.text)
        available = {**known, **declared}
        if missing := sorted(used - available.keys()):
            raise InputError(unknown_prefix(missing[0], available))
        return {prefix: available[prefix] for prefix in sorted(used)}


@functools.lru_cache(maxsize=32)
def _parse(text: str) -> tuple[str, dict[str, Iri], set[str]]:
    from pyparsing import ParseBaseException
    from rdflib.plugins.sparql.parser import GroupGraphPattern, expandUnicodeEscapes

    declared = {}
    while declaration := _DECLARATION.match(text):
        declared[declaration[1]] = declaration[2]
        text = text[declaration.end() :]
    group = "{\n" + text.strip() + "\n}"
    try:
        with _PARSER_LOCK:
            # It must be one group whether an engine decodes \u escapes before parsing or after.
            GroupGraphPattern.parse_string(re.sub(r"\\(?=[uU])", "_", group), parse_all=True)
            tree = GroupGraphPattern.parse_string(expandUnicodeEscapes(group), parse_all=True)
    except (ParseBaseException, RecursionError, ValueError):
        raise InputError(f"The pattern {text.strip()[:200]!r} is not valid SPARQL.", _EXAMPLE) from None
    nodes = list(_walk(tree))
    if any(name == "ServiceGraphPattern" for name, _ in nodes):
        raise InputError("A pattern cannot use SERVICE.", "Select the entities first, and give their IRIs.")
    return group, declared, {prefix for name, prefix in nodes if name == "pname"}


def _walk(node: object) -> Iterator[tuple[str, str]]:
    """The kind of each node of a parse tree, with its prefix if it has one."""
    from pyparsing import ParseResults
    from rdflib.plugins.sparql.parserutils import CompValue

    if isinstance(node, CompValue):
        yield node.name, node.prefix or ""
        node = list(node.values())
    if isinstance(node, list | ParseResults):
        for child in node:
            yield from _walk(child)
