"""What a table of pairs says of each: yes, no or nothing, in whatever words its author chose."""

import re
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from fedlink.core.errors import InputError
from fedlink.files.faults import quoted
from fedlink.outputs.iris import is_absolute

# True for a link, False for a rejection, and None for a row that was left open.
Verdict: TypeAlias = bool | None


def _words(text: str) -> frozenset[str]:
    return frozenset(word.strip() for word in text.split(","))


_YES = _words(
    """y, yes, t, true, 1, +, +1, accept, accepted, approve, approved, confirm, confirmed, correct, right, ok,
    okay, good, valid, verified, keep, match, matched, matches, same, same as, sameas, exact, exact match,
    link, linked, duplicate, positive, tp, true positive, ✓, ✔, ✅, ☑, √, 🗸, 👍, ○, j, ja, wahr, richtig,
    waar, oui, vrai, si, sí, sì, sim, verdadero, vero, tak, да, истина, верно, 是, はい"""
)
_NO = _words(
    """n, no, f, false, 0, -1, reject, rejected, decline, declined, denied, incorrect, wrong, bad, invalid,
    nok, not ok, drop, discard, remove, no match, nomatch, non match, nonmatch, not a match, not match,
    mismatch, unmatched, not matched, different, distinct, not same, not the same, negative, fp,
    false positive, ✗, ✘, ❌, ✖, ✕, 🗙, 👎, nein, falsch, nee, onwaar, non, faux, não, falso, nie, nej, нет,
    ложь, неверно, 否, いいえ"""
)
_OPEN = _words(
    """, ?, ??, ???, -, –, —, ☐, n/a, #n/a, na, nan, null, none, maybe, perhaps, unsure, not sure, uncertain,
    unclear, unknown, undecided, doubtful, pending, open, todo, to do, tbd, skip, skipped, unchecked,
    unreviewed"""
)
_CROSSES = _words("x, ×, ☒, х")

_NAMES_A_VERDICT = re.compile(
    r"(?:is_?)?(?:match(?:e[sd])?|correct|same(?:_?as)?|valid(?:ated)?|ok|true|duplicate|link(?:ed)?|keep"
    r"|accept(?:ed)?|approved?|confirm(?:ed)?|verified|checked|reviewed)(?:_y(?:es)?_no?)?"
    r"|(?:.+_)?(?:verdict|decision|status|judge?ment|assessment|truth|gold|y(?:es)?_no?)(?:_\d+)?"
    r"|(?:correct|true|good|valid)_(?:match|link)|accept_reject|review|result|answer"
)
_NAMES_A_REJECTION = re.compile(r"(?:is_?)?(?:reject(?:ed)?|wrong|incorrect|non?_?match|mismatch|excluded?)")
_NAMES_OTHER_THINGS = re.compile(r"known|predicate|relation|rank|(?:source|target|subject|object)_.*")
_NAMES_REMARKS = re.compile(r"(?:note|comment|remark)s?")
_WHOLE_NUMBER = re.compile(r"(-?[01])[.,]0+")
_MOST_KINDS = 3
_LONGEST_WORD = 20
_REMEDY = "Write yes or no there, or leave the cell empty. If the column holds no verdicts, rename it."


def column_key(header: str) -> str:
    """A header without its case and punctuation, such as `is_match` for "Is match?"."""
    return re.sub(r"[\W_]+", "_", header.casefold()).strip("_")


def read_verdicts(
    columns: Sequence[tuple[str, Mapping[int, str]]], name: str, notices: list[str]
) -> dict[int, Verdict]:
    """The verdicts by row, from the headers and cells of all columns but the pair's. Empty if it has none."""
    worded = [(header, {row: _word(cell) for row, cell in cells.items()}) for header, cells in columns]
    chosen = [(header, words) for header, words in worded if _is_named(column_key(header), words)]
    if not chosen:
        chosen = [(header, words) for header, words in worded if _is_guessed(header, words, name, notices)]
    # Of two columns, one may not have been started.
    chosen = [column for column in chosen if any(column[1].values())] or chosen
    read = [_read_column(header, words, name) for header, words in chosen]
    return {row: _together([column[row] for column in read]) for row in (read[0] if read else ())}


def _together(verdicts: Sequence[Verdict]) -> Verdict:
    return False if False in verdicts else None if None in verdicts else True


def _word(cell: str) -> str:
    word = cell.casefold().replace("\ufe0f", "").strip()
    if number := _WHOLE_NUMBER.fullmatch(word):
        return number[1]
    return re.sub(r"(?<=\w)[\s_-]+(?=\w)|(?<=\w)[.!]$", " ", word).strip()


def is_yes(cell: str) -> bool:
    return _word(cell) in _YES


def _is_verdict(word: str) -> bool:
    return word in _YES or word in _NO or word in _CROSSES


def _is_named(key: str, words: Mapping[int, str]) -> bool:
    if key in ("label", "class"):
        # These as often hold an entity's name or kind.
        filled = [word for word in words.values() if word not in _OPEN]
        return 2 * sum(map(_is_verdict, filled)) >= len(filled)
    holds_iris = any(words.values()) and all(is_absolute(word) for word in words.values() if word)
    if holds_iris or _NAMES_OTHER_THINGS.fullmatch(key):
        return False
    return bool(_NAMES_A_VERDICT.fullmatch(key) or _NAMES_A_REJECTION.fullmatch(key))


def _is_guessed(header: str, words: Mapping[int, str], name: str, notices: list[str]) -> bool:
    """Whether a column of another name holds nothing but verdicts. One that might is told of."""
    key, filled = column_key(header), [word for word in words.values() if word not in _OPEN]
    if not filled or _NAMES_OTHER_THINGS.fullmatch(key):
        return False
    column, kinds = f"the column {quoted(header)}", set(filled)
    if all(map(_is_verdict, kinds)) and not _NAMES_REMARKS.fullmatch(key):
        if not set(words.values()) <= _YES:
            notices.append(f"{name}: took {column} to say which pairs are links. If it does not, remove it.")
        return True
    few_kinds = 1 < len(kinds) <= min(_MOST_KINDS, len(filled) - 1) and max(map(len, kinds)) <= _LONGEST_WORD
    says_no = any(word in _NO and not word.lstrip("-").isdigit() for word in kinds)
    if says_no or (few_kinds and not any(map(str.isdigit, "".join(kinds)))):
        notices.append(
            f"{name}: every pair counts as a link, whatever {column} says. "
            "If it holds verdicts, name it verdict, and write yes or no."
        )
    return False


def _read_column(header: str, words: Mapping[int, str], name: str) -> dict[int, Verdict]:
    kinds = set(words.values())
    meanings: dict[str, Verdict] = dict.fromkeys(_OPEN)
    meanings |= dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)
    if "+" in kinds:
        meanings["-"] = False
    # Alone, a cross ticks a box. Beside ticks it is their opposite, and beside both it could be either.
    if not (kinds & _YES and kinds & _NO):
        meanings |= dict.fromkeys(_CROSSES, not kinds & _YES)
    for row, word in words.items():
        if word not in meanings:
            raise InputError(
                f"{name}, row {row}: {quoted(word)} in the column {quoted(header)} is neither yes nor no.",
                _REMEDY,
            )
    if _NAMES_A_REJECTION.fullmatch(column_key(header)):
        return {row: _turned(word, meanings[word]) for row, word in words.items()}
    return {row: meanings[word] for row, word in words.items()}


def _turned(word: str, verdict: Verdict) -> Verdict:
    """In a column that marks the wrong pairs, the unmarked ones are right. "Wrong" is a mark like "yes"."""
    if _NAMES_A_REJECTION.fullmatch(column_key(word)) or word in ("✗", "✘", "❌", "✖", "✕"):
        return False
    return True if not word else None if verdict is None else not verdict
