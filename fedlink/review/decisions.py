"""The decisions file that the review page saves and `--decisions` reads."""

import json
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from fedlink.core.errors import InputError
from fedlink.core.reviewing import Cells, Decision, SavedRow, Verdict
from fedlink.core.terms import Iri
from fedlink.files import read_text
from fedlink.files.tables.spelling import tidy
from fedlink.outputs.iris import is_absolute
from fedlink.outputs.remedies import without_file_options

FORMAT = "fedlink-decisions"
VERSION = 2

Pair = tuple[Iri, Iri]

_READ_VERSIONS = ("1", "2")
_VERDICTS: dict[str, Verdict] = {"accept": "accept", "reject": "reject", "no partner": "no partner"}
_REMEDY = "Give the file that the review page saved."


def read_decisions(path: Path | str) -> list[Decision]:
    """The distinct decisions, in the file's order."""
    decisions: dict[Decision, None] = {}
    for number, entry in enumerate(_entries(Path(path)), 1):
        try:
            decisions[_decision(_fields(entry))] = None
        except ValueError as error:
            raise InputError(f"Decision {number} in {path} cannot be understood.", str(error)) from None
    _refuse_contradictions([each for each in decisions if not each.not_applied], path)
    return list(decisions)


def _entries(path: Path) -> list[object]:
    try:
        with without_file_options():
            document = _fields(json.loads(read_text(path)))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not a decisions file: it is not JSON ({error}).", _REMEDY) from error
    if _text(document.get("format")).lower() != FORMAT:
        raise InputError(f'{path} is not a decisions file: it lacks "format": "{FORMAT}".', _REMEDY)
    if str(document.get("version")).strip().removesuffix(".0") not in _READ_VERSIONS:
        raise InputError(
            f"{path} has version {document.get('version')!r:.40}, and this fedlink reads 1 to {VERSION}.",
            "Upgrade fedlink if a later one wrote it.",
        )
    entries = document.get("decisions")
    if not isinstance(entries, list):
        raise InputError(f'{path} has no list of "decisions".', _REMEDY)
    return entries


def _fields(entry: object) -> dict[str, object]:
    return {key.strip().lower(): value for key, value in entry.items()} if isinstance(entry, dict) else {}


def _text(value: object) -> str:
    # JSON can spell half a surrogate pair, which nothing can encode.
    return value.encode(errors="replace").decode().strip() if isinstance(value, str) else ""


def _decision(entry: dict[str, object]) -> Decision:
    source, target = _text(entry.get("source")), _text(entry.get("target"))
    verdict = _VERDICTS.get(_text(entry.get("decision")).lower())
    if not (
        verdict and is_absolute(source) and (not target if verdict == "no partner" else is_absolute(target))
    ):
        raise ValueError(
            'It needs IRIs as "source" and "target", and "accept" or "reject" as "decision"; '
            'or a "source" alone, and "no partner".'
        )
    rows = _row(entry.get("source_row")), _row(entry.get("target_row"))
    notes = _text(entry.get("dataset")), _text(entry.get("not_applied"))
    return Decision(source, target, verdict, *rows, *notes)


def _row(entry: object) -> SavedRow | None:
    if entry is None:
        return None
    fields = _fields(entry)
    cells, namesakes = _cells(fields.get("cells")), fields.get("namesakes")
    return SavedRow(cells, tuple(map(_cells, namesakes)) if isinstance(namesakes, list) else None)


def _cells(entry: object) -> Cells:
    if not (isinstance(entry, dict) and entry and all(isinstance(cell, str) for cell in entry.values())):
        raise ValueError('A saved row needs "cells": a text for each column. Mend or remove the row.')
    return tuple({tidy(_text(header)): tidy(_text(cell)) for header, cell in entry.items()}.items())


def _refuse_contradictions(decisions: list[Decision], path: Path | str) -> None:
    """An IRI with two different rows saved may stand for both, so those are left for the run to find."""
    rejected = {replace(each, verdict="accept") for each in decisions if each.verdict == "reject"}
    if both := next((each for each in decisions if each in rejected), None):
        raise InputError(
            f"{path} both accepts and rejects {both.source} with {both.target}.", "Remove one of the two."
        )


def as_entry(decision: Decision) -> dict[str, object]:
    """A decision as the file has it."""
    entry = {
        "source": decision.source,
        "target": decision.target,
        "decision": decision.verdict,
        "dataset": decision.dataset,
        "not_applied": decision.not_applied,
        "source_row": _row_entry(decision.source_row),
        "target_row": _row_entry(decision.target_row),
    }
    return {name: value for name, value in entry.items() if value}


def _row_entry(row: SavedRow | None) -> dict[str, object]:
    if row is None:
        return {}
    known = {} if row.namesakes is None else {"namesakes": list(map(dict, row.namesakes))}
    return {"cells": dict(row.cells), **known}


def decisions_document(
    accepted: Iterable[Pair], rejected: Iterable[Pair], others: Iterable[Decision] = ()
) -> dict[str, object]:
    decided = [Decision(*pair, "accept") for pair in accepted] + [
        Decision(*pair, "reject") for pair in rejected
    ]
    in_order = sorted([*decided, *others], key=lambda each: (each.source, each.target, each.verdict))
    return {"format": FORMAT, "version": VERSION, "decisions": list(map(as_entry, in_order))}
