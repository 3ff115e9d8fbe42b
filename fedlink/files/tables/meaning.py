"""What the cells of a table mean. Where that is open, the user is told or asked; it is never guessed."""

import datetime
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import filterfalse

from fedlink.core.errors import InputError
from fedlink.files import limits
from fedlink.files.faults import quoted
from fedlink.files.options import FileOptions
from fedlink.files.tables import codes
from fedlink.files.tables.conventions import (
    DATE,
    MOSTLY,
    NUMBER,
    Quantity,
    Readings,
    common_unit,
    convention_of,
    read_as,
    readings_of,
    respelled,
)
from fedlink.files.tables.lines import BETWEEN_VALUES
from fedlink.files.tables.query_results import without_term_marks
from fedlink.files.tables.signs import NAMES_A_POSITION, NO_UNITS, signed_degrees, signed_years
from fedlink.files.tables.spelling import (
    DAY_NUMBER,
    MISSING,
    NAMES_A_DATE,
    as_day,
    with_plain_truth_values,
    words_of,
)
from fedlink.kinds import date, number
from fedlink.kinds.code import CODE
from fedlink.kinds.kind import Kind
from fedlink.kinds.parsers.dates import parse_date

_SHORT_YEAR = re.compile(
    r"[0-9]{1,2}/[0-9]{1,2}/[0-9]{2}|[0-9]{2}\.[0-9]{2}\.[0-9]{2}|[0-9]+-[A-Za-z]{3}-[0-9]{2}"
)
_NAMES_NO_DATE = re.compile(r"\b(where|place|town|district|county|copies|number|no|code|id)\b")
_MILLISECONDS = re.compile(r"0|-?[0-9]{8,14}")
_LISTED_NUMBERS = re.compile(r"[1-9][0-9]?(,[1-9][0-9]?)*")
# The kinds whose cells follow a convention, such as a decimal mark.
_QUANTITIES: dict[Kind, Quantity] = {number.NUMBER: NUMBER, date.DATE: DATE}


@dataclass
class Column:
    """A column's tidy cells, which `Interpreter` turns into their meaning, with "" for no value."""

    header: str
    cells: list[str]
    # As the user states it, or that of codes if they are found.
    kind: Kind | None = None
    # The cells that the format itself marks as numbers, and what a spreadsheet shows for some, by row.
    numbers: set[str] = field(default_factory=set)
    shown: dict[int, str] = field(default_factory=dict)
    has_lists: bool = False

    @property
    def distinct(self) -> set[str]:
        return set(self.cells) - {""}

    @property
    def stated_quantity(self) -> Quantity | None:
        return _QUANTITIES.get(self.kind) if self.kind else None

    def counts(self) -> list[int]:
        """The number of distinct values in each row."""
        if self.has_lists:
            return [len(set(cell.split(BETWEEN_VALUES)) - {""}) for cell in self.cells]
        return [bool(cell) for cell in self.cells]

    def respell(self, spelled: dict[str, str]) -> None:
        self.cells = [spelled.get(cell, cell) for cell in self.cells]


@dataclass(frozen=True)
class Interpreter:
    name: str
    # Where the user finds a row.
    place: Callable[[int], str]
    delimiter: str
    options: FileOptions
    notices: list[str]

    def interpret(self, columns: Sequence[Column]) -> None:
        quantities = [(column, found) for column in columns if (found := self._read(column))]
        # 2,3 may be a decimal or a list, so it proves nothing.
        proofs = [readings for column, readings in quantities if not _may_be_lists(column)]
        for column, readings in quantities:
            if _may_be_lists(column) and not self._has_decimal_commas(proofs):
                self._tell_kind(column, "lists", min(cell for cell in column.cells if "," in cell), "number")
                continue
            spelled = readings.spelled(
                self._convention(column, readings, proofs) if readings.open_cells else None
            )
            unit = common_unit(spelled)
            unread = column.distinct - spelled.keys()
            if readings.quantity is DATE:
                # Years and vague dates are read as they stand.
                unread = set(filterfalse(parse_date, unread))
            if column.kind and unread:
                self._tell(
                    column,
                    f"has {len(unread):,} value(s) that are no {column.kind.name}, such as "
                    f"{quoted(min(unread))}. They stay as written.",
                )
            # A unit that stands beside every number says no more than a header would.
            column.cells = respelled(column.cells, spelled, "" if unit in NO_UNITS else unit)
        self._check_width(columns)

    def _check_width(self, columns: Sequence[Column]) -> None:
        """A row with too many values would be compared as if it had none."""
        if len(columns) <= limits.VALUES_IN_A_ROW and not any(column.has_lists for column in columns):
            return
        widths = list(map(sum, zip(*(column.counts() for column in columns), strict=True)))
        if not (wide := [row for row, width in enumerate(widths) if width > limits.VALUES_IN_A_ROW]):
            return
        finding = f"{self.place(wide[0])} has {widths[wide[0]]:,} values"
        if 2 * len(wide) > len(widths):
            raise limits.too_wide_to_compare(self.name, finding)
        self.notices.append(
            f"{self.name}: {len(wide):,} row(s) are too wide to be compared, with over "
            f"{limits.VALUES_IN_A_ROW:,} values; {finding}. {limits.FEWER_COLUMNS}"
        )

    def _read(self, column: Column) -> Readings | None:
        """Settle all that the column tells by itself. Numbers and dates are left to be respelt."""
        if column.has_lists:
            # A list in JSON may stand for one value, such as a date or a position.
            column.cells = [column.shown.pop(row, cell) for row, cell in enumerate(column.cells)]
        column.cells = ["" if cell in MISSING else cell for cell in without_term_marks(column.cells)]
        if not column.kind or column.stated_quantity is DATE:
            self._read_milliseconds(column)
        if not column.kind or column.kind.is_code:
            self._clear_rounded(column)
        shown = [column.shown.get(row, cell) if cell else "" for row, cell in enumerate(column.cells)]
        if not column.kind and self._are_codes(column, set(shown) - {""}):
            column.kind = CODE
        if column.kind and not column.stated_quantity:
            column.cells = shown
            if column.kind.is_code:
                self._mend_codes(column)
            return None
        if column.stated_quantity is not DATE:
            self._sign_degrees(column)
        column.respell(signed_years(column.distinct))
        if column.stated_quantity is not NUMBER:
            self._read_odd_dates(column)
        column.cells = with_plain_truth_values(column.cells)
        stated = column.stated_quantity
        readings = read_as(stated, column.cells) if stated else readings_of(column.cells)
        if readings and readings.quantity is NUMBER:
            # What the format marks as a number has no thousands mark, and says nothing of the other cells.
            exact = read_as(NUMBER, column.numbers & column.distinct).under["point"]
            return replace(readings, under={mark: cells | exact for mark, cells in readings.under.items()})
        return readings

    def _read_milliseconds(self, column: Column) -> None:
        """pandas and ArcGIS write a date as the milliseconds since 1970."""
        distinct = column.distinct
        if not distinct or not all(map(_MILLISECONDS.fullmatch, distinct)):
            return
        days = {cell: day for cell in distinct if (day := _day_at(int(cell)))}
        is_named = column.kind or NAMES_A_DATE.search(column.header)
        if len(days) == len(distinct) and distinct != {"0"} and (is_named or len(days) > 2):
            self._tell(column, f"holds milliseconds since 1970: read {max(days)} as {days[max(days)]}.")
            column.respell(days)

    def _clear_rounded(self, column: Column) -> None:
        if rounded := codes.rounded_codes(column.header, column.distinct, bool(column.kind)):
            self._tell(
                column,
                f"has long numbers that a spreadsheet has rounded, such as {min(rounded)}. "
                "They are left out; format the column as text and fill it again. "
                f"If they are quantities, use {_flag(column, 'number')}.",
            )
            column.respell(dict.fromkeys(rounded, ""))

    def _are_codes(self, column: Column, cells: set[str]) -> bool:
        formatted = cells - column.distinct
        if codes.are_named_as_codes(column.header, cells) or codes.are_shown_as_codes(formatted):
            return True
        # A format of two decimals makes no code of a number.
        if sample := codes.code_among(column.header, column.distinct):
            self._tell_kind(column, "codes", sample, "date" if sample.count(".") > 1 else "number")
        return bool(sample)

    def _mend_codes(self, column: Column) -> None:
        column.cells = codes.without_float_marks([codes.in_full(cell) for cell in column.cells])
        # Only a workbook loses a number's last zeros, so one such zero shows that none is lost.
        cut = [cell for cell in column.distinct & column.numbers if "." in cell]
        if cut and not column.shown and not any(cell.endswith("0") for cell in cut):
            self._tell(
                column,
                f"has codes that were saved as numbers, such as {min(cut)}, "
                "so any zero at their end is lost. Format the column as text, and check it.",
            )

    def _sign_degrees(self, column: Column) -> None:
        degrees = signed_degrees(column.header, column.distinct)
        column.respell(degrees)
        column.numbers.update(degrees.values())
        if NAMES_A_POSITION.search(words_of(column.header)):
            unread = [c for c in column.distinct if re.search(r"[0-9][^a-zA-Z]*[°º]|[0-9] ?[NSEWO]$", c)]
            if unread:
                self._tell(
                    column,
                    f"has degrees that cannot be read, such as {quoted(min(unread))}. They count as text; "
                    "write them as decimals, with a minus for south and west.",
                )

    def _read_odd_dates(self, column: Column) -> None:
        distinct = column.distinct
        short = set(filter(_SHORT_YEAR.fullmatch, distinct))
        if short and len(short) >= MOSTLY * len(distinct):
            self._tell(
                column,
                f"seems to hold dates with no century, such as {min(short)}. "
                "They count as text; write the years in full to have them compared as dates.",
            )
        days = {cell: as_day(cell) for cell in distinct if DAY_NUMBER.fullmatch(cell)}
        is_named = NAMES_A_DATE.search(column.header) and not _NAMES_NO_DATE.search(words_of(column.header))
        if days and (column.stated_quantity is DATE or (is_named and len(days) == len(distinct))):
            self._tell(column, f"holds a spreadsheet's day numbers: read {min(days)} as {days[min(days)]}.")
            column.respell(days)

    def _has_decimal_commas(self, proofs: list[Readings]) -> bool:
        if self.options.decimal:
            return self.options.decimal == "comma"
        proven = {mark for readings in proofs if readings.quantity is NUMBER for mark in readings.proven}
        return proven == {"comma"} if proven else self.delimiter == ";"

    def _convention(self, column: Column, readings: Readings, proofs: list[Readings]) -> str:
        quantity, open_cells = readings.quantity, readings.open_cells
        row, cell = next((row, cell) for row, cell in enumerate(column.cells) if cell in open_cells)
        if not (convention := convention_of(readings, proofs, self.delimiter, self.options)):
            first, second = (cells[cell] for cells in readings.under.values())
            raise InputError(
                f"{self.name}, {self.place(row)}: {quoted(cell)} in the column {quoted(column.header)} "
                f"can mean {first} or {second}.",
                "Say which with {0} {1} or {0} {2}.".format(quantity.flag, *quantity.conventions),
            )
        is_inferred = quantity is NUMBER and not readings.proven and not self.options.decimal
        is_decimal = "." in readings.under[convention][cell]
        if is_inferred and is_decimal and not NAMES_A_POSITION.search(words_of(column.header)):
            other = "comma" if convention == "point" else "point"
            self._tell(
                column,
                f"has numbers such as {cell}, which were read as decimals. "
                f"If the mark stands for thousands, use --decimal {other}.",
            )
        return convention

    def _tell_kind(self, column: Column, what: str, sample: str, other: str) -> None:
        self._tell(
            column,
            f"seems to hold {what}, such as {sample}, which stay as written. "
            f"If they are {other}s, use {_flag(column, other)}.",
        )

    def _tell(self, column: Column, sentences: str) -> None:
        self.notices.append(f"{self.name}: the column {quoted(column.header)} {sentences}")


def _flag(column: Column, kind: str) -> str:
    return f'--column "{column.header}={kind}"'


def _day_at(milliseconds: int) -> str | None:
    """The day that starts at just this time."""
    days, rest = divmod(milliseconds, 86_400_000)
    ordinal = datetime.date(1970, 1, 1).toordinal() + days
    return None if rest or ordinal < 1 else datetime.date.fromordinal(ordinal).isoformat()


def _may_be_lists(column: Column) -> bool:
    """Whether every cell is a small number or a rising list of such."""
    if column.kind or not all(map(_LISTED_NUMBERS.fullmatch, cells := column.distinct)):
        return False
    lists = [list(map(int, cell.split(","))) for cell in cells if "," in cell]
    return bool(lists) and all(numbers == sorted(set(numbers)) for numbers in lists)
