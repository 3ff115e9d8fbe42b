"""Personal names, compared part by part, and how ambiguous each is (Guo 2010, section 3.4)."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import OSA

from fedlink.compare.text import tokens
from fedlink.terms import Path, local_name

_PERSON_TYPE = re.compile(r"(?i)(person|author|human|^Q5)$")
_FULL_NAME = re.compile(r"(?i)^(full_?name|name|label|preflabel)$")
_INITIAL = re.compile(r"(?<![\w'’&])[^\W\d_](?![\w'’&])")
_NOT_ONE_NAME = re.compile(r"[0-9;&]| and |,.*\w.*,.*\w")
_JOINED_INITIALS = re.compile(r"\b[A-Z]{2,3}\b")
_DIGITS = re.compile(r"[0-9]+")
_SUFFIXES = frozenset({"jr", "sr", "ii", "iii", "dr", "prof", "mr", "mrs"})
_SURE_SAMPLE = 1000
# The data holds only some of the people who bear a name.
_UNSEEN = 0.3


class Name(NamedTuple):
    surname: str
    given: tuple[str, ...]

    @property
    def key(self) -> str:
        """First initial and surname: the term of the inverted index."""
        return f"{self.surname} {self.given[0][0] if self.given else ''}"


def names_of_persons(texts: Sequence[str], path: Path, type_: str) -> bool:
    """Whether each of these values of one property is the whole name of one person."""
    sample = texts[:: len(texts) // _SURE_SAMPLE + 1]
    shaped = [text for text in sample if 2 <= len(tokens(text)) <= 5 and not _NOT_ONE_NAME.search(text)]
    if len(shaped) < 0.85 * len(sample):
        return False
    declared = _PERSON_TYPE.search(local_name(type_)) and _FULL_NAME.search(local_name(path))
    return bool(declared) or sum(bool(_INITIAL.search(text)) for text in shaped) >= 0.25 * len(sample)


@lru_cache(maxsize=1 << 16)
def parse_name(text: str) -> Name:
    """Reads `Ada M. Byron`, `Byron, A. M.` and `Byron AM`."""
    text = _DIGITS.sub(" ", text).strip() or text
    if not text.isupper():
        text = _JOINED_INITIALS.sub(lambda found: _spell_out(found[0], text), text)
    parts = [words for part in text.split(",") if (words := [w for w in tokens(part) if w not in _SUFFIXES])]
    words = [word for part in parts for word in part]
    full = [place for place, word in enumerate(words) if len(word) > 1]
    if not full:
        return Name("".join(words) or text, ())
    if len(parts) > 1 and len(parts[0][-1]) > 1:
        return Name(parts[0][-1], tuple(words[len(parts[0]) :]))
    last = full[-1]
    surname_first = full[0] == 0 and last < len(words) - 1
    return Name(words[last], tuple(words[last + 1 :] if surname_first else words[:last]))


def _spell_out(capitals: str, text: str) -> str:
    """`AM` beside a surname is two initials, but `LI` in `Kai LI` cannot be told from them."""
    return capitals if _INITIAL.search(text) or capitals.lower() in _SUFFIXES else " ".join(capitals)


def name_similarity(a: Name, b: Name) -> float:
    """1 if one name could be the other written out; less for slips; little for a contradiction."""
    if a.surname == b.surname:
        return _given_similarity(a.given, b.given)
    if a.given and b.given and (a.surname, a.given[0]) == (b.given[0], b.surname):
        return 0.85
    alike = OSA.normalized_similarity(a.surname, b.surname)
    if alike >= 0.7:
        return _given_similarity(a.given, b.given) * (0.85 if alike > 0.8 else 0.65)
    return 0.45 if a.surname in b.given or b.surname in a.given else 0.0


def _given_similarity(a: Sequence[str], b: Sequence[str]) -> float:
    if not a or not b:
        return 1.0 if a == b else 0.65
    if "".join(a) == "".join(b):
        return 1.0
    first = _word_similarity(a[0], b[0])
    if not first:
        known_by_middle_name = a[0][0] in (w[0] for w in b[1:]) or b[0][0] in (w[0] for w in a[1:])
        return 0.45 if known_by_middle_name else 0.2
    fewer, more = sorted((a[1:], b[1:]), key=len)
    middles_agree = all(any(_word_similarity(x, y) for y in more) for x in fewer)
    return first if middles_agree else first * 0.65


def _word_similarity(a: str, b: str) -> float:
    if a == b or (a[0] == b[0] and 1 in (len(a), len(b))):
        return 1.0
    if OSA.normalized_similarity(a, b) > 0.79:
        return 0.85
    # Dan may be Daniel, but Wei need not be Weining.
    return 0.65 if a.startswith(b) or b.startswith(a) else 0.0


@dataclass(frozen=True)
class Ambiguity:
    """How many clearly different people bear each surname, given name and initial."""

    people: int
    surnames: Mapping[str, int]
    given: Mapping[str, int]
    spelt_out: Mapping[str, int]

    @classmethod
    def from_names(cls, names: Iterable[Name]) -> "Ambiguity":
        forms: dict[tuple[str, str], set[str]] = defaultdict(set)
        for name in names:
            if name.given:
                forms[name.surname, name.given[0][0]].add(name.given[0])
        people = [(surname, given) for (surname, _), found in forms.items() for given in _longest(found)]
        given = Counter(given[0] for _, given in people) + Counter(g for _, g in people if len(g) > 1)
        spelt_out = Counter(f"{surname} {given[0]}" for surname, given in people)
        return cls(len(people), Counter(surname for surname, _ in people), given, spelt_out)

    def namesakes(self, name: Name) -> float:
        """The number of other people that can be expected to go by this name."""
        relatives = max(self.surnames.get(name.surname, 1) - 1, 0) + _UNSEEN
        if not name.given:
            return relatives
        first = name.given[0]
        expected = relatives * (max(self.given.get(first, 1) - 1, 0) + _UNSEEN) / (self.people + 1)
        return max(expected, self.spelt_out.get(name.key, 1) - 1) if len(first) == 1 else expected


def _longest(given_names: Iterable[str]) -> list[str]:
    """Without the initials, short forms and slips of the others."""
    kept: list[str] = []
    for name in sorted(given_names, key=lambda name: (-len(name), name)):
        if not any(_word_similarity(name, other) for other in kept):
            kept.append(name)
    return kept
