"""Target entities by the words of one predicate's values, as the published methods ask for them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping

from fedlink.candidates.job import Job
from fedlink.candidates.look_ups import terms_of
from fedlink.candidates.scanning import scan_budget, within_budget
from fedlink.core.terms import Description, Iri, language_of, local_name, text_of
from fedlink.core.text import tokens
from fedlink.datasets.dataset import Hit
from fedlink.kinds.parsers.names import cased_variants

_HITS_PER_SEARCH = 50
# A word that more values share than this selects nothing, and would make the job quadratic.
_LONGEST_POSTING = 1000
_MOST_LANGUAGES = 2
# These methods link most near names that they are shown, so a large scan costs them precision.
_VALUES_AN_ENTITY = 10


class WordIndex:
    """An inverted index of literals."""

    def __init__(self, hits: Iterable[Hit]) -> None:
        self._postings: dict[str, set[Hit]] = defaultdict(set)
        for hit in hits:
            for word in tokens(text_of(hit.value)):
                self._postings[word].add(hit)

    def with_every_word(self, text: str) -> set[Hit]:
        postings = sorted((self._postings.get(word, set()) for word in tokens(text)), key=len)
        found = postings[0].intersection(*postings[1:]) if postings else set()
        return found if len(found) <= _LONGEST_POSTING else set()

    def with_any_word(self, text: str) -> set[Hit]:
        postings = (self._postings.get(word, set()) for word in tokens(text))
        return self.with_every_word(text).union(*(p for p in postings if len(p) <= _LONGEST_POSTING))


class Retriever:
    """Asks by text search, by a bounded scan of the predicate, or failing both by exact look-up.

    The paper's own way goes first: the text search if `prefer_search`, or else the index.
    """

    def __init__(self, job: Job, sample: Mapping[Iri, Description], *, prefer_search: bool) -> None:
        self._target, self._cls, self._sample = job.target, job.settings.target_class, sample
        self._prefer_search = prefer_search
        self._budget = scan_budget(job, _VALUES_AN_ENTITY)
        self._indexes: dict[Iri, WordIndex | None] = {}
        self._searchable: dict[Iri, bool] = {}

    def with_every_word(self, texts: Collection[str], predicate: Iri) -> dict[str, set[Hit]]:
        if index := self._index(predicate):
            return {text: index.with_every_word(text) for text in texts}
        return self._ask({text: [text] for text in texts}, predicate)

    def with_any_word(self, texts: Collection[str], predicate: Iri) -> Iterable[tuple[str, set[Hit]]]:
        if index := self._index(predicate):
            return ((text, index.with_any_word(text)) for text in texts)
        # A search for every word would be rude, so the longest stands for the others.
        queries = {text: [text, max(tokens(text), key=len, default=text)] for text in texts}
        return self._ask(queries, predicate).items()

    def _index(self, predicate: Iri) -> WordIndex | None:
        if predicate not in self._indexes:
            self._indexes[predicate] = self._build_index(predicate)
        return self._indexes[predicate]

    def _build_index(self, predicate: Iri) -> WordIndex | None:
        if self._prefer_search and self._can_search(predicate):
            return None
        if within_budget(self._target, self._cls, [predicate], self._budget):
            if self._prefer_search:
                self._tell("has no text search, so its labels were read into a local index instead.")
            return WordIndex(self._target.scan(predicate, cls=self._cls))
        if not self._can_search(predicate):
            self._tell(
                f"has no text search, and too many values of {local_name(predicate)} to read, "
                "so only exact spellings were found."
            )
        return None

    def _ask(self, queries: Mapping[str, list[str]], predicate: Iri) -> dict[str, set[Hit]]:
        known = (value for entity in self._sample.values() for value in entity.get(predicate, ()))
        tags = Counter(filter(None, map(language_of, known)))
        forms = [(tag, "") for tag in ("", *(tag for tag, _ in tags.most_common(_MOST_LANGUAGES)))]
        terms = {
            text: [term for each in cased_variants(text) for term in terms_of(each, forms)]
            for text in queries
        }
        exact = self._target.look_up(
            {term for group in terms.values() for term in group}, predicate=predicate, cls=self._cls
        )
        found = {text: {hit for term in terms[text] for hit in exact.get(term, ())} for text in queries}
        if self._can_search(predicate):
            asked = sorted({query for group in queries.values() for query in group})
            hits = self._target.search(
                asked, predicates=[predicate], cls=self._cls, per_text=_HITS_PER_SEARCH
            )
            for text, group in queries.items():
                found[text].update(hit for query in group for hit in hits.get(query, ()))
        return found

    def _can_search(self, predicate: Iri) -> bool:
        if predicate not in self._searchable:
            self._searchable[predicate] = self._target.can_search_by(predicate)
        return self._searchable[predicate]

    def _tell(self, fact: str) -> None:
        if (notice := f"The target {fact}") not in self._target.notices:
            self._target.notices.append(notice)
