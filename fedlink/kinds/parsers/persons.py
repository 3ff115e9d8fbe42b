"""Personal names, compared part by part (Guo 2010, section 3.4)."""

import re
import string
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rapidfuzz.distance import OSA

from fedlink.core.remembering import remembered
from fedlink.core.terms import Path, local_name
from fedlink.core.text import fold, tokens

_PERSON_TYPE = re.compile(r"(?i)(person|author|human|^Q5)$")
_FULL_NAME = re.compile(r"(?i)^(full_?name|name|label|preflabel)$")
_INITIAL = re.compile(r"(?<![\w'’&])[^\W\d_](?![\w'’&])")
_NOT_ONE_NAME = re.compile(r"[0-9;&]| and |,.*\w.*,.*\w")
_CAPITALS = re.compile(r"\b[^\W\d_a-z]{2,}\b")
_DIGITS = re.compile(r"[0-9]+")
# Wu, Li and Kim. Few middle names begin with I, O, U or Y, and few people have three initials.
_SHORT_SURNAME = re.compile(r"[^aeiou][iouy]|[^aeiou].?[aeiou].?(?<=...)|ng")
_PINYIN = re.compile(r"((?:[zcs]h|[bpmfdtnlgkhjqxrzcsyw])[iu]?(?:a[io]?|ei?|ou?|i|u)(?:ng?)?){1,2}")
_GENERATIONS = {"jr": "2", "jnr": "2", "junior": "2", "ii": "2", "sr": "1", "snr": "1", "senior": "1"}
_GENERATIONS |= {"iii": "3", "iv": "4"}
_ADDRESSES = {"mr": "man", "herr": "man", "mrs": "woman", "ms": "woman", "miss": "woman", "frau": "woman"}
_TITLES = frozenset({"dr", "prof", *_ADDRESSES, *_GENERATIONS}) - {"junior", "senior", "herr"}
_PARTICLES = frozenset("van von vom zu zur der den de del della di da du dos la le ten ter af".split())  # noqa: SIM905
_HONORIFICS = _TITLES - _GENERATIONS.keys() | {"sir", "dame", "lady", "rev", "phd", "md", "esq"}
CONTRADICTING = 0.2
MIDDLE_INITIALS = "middle initials"
_SURE_SAMPLE = 1000


class Name(NamedTuple):
    surname: str
    given: tuple[str, ...]

    @property
    def key(self) -> str:
        """Surname and first initial: the blocking key."""
        return f"{self.surname} {self.given[0][0] if self.given else ''}"


def names_of_persons(texts: Sequence[str], path: Path, type_: str) -> bool:
    """Whether each of these values of one property is the whole name of one person."""
    sample = texts[:: len(texts) // _SURE_SAMPLE + 1]
    shaped = [text for text in sample if 2 <= len(tokens(text)) <= 5 and not _NOT_ONE_NAME.search(text)]
    if len(shaped) < 0.85 * len(sample):
        return False
    declared = _PERSON_TYPE.search(local_name(type_)) and _FULL_NAME.search(local_name(path))
    return bool(declared) or sum(bool(_INITIAL.search(text)) for text in shaped) >= 0.25 * len(sample)


@remembered
def parse_name(text: str) -> Name:
    """Reads `Ada M. Byron`, `Byron, A. M.`, `Byron AM` and `BYRON Ada`."""
    text = _DIGITS.sub(" ", text).strip() or text
    if not text.isupper():
        text = _read_capitals(text)
    parts = [
        words
        for part in text.split(",")
        if (words := [w for w in tokens(part) if w not in _TITLES and w not in _HONORIFICS])
    ]
    words = [word for part in parts for word in part]
    full = [place for place, word in enumerate(words) if len(word) > 1]
    if not full:
        return Name("".join(words) or text, ())
    if len(parts) > 1 and len(parts[0][-1]) > 1:
        return Name(parts[0][-1], tuple(words[len(parts[0]) :]))
    last = full[-1]
    surname_first = full[0] == 0 and last < len(words) - 1
    return Name(words[last], tuple(words[last + 1 :] if surname_first else words[:last]))


def _read_capitals(text: str) -> str:
    """Beside words in lower case, capitals are either joined initials or the surname."""
    capitals = [word for word in _CAPITALS.findall(text) if word.isupper() and fold(word) not in _TITLES]
    if len(capitals) != 1:
        return text
    word = capitals[0]
    before, _, after = text.partition(word)
    others = tokens(f"{before} {after}")
    if "," in before or "," in after:
        is_surname = "," not in before
    else:
        chinese = all(map(_PINYIN.fullmatch, (fold(word), *others)))
        is_surname = chinese or bool(_SHORT_SURNAME.fullmatch(fold(word)) or _INITIAL.search(text))
    if is_surname or len(word) > 3:
        return text if "," in text else f"{word}, {before} {after}"
    return f"{before}{' '.join(word)}{after}"


def distinctions(text: str) -> dict[str, str]:
    """What tells apart relatives of one name: Jr from Sr, and Mr from Mrs."""
    words = tokens(text)
    ends = (*words[:1], *words[1:][-1:], *tokens(text.partition(",")[2])[:1])
    sorts = ("generation", _GENERATIONS, words[1:]), ("sex", _ADDRESSES, ends)
    return {sort: table[word] for sort, table, among in sorts for word in among if word in table}


def person_similarity(one: str, other: str) -> float:
    """1 if one name could be the other written out; less for slips; little for a contradiction."""
    a, b = parse_name(one), parse_name(other)
    if a.surname == b.surname:
        similarity = _given_similarity(a.given, b.given)
    elif a.given and b.given and (a.surname, a.given[0]) == (b.given[0], b.surname):
        similarity = 0.85
    elif (alike := OSA.normalized_similarity(a.surname, b.surname)) >= 0.7:
        similarity = _given_similarity(a.given, b.given) * (0.85 if alike > 0.8 else 0.65)
    elif a.surname in b.given or b.surname in a.given:
        return 0.45
    else:
        # Several slips, or a space within a word, leave no part to go by.
        spelt = OSA.normalized_similarity(*("".join((*name.given, name.surname)) for name in (a, b)))
        return max(spelt - 0.45, 0.0)
    ours, theirs = distinctions(one), distinctions(other)
    return (
        min(similarity, CONTRADICTING) if any(theirs.get(k, v) != v for k, v in ours.items()) else similarity
    )


def _given_similarity(a: Sequence[str], b: Sequence[str]) -> float:
    if not a or not b:
        return 1.0 if a == b else 0.65
    if "".join(a) == "".join(b):
        return 1.0
    first = _word_similarity(a[0], b[0])
    if not first:
        known_by_middle_name = a[0][0] in (w[0] for w in b[1:]) or b[0][0] in (w[0] for w in a[1:])
        return 0.45 if known_by_middle_name else CONTRADICTING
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


def _as_written(text: str) -> tuple[list[str], list[str], list[str], str]:
    """A name's given names, particles, surnames and generation, each spelt as it stands."""
    parts = [
        [word for word in part.split() if fold(word) not in _HONORIFICS]
        for part in text.partition(" (")[0].split(",")
    ]
    generation = "".join(
        word for part in parts for word in part[-1:] if fold(word) in _GENERATIONS and fold(word) in _TITLES
    )
    parts = [words for part in parts if (words := [word for word in part if word != generation])]
    if len(parts) > 1:
        words, family = [word for part in parts[1:] for word in part] + parts[0][:-1], parts[0][-1:]
        while len(words) > len(parts[1]) and words[-1].lower() not in _PARTICLES:
            family.insert(0, words.pop())
    else:
        words, family = (parts[0][:-1], parts[0][-1:]) if parts else ([], [text])
    given = len(words)
    while given > 1 and words[given - 1].lower() in _PARTICLES:
        given -= 1
    return words[:given], words[given:], family, generation


def spellings(text: str, inverted: bool = False) -> dict[str, list[str]]:
    """What a target may hold in place of a name, by rule. Most are written `inverted` if it writes so."""
    given, particles, family, generation = _as_written(text)

    def natural(given: Sequence[str]) -> str:
        return " ".join([*given, *particles, *family])

    def surname_first(given: Sequence[str]) -> str:
        return f"{' '.join(family)}, {' '.join([*given, *particles])}".strip(", ")

    usual = surname_first if inverted else natural
    initials = [f"{name[0]}." for name in given]
    found = {
        "natural order": [natural(given) + f"{mark} {generation}" * bool(generation) for mark in ("", ",")],
        "inverted": [
            surname_first(given) + f", {generation}" * bool(generation),
            f"{' '.join([*particles, *family])}, {' '.join(given)}".strip(", "),
        ],
        "fewer names": [usual(given[:1]), usual(given)],
        "initials": [usual([*given[:1], *initials[1:]]), usual(initials)],
    }
    if len(given) == 1:
        found[MIDDLE_INITIALS] = [usual([*given, f"{letter}."]) for letter in string.ascii_uppercase]
    return found


def headings(name: str, born: str, died: str) -> list[str]:
    """The name with life dates, as catalogues write it."""
    return [f"{name}, {born}-{died}", f"{name} ({born}-{died})", f"{name}, {born}-"] if born else []


def without_middle_names(text: str) -> str:
    given, _, family, _ = _as_written(text)
    return " ".join([*[name for name in given if len(name.rstrip(".")) > 1][:1], *family])


def surname_of(text: str) -> str:
    return " ".join(_as_written(text)[2])


def telling_words(text: str) -> tuple[str, ...]:
    """The surname, and the first given name or initial."""
    name = parse_name(text)
    return (name.surname, *name.given[:1])


def distinct_people(texts: Iterable[str]) -> list[tuple[str, ...]]:
    """The telling words of each clearly different person: initials, short forms and slips are left out."""
    forms: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    for text in texts:
        forms[parse_name(text).key].add(telling_words(text))
    people = []
    for found in forms.values():
        kept: list[tuple[str, ...]] = []
        for words in sorted(found, key=lambda words: (-len(words[-1]), words)):
            if not any(_word_similarity(words[-1], other[-1]) for other in kept):
                kept.append(words)
        # An initial is as common as all the names that it may stand for.
        people += [(*words, words[-1][0]) if len(words) > 1 else words for words in kept]
    return people
