"""The legal form that ends a company's name, such as `GmbH` or `Inc.`"""

import re

from cleanco import typesources

from fedlink.core.text import squash

_FORMS = frozenset(squash(term) for _, term in typesources())
_LAST_WORD = re.compile(r"(.*[^\s,&])[\s,&]+(\S+)")
# Japanese, Chinese and Korean forms stand at either end, with no space. The longer ones come first.
_EAST_ASIAN = (
    "株式会社|有限会社|合同会社|合資会社|合名会社|[㈱㈲㈜]|[(\uff08][株有주][)\uff09]"
    "|股份有限公司|有限[责責]任公司|有限公司|주식회사|유한회사"
)
_FORM_FIRST, _FORM_LAST = re.compile(rf"({_EAST_ASIAN})\s*(.+)"), re.compile(rf"(.+?)\s*({_EAST_ASIAN})")


def is_legal_form(text: str) -> bool:
    return squash(text) in _FORMS or bool(re.fullmatch(_EAST_ASIAN, text))


def split_legal_form(name: str) -> tuple[str, str]:
    """The name without its legal form, and the form as it is written, or nothing."""
    if not name.isascii():
        if first := _FORM_FIRST.fullmatch(name):
            return first[2], first[1]
        if last := _FORM_LAST.fullmatch(name):
            return last[1], last[2]
    found = _LAST_WORD.fullmatch(name) if " " in name else None
    if not found or (form := squash(found[2])) not in _FORMS:
        return name, ""
    # Two letters may as well be a surname, or a state after a comma.
    if len(form) < 3 and "." not in found[2] and (found[2].istitle() or "," in name):
        return name, ""
    return found[1], found[2]


def without_legal_form(name: str) -> str:
    return split_legal_form(name)[0]


def is_same_form(one: str, other: str) -> bool:
    """Whether they are equal, or one abbreviates the other, as `Ltd` does `Limited`."""
    short, long = sorted((squash(one), squash(other)), key=len)
    letters = iter(long)
    is_a_word = len(long) > len(short) + 2
    return short == long or (
        is_a_word and short[:1] == long[0] and all(letter in letters for letter in short)
    )
