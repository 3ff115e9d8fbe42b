"""Finds the entities with very many incoming edges, before their edges are asked for.

A limit stops a server only once enough rows have passed the query's filters. Where most of a hub's edges
are noise, such as Wikidata's statement nodes, it would read them all. These queries have no filter.
"""

from collections.abc import Sequence

from fedlink.core.terms import Iri, text_of
from fedlink.datasets.reader import Reader
from fedlink.sparql.endpoint import Answers
from fedlink.sparql.faults import QueryRejected, RowCapped, TooHeavy

# The most incoming edges of one entity, noise included, that a server is asked to sift.
MOST_SIFTED = 2_000

_WINDOW = 10 * MOST_SIFTED
_COUNTED_AT_ONCE = 500
_SUBQUERIES = 50


def screen_incoming(reader: Reader, entities: Sequence[Iri]) -> Answers:
    """The answers that need no query for edges: None for a hub, and no rows where nothing points."""
    settled: Answers = {}
    for start in range(0, len(entities), _COUNTED_AT_ONCE):
        batch = entities[start : start + _COUNTED_AT_ONCE]
        counts = _counts(reader, batch)
        if counts is None:
            settled |= dict.fromkeys(hubs_among(reader, batch))
        else:
            settled |= {entity: [] for entity in batch if entity not in counts}
            settled |= {entity: None for entity in batch if counts.get(entity, 0) > MOST_SIFTED}
    return settled


def _counts(reader: Reader, entities: Sequence[Iri]) -> dict[Iri, int] | None:
    """One cheap query for them all. None if they have too many edges together to be counted so."""
    try:
        rows = reader.rows("incoming_counts", limit=len(entities), entities=entities, window=_WINDOW)
    except (QueryRejected, RowCapped, TooHeavy):
        return None
    # Some engines answer a GROUP BY over nothing with one unbound row.
    counts = {entity: int(text_of(count)) for entity, count in rows if entity}
    return counts if sum(counts.values()) < _WINDOW else None


def hubs_among(reader: Reader, entities: Sequence[Iri]) -> list[Iri]:
    answers = reader.each(
        "incoming_hubs", entities, per_key=1, batch=_SUBQUERIES, skips_slow=True, most=MOST_SIFTED
    )
    return [entity for entity, rows in answers.items() if rows != []]
