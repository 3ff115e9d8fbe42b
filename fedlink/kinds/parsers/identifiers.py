"""Identifiers and codes: bare or as addresses, with or without hyphens, in any case."""

import re
from collections import Counter
from collections.abc import Sequence

from stdnum import isbn, isni, issn

from fedlink.core.remembering import remembered
from fedlink.core.text import listed

# Where the registries publish their identifiers.
_ADDRESS = re.compile(
    r"(?i)((?:https?://)?(?:www\.|dx\.)?(?:doi\.org|orcid\.org|isni\.org(?:/isni)?|viaf\.org/viaf|d-nb\.info/gnd"
    r"|ror\.org|portal\.issn\.org/resource/issn)/|urn:is[bs]n:|doi: ?)(\S+?)/?"
)
_DOI = re.compile(r"10\.[0-9]{4,9}/\S+")
_NUMBER = re.compile(r"(?i)(?:is[bs]n(?:-1[03])?:?\s*)?([0-9][0-9 -]{6,}[0-9X])(?: \(.*)?")
_ROR = re.compile(r"0[a-z][a-z0-9]{5}[0-9]{2}|0[0-9][a-z0-9]*[a-z][a-z0-9]*[0-9]{2}(?<=^.{9})")
_PADDED = re.compile(r"0[0-9]{1,7}$")
_MARKS = re.compile(r"[- ]")
_MOST_LAYOUTS = 6
# For the schemes whose identifiers are often held as IRIs.
ADDRESS_LAYOUTS = {"doi": ("https://doi.org/*",), "orcid": ("https://orcid.org/____-____-____-____",)}
# One journal has several ISSNs, so two of those do not show two things.
ONE_FOR_EACH_THING = ("isbn", "doi", "isni", "ror")


def split_address(text: str) -> tuple[str, str]:
    """A registry's address, if the text begins with one, and the bare identifier."""
    found = _ADDRESS.fullmatch(text)
    return (found[1], found[2]) if found else ("", text)


@remembered
def identifiers_in(text: str) -> tuple[str, ...]:
    """Each valid ISBN, ISSN, DOI, ORCID, ISNI or ROR id of a cell, as its scheme, a space and its value."""
    return tuple(filter(None, (_identifier(split_address(part)[1]) for part in listed(text))))


def _identifier(text: str) -> str:
    if _DOI.fullmatch(text) or _ROR.fullmatch(text.lower()):
        return f"{'doi' if '/' in text else 'ror'} {text.lower()}"
    if not (found := _NUMBER.fullmatch(text)):
        return ""
    number = _MARKS.sub("", found[1]).upper()
    if len(number) in (10, 13) and isbn.is_valid(number):
        return f"isbn {isbn.compact(number, convert=True)}"
    if issn.is_valid(number):
        return f"issn {number}"
    return f"isni {number}" if isni.is_valid(number) else ""


def layouts_of(codes: Sequence[str]) -> tuple[str, ...]:
    """How these codes are mostly written: any address, then an underscore for each letter or digit."""
    split = (split_address(code) for code in codes)
    layouts = Counter(
        address
        + ("*" if "/" in bare or (bare.isalnum() and not _PADDED.match(bare)) else re.sub(r"\w", "_", bare))
        for address, bare in split
    )
    return tuple(
        layout for layout, _ in sorted(layouts.items(), key=lambda item: (-item[1], item[0]))[:_MOST_LAYOUTS]
    )


def spellings(code: str, layouts: Sequence[str] = ()) -> list[str]:
    """What a target that writes its codes in these layouts may hold in place of this one."""
    scheme, _, value = (identifiers_in(code) or ("",))[0].partition(" ")
    bare = split_address(code)[1]
    forms = [bare, bare if scheme == "doi" else _MARKS.sub("", value or bare)]
    if scheme == "isbn" and value.startswith("978"):
        forms.append(isbn.to_isbn10(value))
    compact = forms[1:]
    if scheme == "isbn":
        forms += map(isbn.format, compact)
    elif scheme == "issn":
        forms.append(issn.format(value))
    elif scheme == "isni":
        forms += [isni.format(value), isni.format(value).replace(" ", "-")]
    for layout in layouts:
        if layout.endswith("*"):
            forms += [layout[:-1] + case(form) for form in compact for case in (str, str.upper, str.lower)]
        else:
            fitting = (
                c(form) for form in compact if len(form) == layout.count("_") for c in (str, str.upper)
            )
            forms += [
                layout.replace("{", "{{").replace("}", "}}").replace("_", "{}").format(*form)
                for form in fitting
            ]
    # A spreadsheet drops the zeros that a code begins with.
    widths = {layout.count("_") for layout in layouts}
    forms += [bare.zfill(width) for width in sorted(widths) if bare.isdigit() and 0 < width - len(bare) <= 2]
    return list(dict.fromkeys([code, *forms, bare.upper(), bare.lower()]))
