"""The entity search API of Wikidata and other Wikibase sites, which needs no SPARQL extension."""

from collections.abc import Iterator, Sequence

from fedlink.core.errors import EndpointError, SettingsError
from fedlink.core.terms import SKOS, Iri, is_iri, literal
from fedlink.datasets.hits import Hit, members
from fedlink.datasets.reader import Reader
from fedlink.sparql.templates import is_sendable

MOST_RESULTS = 50
LONGEST_TEXT = 250


def search_entities(
    reader: Reader, texts: Sequence[str], predicates: Sequence[Iri], cls: Iri | None, per_text: int
) -> tuple[dict[str, list[Hit]], EndpointError | None]:
    """The hits of each text that the API answered for, and why others are absent.

    One request for each text, in turn, as the API asks. It knows no classes: they are checked after.
    """
    limit = MOST_RESULTS if cls else min(per_text, MOST_RESULTS)
    found: dict[str, list[Hit]] = {}
    fault = None
    for done, text in enumerate(texts, 1):
        try:
            found[text] = list(_hits(_ask(reader, text, limit), predicates))
        except EndpointError as error:
            fault = fault or error
        reader.endpoint.progress(f"{reader.settings.name}: text search", done, len(texts))
    if cls:
        inside = members(reader, (hit.entity for hits in found.values() for hit in hits), cls)
        found = {text: [hit for hit in hits if hit.entity in inside] for text, hits in found.items()}
    return {text: sorted(set(hits[:per_text])) for text, hits in found.items()}, fault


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
    return reader.endpoint.get_list(settings.search_url, parameters, "search")


def _hits(results: list[object], predicates: Sequence[Iri]) -> Iterator[Hit]:
    alias = SKOS + "altLabel" if SKOS + "altLabel" in predicates else predicates[0]
    for result in results:
        match result:
            case {"concepturi": str(entity), "match": {"text": str(text), **how}}:
                if is_iri(entity) and is_sendable(entity):
                    predicate = alias if how.get("type") == "alias" else predicates[0]
                    yield Hit(entity, predicate, literal(text, str(how.get("language", ""))))
