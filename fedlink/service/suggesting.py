"""Entities, types and properties for what a user has typed so far."""

from collections.abc import Sequence
from typing import Any

from fedlink.core.terms import Iri, is_literal, local_name, text_of
from fedlink.core.text import squash
from fedlink.graph.roles import naming_rank
from fedlink.methods.rows import Row
from fedlink.service.catalogue import Catalogue, Named
from fedlink.service.reconciling import MOST_CANDIDATES, plain, shown_as

_PAGE = 10


def entities(catalogue: Catalogue, prefix: str, cursor: int) -> dict[str, Any]:
    page = dict(list(_entities(catalogue, plain(prefix)).items())[cursor : cursor + _PAGE])
    shown = shown_as(catalogue, page).values()
    return {"result": [{"notable": one.pop("type"), **one} for one in shown]}


def types(catalogue: Catalogue, prefix: str, cursor: int) -> dict[str, Any]:
    return _page(catalogue, catalogue.types(), prefix, cursor)


def properties(catalogue: Catalogue, prefix: str, cursor: int) -> dict[str, Any]:
    return _page(catalogue, catalogue.properties(), prefix, cursor)


def _entities(catalogue: Catalogue, prefix: str) -> dict[Iri, str]:
    """With their labels; those that begin as typed come first."""
    if not prefix:
        return {}
    if iri := catalogue.iri(prefix):
        return {iri: ""} if catalogue.summaries([iri]) else {}
    [scored] = catalogue.scorer.score([Row(prefix)], MOST_CANDIDATES)
    found = {one.entity: one.label for one in scored}
    # A few letters are too unlike any name for the scorer to find it.
    for entity, description in catalogue.sample().items():
        names = (v for path, values in description.items() if naming_rank(path) is not None for v in values)
        if name := next((n for n in names if is_literal(n) and _begins(text_of(n), prefix)), None):
            found.setdefault(entity, text_of(name))
    return dict(sorted(found.items(), key=lambda item: not _begins(item[1], prefix)))


def _page(catalogue: Catalogue, known: Sequence[Named], prefix: str, cursor: int) -> dict[str, Any]:
    if iri := catalogue.iri(prefix):
        # The sample may lack it, so an IRI is taken at its word.
        found = [one for one in known if one["id"].startswith(iri)]
        found = sorted(found, key=lambda one: one["id"] != iri) or catalogue.named([iri])
    else:
        typed = squash(prefix)
        found = [
            one for one in known if typed in squash(one["name"]) or _begins(local_name(one["id"]), prefix)
        ]
        found.sort(key=lambda one: not _begins(one["name"], prefix))
    return {"result": [{**one, "description": one["id"]} for one in found[cursor : cursor + _PAGE]]}


def _begins(name: str, prefix: str) -> bool:
    return bool(typed := squash(prefix)) and squash(name).startswith(typed)
