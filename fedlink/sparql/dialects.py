"""What differs between engines: how to recognise each, and how it searches text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from fedlink.config import EndpointSettings
from fedlink.core.terms import XSD, Term, datatype_of, text_of

UNKNOWN = "unknown"
ENTITY_SEARCH = "wikidata"

_SERVER_MARKS = {
    "virtuoso": "virtuoso",
    "oxigraph": "oxigraph",
    "qlever": "qlever",
    "fuseki": "fuseki",
    "graphdb": "graphdb",
    "blazegraph": "blazegraph",
    "bigdata": "blazegraph",
    "stardog": "stardog",
}
_FOLDS_STRINGS = frozenset({"oxigraph", "qlever", "fuseki", "graphdb", "stardog"})
_JOINS_FROM_VALUES = frozenset({"blazegraph", "oxigraph", "qlever", "virtuoso"})


@dataclass(frozen=True)
class Engine:
    name: str

    @property
    def rounds_numbers(self) -> bool:
        return self.name == "virtuoso"

    @property
    def needs_twins(self) -> bool:
        """Whether "x" and "x"^^xsd:string may be different terms."""
        return self.name not in _FOLDS_STRINGS

    @property
    def sorts_for_distinct(self) -> bool:
        """Whether DISTINCT sorts all its input first, so that a LIMIT saves nothing on a hub."""
        return self.name == "qlever"

    @property
    def may_join_class_first(self) -> bool:
        """Whether it may read a whole class before the values that a query lists, as Jena does."""
        return self.name not in _JOINS_FROM_VALUES

    @property
    def may_be_blazegraph(self) -> bool:
        """Its Server header names only the web server around it."""
        return self.name in ("blazegraph", UNKNOWN)

    @property
    def own_namespaces(self) -> tuple[str, ...]:
        """Where the server describes itself, in graphs that its default graph includes."""
        if self.name != "virtuoso":
            return ()
        return ("http://www.openlinksw.com/", "http://localhost:8890/sparql", "http://localuriqaserver/")


def recognise(server: str, count: Term, truth: Term) -> Engine:
    """The engine, from its Server header or, behind a proxy, its answer to probe.rq."""
    for mark, name in _SERVER_MARKS.items():
        if mark in server.lower():
            return Engine(name)
    if text_of(truth) == "1":
        return Engine("virtuoso")
    return Engine("qlever" if datatype_of(count) == XSD + "int" else UNKNOWN)


@dataclass(frozen=True)
class TextSearch:
    """A text index that is reached through SPARQL.

    `all_words` writes its search string from words of letters and digits. `phrase` is a second
    form, for a server that rejects the first because of a stop word. `gate` is a template that must
    find a label first, where the search itself would make another engine call a foreign address. A
    `costly` search reads all the entries of its words, whatever its limit. An index that
    `keeps_apostrophes` holds "O'Brien" as one word.
    """

    name: str
    all_words: Callable[[Sequence[str]], str]
    phrase: Callable[[Sequence[str]], str] | None = None
    gate: str = ""
    costly: bool = False
    keeps_apostrophes: bool = False

    @property
    def template(self) -> str:
        return f"search_{self.name}"


def _quoted_words(words: Sequence[str]) -> str:
    return " AND ".join(f'"{word}"' for word in words)


def _quoted_phrase(words: Sequence[str]) -> str:
    return _quoted_words([" ".join(words)])


TEXT_SEARCHES = {
    search.name: search
    for search in (
        TextSearch("virtuoso", _quoted_words, _quoted_phrase),
        TextSearch("qlever", " ".join, costly=True),
        TextSearch("fuseki", _quoted_words),
        TextSearch("graphdb", _quoted_words),
        TextSearch("blazegraph", " ".join, gate="probe_blazegraph", costly=True, keeps_apostrophes=True),
        TextSearch("stardog", _quoted_words),
        TextSearch("getty", " AND ".join),
    )
}


def searches_to_try(settings: EndpointSettings, engine: Engine) -> list[str]:
    """The dialects worth a probe. To another engine, each is only a predicate with no triples."""
    if settings.text_search != "auto":
        return [] if settings.text_search == "none" else [settings.text_search]
    if settings.search_url:
        return [ENTITY_SEARCH]
    if engine.name == UNKNOWN:
        return [name for name in TEXT_SEARCHES if name != "virtuoso"]
    own = [engine.name] if engine.name in TEXT_SEARCHES else []
    # Getty's is the older Lucene index of GraphDB.
    return own + ["getty"] * (engine.name == "graphdb")
