"""From queries to the scorer's rows, and from its scores to candidates."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fedlink.core.results import Evidence
from fedlink.core.terms import Iri, Term, is_literal, literal, text_of
from fedlink.graph.roles import naming_rank
from fedlink.methods.rows import Row, Scored
from fedlink.service.catalogue import Catalogue
from fedlink.service.messages import Batch, Query, Value

MOST_CANDIDATES = 100
_USUAL_CANDIDATES = 5
# One very long cell must not cost its batch the answer, so it is cut and not refused.
_LONGEST_TEXT = 1_000


@dataclass(frozen=True)
class _Asked:
    """A candidate must belong to `types`: to one, or if `needs_all`, to each."""

    row: Row
    limit: int
    types: Sequence[Iri]
    needs_all: bool


def reconcile(catalogue: Catalogue, batch: Batch) -> dict[str, Any]:
    asked = [_asked(catalogue, query) for query in batch.values()]
    most = max((MOST_CANDIDATES if each.types else each.limit for each in asked), default=0)
    scored = catalogue.scorer.score([each.row for each in asked], most)
    members = _members(catalogue, asked, scored)
    kept = [_kept(each, its, members) for each, its in zip(asked, scored, strict=True)]
    shown = shown_as(catalogue, {one.entity: one.label for its in kept for one in its})
    return {
        key: {"result": [shown[one.entity] | _verdict(one) for one in its]}
        for key, its in zip(batch, kept, strict=True)
    }


def shown_as(catalogue: Catalogue, labels: Mapping[Iri, str]) -> dict[Iri, dict[str, Any]]:
    """Each entity's id, name, description and types. Its label stands in where it has no name."""
    summaries, classes = catalogue.summaries(labels), catalogue.classes(labels)
    types = {one["id"]: one for one in catalogue.named(cls for own in classes.values() for cls in own)}
    shown = {}
    for entity, label in labels.items():
        summary, own = summaries.get(entity), [types[cls] for cls in classes.get(entity, ())]
        shown[entity] = {
            "id": entity,
            "name": (summary and summary.name) or label or entity,
            "description": (summary and summary.description) or ", ".join(one["name"] for one in own[:3]),
            "type": own,
        }
    return shown


def plain(text: str) -> str:
    """Text that a query can hold."""
    return text[:_LONGEST_TEXT].replace("\0", " ").strip()


def _asked(catalogue: Catalogue, query: Query) -> _Asked:
    types = list(dict.fromkeys(catalogue.type_called(name) for name in query.type if name))
    needs_all = query.type_strict == "all" or len(types) == 1
    cls = None
    if catalogue.scope in types:
        types = [one for one in types if one != catalogue.scope and needs_all]
    elif types and needs_all and not catalogue.scope and catalogue.can_score_within(types[0]):
        cls = types.pop(0)
    values: dict[str, list[Term]] = defaultdict(list)
    for each in query.properties:
        # The scorer takes whatever has a colon for an IRI.
        pid = catalogue.iri(each.pid) or plain(each.pid).replace(":", " ")
        values[pid] += filter(None, (_term(catalogue, value) for value in each.v))
    name = plain(query.query or "") or _take_name(values)
    row = Row(name, tuple((pid, tuple(terms)) for pid, terms in values.items()), cls)
    return _Asked(row, min(query.limit or _USUAL_CANDIDATES, MOST_CANDIDATES), types, needs_all)


def _take_name(values: dict[str, list[Term]]) -> str:
    """A query of properties alone may hold the name in one of them. It must not then count twice."""
    for pid, terms in values.items():
        if terms and is_literal(terms[0]) and naming_rank(pid) is not None:
            return text_of(values.pop(pid)[0])
    return ""


def _term(catalogue: Catalogue, value: Value) -> Term | None:
    text = plain(value.name or value.id)
    return catalogue.iri(value.id) or (literal(text) if text else None)


def _members(
    catalogue: Catalogue, asked: Sequence[_Asked], scored: Sequence[Sequence[Scored]]
) -> dict[Iri, set[Iri]]:
    """For each type that is still to be tested, the candidates that have it."""
    tested: dict[Iri, set[Iri]] = defaultdict(set)
    for each, its in zip(asked, scored, strict=True):
        for cls in each.types:
            tested[cls].update(one.entity for one in its)
    return {cls: catalogue.members(entities, cls) for cls, entities in tested.items()}


def _kept(asked: _Asked, scored: Sequence[Scored], members: Mapping[Iri, set[Iri]]) -> list[Scored]:
    enough = all if asked.needs_all or not asked.types else any
    return [one for one in scored if enough(one.entity in members[cls] for cls in asked.types)][: asked.limit]


def _verdict(scored: Scored) -> dict[str, Any]:
    return {"score": scored.confidence, "match": scored.is_match, "features": _features(scored.evidence)}


def _features(evidence: Sequence[Evidence]) -> list[dict[str, Any]]:
    """Weights of the same name are added up, since ids must be distinct."""
    weights: dict[str, float] = defaultdict(float)
    for each in evidence:
        weights[" = ".join(dict.fromkeys(filter(None, (each.source_path, each.target_path))))] += each.weight
    return [{"id": name, "value": round(weight, 4)} for name, weight in weights.items()]
