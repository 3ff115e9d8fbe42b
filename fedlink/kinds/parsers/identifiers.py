"""Identifiers and codes: bare or as addresses, with or without hyphens, in any case."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from fedlink.core.remembering import remembered
from fedlink.core.text import listed
from fedlink.kinds.schemes import SCHEMES

# Where the registries publish their identifiers.
_ADDRESS = re.compile(
    r"(?i)((?:https?://)?(?:www\.|dx\.)?(?:doi\.org|orcid\.org|isni\.org(?:/isni)?|viaf\.org/viaf|d-nb\.info/gnd"
    r"|ror\.org|portal\.issn\.org/resource/issn)/|urn:is[bs]n:|doi: ?)(\S+?)/?"
)
_PADDED = re.compile(r"0[0-9]{1,7}$")
_MARKS = re.compile(r"[- ]")
_MOST_LAYOUTS = 6
# For the schemes whose identifiers are often held as IRIs.
ADDRESS_LAYOUTS = {"doi": ("https://doi.org/*",), "orcid": ("https://orcid.org/____-____-____-____",)}


def split_address(text: str) -> tuple[str, str]:
    """A registry's address, if the text begins with one, and the bare identifier."""
    found = _ADDRESS.fullmatch(text)
    return (found[1], found[2]) if found else ("", text)


@remembered
def identifiers_in(text: str) -> tuple[str, ...]:
    """Each valid ISBN, ISSN, DOI, ORCID, ISNI or ROR id of a cell, as its scheme, a space and its value."""
    return tuple(filter(None, (_identifier(split_address(part)[1]) for part in listed(text))))


def _identifier(text: str) -> str:
    return next((f"{name} {value}" for name, scheme in SCHEMES.items() if (value := scheme.read(text))), "")


def schemes_in(texts: Iterable[str]) -> Counter[str]:
    """How many identifiers of each scheme these cells hold."""
    return Counter(each.split()[0] for text in texts for each in identifiers_in(text))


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
    name, _, value = (identifiers_in(code) or ("",))[0].partition(" ")
    bare, scheme = split_address(code)[1], SCHEMES.get(name)
    compact = scheme.compact_forms(value, bare) if scheme else [_MARKS.sub("", bare)]
    forms = [bare, *compact, *(form for each in compact if scheme for form in scheme.printed_forms(each))]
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
