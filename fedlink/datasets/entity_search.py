"""The entity search API of Wikidata and other Wikibase sites, which needs no SPARQL extension."""

from collections.abc import Iterator, Sequence

from fedlink.datasets.hits import Hit, members
from fedlink.datasets.reader import Reader
from fedlink.errors import EndpointError, SettingsError
from fedlink.sparql.templates import is_sendable
from fedlink.terms import SKOS, Iri, is_iri, literal

MOST_RESULTS = 50
LONGEST_TEXT = 250


def search_entities(
    reader: Reader, texts: Sequence[str], predicates: Sequence[Iri], cls: Iri | None, per_text: int
) -> dict[str, list[Hit]]:
    """One request for each text, in turn, as the API asks. It knows no classes: they are checked after."""
    limit = MOST_RESULTS if cls else min(per_text, MOST_RESULTS)
    found: dict[str, list[Hit]] = {}
    for text in texts:
        found[text] = list(_hits(_ask(reader, text, limit), predicates))
    if cls:
        inside = members(reader, (hit.entity for hits in found.values() for hit in hits), cls)
        found = {text: [hit for hit in hits if hit.entity in inside] for text, hits in found.items()}
    return {text: sorted(set(hits[:per_text])) for text, hits in found.items()}


def _ask(reader: Reader, text: str, limit: int) -> list[object]:
    settings = reader.settings
    if not settings.search_url:
        raise SettingsError(
            f"{settings.name} has no search_url.", "Set it to the address of the site's api.php."
        )
    language = next((language for language in settings.languages if language != "mul"), "en")
    parameters = {
        "action": "wbsearchentities",
        "format": "json",
        "type": "item",
        "search": " ".join(text.split())[:LONGEST_TEXT],
        "language": language,
        "uselang": language,
        "limit": str(limit),
    }
    answer = reader.endpoint.get_json(settings.search_url, parameters)
    if isinstance(answer, dict) and isinstance(results := answer.get("search"), list):
        return results
    raise EndpointError(
        f"The search API of {settings.name} gave no list of results.",
        'Check search_url, or set text_search = "none".',
    )


def _hits(results: list[object], predicates: Sequence[Iri]) -> Iterator[Hit]:
    alias = SKOS + "altLabel" if SKOS + "altLabel" in predicates else predicates[0]
    for result in results:
        match result:
            case {"concepturi": str(entity), "match": {"text": str(text), **how}}:
                if is_iri(entity) and is_sendable(entity):
                    predicate = alias if how.get("type") == "alias" else predicates[0]
                    yield Hit(entity, predicate, literal(text, str(how.get("language", ""))))
