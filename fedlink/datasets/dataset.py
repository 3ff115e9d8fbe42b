"""A dataset that is read lazily: what is asked of it costs the same however large it is."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TypeVar

from fedlink.config.names import COMMON_PREFIXES
from fedlink.core.errors import EndpointError, SettingsError
from fedlink.core.sampling import SAMPLE_SIZE, hashed_sample
from fedlink.core.terms import RDFS, Description, Iri, Path, Term, is_literal, text_of
from fedlink.datasets import boxes, diagnosis
from fedlink.datasets.classes import Hierarchy
from fedlink.datasets.descriptions import Descriptions
from fedlink.datasets.edge_table import EdgeTable
from fedlink.datasets.edges import fetch_values
from fedlink.datasets.following import Ends, Follower
from fedlink.datasets.hits import Hit
from fedlink.datasets.label_nodes import LABELS, at_concepts, holding, with_label_texts
from fedlink.datasets.languages import languages_for
from fedlink.datasets.lookup import Lookup
from fedlink.datasets.noise import Noise
from fedlink.datasets.profile import Profile, measure
from fedlink.datasets.reader import Reader
from fedlink.datasets.redirects import Redirects
from fedlink.datasets.search import Search, closest, words_of
from fedlink.datasets.selection import Selection, Selector
from fedlink.datasets.stand_ins import StandIns
from fedlink.sparql.endpoint import Endpoint
from fedlink.sparql.faults import Emptied, NotCached

__all__ = ["Dataset", "Hit", "Selection", "unfitness_for_probe"]

K = TypeVar("K")

# Where a search cannot test the class, it must return enough for some members to be among them.
_HITS_OF_ANY_CLASS = 50
_LABELLED = 20
_MOST_PREDICATES = 10_000
_ABSTRACTS = (
    RDFS + "comment",
    COMMON_PREFIXES["dbo"] + "abstract",
    COMMON_PREFIXES["fb"] + "common.topic.description",
)


class Dataset:
    """An endpoint's entities. Results are sorted, free of noise, and safe to ask for from threads.

    An entity that could not be fetched is absent from a result, and is in `endpoint.failures`.
    """

    def __init__(self, endpoint: Endpoint) -> None:
        self.endpoint = endpoint
        self.settings = endpoint.settings
        self.name = endpoint.settings.name
        self._reader = Reader(endpoint)
        self._redirects = Redirects(self._reader)
        self._selector = Selector(self._reader, self._redirects)
        self._descriptions = Descriptions(self._reader, self._redirects)
        self._lookup = Lookup(self._reader, self._redirects)
        self._hierarchy = Hierarchy(self._reader)
        self._search = Search(self._reader, self._redirects)
        self._hidden: set[Iri] = set()
        self._stand_ins = StandIns(self._reader, self._hierarchy)

    @property
    def notices(self) -> list[str]:
        """Sentences that the user should read."""
        return self._reader.notices

    @property
    def hubs(self) -> set[Iri]:
        """The described entities that had too many edges to keep them all."""
        return self._descriptions.hubs

    @property
    def engine(self) -> str:
        return self._reader.engine.name

    @property
    def search_dialect(self) -> str:
        """The text search that passed its probe, if one has."""
        return self._search.dialect

    @property
    def search_fault(self) -> EndpointError | None:
        return self._search.fault

    def forget(self) -> None:
        """Drop the answers held in memory."""
        self._descriptions.forget()
        self._lookup.forget()
        self._redirects.forget()

    def languages_for(self, names: Mapping[str, Sequence[str]], *, cls: Iri | None = None) -> tuple[str, ...]:
        """The languages that a job with these names needs. Each name comes with some spellings."""
        return languages_for(self._reader, self._lookup, names, self.sample(cls=cls))

    def use_languages(self, languages: tuple[str, ...]) -> None:
        """Read literals in these languages from now on."""
        if languages != self.settings.languages:
            self.settings = self._reader.settings = self.settings.model_copy(update={"languages": languages})
            self._reader.noise = Noise(self.settings)
            self.hide(())

    def hide(self, predicates: Iterable[Iri]) -> None:
        """From now on, act as if the data lacked these properties. Redirects are still followed."""
        self._hidden.update(predicates)
        self._reader.noise.hide(self._hidden)
        self.forget()

    def check(self, cls: Iri | None = None) -> None:
        """Raise an InputError that says why, if the dataset or this class of it is empty."""
        if not self._reader.has_triples:
            raise diagnosis.no_triples(self._reader)
        if cls and not self.count(None, cls=cls, at_most=1):
            raise diagnosis.why_empty(self._reader, self._selector, Selection(classes=(cls,)))

    def select(self, selection: Selection) -> list[Iri]:
        if selection.limit is not None and selection.limit < 1:
            raise SettingsError(f"The limit is {selection.limit}.", "Give 1 or more, or no limit.")
        try:
            entities = self._selector.select(selection)
        except Emptied:
            raise diagnosis.no_triples(self._reader) from None
        if not entities:
            raise diagnosis.why_empty(self._reader, self._selector, selection)
        return sorted(entities)

    def size(self, selection: Selection, *, at_most: int) -> int:
        """How many entities the selection's classes and pattern take, up to `at_most`."""
        return self._selector.size(selection, at_most)

    def sample(
        self, *, cls: Iri | None = None, predicate: Iri | None = None, size: int = SAMPLE_SIZE
    ) -> list[Iri]:
        """Some members of the class, subjects of the predicate, or any entities; the same each time."""
        if not (cls or predicate):
            # Without it, the first entities may all be of the schema.
            cls = next((one for one in self.settings.default_class[-1:] if self.has_members(one)), None)
        return self._selector.sample(cls and self._hierarchy.with_members(cls), predicate, size)

    def describe(
        self, entities: Iterable[Iri], *, incoming: bool = True, only: Collection[Path] | None = None
    ) -> dict[Iri, Description]:
        """The `edges`, as a description of each entity."""
        return self.edges(entities, incoming=incoming, only=only).descriptions()

    def edges(
        self, entities: Iterable[Iri], *, incoming: bool = True, only: Collection[Path] | None = None
    ) -> EdgeTable:
        """Depth 1, where blank nodes and redirects cost no depth. `only` limits the first steps."""
        table = self._descriptions.describe(entities, incoming, only)
        return with_label_texts(table, self._descriptions.values)

    def prefetch(self, entities: Collection[Iri]) -> None:
        """Fetch what `edges` will need, both directions at once."""
        self._descriptions.describe(entities, True, None)

    def values(self, entities: Iterable[Iri], predicate: Iri) -> dict[Iri, tuple[Term, ...]]:
        """The values of one predicate; an entity that has none gets an empty tuple."""
        if predicate in LABELS:
            return {e: d.get(predicate, ()) for e, d in self.describe(entities, incoming=False).items()}
        return self._descriptions.values(entities, predicate)

    def follow(self, entities: Iterable[Iri], path: Path, *, any_language: bool = False) -> dict[Iri, Ends]:
        """Where a path leads from each entity, even along properties that are noise or hidden."""
        return Follower(self._reader, self._redirects, any_language).follow(entities, path)

    def predicates(self) -> list[Iri]:
        """Those that the data uses. This reads every triple, so it is for local data only."""
        return sorted(predicate for (predicate,) in self._reader.rows("predicates", limit=_MOST_PREDICATES))

    def abstracts(self, entities: Iterable[Iri]) -> dict[Iri, tuple[Term, ...]]:
        """Texts about the entities that descriptions leave out as noise, but a person can use."""
        for predicate in _ABSTRACTS:
            if not self._reader.noise.allows_property(predicate) and self._reader.count(predicate, None, 1):
                return fetch_values(self._reader, entities, predicate)
        return {}

    def has_members(self, cls: Iri) -> bool:
        """Whether selecting by the class finds any."""
        return any(self._reader.count(None, one, 1) for one in (cls, *self.settings.subclasses.get(cls, ())))

    def members(self, entities: Iterable[Iri], cls: Iri) -> set[Iri]:
        """Those that belong to the class, or to one below it."""
        return self._hierarchy.members(entities, cls)

    def destinations(self, iris: Iterable[Iri]) -> dict[Iri, Iri]:
        """Where those of the IRIs that are redirects end."""
        return self._redirects.destinations(iris)

    def stand_ins(self, entities: Iterable[Iri], *, cls: Iri | None = None) -> dict[Iri, list[Iri]]:
        """Those that are pages, names or withdrawn records, each with the entities that it stands for."""
        found = self._stand_ins.among(self.edges(entities, incoming=False), cls)
        ends = self.destinations(other for others in found.values() for other in others)
        return {entity: [ends.get(other, other) for other in others] for entity, others in found.items()}

    @property
    def has_disambiguation_pages(self) -> bool:
        return self._stand_ins.has_listings

    def profile(self, entities: Iterable[Iri]) -> Profile:
        return measure(self._reader, self._descriptions, entities)

    def look_up(
        self, terms: Collection[Term], *, predicate: Iri | None = None, cls: Iri | None = None
    ) -> dict[Term, list[Hit]]:
        """The entities that have each exact value. A value that too many share finds none."""
        held = predicate and holding(predicate)
        notice = self.settings.look_up_notices.get(predicate or "")
        # A notice may advise another address, and is then not for those who use that.
        if notice and terms and self.settings.url not in notice.split():
            self._reader.notify(notice)
        return self._hits(lambda within: self._lookup.look_up(terms, held, within), [predicate], cls)

    @contextmanager
    def guessing(self) -> Iterator[None]:
        """For trials and respellings, which a job can do without.

        Each release makes other guesses. So that a job which an earlier one cached can be repeated offline,
        it goes without those that the cache lacks, and says so.
        """
        if not self.endpoint.repeats_an_earlier_release:
            yield
            return
        self._lookup.cached_only = True
        try:
            yield
        except NotCached:
            self._lookup.skipped = True
        finally:
            self._lookup.cached_only = False
        if self._lookup.skipped:
            self._reader.notify(
                f"The cache is from an earlier release, which tried fewer spellings at {self.name}. "
                "Run the command once without --offline to try the rest."
            )

    def too_common(self, predicate: Iri) -> set[Term]:
        """The values that were looked up under the predicate, and had too many holders."""
        return set(self._lookup.too_common[holding(predicate)])

    def narrow(
        self, name: Term, predicate: Iri, texts: Sequence[str], *, label: Iri, cls: Iri | None = None
    ) -> dict[str, list[Iri]]:
        """For each text, the holders of a name that have it as a value, a year or a neighbour's `label`."""
        return self._entities(lambda within: self._lookup.narrow(name, predicate, texts, label, within), cls)

    def nearby(
        self, positions: Collection[boxes.Position], axes: Sequence[Iri], *, cls: Iri | None = None
    ) -> dict[boxes.Position, list[Iri]]:
        """The entities nearest to each position; none if the server would have to read too many."""
        return self._entities(lambda within: boxes.nearby(self._reader, positions, axes, within), cls)

    def _within(self, predicates: Sequence[Iri | None], cls: Iri | None) -> Iri | None:
        """The class, if a query can test it. A subclass's members and a label's concept are tested after."""
        return None if self._hierarchy.has_subclasses(cls) or any(p in LABELS for p in predicates) else cls

    def _hits(
        self,
        ask: Callable[[Iri | None], dict[str, list[Hit]]],
        predicates: Sequence[Iri | None],
        cls: Iri | None,
    ) -> dict[str, list[Hit]]:
        labels = [label for label in LABELS if label in predicates or None in predicates]
        found = ask(within := self._within(predicates, cls))
        found = at_concepts(found, labels, self._descriptions.values) if labels else found
        if cls is None or within:
            return found
        inside = self.members({hit.entity for hits in found.values() for hit in hits}, cls)
        return {key: [hit for hit in hits if hit.entity in inside] for key, hits in found.items()}

    def _entities(
        self, ask: Callable[[Iri | None], dict[K, list[Iri]]], cls: Iri | None
    ) -> dict[K, list[Iri]]:
        found = ask(within := self._within([], cls))
        if cls is None or within:
            return found
        inside = self.members({entity for entities in found.values() for entity in entities}, cls)
        return {key: [entity for entity in entities if entity in inside] for key, entities in found.items()}

    def can_search(self, known_label: Term, predicate: Iri) -> bool:
        return self._search.probe(known_label, holding(predicate))

    @property
    def may_yet_search(self) -> bool:
        """Whether no search has passed its probe, but one is worth trying with another label."""
        return self._search.is_undecided

    def can_search_by(self, predicate: Iri, entities: Collection[Iri] = ()) -> bool:
        """As `can_search`, with the plainest label of some of these entities, or else of a sample."""

        def labels_of(chosen: Iterable[Iri]) -> list[Term]:
            values = self.values(chosen, predicate).values()
            return [v for its in values for v in its if is_literal(v) and words_of(text_of(v))]

        labels = labels_of(hashed_sample(entities, _LABELLED))
        labels = labels or labels_of(self.sample(predicate=predicate, size=_LABELLED))
        return bool(labels) and self.can_search(min(labels, key=unfitness_for_probe), predicate)

    def search(
        self, texts: Iterable[str], *, predicates: Sequence[Iri], cls: Iri | None = None, per_text: int = 10
    ) -> dict[str, list[Hit]]:
        """The entities whose values hold each text's words; none if no search passes its probe."""
        if predicates and not self._search.probed:
            self.can_search_by(predicates[0])
        held = list(dict.fromkeys(map(holding, predicates)))
        most = per_text if self._within(predicates, cls) == cls else max(per_text, _HITS_OF_ANY_CLASS)
        found = self._hits(lambda within: self._search.search(texts, held, within, most), predicates, cls)
        return found if most == per_text else {text: closest(hits, per_text) for text, hits in found.items()}

    def count(self, predicate: Iri | None, *, cls: Iri | None = None, at_most: int) -> int:
        """The predicate's triples, or the class's members, up to `at_most`.

        Within a very large class, or one with subclasses, the predicate alone is counted, which overstates.
        A class with no members of its own is counted by one subclass, which understates.
        """
        if predicate:
            return self._reader.count(holding(predicate), self._within([predicate], cls), at_most)
        if not cls:
            raise ValueError("count needs a predicate or a class")
        count = self._reader.count
        return count(None, cls, at_most) or count(None, self._hierarchy.with_members(cls), at_most)

    def scan(self, predicate: Iri, *, cls: Iri | None = None) -> list[Hit]:
        """All the literals of a predicate. Check with `count` first that they are few enough."""
        return self._hits(
            lambda within: {"": self._lookup.scan(holding(predicate), within)}, [predicate], cls
        )[""]


def unfitness_for_probe(label: Term) -> tuple[bool, bool, int, Term]:
    """Any index should find about two plain words. Indexes differ in where they split at punctuation."""
    text = text_of(label)
    return not text.replace(" ", "").isalnum(), not text.isascii(), abs(len(words_of(text)) - 2), label
