"""The cells of one sheet of a workbook. Each format has a module, which is imported only when needed."""

import warnings

from fedlink.core.errors import FedlinkError, InputError
from fedlink.files import limits
from fedlink.files.containers import OLD_OFFICE, DataFile
from fedlink.files.faults import quoted
from fedlink.files.options import FileOptions
from fedlink.files.tables.lines import Grid
from fedlink.files.tables.workbooks.sheets import Workbook, choose_sheet, open_archive


def workbook_bytes(file: DataFile) -> bytes:
    return b"".join(file.chunks(limits.WHOLE_BYTES))


def format_of(name: str, content: bytes) -> str:
    """The usual extension of this workbook's format, whatever its name says."""
    if content.startswith(OLD_OFFICE):
        return ".xls"
    return ".ods" if "content.xml" in open_archive(name, content).namelist() else ".xlsx"


def read_workbook(file: DataFile, options: FileOptions, notices: list[str]) -> Grid:
    content = workbook_bytes(file)
    try:
        with warnings.catch_warnings(action="ignore"):
            book = _opened(file.name, content)
            return book.read(choose_sheet(file.name, book, options, notices), notices)
    except (FedlinkError, KeyboardInterrupt, SystemExit):
        raise
    # The libraries have no error type of their own for a damaged file, and calamine's is no Exception.
    except BaseException as error:
        raise InputError(
            f"{file.name} cannot be read as a workbook: {quoted(str(error), 120)}.",
            "Open it in a spreadsheet program. Save it as CSV or XLSX, without a password.",
        ) from error


def _opened(name: str, content: bytes) -> Workbook:
    match format_of(name, content):
        case ".xls":
            from fedlink.files.tables.workbooks.xls import Xls

            return Xls(name, content)
        case ".ods":
            from fedlink.files.tables.workbooks.ods import Ods

            return Ods(name, content)
    from fedlink.files.tables.workbooks.xlsx import Xlsx

    return Xlsx(name, content)
