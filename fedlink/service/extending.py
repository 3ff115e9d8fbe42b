"""Data extension: the values that the target has for reconciled entities."""

import math
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

from fedlink.core.terms import XSD, Iri, Path, Term, datatype_of, is_iri, steps, text_of
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.following import Ends
from fedlink.datasets.noise import Noise
from fedlink.review.fetching import entity_names
from fedlink.service.catalogue import Catalogue
from fedlink.service.messages import Extension
from fedlink.service.refusals import Refusal

_WHOLE = {"integer", "int", "long", "short", "byte", "nonNegativeInteger", "positiveInteger"}
_REAL = {"decimal", "double", "float"}
# Not every client keeps the digits of a larger one.
_LARGEST_INT = 2**31 - 1


def extend(catalogue: Catalogue, extension: Extension) -> dict[str, Any]:
    """Entities and properties keep the ids under which they were asked for."""
    entities = {given: _entity(catalogue, given) for given in extension.ids}
    paths = {each.id: catalogue.property_called(each.id) for each in extension.properties}
    target = catalogue.scorer.target
    found = {pid: _ends(target, entities.values(), path) for pid, path in paths.items()}
    names = entity_names(
        target, {t for held in found.values() for ends in held.values() for t in ends.terms if is_iri(t)}
    )

    def cells(ends: Ends) -> list[dict[str, Any]]:
        return [{"id": t, "name": names[t]} if is_iri(t) else _cell(t) for t in sorted(ends.terms)]

    return {
        "meta": [{"id": each.id, "name": _title(catalogue, paths[each.id])} for each in extension.properties],
        "rows": {
            given: {pid: cells(held.get(entity, Ends())) for pid, held in found.items()}
            for given, entity in entities.items()
        },
    }


def propose(catalogue: Catalogue, given: str, limit: int) -> dict[str, Any]:
    found = catalogue.properties(catalogue.type_called(given) if given else None)
    return {"type": given, "limit": limit, "properties": found[:limit]}


def _ends(target: Dataset, entities: Iterable[Iri], path: Path) -> dict[Iri, Ends]:
    """A client gets nothing that the service's owner has set aside as noise."""
    noise = Noise(target.settings)
    is_shown = all(noise.allows_property(step.lstrip("^")) for step in steps(path))
    return target.follow(entities, path) if is_shown else {}


def _title(catalogue: Catalogue, path: Path) -> str:
    names = {one["id"]: one["name"] for one in catalogue.named(step.lstrip("^") for step in steps(path))}
    return " / ".join("← " * step.startswith("^") + names[step.lstrip("^")] for step in steps(path))


def _entity(catalogue: Catalogue, given: str) -> Iri:
    if iri := catalogue.iri(given):
        return iri
    raise Refusal(f"The id {given[:100]!r} is not an IRI.", "Send the ids that this service gave.")


def _cell(value: Term) -> dict[str, Any]:
    """Text, unless the datatype says more and the text bears it out."""
    text, kind = text_of(value), datatype_of(value).removeprefix(XSD)
    with suppress(ValueError):
        if kind in _WHOLE and abs(int(text)) <= _LARGEST_INT:
            return {"int": int(text)}
        if kind in _REAL and math.isfinite(float(text)):
            return {"float": float(text)}
        if kind == "dateTime" or (kind == "date" and len(text) == len("2001-01-01")):
            moment = datetime.fromisoformat(text)
            return {"date": moment.replace(tzinfo=moment.tzinfo or UTC).isoformat()}
    return {"str": text}
