"""Data extension: the values that the target has for reconciled entities."""

import math
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

from fedlink.core.terms import XSD, Iri, Term, datatype_of, is_blank, is_iri, text_of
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
    predicates = {each.id: catalogue.property_called(each.id) for each in extension.properties}
    values = {pid: catalogue.scorer.target.values(entities.values(), iri) for pid, iri in predicates.items()}
    names = catalogue.names(
        {v for held in values.values() for its in held.values() for v in its if is_iri(v)}
    )

    def cells(terms: tuple[Term, ...]) -> list[dict[str, Any]]:
        return [{"id": t, "name": names[t]} if is_iri(t) else _cell(t) for t in terms if not is_blank(t)]

    titles = {one["id"]: one["name"] for one in catalogue.named(predicates.values())}
    return {
        "meta": [{"id": each.id, "name": titles[predicates[each.id]]} for each in extension.properties],
        "rows": {
            given: {pid: cells(held.get(entity, ())) for pid, held in values.items()}
            for given, entity in entities.items()
        },
    }


def propose(catalogue: Catalogue, given: str, limit: int) -> dict[str, Any]:
    found = catalogue.properties(catalogue.type_called(given) if given else None)
    return {"type": given, "limit": limit, "properties": found[:limit]}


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
