"""Countries, by their ISO codes and by their names in the commoner languages."""

import gettext
import re
from functools import cache

import pycountry

from fedlink.core.text import fold, listed

_LANGUAGES = "de fr es it pt nl pl cs sv da nb_NO fi hu ro tr ru uk el ar ja ko zh_CN".split()  # noqa: SIM905
_NAMES = ("name", "common_name", "official_name")
_LONGEST_CELL = 200
_TERRITORY = re.compile("Overseas|Outlying|Special administrative region|^Country$")
# Everyday names that the standard lacks.
_OTHER_NAMES = {
    "GB": ["UK", "Great Britain", "England", "Scotland", "Wales", "Northern Ireland", "Großbritannien"],
    "US": ["U.S.", "U.S.A."],
    "RU": ["Russia", "Russland", "Russie", "Rusia"],
    "NL": ["The Netherlands", "Holland"],
    "TR": ["Turkey"],
    "CI": ["Ivory Coast"],
    "VA": ["Vatican", "Vatican City"],
    "PS": ["Palestine"],
    "CD": ["Democratic Republic of the Congo"],
}


def countries_in(text: str) -> list[str]:
    """The two-letter code of each country that a cell lists."""
    if len(text) > _LONGEST_CELL:
        return []
    # In lower case a code is more likely a word, or a language.
    parts = (part for part in listed(text) if len(part) > 3 or not part.islower())
    return [code for part in parts if (code := _codes().get(fold(part)))]


@cache
def states_of_territories() -> dict[str, str]:
    """The codes that ISO 3166 gives both to a country and to a part of another, as it does Puerto Rico's."""
    parts = (part for part in pycountry.subdivisions if _TERRITORY.search(part.type))
    return {
        code: part.country_code
        for part in parts
        for code in countries_in(part.code[3:]) or countries_in(part.name.removeprefix("La "))
    }


def standard_names(text: str) -> list[str]:
    """The English names of the one country that the text gives."""
    codes = countries_in(text)
    country = pycountry.countries.get(alpha_2=codes[0]) if len(codes) == 1 else None
    return [name for attribute in _NAMES if (name := getattr(country, attribute, None))]


def countries_named(text: str) -> list[str]:
    """The countries that end a phrase of a longer text, such as an address. Two letters may be a state."""
    ends = (
        " ".join(words[-size:])
        for part in re.split("[,;()]", text)
        if (words := part.split())
        for size in (1, 2, 3)
    )
    return [code for end in ends if len(end) > 2 or end == "UK" for code in countries_in(end)]


@cache
def _codes() -> dict[str, str]:
    names = {
        name: country.alpha_2
        for country in pycountry.countries
        for attribute in _NAMES
        if (name := getattr(country, attribute, None))
    }
    codes: dict[str, str] = {}
    for language in _LANGUAGES:
        translation = gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True)
        codes |= {fold(translation.gettext(name)): code for name, code in names.items()}
    names |= {code: each.alpha_2 for each in pycountry.countries for code in (each.alpha_2, each.alpha_3)}
    names |= {name: code for code, others in _OTHER_NAMES.items() for name in others}
    return codes | {fold(name): code for name, code in names.items()}
