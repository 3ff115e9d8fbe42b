"""The ways in which one name gets written."""

import re
import unicodedata

from fedlink.compare.text import tokens

_BRACKETED = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]")
_MOST_QUALIFIERS = 3


def split_qualifiers(name: str) -> tuple[str, list[str]]:
    """`Cato (town), New York` gives `Cato`, with `town` and `New York`."""
    if "," not in name and "(" not in name and "[" not in name:
        return name, []
    base, *after_commas = _BRACKETED.sub("", name).split(", ")
    qualifiers = [part.strip() for part in (*_BRACKETED.findall(name), *after_commas) if part.strip()]
    if not base.strip() or len(qualifiers) > _MOST_QUALIFIERS:
        return name, []
    return base.strip(), qualifiers


def plain_variants(name: str) -> list[str]:
    """The name as it stands, and without its qualifiers."""
    spaced = " ".join(name.split())
    return list(dict.fromkeys([spaced, split_qualifiers(spaced)[0]]))


def name_variants(name: str) -> list[str]:
    """Spellings to look a name up by: the plain ones, then other order, accents and letter case."""
    forms = plain_variants(name)
    unbracketed = _BRACKETED.sub("", forms[0]).strip()
    parts, words = unbracketed.split(", "), unbracketed.split()
    forms.append(unbracketed)
    if len(parts) == 2:
        forms.append(f"{parts[1]} {parts[0]}")
    elif len(parts) == 1 and 2 <= len(words) <= 3:
        forms.append(f"{words[-1]}, {' '.join(words[:-1])}")
    base = split_qualifiers(forms[0])[0]
    forms += [_without_accents(base), unicodedata.normalize("NFC", base)]
    forms += [base.lower(), base.title(), base.capitalize(), base.upper()]
    return [form for form in dict.fromkeys(forms) if form]


def _without_accents(text: str) -> str:
    kept = (letter for letter in unicodedata.normalize("NFD", text) if not unicodedata.combining(letter))
    return unicodedata.normalize("NFC", "".join(kept))


def initials_agree(a: str, b: str) -> bool:
    """Whether two names share a full word and differ only by initials, in any order."""
    left, right = sorted((tokens(a), tokens(b)), key=len)
    shared = [word for word in left if len(word) > 1 and word in right]
    if not shared or len(left) < 2:
        return False
    spare = [word for word in right if word not in shared]
    for word in (word for word in left if word not in shared):
        partner = next((w for w in spare if w[0] == word[0] and 1 in (len(w), len(word))), None)
        if partner is None:
            return False
        spare.remove(partner)
    return True
