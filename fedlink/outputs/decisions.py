"""The decisions file that the review page saves and `--decisions` reads."""

import json
from collections.abc import Iterable
from pathlib import Path

from fedlink.errors import InputError
from fedlink.files import read_text
from fedlink.outputs.iris import is_absolute
from fedlink.terms import Iri

FORMAT = "fedlink-decisions"
VERSION = 1

Pair = tuple[Iri, Iri]

_REMEDY = "Give the file that the review page saved (--output report.html)."


def read_decisions(path: Path | str) -> tuple[frozenset[Pair], frozenset[Pair]]:
    """The accepted and the rejected pairs."""
    pairs: dict[str, set[Pair]] = {"accept": set(), "reject": set()}
    for number, entry in enumerate(_entries(Path(path)), 1):
        match entry:
            case {
                "source": str(source),
                "target": str(target),
                "decision": "accept" | "reject" as decision,
            } if is_absolute(source) and is_absolute(target):
                pairs[decision].add((source, target))
            case _:
                raise InputError(
                    f"Decision {number} in {path} cannot be understood.",
                    'It needs IRIs as "source" and "target", and "accept" or "reject" as "decision".',
                )
    if both := pairs["accept"] & pairs["reject"]:
        source, target = min(both)
        raise InputError(f"{path} both accepts and rejects {source} with {target}.", "Remove one of the two.")
    return frozenset(pairs["accept"]), frozenset(pairs["reject"])


def _entries(path: Path) -> list[object]:
    try:
        document = json.loads(read_text(path))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not a decisions file: it is not JSON ({error}).", _REMEDY) from error
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'{path} is not a decisions file: it lacks "format": "{FORMAT}".', _REMEDY)
    if document.get("version") != VERSION:
        raise InputError(
            f"{path} has version {document.get('version')!r}, and this fedlink reads version {VERSION}.",
            "Upgrade fedlink if a later one wrote it.",
        )
    entries = document.get("decisions")
    if not isinstance(entries, list):
        raise InputError(f'{path} has no list of "decisions".', _REMEDY)
    return entries


def decisions_document(accepted: Iterable[Pair], rejected: Iterable[Pair]) -> dict[str, object]:
    decided = sorted([(*pair, "accept") for pair in accepted] + [(*pair, "reject") for pair in rejected])
    entries = [dict(zip(("source", "target", "decision"), entry, strict=True)) for entry in decided]
    return {"format": FORMAT, "version": VERSION, "decisions": entries}
