"""Names of bodies, places, works and terms: the ways in which one gets written, and how two differ."""

import re
import unicodedata
from itertools import pairwise

from fedlink.core.remembering import remembered
from fedlink.core.text import listed, series_letters, tokens
from fedlink.kinds.parsers.legal_forms import without_legal_form
from fedlink.kinds.parsers.letter_case import SMALL_WORDS, title_case
from fedlink.kinds.parsers.life_spans import split_life_span

# Library headings may also end in a qualifier in angle brackets.
_BRACKETED = re.compile(r"\s*(?:[(\[]|(?<=\s)<(?=[^<>]*>$))([^()\[\]]*)(?:[)\]]|>$)")
_MOST_QUALIFIERS = 3
_DASH = re.compile(r" [-–—/] ")
_PHRASE_END = re.compile(r"\s*[,;()|]\s*| [-–—/] ")
# A full stop after an initial or an abbreviation is part of the name.
_FINAL_MARKS = re.compile(r"(?:\s*[,;:/=]|(?<=[^\W\d_]{4})\.|(?<=[0-9)])\.)+$")
_ARTICLE = "The|A|An|Der|Die|Das|Le|La|Les|El|Los|Las|Il|Het"
_LEADING_ARTICLES = frozenset([*_ARTICLE.split("|"), "the"])
_TRAILING_ARTICLES = tuple(f", {article}" for article in _ARTICLE.split("|"))
_TRAILING_ARTICLE = re.compile(rf"(.+), ({_ARTICLE})")
_LIST_OF_THREE = re.compile(r"(?<=\w) (?=[A-Z]\w+ and \w)")
# A genus and an epithet with a Latin ending, then an author: one word, or some with a mark or a year.
_TAXON = re.compile(
    r"([A-Z][a-z]+ (?!(?:the|over|under|after|before|above|upon|versus|(?:in|out|be)side) )"
    r"[a-z]{2,}(?:a|ae|e|i|is|us|um|ns|or|er|es|on|x)) "
    r"(?=\S+$|.*(?:[.(&]|[0-9]{4}))\(?[A-Z][^ ]*(?:,? \S+){0,5}"
)
_ABBREVIATIONS = {
    "St": "Saint", "Ste": "Sainte", "Mt": "Mount", "Ft": "Fort", "Pt": "Point", "Univ": "University",
    "Inst": "Institute", "Dept": "Department", "Int'l": "International", "Intl": "International",
    "Nat'l": "National", "Natl": "National", "Assn": "Association", "Assoc": "Association",
    "Soc": "Society", "Acad": "Academy", "Coll": "College", "Hosp": "Hospital", "Ctr": "Center",
    "Bros": "Brothers", "Mfg": "Manufacturing", "Govt": "Government", "Twp": "Township", "&": "and",
}  # fmt: skip
_ABBREVIATED = re.compile(r"(?<![\w'])(" + "|".join(_ABBREVIATIONS) + r")(?:\.|(?![\w']))")
_AMERICAN = {
    "isation": "ization",
    "our": "or",
    "ae": "e",
    "entre": "enter",
    "ogramme": "ogram",
    "ulph": "ulf",
}
_BRITISH = re.compile(
    r"(?<=[a-z]{3})isation|(?:(?<=[a-z][bmnv])|(?<=ol)|(?<=vi))our(?=s?\b|al|ing)|(?<=[Cc])entre|(?<=[Pp]r)ogramme|(?<=[Ss])ulph"
    r"|(?:(?<=[Pp]al)|(?<=rch)|(?<=[Hh]))ae(?=[om])"
)
_MAY_BE_BRITISH = re.compile("|".join(_AMERICAN))
_UMLAUTS = {"ae": "ä", "oe": "ö", "ue": "ü", "Ae": "Ä", "Oe": "Ö", "Ue": "Ü"}
_TWO_LETTERS = str.maketrans({umlaut: letters for letters, umlaut in _UMLAUTS.items()})
# In `Bauer` and `Quelle` the u belongs to the letter before it.
_AS_TWO_LETTERS = re.compile("(?<![aeqAEQ])[uU]e|[aoAO]e")
_USUAL_SHORT_FORMS = {"Saint ": "St. ", "Mount ": "Mt. ", "Fort ": "Ft. ", " and ": " & "}


def tidy(name: str) -> str:
    """Without a catalogue's final punctuation, or the life dates of a heading."""
    spaced = " ".join(name.split())
    spaced = name if spaced == name else spaced  # Caches then hold one copy.
    return spaced if spaced[-1:].isalpha() else _FINAL_MARKS.sub("", split_life_span(spaced)[0]) or name


def split_qualifiers(name: str) -> tuple[str, list[str]]:
    """`Cato (town), New York` gives `Cato`, with `town` and `New York`."""
    if "(" in name or "[" in name or "<" in name:
        pieces = _BRACKETED.split(name)
        base, *parts = "".join(pieces[::2]).split(", ")
        parts[:0] = pieces[1::2]
    elif ", " in name:
        base, *parts = name.split(", ")
    else:
        return name, []
    qualifiers = list(filter(None, map(str.strip, parts)))
    if not base.strip() or len(qualifiers) > _MOST_QUALIFIERS or qualifiers[-1:] in (["Jr."], ["Sr."]):
        return name, []
    return base.strip(), qualifiers


def _without_article(name: str) -> str:
    first, _, rest = name.partition(" ")
    if name.endswith(_TRAILING_ARTICLES) and (found := _TRAILING_ARTICLE.fullmatch(name)):
        return found[1]
    return rest if rest and first in _LEADING_ARTICLES else name


def spelt_out(name: str) -> str:
    def expand(found: re.Match[str]) -> str:
        is_street = found[1] == "St" and found.end() == len(name)
        joined = " " * found.string[found.end() : found.end() + 1].isalnum()
        return "Street" if is_street else _ABBREVIATIONS[found[1]] + joined

    return _ABBREVIATED.sub(expand, name.replace("’", "'"))


def _other_number(term: str) -> list[str]:
    """The English plural of a singular, or the singulars that a plural may have."""
    if not term[-3:].isalpha() or len(term) < 3:
        return []
    if term.endswith("s") and not term.endswith(("ss", "us", "is")):
        other = term[:-3] + "y" if term.endswith("ies") else term[:-2] if term.endswith("es") else term + "es"
        return [term[:-1], other]
    if term.endswith("y") and term[-2] not in "aeiou":
        return [term[:-1] + "ies"]
    if term.endswith("is"):
        return [term[:-2] + "es"]
    return [term + "es" if term.endswith(("s", "x", "z", "ch", "sh")) else term + "s"]


def _american(name: str) -> str:
    return _BRITISH.sub(lambda found: _AMERICAN[found[0]], name) if _MAY_BE_BRITISH.search(name) else name


def _is_term(name: str) -> bool:
    """A proper name's last word has a capital, and William is not Williams."""
    return name.rpartition(" ")[2].islower()


@remembered
def equivalents(name: str) -> tuple[str, ...]:
    """Other spellings of the very same name, such that two spellings of one name have one in common."""
    plain = _without_article(without_legal_form(spelt_out(tidy(name))))
    forms = dict.fromkeys(
        [plain, _american(plain), plain if plain.isascii() else plain.translate(_TWO_LETTERS)]
    )
    return (*forms, *(other for form in forms if _is_term(form) for other in _other_number(form)))


@remembered
def shortenings(name: str) -> tuple[str, ...]:
    """The name without what sets it apart from namesakes: a qualifier, an acronym or a taxon's author."""
    found = [split_qualifiers(name)[0], _BRACKETED.sub("", name)] if name[-1:] in ")]" or "," in name else []
    if len(halves := _DASH.split(name)) > 1:
        found += halves[:3]
    found.append(split_taxon(name)[0])
    return tuple(part for part in dict.fromkeys(found) if part and part != name)


def split_taxon(name: str) -> tuple[str, str]:
    """A species' name and its author, or the name and nothing."""
    found = _TAXON.fullmatch(name)
    return (found[1], name[found.end(1) + 1 :]) if found else (name, "")


def phrases(text: str) -> list[str]:
    """The stretches of a longer text that may be a name: each between two marks, and each two in a row."""
    parts = [part.strip(" .") for part in _PHRASE_END.split(spelt_out(" ".join(text.split())))]
    parts = [part for part in parts if sum(map(str.isalpha, part)) > 2]
    return list(dict.fromkeys([*parts, *(f"{a}, {b}" for a, b in pairwise(parts))]))


def plain_variants(name: str) -> list[str]:
    """The name as it stands, each of a list, and these without their qualifiers."""
    found = [spaced := " ".join(name.split())]
    for each in listed(spaced):
        found += each, split_qualifiers(each)[0]
    return list(dict.fromkeys(found))


def full_names(text: str) -> list[str]:
    """Each name that a cell lists, tidy and with its abbreviations spelt out."""
    return [spelt_out(tidy(name)) for name in listed(text)]


def words_to_search(text: str) -> str:
    """The first name of a cell without its qualifier, or the longest of its parts between dashes."""
    name = next(iter(full_names(text)), text)
    return max(
        shortenings(name) or [name],
        key=lambda part: (" - " in name and len(part), part == name.split(",")[0], -len(part)),
    )


def cased_variants(name: str) -> list[str]:
    return list(dict.fromkeys([*plain_variants(name), name.lower(), name.title()]))


def spellings(name: str) -> dict[str, list[str]]:
    """What a target may hold in place of a tidy name, by the rule that gives it."""
    full = spelt_out(name)
    plain = _without_article(without_legal_form(full))
    base = split_qualifiers(plain)[0]
    short = full
    for word, form in _USUAL_SHORT_FORMS.items():
        short = short.replace(word, form)
    moved = _TRAILING_ARTICLE.fullmatch(full)
    return {
        "plain": [name, full, without_legal_form(name), plain, base],
        "part": [*shortenings(plain), *(inner for inner in _BRACKETED.findall(plain) if base.isupper())],
        "abbreviated": [short, short.replace(". ", " ")],
        "article": [f"{moved[2]} {moved[1]}" if moved else f"The {plain}"],
        "commas": [_LIST_OF_THREE.sub(", ", full), plain.replace(",", "")],
        "american": [_american(base), *(_other_number(_american(base)) if _is_term(base) else ())],
        "hyphens": [base.replace("-", " "), base.replace(" ", "-") if base.count(" ") == 1 else base],
        "number": _other_number(base) if _is_term(base) or " " not in base else [],
        "accents": [_without_accents(base), unicodedata.normalize("NFC", base)],
        "umlauts": _with_umlauts(base),
        "decomposed": [unicodedata.normalize("NFD", base)],
        "quotes": [name.replace("’", "'").replace("“", '"').replace("”", '"'), name.replace("'", "’")],
        "lower case": [base.lower()],
        "sentence case": [base.capitalize()],
        "title case": [title_case(name), title_case(plain), title_case(base)],
        "upper case": [base.upper(), name.upper()],
    }


def _with_umlauts(name: str) -> list[str]:
    """`Mueller` may stand for `Müller`, and `Strasse` for `Straße`."""
    marked = _AS_TWO_LETTERS.sub(lambda found: _UMLAUTS[found[0]], name)
    sharp = marked.replace("ss", "ß")
    return [form for form in dict.fromkeys([marked, sharp]) if form != name]


def _without_accents(text: str) -> str:
    kept = (letter for letter in unicodedata.normalize("NFD", text) if not unicodedata.combining(letter))
    return unicodedata.normalize("NFC", "".join(kept))


@remembered
def telling_words(name: str) -> tuple[str, ...]:
    """The words of a name, less articles, prepositions and a legal form."""
    words = tokens(without_legal_form(name))
    # The A of "Level A" is no article.
    small = SMALL_WORDS.difference(letters) if (letters := series_letters(name)) else SMALL_WORDS
    return tuple(word for word in words if word not in small) or tuple(words)


def abbreviates(short: str, phrase: str) -> bool:
    """Whether the beginnings of consecutive words of a folded phrase spell the short form."""
    if not 3 <= len(short) <= 10 or not short.isalpha() or short[0] not in phrase:
        return False
    words = [word for word in phrase.split() if word not in SMALL_WORDS]

    def spells(rest: str, place: int) -> bool:
        if not rest or place == len(words):
            return not rest
        lengths = (size for size in range(1, 5) if size < len(short) and words[place][:size] == rest[:size])
        return any(spells(rest[size:], place + 1) for size in lengths)

    return any(spells(short, start) for start, word in enumerate(words) if word[0] == short[0])
