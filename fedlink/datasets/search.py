"""Text search, through whichever dialect passes a probe with a label known to exist."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from fedlink.core.errors import EndpointError
from fedlink.core.terms import Iri, Term, is_iri, literal, text_of
from fedlink.datasets.entity_search import search_entities
from fedlink.datasets.hits import Hit
from fedlink.datasets.lookup import at_destinations
from fedlink.datasets.reader import MOST_PER_KEY, FullRow, Reader
from fedlink.datasets.redirects import Redirects
from fedlink.sparql.dialects import ENTITY_SEARCH, TEXT_SEARCHES, TextSearch, searches_to_try
from fedlink.sparql.faults import Emptied, QueryRejected, TooCostly, Unusable

MOST_WORDS = 8
# How many matches of one text the server may rank, however common its words are.
WINDOW = 500
SUBQUERIES = 50
_FIRST_COSTLY_SUBQUERIES = 4
_MOST_PROBES = 3
_SHORTEST_ALONE = 4

_STOP_WORD_ERROR = "XM028"
_WORD = re.compile(r"[^\W_]+")
_INNER_APOSTROPHE = re.compile(r"(?<=[^\W\d_])['’](?=[^\W\d_])")


def words_of(text: str, keeps_apostrophes: bool = False) -> list[str]:
    """Only letters and digits reach a search engine, whose syntax gives meaning to all else."""
    composed = unicodedata.normalize("NFC", text)
    spaced = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in composed)
    if keeps_apostrophes:
        inner = {found.start() for found in _INNER_APOSTROPHE.finditer(composed)}
        spaced = "".join(composed[place] if place in inner else c for place, c in enumerate(spaced))
    # An index cannot undo the extra dot that Python adds in lowering a Turkish İ.
    lowered = [word if "İ" in word else word.lower() for word in spaced.split() if _WORD.search(word)]
    words = list(dict.fromkeys(lowered))
    return _longest([word for word in words if len(word) > 1 or not word.isascii()] or words, MOST_WORDS)


def rarest_word(text: str, counts: Counter[str], common: Collection[str]) -> str:
    """Of a text's several words, the one to search for alone, if any. The longest breaks a tie."""
    words = words_of(text)
    telling = [w for w in words if len(w) >= _SHORTEST_ALONE and w.isalpha() and w not in common]
    return min(telling, key=lambda word: (counts[word], -len(word)), default="") if len(words) > 1 else ""


def _longest(words: list[str], count: int) -> list[str]:
    kept = set(sorted(words, key=len, reverse=True)[:count])
    return [word for word in words if word in kept]


def closest(hits: Iterable[Hit], count: int) -> list[Hit]:
    """Every hit holds all the words, so the shortest are the closest."""
    return sorted(hits, key=lambda hit: (len(text_of(hit.value)), hit))[:count]


class Search:
    """A search that fails is done without, and one notice says what that cost."""

    def __init__(self, reader: Reader, redirects: Redirects) -> None:
        self._reader = reader
        self._redirects = redirects
        self.dialect = ""
        self.fault: EndpointError | None = None
        self._unsearched: set[str] = set()
        self._probed: set[tuple[str, Iri]] = set()
        self._notice = ""

    @property
    def is_undecided(self) -> bool:
        """Whether a probe with another label might still find a search."""
        return not self.dialect and bool(self._dialects) and len(self._probed) < _MOST_PROBES

    @property
    def probed(self) -> bool:
        return bool(self._probed)

    @property
    def _dialects(self) -> list[str]:
        return searches_to_try(self._reader.settings, self._reader.engine)

    def probe(self, known_label: Term, predicate: Iri) -> bool:
        """Whether some dialect finds the label. Other engines' syntax gives no rows, not an error."""
        text = text_of(known_label)
        if self.dialect or not words_of(text):
            return bool(self.dialect)
        self._probed.add((text, predicate))
        fault = None
        for dialect in self._dialects:
            try:
                if self._finds(dialect, text, predicate):
                    self.dialect, self.fault = dialect, None
                    self._tell("")
                    return True
            except Emptied:
                raise
            except EndpointError as error:
                fault = fault or error
        self._tell_of_failed_probe(fault)
        return False

    def _tell_of_failed_probe(self, fault: EndpointError | None) -> None:
        settings = self._reader.settings
        if self.fault or (fault and len(self._dialects) == 1):
            self._do_without([], self.fault or fault)
        elif fault:
            # An unknown engine may fail on another's syntax every time, so this is not held against the run.
            self._tell(
                f"It could not be learnt whether {settings.name} has a text search, so none is used, and "
                f'links may be missing. {fault.cause} Run again, or set its text_search, if only to "none".'
            )
        elif settings.text_search not in ("auto", "none"):
            self._tell(
                f"The {settings.text_search} text search of {settings.name} did not find a label that is "
                f'there, so it is not used. Check its index, or set text_search = "none".'
            )

    def _finds(self, dialect: str, text: str, predicate: Iri) -> bool:
        if dialect == ENTITY_SEARCH:
            found, fault = search_entities(self._reader, [text], [predicate], None, 10)
            if fault:
                raise fault
            values = [hit.value for hit in found[text]]
        else:
            search = TEXT_SEARCHES[dialect]
            try:
                values = self._probe_index(search, words_of(text, search.keeps_apostrophes), predicate)
            except (QueryRejected, TooCostly):
                return False
        return any(value and set(words_of(text)) & set(words_of(text_of(value))) for value in values)

    def _probe_index(self, search: TextSearch, words: list[str], predicate: Iri) -> list[Term]:
        def ask(string: str) -> list[Term]:
            bindings = self._bindings([predicate], None, 10)
            rows = self._reader.rows(search.template, limit=10, keys=[literal(string)], **bindings)
            return [row[-1] for row in rows]

        key = literal(search.all_words(words))
        if search.gate and not self._reader.rows(search.gate, limit=1, key=key):
            return []
        try:
            return ask(search.all_words(words))
        except QueryRejected:
            return ask(search.phrase(words)) if search.phrase else []

    def search(
        self, texts: Iterable[str], predicates: Sequence[Iri], cls: Iri | None, per_text: int
    ) -> dict[str, list[Hit]]:
        found: dict[str, list[Hit]] = {text: [] for text in sorted(set(texts))}
        words = {text: its_words for text in found if (its_words := words_of(text))}
        if not (self.dialect and predicates and words):
            self._do_without(words, self.fault)
            return found
        if self.dialect == ENTITY_SEARCH:
            answered, fault = search_entities(self._reader, list(words), predicates, cls, per_text)
            self._do_without(words.keys() - answered.keys(), fault)
            return found | answered
        try:
            for attempt in self._attempts(words):
                unfound = {text: its_words for text, its_words in attempt.items() if not found[text]}
                found |= self._ask(unfound, predicates, cls, per_text)
        except Unusable:
            raise
        except EndpointError as error:
            self.dialect = ""
            self._do_without([text for text in words if not found[text]], error)
        return at_destinations(self._reader, self._redirects, found, cls)

    def _attempts(self, words: dict[str, list[str]]) -> list[dict[str, list[str]]]:
        """The words to ask for, in turn, while a text has found nothing."""
        keeps_apostrophes = TEXT_SEARCHES[self.dialect].keeps_apostrophes
        unsplit = {text: words_of(text, keeps_apostrophes) for text in words}
        split = {text: its for text, its in words.items() if its != unsplit[text]}
        # One extra or misspelt word hides a long name.
        shorter = {text: _longest(its, 2) for text, its in words.items() if len(its) > 2}
        return [unsplit, split, shorter]

    def _do_without(self, texts: Iterable[str], fault: EndpointError | None) -> None:
        if fault is None:
            return
        self.fault = fault = self.fault or fault
        self._unsearched.update(texts)
        count = len(self._unsearched)
        cost = f"{count:,} name{'s' * (count > 1)} could be found only by exact spelling" if count else ""
        self._tell(
            f"The text search of {self._reader.settings.name} failed, so the run went on without it"
            + f": {cost}, and links may be missing" * bool(cost)
            + f". {fault} Another run searches for what this one did not."
        )

    def _tell(self, notice: str) -> None:
        """In place of the last notice. An empty one withdraws that."""
        if self._notice in self._reader.notices:
            self._reader.notices.remove(self._notice)
        self._notice = notice
        if notice:
            self._reader.notify(notice)

    def _ask(
        self, words: dict[str, list[str]], predicates: Sequence[Iri], cls: Iri | None, per_text: int
    ) -> dict[str, list[Hit]]:
        search = TEXT_SEARCHES[self.dialect]
        keys = {text: literal(search.all_words(its_words)) for text, its_words in words.items()}
        hits = self._hits(search, set(keys.values()), predicates, cls, per_text)
        if search.phrase:
            refused = {text: key for text, key in keys.items() if key not in hits}
            keys |= {text: literal(search.phrase(words[text])) for text in refused}
            phrases = {keys[text] for text in refused} - set(refused.values())
            hits |= self._hits(search, phrases, predicates, cls, per_text)
        return {text: hits.get(key, []) for text, key in keys.items()}

    def _each(self, template: str, keys: set[Term], **options: Any) -> dict[Term, list[FullRow] | None]:
        """A search refused for its stop words is absent, but does not make the run incomplete."""
        failures = self._reader.endpoint.failures
        try:
            return self._reader.each(template, keys, **options)
        except QueryRejected as error:
            if _STOP_WORD_ERROR not in error.cause:
                raise
            return {}
        finally:
            for key in keys:
                if _STOP_WORD_ERROR in failures.get(key, ""):
                    del failures[key]

    def _hits(
        self, search: TextSearch, keys: set[Term], predicates: Sequence[Iri], cls: Iri | None, per_text: int
    ) -> dict[Term, list[Hit]]:
        reader = self._reader
        per_text = min(per_text, MOST_PER_KEY // len(predicates))
        answers = self._each(
            search.template,
            keys,
            per_key=per_text * len(predicates),
            batch=max(1, SUBQUERIES // len(predicates)),
            timed_from=max(1, _FIRST_COSTLY_SUBQUERIES // len(predicates)) if search.costly else None,
            stage=f"{reader.settings.name}: text search",
            **self._bindings(predicates, cls, per_text),
        )
        found = {}
        for key, rows in answers.items():
            hits = [Hit(*row) for row in rows or () if is_iri(row[0]) and reader.noise.allows_value(row[0])]
            found[key] = closest(hits, per_text)
        return found

    def _bindings(self, predicates: Sequence[Iri], cls: Iri | None, per_text: int) -> dict[str, Any]:
        return {
            "predicates": sorted(set(predicates)),
            "per_text": per_text,
            "window": WINDOW,
            **self._reader.distinct,
            **self._reader.within(cls),
            **self._reader.noise.value_filters,
        }
