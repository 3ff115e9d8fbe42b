"""Where a JSON document has its table, and in what shape."""

import re
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from fedlink.core.errors import InputError
from fedlink.files.faults import quoted
from fedlink.files.options import FileOptions
from fedlink.files.tables.headers import column_names, is_usual_header
from fedlink.files.tables.json_values import is_feature

_TOP = "(top level)"
_NAMES_THE_COLUMNS = re.compile(r"(?i)fields|col(umn)?s|headers?|(column|field)_?names|meta")
_NAMES_THE_ROWS = re.compile(r"(?i)(.*\.)?(records|data|items|results?|features|rows|docs|hits|values?)")
# How many times smaller than another a table with such a name may be, and still be taken.
_HEAD_START = 10
_MOST_SECTIONS = 10
_SAMPLED = 200
_LISTED = 10


class _Table(NamedTuple):
    # The keys that lead to it, as in `result.records`.
    path: str
    # Objects, or rows of which the first may be a header.
    records: list[Any]
    # Whether the shape is also usual for what is no table, such as a service's links to its next page.
    is_doubtful: bool = False
    remark: str = ""

    @property
    def weight(self) -> int:
        widths = [len(record) for record in self.records[:_SAMPLED] if isinstance(record, dict | list)]
        size = len(self.records) * max(widths, default=1)
        return size * (_HEAD_START if _NAMES_THE_ROWS.fullmatch(self.path) else 1)


def records_of(name: str, document: Any, options: FileOptions, notices: list[str]) -> list[Any]:
    """The records of the table that `--sheet` names, or else of the likeliest one."""
    tables = sorted(_tables(document, ""), key=lambda table: -table.weight)
    if not tables:
        raise InputError(
            f"{name} is JSON, but not JSON-LD, and holds no list of records.",
            'Save it as one array of objects or as CSV, or add a "@context".',
        )
    rivals = [tables[0], *(table for table in tables[1:] if table.records and not table.is_doubtful)]
    titles = ", ".join(quoted(table.path or _TOP) for table in rivals[:_LISTED])
    chosen = _called(options.sheet, tables) if options.sheet else None
    # With one table there is no choice, so --sheet is meant for another file of the run.
    if not chosen and len(rivals) > 1:
        if options.sheet:
            raise InputError(f"{name} has no table {options.sheet!r}.", f"Give --sheet one of: {titles}.")
        taken = quoted(tables[0].path or _TOP)
        notices.append(f"{name}: read the records in {taken}. Use --sheet to choose from {titles}.")
    chosen = chosen or tables[0]
    if chosen.remark:
        notices.append(f"{name}: {chosen.remark}")
    return chosen.records


def _called(wanted: str, tables: list[_Table]) -> _Table | None:
    """By its whole path, or else by the end of it."""
    wanted = wanted.strip().casefold()
    whole = [table for table in tables if (table.path or _TOP).casefold() == wanted]
    return next(iter(whole or [t for t in tables if t.path.casefold().endswith("." + wanted)]), None)


def _tables(value: Any, path: str) -> Iterator[_Table]:
    if isinstance(value, list):
        yield from _in_array(value, path)
    elif isinstance(value, dict):
        yield from _in_object(value, path)


def _in_array(array: list[Any], path: str) -> Iterator[_Table]:
    match array:
        case [dict(), [dict(), *_] as records]:
            # The details of a page, and then its records.
            yield _Table(path, records)
        case [dict(first), *_] if any(_are_rows(member, _columns(first)[1]) for member in first.values()):
            # Several tables, each with its own columns and rows.
            for number, member in enumerate(array, 1):
                yield from _tables(member, _joined(path, str(number)))
        case _ if not path or any(isinstance(member, dict) for member in array):
            yield _Table(path, array)
        case [list(), list(), *_]:
            yield _Table(path, array, is_doubtful=True)


def _in_object(members: dict[str, Any], path: str) -> Iterator[_Table]:
    if is_feature(members):
        yield _Table(path, [members])
        return
    if table := _keyed(members, path) or _of_whole_columns(members, path):
        yield table
        # A few members may also be sections, each with a table of its own.
        if not table.is_doubtful or len(members) > _MOST_SECTIONS:
            return
    describing, names = _columns(members)
    for key, member in members.items():
        if _are_rows(member, names) and key != describing:
            yield _Table(_joined(path, key), _under_names(member, names, members.get("index")))
        elif key != describing:
            yield from _tables(member, _joined(path, key))


def _joined(path: str, key: str) -> str:
    return f"{path}.{key}" if path else key


def _columns(members: dict[str, Any]) -> tuple[str | None, list[str | None]]:
    """The member that describes the columns of another, and their names. None is no column of the user's."""
    arrays = {key for key, member in members.items() if isinstance(member, list)}
    for key, member in members.items():
        match member:
            # As pandas and Frictionless Data have it, and as Socrata does.
            case {"fields": list(columns)} | {"view": {"columns": list(columns)}} if key in (
                "schema",
                "meta",
            ):
                pass
            case list(columns) if _NAMES_THE_COLUMNS.fullmatch(key):
                pass
            case _:
                continue
        names = list(map(_column_name, columns))
        if any(names) and arrays - {key}:
            return key, names
    return None, []


def _column_name(column: Any) -> str | None:
    if not isinstance(column, dict):
        return column if isinstance(column, str) else None
    if column.get("dataTypeName") == "meta_data":
        return None
    names = (column.get(key) for key in ("name", "label", "title", "id", "field", "key"))
    return next((name for name in names if name and isinstance(name, str)), "")


def _are_rows(value: Any, names: list[str | None]) -> bool:
    """Whether these are rows of cells that the names could head."""
    if not (names and value and isinstance(value, list) and all(isinstance(row, list) for row in value)):
        return False
    return any(len(row) == len(names) for row in value)


def _under_names(rows: list[list[Any]], names: list[str | None], index: Any) -> list[Any]:
    width = max(len(names), *map(len, rows))
    hidden = {position for position, name in enumerate(names) if name is None}
    headers = column_names([name or "" for name in names], width)
    records = [{headers[i]: cell for i, cell in enumerate(row) if i not in hidden} for row in rows]
    # pandas keeps the ids of the rows apart.
    if isinstance(index, list) and len(index) == len(rows) and all(isinstance(key, str) for key in index):
        return _with_ids(index, records)
    return records


def _keyed(members: dict[str, Any], path: str) -> _Table | None:
    """Records under their ids, or, as pandas writes by default, columns that hold their cells under ids."""
    objects = {key: member for key, member in members.items() if isinstance(member, dict)}
    are_ids = _likeness_to_ids(members) == 1
    if not objects and are_ids and not path and all(isinstance(name, str) for name in members.values()):
        return _Table(path, _with_ids(members, [{"name": name} for name in members.values()]))
    # An id may have null for its record.
    if any(member is not None for key, member in members.items() if key not in objects):
        return None
    inner = dict.fromkeys(key for member in objects.values() for key in member)
    shares_keys = sum(map(len, objects.values())) >= 1.5 * len(inner)
    has_cells = any(isinstance(cell, str) for member in objects.values() for cell in member.values())
    if not inner or not (are_ids or (shares_keys and has_cells)):
        return None
    inner_likeness, outer_likeness = _likeness_to_ids(inner), _likeness_to_ids(objects)
    is_full = all(len(member) == len(inner) for member in objects.values())
    by_columns = is_full and (inner_likeness, len(inner)) > (outer_likeness, len(objects))
    ids = inner if by_columns else objects
    remark = ""
    if is_full and inner_likeness == outer_likeness:
        remark = (
            f"took keys such as {quoted(next(iter(ids)))} for the ids of rows. "
            "If they name columns, save the table as an array of objects."
        )
    if by_columns:
        records = [{name: column[key] for name, column in objects.items()} for key in inner]
    else:
        records = list(objects.values())
    return _Table(path, _with_ids(ids, records), _likeness_to_ids(ids) < 1, remark)


def _likeness_to_ids(keys: Collection[str]) -> float:
    """1 if each has a digit or is an IRI, and below 0 if they are rather the names of columns."""
    if any(map(is_usual_header, keys)) and len(keys) <= _SAMPLED:
        return -sum(map(is_usual_header, keys)) / len(keys)
    return sum(bool(re.search("[0-9]|://", key)) for key in keys) / max(1, len(keys))


def _with_ids(ids: Collection[str], records: list[dict[str, Any]]) -> list[Any]:
    """Keys that only count the rows from 0 would change on sorting, so they are no ids."""
    if all(key == str(number) for number, key in enumerate(ids)):
        return records
    if not any(key.casefold() == "id" for record in records for key in record):
        return [{"id": key} | record for key, record in zip(ids, records, strict=True)]
    if all(key.isdigit() or key in record.values() for key, record in zip(ids, records, strict=True)):
        return records
    return [{"key": key} | record for key, record in zip(ids, records, strict=True)]


def _of_whole_columns(members: dict[str, Any], path: str) -> _Table | None:
    """An array of cells for each column."""
    columns = list(members.values())
    if not all(isinstance(column, list) for column in columns) or len(set(map(len, columns))) != 1:
        return None
    if not columns[0] or any(isinstance(cell, dict | list) for column in columns for cell in column):
        return None
    records = [dict(zip(members, row, strict=True)) for row in zip(*columns, strict=True)]
    return _Table(path, records, is_doubtful=True)
