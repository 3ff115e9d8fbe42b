"""What the answers call things."""

import re
from collections.abc import Sequence
from urllib.parse import unquote

from fedlink.core.results import Evidence, Link, Run
from fedlink.core.terms import local_name
from fedlink.core.text import fold, han_characters
from fedlink.graph.graph import CLASS_STEP, NAME_STEP, POINT
from fedlink.outputs.provenance import name_of

_LONGEST_QUOTE = 70
_MOST_COLUMNS = 3
_PART_OF_A_CELL = re.compile(r"(.+)\[(.+)\]")


class Words:
    def __init__(self, run: Run) -> None:
        self.target = name_of(run.target)
        self.noun = "value" if run.mentions else "row" if run.columns else "entity"
        self.nouns = "entities" if self.noun == "entity" else self.noun + "s"
        self.is_table = self.noun != "entity"
        # Where the source's facts stand.
        self.ours = {"value": "your sheet", "row": "your row", "entity": "your data"}[self.noun]
        self._headers = {use.header.replace(" ", "_"): use.header for use in run.columns}

    def column(self, path: str) -> str:
        """A column or property of the source, as its owner knows it."""
        if path == POINT:
            return "position"
        path = path.removesuffix("/" + NAME_STEP).removesuffix("/" + CLASS_STEP)
        if part := _PART_OF_A_CELL.fullmatch(path):
            return quoted(part[2].replace("_", " "))
        if path.startswith("("):
            return "the " + path.replace("(", "").replace(")", "").replace("_", " ")
        if path.startswith("numerals in "):
            return "the number in the name"
        return quoted(self._headers.get(unquote(path)) or unquote(path).replace("_", " ").replace("^", ""))

    def columns(self, parts: Sequence[Evidence]) -> str:
        return listed(list(dict.fromkeys(self.column(part.source_path) for part in parts))[:_MOST_COLUMNS])

    def difference(self, part: Evidence) -> str:
        """Such as: “born” (“1856” in your row, “1677” there)"""
        ours, theirs = quoted(part.source_values[0]), quoted(part.target_values[0])
        return f"{self.column(part.source_path)} ({ours} in {self.ours}, {theirs} there)"


def quoted(text: str) -> str:
    text = " ".join(text.split()).removesuffix("T00:00:00Z")
    return f"“{text}”" if len(text) <= _LONGEST_QUOTE else f"“{text[:_LONGEST_QUOTE].rstrip()}…”"


def partner(link: Link) -> str:
    return quoted(link.target_label or unquote(local_name(link.target)))


def listed(items: Sequence[str], joint: str = "and") -> str:
    return f"{', '.join(items[:-1])} {joint} {items[-1]}" if len(items) > 1 else "".join(items)


def is_same(one: str, other: str) -> bool:
    """But for case, accents and punctuation. Chinese names that merely sound alike are not the same."""
    return bool(one) and fold(one) == fold(other) and han_characters(one) == han_characters(other)


def is_same_name(one: str, other: str) -> bool:
    """The same, or turned about as in `Hope, Thomas`."""
    return is_same(one, other) or is_same(_forename_first(one), _forename_first(other))


def _forename_first(name: str) -> str:
    surname, comma, forename = name.partition(",")
    return f"{forename} {surname}" if comma and "," not in forename else name
