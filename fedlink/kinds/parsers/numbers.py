"""Numbers, as data and spreadsheets write them."""

import re
import unicodedata
from decimal import Decimal


def _number_pattern(mark: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:(?:{group}[0-9]{{2}})*{group}[0-9]{{3}})+"
    spaced = r"[1-9][0-9]{0,2}(?:[ '’][0-9]{3})+"
    return re.compile(
        rf"(-?)({grouped}|{spaced}|[0-9]+|(?={mark}))(?:{mark}([0-9]+))?([eE][-+][0-9]{{1,2}})?"
    )


_NUMBERS = {"point": _number_pattern(r"\.", ","), "comma": _number_pattern(",", r"\.")}
_UNIT = re.compile(r"([$€£¥] ?)?(.*?)( ?[$€£¥%]| [A-Za-z]{1,3})?")
_ACCOUNTANTS_MINUS = re.compile(r"\(([0-9]+[.,][0-9.,]+)\)|([0-9]+[.,][0-9.,]+)-")
_PLAIN = re.compile(r"[-+]?[0-9]{1,30}(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,2})?")
_MONEY_AND_SHARES = re.compile(r"^[$€£¥] ?| ?(?:[$€£¥%]|USD|EUR|GBP)$")


def parse_number(text: str) -> float | None:
    """With a decimal point. A sum of money or a percentage counts as its number; other units do not."""
    text = text.strip()
    if _PLAIN.fullmatch(text):
        return float(text)
    bare = _MONEY_AND_SHARES.sub("", text)
    # Digits in spaced groups are as often a telephone number. Only a whole column can tell.
    plain = None if " " in bare else as_number(bare, "point")
    return float(plain) if plain and _PLAIN.fullmatch(plain) else None


def as_number(cell: str, mark: str) -> str | None:
    """The number in one spelling, with its unit. `mark` says whether decimals follow a "point" or a "comma".

    Rows without an id are named by this spelling, so a change here renames them.
    """
    if len(cell) > 40:
        return None
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-") if not set(cell) & set("²³¹") else cell
    if found := _ACCOUNTANTS_MINUS.fullmatch(cell):
        cell = "-" + (found[1] or found[2])
    before, bare, after = unit.groups("") if (unit := _UNIT.fullmatch(cell)) else ("", "", "")
    if not (found := _NUMBERS[mark].fullmatch(bare)) or not (found[2] or found[3]):
        return None
    sign, whole, fraction, exponent = found.groups("")
    whole = re.sub("[^0-9]", "", whole) or "0"
    if exponent:
        whole, _, fraction = f"{Decimal(f'{whole}.{fraction}{exponent}'):f}".partition(".")
    # A leading zero marks a code, such as the class number 005.10.
    if whole == "0" or not whole.startswith("0"):
        fraction = fraction.rstrip("0")
    return f"{before}{sign}{whole}{'.' * bool(fraction)}{fraction}{after}"
