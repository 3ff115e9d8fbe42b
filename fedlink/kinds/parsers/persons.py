"""Personal names, compared part by part (Guo 2010, section 3.4)."""

import re
import string
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from rapidfuzz.distance import OSA

from fedlink.core.remembering import remembered
from fedlink.core.terms import Path, local_name
from fedlink.core.text import fold, tokens
from fedlink.kinds.parsers.letter_case import title_case

_PERSON_TYPE = re.compile(r"(?i)(person|author|human|^Q5)$")
_FULL_NAME = re.compile(r"(?i)^(full_?name|name|label|preflabel)$")
_INITIAL = re.compile(r"(?<![\w'’&])[^\W\d_](?![\w'’&])")
_NOT_ONE_NAME = re.compile(r"[0-9;&]| and |,.*\w.*,.*\w")
_LAST_LETTER = re.compile(r" [^\W\d_]$")
_WORD_AND_LETTER = re.compile(r"([^\W\d_]{2,}) [^\W\d_](?![\w.'’])")
_WORD = re.compile(r"[^\s.]+\.?(?:-[^\s.]+\.?)*")
_ONLY_WORDS = re.compile(r"[^\W\d_]+(?:\.? [^\W\d_]+)*")
_PLAIN_NAME = re.compile(r"([A-Z][a-z]+)(?: [A-Z](?:[a-z]+|\.)?)* ([A-Z][a-z]+)")
_DEGREE = re.compile(r"(?i)\bph\. ?d\b\.?")
_DIGITS = re.compile(r"[0-9]+")
# Wu, Li and Kim. Few middle names begin with I, O, U or Y, and few people have three initials.
_SHORT_SURNAME = re.compile(r"[^aeiou][iouy]|[^aeiou].?[aeiou].?(?<=...)|ng")
_PINYIN = re.compile(r"((?:[zcs]h|[bpmfdtnlgkhjqxrzcsyw])[iu]?(?:a[io]?|ei?|ou?|i|u)(?:ng?)?){1,2}")
_GENERATIONS = {"jr": "2", "jnr": "2", "junior": "2", "ii": "2", "sr": "1", "snr": "1", "senior": "1"}
_GENERATIONS |= {"iii": "3", "iv": "4"}
_ADDRESSES = {"mr": "man", "herr": "man", "mrs": "woman", "ms": "woman", "miss": "woman", "frau": "woman"}
# Junior, Senior and Herr are surnames too.
_SUFFIXES = _GENERATIONS.keys() - {"junior", "senior"}
_TITLES = {"dr", "prof", "sir", "dame", "lady", "rev", "phd", "md", "esq", *_ADDRESSES} - {"herr"}
_BESIDE_A_NAME = _TITLES | _SUFFIXES
_PARTICLES = frozenset("van von vom zu zur der den de del della di da du dos la le ten ter af".split())  # noqa: SIM905
CONTRADICTING = 0.2
MIDDLE_INITIALS = "middle initials"
_SURE_SAMPLE = 1000


@dataclass(frozen=True)
class PersonName:
    """The parts of a name, each spelt as it stands. `family` has several words only if the name shows so."""

    given: tuple[str, ...]
    particles: tuple[str, ...]
    family: tuple[str, ...]
    generation: str = ""

    @cached_property
    def surname(self) -> str:
        """Folded, and the last if there are several."""
        return self._surnames[-1]

    @cached_property
    def other_names(self) -> tuple[str, ...]:
        """Folded. Earlier surnames come last, where the natural order would take them for middle names."""
        given = tokens(" ".join(self.given))
        return (*given, *self._surnames[:-1]) if given else ()

    @property
    def _surnames(self) -> list[str]:
        return tokens(" ".join(self.family)) or [""]

    @property
    def key(self) -> str:
        """Surname and first initial: the blocking key."""
        return f"{self.surname} {self.other_names[0][0] if self.other_names else ''}"


def names_of_persons(texts: Sequence[str], path: Path, type_: str) -> bool:
    """Whether each of these values of one property is the whole name of one person."""
    sample = texts[:: len(texts) // _SURE_SAMPLE + 1]
    shaped = [text for text in sample if 2 <= len(tokens(text)) <= 5 and not _NOT_ONE_NAME.search(text)]
    if len(shaped) < 0.85 * len(sample):
        return False
    declared = _PERSON_TYPE.search(local_name(type_)) and _FULL_NAME.search(local_name(path))
    return bool(declared) or _count_with_initials(shaped) >= 0.25 * len(sample)


def has_initial(text: str) -> bool:
    """A bare last letter, as in `Unit D`, does not count: by itself it may as well number a series."""
    return 1 in map(len, tokens(_LAST_LETTER.sub("", text)))


def _count_with_initials(texts: Sequence[str]) -> int:
    """A bare letter is an initial in `Hale J` and `Lind M`, but numbers a series in `Unit C` and `Unit D`.

    In a series, a few words stand before all the letters.
    """
    before = [found[1].lower() for text in set(texts) if (found := _WORD_AND_LETTER.search(text))]
    if len(set(before)) <= max(len(before) / 2, 1):
        texts = [_WORD_AND_LETTER.sub(r"\1", text) for text in texts]
    return sum(bool(_INITIAL.search(text)) for text in texts)


@remembered
def parse_name(text: str) -> PersonName:
    """Reads `Ada M. Byron`, `Byron, A. M.`, `Byron AM` and `BYRON Ada`."""
    parts, generation = _read_words(text), ""
    if not _BESIDE_A_NAME.isdisjoint(tokens(text)):
        generation = next((word for part in parts for word in part if fold(word) in _SUFFIXES), "")
        kept = ([word for word in part if word != generation and fold(word) not in _TITLES] for part in parts)
        parts = list(filter(None, kept))
    words = list(chain.from_iterable(parts))
    full = [place for place, word in enumerate(words) if not _is_initial(word)]
    if not full:
        return PersonName((), (), ("".join(words) or text,))
    if len(parts) > 1 and not _is_initial(parts[0][-1]):
        family, given = parts[0], words[len(parts[0]) :]
    elif full[0] == 0 and full[-1] < len(words) - 1:
        family, given = words[: full[-1] + 1], words[full[-1] + 1 :]
    else:
        family, given = [words[full[-1]]], words[: full[-1]]
    particles: list[str] = []
    while len(given) > 1 and given[-1].lower() in _PARTICLES:
        particles.insert(0, given.pop())
    while len(family) > 1 and family[0].lower() in _PARTICLES:
        particles.append(family.pop(0))
    return PersonName(tuple(given), tuple(particles), tuple(family), generation)


def _read_words(text: str) -> list[list[str]]:
    parts = _words_by_comma(text)
    return parts if text.istitle() else _with_capitals_read(parts, is_all_capitals=text.isupper())


def _words_by_comma(text: str) -> list[list[str]]:
    """Without a qualifier, numbers and a doctorate."""
    if _ONLY_WORDS.fullmatch(text) and "Ph. " not in text:
        return [text.split()]
    plain = _DEGREE.sub("", _DIGITS.sub(" ", text.partition(" (")[0]))
    parts = (
        [word for word in _WORD.findall(part) if any(map(str.isalpha, word))] for part in plain.split(",")
    )
    return list(filter(None, parts))


@remembered
def _is_initial(word: str) -> bool:
    return all(len(piece) == 1 for piece in tokens(word))


def _with_capitals_read(parts: list[list[str]], is_all_capitals: bool) -> list[list[str]]:
    """Beside words in lower case, capitals are the surname or joined initials. Either is written out."""
    words = list(chain.from_iterable(parts))
    capitals = [word for word in words if word.isupper() and not _is_initial(word)]
    titles = [word for word in capitals if fold(word) in _TITLES or fold(word) in _SUFFIXES]
    # Beside a lone surname, the JR of `Smith JR` and the DR of `Smith DR` are initials.
    if len(words) == 2 and titles and titles[0] in ("JR", "SR", "DR", "MR", "MS", "MD"):
        return _as_initials(parts, titles[0])
    capitals = [word for word in capitals if word not in titles]
    others = [word for word in words if word not in capitals]
    if is_all_capitals or not capitals or not others:
        return parts
    if _are_the_surname(capitals, others, parts):
        surname = [title_case(word) for word in capitals]
        if len(parts) > 1:
            return [[title_case(word) if word in capitals else word for word in part] for part in parts]
        return [surname, others]
    return _as_initials(parts, capitals[0]) if len(capitals) == 1 else parts


def _are_the_surname(capitals: list[str], others: list[str], parts: list[list[str]]) -> bool:
    if max(map(len, capitals)) > 3:
        return True
    if len(parts) > 1:
        return capitals[0] in parts[0]
    folded = tokens(" ".join([*capitals, *others]))
    is_chinese = all(map(_PINYIN.fullmatch, folded))
    return len(capitals) == 1 and (
        is_chinese or bool(_SHORT_SURNAME.fullmatch(folded[0])) or any(map(_is_initial, others))
    )


def _as_initials(parts: list[list[str]], joined: str) -> list[list[str]]:
    initials = [f"{letter}." for letter in joined if letter.isalpha()]
    return [[each for word in part for each in (initials if word == joined else [word])] for part in parts]


@remembered
def distinctions(text: str) -> dict[str, str]:
    """What tells apart relatives of one name: Jr from Sr, and Mr from Mrs."""
    words = tokens(" ".join(chain.from_iterable(_read_words(text))))
    after_comma = [word for word in tokens(text.partition(",")[2])[:1] if word in words]
    ends = (*words[:1], *words[1:][-1:], *after_comma)
    sorts = ("generation", _GENERATIONS, words[1:]), ("sex", _ADDRESSES, ends)
    return {sort: table[word] for sort, table, among in sorts for word in among if word in table}


def person_similarity(one: str, other: str) -> float:
    """1 if one name could be the other written out; less for slips; little for a contradiction."""
    a, b = parse_name(one), parse_name(other)
    if a.surname == b.surname:
        similarity = _given_similarity(a.other_names, b.other_names)
    elif a.other_names and b.other_names and (a.surname, a.other_names[0]) == (b.other_names[0], b.surname):
        similarity = 0.85
    elif (alike := OSA.normalized_similarity(a.surname, b.surname)) >= 0.7:
        similarity = _given_similarity(a.other_names, b.other_names) * (0.85 if alike > 0.8 else 0.65)
    elif a.surname in b.other_names or b.surname in a.other_names:
        return 0.45
    else:
        # Several slips, or a space within a word, leave no part to go by.
        spelt = OSA.normalized_similarity(*("".join((*name.other_names, name.surname)) for name in (a, b)))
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
    if middles_agree:
        return first
    # An initial may be a slip, but García Márquez is not Pérez Márquez.
    are_written_out = all(len(name) > 2 for name in (*fewer, *more))
    return CONTRADICTING if are_written_out else first * 0.65


def _word_similarity(a: str, b: str) -> float:
    if a == b or (a[0] == b[0] and 1 in (len(a), len(b))):
        return 1.0
    if OSA.normalized_similarity(a, b) > 0.79:
        return 0.85
    # Dan may be Daniel, but Wei need not be Weining.
    return 0.65 if a.startswith(b) or b.startswith(a) else 0.0


def spellings(text: str, inverted: bool = False) -> dict[str, list[str]]:
    """What a target may hold in place of a name, by rule. Most are written `inverted` if it writes so."""
    name = parse_name(text)
    given, particles, family, generation = name.given, name.particles, name.family, name.generation

    def natural(given: Sequence[str]) -> str:
        return " ".join([*given, *particles, *family])

    def surname_first(given: Sequence[str]) -> str:
        return f"{' '.join(family)}, {' '.join([*given, *particles])}".strip(", ")

    usual = surname_first if inverted else natural
    initials = [f"{word[0]}." for word in given]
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
    # A scan asks this of every name of the target, and most need no parsing.
    plain = _PLAIN_NAME.fullmatch(text)
    if plain and _BESIDE_A_NAME.isdisjoint(text.lower().split()):
        return f"{plain[1]} {plain[2]}"
    name = parse_name(text)
    return " ".join([*[word for word in name.given if not _is_initial(word)][:1], *name.family])


def surname_of(text: str) -> str:
    return " ".join(parse_name(text).family)


def telling_words(text: str) -> tuple[str, ...]:
    """The surname, and the first given name or initial."""
    name = parse_name(text)
    return (name.surname, *name.other_names[:1])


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
