"""Limits on size and nesting, which stop a broken file before it fills the memory or the disk."""

from fedlink.core.errors import InputError

MEGABYTE = 2**20

STREAMED_BYTES = 100_000 * MEGABYTE
# Tables, JSON-LD and lists are held in memory whole.
WHOLE_BYTES = 500 * MEGABYTE
VALUE_BYTES = 16 * MEGABYTE
# Real data packs up to about 50 to 1. The ratio counts only for what is large once unpacked.
PACKING_RATIO = 500
FREELY_UNPACKED_BYTES = 100 * MEGABYTE
NESTING = 200
# Generous, since the marks in literals are counted too.
TRIPLE_TERM_NESTING = 1_000
ROWS = 2_000_000
COLUMNS = 2_000
# A dataset gives no more values than this for one entity.
VALUES_IN_A_ROW = 900
# An OpenDocument sheet is held in memory with all its empty cells.
SHEET_CELLS = 20_000_000

FEWER_COLUMNS = "Delete the columns that do not help to tell what a row is."


def too_big(
    name: str, what: str, remedy: str = "Split it, or serve it from a SPARQL endpoint."
) -> InputError:
    return InputError(f"{name} is past a limit: {what}.", remedy)


def too_wide(name: str) -> InputError:
    return too_big(name, f"a table may have {COLUMNS:,} columns", FEWER_COLUMNS)


def too_wide_to_compare(name: str, finding: str) -> InputError:
    what = f"the table is too wide. A row may have {VALUES_IN_A_ROW:,} values in its columns, and {finding}"
    return too_big(name, what, FEWER_COLUMNS)


def too_deep(name: str) -> InputError:
    return too_big(name, f"it is nested over {NESTING} levels deep", "Save it as N-Triples.")


def too_long(name: str) -> InputError:
    return too_big(
        name,
        f"a value is over {VALUE_BYTES // MEGABYTE} MB",
        "Look for a quote that is never closed.",
    )
