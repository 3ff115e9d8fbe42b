"""Turtle, screened for the faults from which its parser cannot recover."""

import re
from collections.abc import Iterator
from typing import TextIO

from fedlink.files import limits

_CLOSING = {
    quotes: re.compile(rf"(?:[^\\{quotes[0]}]++|\\.|(?!{quotes}){quotes[0]})*+{quotes}", re.DOTALL)
    for quotes in ('"""', "'''")
}
_SHORT_STRINGS = "|".join(rf"(?!{q * 3}){q}(?:[^\\{q}]++|\\.)*+{q}" for q in "\"'")
_SOUND = re.compile(rf"""(?:[^"'<#\\]++|\\.|<<|<[^<>]*+>|{_SHORT_STRINGS}|#.*)*+""", re.DOTALL)
_QUOTING = re.compile(r"<<|>>")
_LINES_A_BLOCK = 2_000


def next_lines(text: TextIO, name: str) -> list[str]:
    block: list[str] = []
    size = 0
    while (
        len(block) < _LINES_A_BLOCK and size < limits.MEGABYTE and (line := text.readline(limits.WHOLE_BYTES))
    ):
        if len(line) == limits.WHOLE_BYTES:
            raise limits.too_big(name, f"a line is over {limits.WHOLE_BYTES // limits.MEGABYTE} MB")
        block.append(line)
        size += len(line)
    # Deeply nested triple terms would overflow the parser's stack.
    depth = 0
    for mark in _QUOTING.findall("".join(block)):
        depth = depth + 1 if mark == "<<" else max(0, depth - 1)
        if depth > limits.TRIPLE_TERM_NESTING:
            raise limits.too_big(name, "its triple terms are nested too deep", "Leave them out.")
    return block


class ScreenedTurtle:
    """Yields the text in UTF-8, with a plain syntax error in place of each line that leaves a quote or
    an IRI open. The parser would read all that follows such a line inside out."""

    def __init__(self, name: str, text: TextIO) -> None:
        self.unclosed: set[int] = set()
        self._name = name
        self._text = text
        self._open_quotes = ""

    def __iter__(self) -> Iterator[bytes]:
        first = 1
        while block := next_lines(self._text, self._name):
            yield "".join(self._screened(line, number) for number, line in enumerate(block, first)).encode()
            first += len(block)

    def _screened(self, line: str, number: int) -> str:
        position = kept = 0
        while position < len(line):
            if self._open_quotes:
                if not (closed := _CLOSING[self._open_quotes].match(line, position)):
                    break
                position = kept = closed.end()
                self._open_quotes = ""
            position = sound.end() if (sound := _SOUND.match(line, position)) else position
            if line.startswith(tuple(_CLOSING), position):
                self._open_quotes = line[position : position + 3]
                position += 3
            elif position < len(line):
                self.unclosed.add(number)
                return line[:kept] + " ! " + "." * line.rstrip().endswith(".") + "\n"
        return line
