"""Finds an entity's candidates, by the cheapest way first.

In order: identifiers and usual spellings, other spellings, a scan or a text search, a box around a position.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

from fedlink.candidates.job import Job, Pairs
from fedlink.candidates.look_ups import Form, LookUp, key_texts, look_up
from fedlink.candidates.plan import Plan
from fedlink.candidates.scanning import NameIndex, scan_budget, within_budget
from fedlink.core.sampling import shuffled
from fedlink.core.terms import Description, Iri, Term, is_literal, text_of
from fedlink.core.text import fold, listed
from fedlink.core.threads import map_together
from fedlink.datasets.edge_table import EdgeTable
from fedlink.datasets.search import rarest_word, words_of
from fedlink.kinds.parsers import identifiers
from fedlink.kinds.parsers.dates import is_evidently_a_date, parse_date
from fedlink.kinds.parsers.persons import MIDDLE_INITIALS
from fedlink.sparql.dialects import ENTITY_SEARCH

_MOST_HITS_OF_A_LESSER_KEY = 12
# Other spellings may take this many terms, or so many for each entity if that is more.
_LEAST_RESPELLINGS = 12_000
_RESPELLINGS_AN_ENTITY = 8
_TRIAL_ENTITIES = 60
_FEW_ENTITIES = 200
_LONGEST_NARROWING_VALUE = 80
_MOST_NARROWING_VALUES = 200

# The number of a try, and an entity.
_Asker: TypeAlias = tuple[int, Iri]
_Found: TypeAlias = list[tuple[_Asker, Iri]]


class _Try(NamedTuple):
    """One rule's spellings of some entities, to be asked for under one predicate in some forms."""

    look_up: LookUp
    forms: Sequence[Form]
    spellings: Mapping[Iri, Sequence[str]]
    rule: str = ""

    @property
    def terms(self) -> int:
        return len(self.forms) * sum(map(len, self.spellings.values()))

    def of(self, entities: set[Iri]) -> "_Try":
        return self._replace(spellings={e: texts for e, texts in self.spellings.items() if e in entities})


class Finder:
    """`common_names` gathers the folded names that had too many holders to list.

    Jobs against one target can share their `indexes`.
    """

    def __init__(
        self,
        job: Job,
        plan: Plan,
        sources: EdgeTable,
        indexes: dict[object, NameIndex] | None = None,
    ) -> None:
        self._job, self._plan, self._sources = job, plan, plan.reading.of_table(sources)
        self._target, self._cls = job.target, job.settings.target_class
        self._respelt: set[Iri] = set()
        self._exact_hits: list[Iri] = []
        self.common_names: set[str] = set()
        self._indexes = indexes

    def exact(self) -> Pairs:
        """Every key as it stands, and as the target mostly writes it."""
        tries = [
            _Try(
                one,
                one.forms,
                {e: one.usual(d) for e, d in self._sources.only(one.paths).descriptions().items()},
            )
            for one in self._plan.look_ups
        ]
        if tries and tries[0].look_up.kind.is_whole_name and self._target.has_disambiguation_pages:
            # Where one holder of a name is far the best known, the others are listed under this title.
            pages = {
                e: [f"{text} (disambiguation)" for text in texts] for e, texts in tries[0].spellings.items()
            }
            tries.append(tries[0]._replace(spellings=pages))
        found = [pair for pairs in self._ask(tries) for pair in pairs]
        self._exact_hits = [target for _, target in found]
        return found + self._by_own_identifier()

    def respelt(self, entities: Sequence[Iri]) -> Pairs:
        """The names in other spellings and in the target's rarer languages, once for an entity."""
        fresh = set(entities) - self._respelt
        self._respelt |= fresh
        with self._target.guessing():
            return self._ask_within_budget(self._respellings(sorted(fresh)), fresh)
        return []

    def _ask_within_budget(self, tries: list[_Try], fresh: set[Iri]) -> Pairs:
        """If the tries are too much to ask, a trial shows which rules find most for what they cost."""
        budget = max(_LEAST_RESPELLINGS, _RESPELLINGS_AN_ENTITY * len(fresh))
        found: list[Pairs] = []
        if sum(each.terms for each in tries) > budget:
            trial = set(shuffled(fresh, _TRIAL_ENTITIES))
            tried = [each.of(trial) for each in tries]
            found = self._ask(tried)
            yields = [
                (len({e for e, _ in pairs}) + 0.2) / (each.terms + 1)
                for each, pairs in zip(tried, found, strict=True)
            ]
            ranked, tries = sorted(zip(yields, tries, strict=True), key=lambda item: -item[0]), []
            for rest in (each.of(fresh - trial) for _, each in ranked):
                if rest.terms <= budget:
                    tries.append(rest)
                    budget -= rest.terms
        return [pair for pairs in found + self._ask(tries) for pair in pairs]

    def _respellings(self, entities: Sequence[Iri]) -> list[_Try]:
        tries = []
        for one in self._plan.name_look_ups:
            # A scan finds nearly every spelling, so beside one only a few entities are worth asking for.
            if not entities or (len(entities) > _FEW_ENTITIES and one.predicate in self.scannable):
                continue
            by_rule: dict[str, dict[Iri, list[str]]] = defaultdict(dict)
            sources = self._sources.among(entities).descriptions()
            for entity in entities:
                for rule, texts in one.other_spellings(sources[entity]).items():
                    by_rule[rule][entity] = texts
            # Guessing an initial takes a term for each letter, where a search by words takes one.
            if MIDDLE_INITIALS in by_rule and (
                one is not self._plan.look_ups[0] or self.scannable or self._searches_by_words
            ):
                del by_rule[MIDDLE_INITIALS]
            tries += [_Try(one, one.forms, spellings, rule) for rule, spellings in by_rule.items()]
            plain = {
                e: [
                    *one.usual(sources[e]),
                    *(t for rule in ("part", "quotes") for t in by_rule[rule].get(e, ())),
                ]
                for e in entities
            }
            tries += [_Try(one, [form], plain) for form in one.rare_forms]
        return tries

    def _ask(self, tries: Sequence[_Try]) -> list[Pairs]:
        """The pairs that each try finds. Those under one predicate are sent together, to fill the batches."""
        asked: dict[tuple[LookUp, tuple[Form, ...]], dict[_Asker, Sequence[str]]] = defaultdict(dict)
        for number, each in enumerate(tries):
            asked[each.look_up, tuple(each.forms)].update(
                ((number, e), texts) for e, texts in each.spellings.items()
            )
        found: list[Pairs] = [[] for _ in tries]
        for pairs in map_together(lambda key: self._look_up(key[0], key[1], asked[key]), asked):
            for (number, entity), partner in pairs:
                found[number].append((entity, partner))
        return found

    def _look_up(
        self, one: LookUp, forms: Sequence[Form], spellings: Mapping[_Asker, Sequence[str]]
    ) -> _Found:
        # Namesakes must all be seen, but a lesser key that many share finds nobody.
        is_name = one.kind.is_name or one in self._plan.main_look_ups
        most = None if is_name else _MOST_HITS_OF_A_LESSER_KEY
        pairs, too_common = look_up(self._target, self._cls, one.predicate, forms, spellings, most)
        if is_name and too_common:
            sources = self._sources.among(e for each in too_common.values() for _, e in each).descriptions()
            for term, askers in too_common.items():
                pairs += self._narrowed(one, term, {asker: sources[asker[1]] for asker in askers})
        return pairs

    def _narrowed(self, one: LookUp, name: Term, askers: Mapping[_Asker, Description]) -> _Found:
        """The holders of a common name that also share a value, such as a town or a year, with an asker."""
        self.common_names.add(fold(text_of(name)))
        values = {asker: self._narrowing(description, one) for asker, description in askers.items()}
        wanted = sorted(set().union(*values.values()))[:_MOST_NARROWING_VALUES]
        holders = self._target.narrow(
            name, one.predicate, wanted, label=self._plan.target_keys[0], cls=self._cls
        )
        return [
            (asker, holder)
            for asker in askers
            for value in sorted(values[asker])
            for holder in holders.get(value, ())
        ]

    def _narrowing(self, description: Description, one: LookUp) -> set[str]:
        texts = (
            text_of(v)
            for path, values in description.items()
            if path not in one.paths
            for v in values
            if is_literal(v)
        )
        parts = (part for text in texts if len(text) <= _LONGEST_NARROWING_VALUE for part in listed(text))
        dates = {part: parse_date(part) if is_evidently_a_date(part) else None for part in parts}
        return {f"{date[0]:04}" if date else one.habits.normalised(part) for part, date in dates.items()}

    def _by_own_identifier(self) -> Pairs:
        """In a registry, an entity's IRI is its identifier."""
        if not (layouts := self._plan.own_addresses):
            return []
        asked = [
            (entity, address)
            for entity, description in self._sources.only(self._plan.code_keys).descriptions().items()
            for path in self._plan.code_keys
            for text in key_texts(description, [path])
            for code in listed(text)
            for address in identifiers.spellings(code, layouts)
            if address.startswith("http")
        ]
        described = self._target.describe(sorted({address for _, address in asked}), incoming=False)
        return self.in_class([pair for pair in asked if described.get(pair[1])])

    def in_class(self, pairs: Pairs) -> Pairs:
        if self._cls is None or not pairs:
            return pairs
        members = self._target.members(sorted({target for _, target in pairs}), self._cls)
        return [pair for pair in pairs if pair[1] in members]

    @cached_property
    def scannable(self) -> list[Iri]:
        """The target's keys, as far as they may be read whole."""
        keys = self._plan.target_keys if self._plan.source_keys else ()
        return within_budget(self._target, self._cls, keys, scan_budget(self._job))

    def scan(self, entities: Iterable[Iri]) -> Pairs:
        key = self._cls, *self.scannable, NameIndex.layout(self._plan, self.scannable)
        index = (self._indexes or {}).get(key) or NameIndex(
            self._target, self._cls, self.scannable, self._plan
        )
        if self._indexes is not None:
            self._indexes[key] = index
        return index.nearest(
            self._plan,
            self._sources.among(entities).descriptions(),
            self._job.part_of or len(self._sources),
        )

    @cached_property
    def can_search(self) -> bool:
        """An index may miss one label, so a second is tried: a plain one, of what the job has found."""
        if self._plan.known_label is None:
            return False
        target, (label, predicate) = self._target, self._plan.known_label
        if target.can_search(label, predicate):
            return True
        with target.guessing():
            found = self._exact_hits or list(filter(None, [target.settings.example]))
            return target.may_yet_search and target.can_search_by(predicate, found)
        return False

    @property
    def _searches_by_words(self) -> bool:
        """Wikidata's search matches only a name's beginning: "Ada Byron" does not find "Ada M. Byron"."""
        return self.can_search and self._target.search_dialect != ENTITY_SEARCH

    def search(self, entities: Sequence[Iri]) -> Pairs:
        """By all words of the main name, and failing that by its rarest."""
        # A search that has failed is still told the names, so that it can say what was lost.
        if not (self.can_search or self._target.search_fault):
            return []
        main, askers = self._main_look_up, defaultdict(list)
        sources = self._sources.among(entities).only(main.paths).descriptions()
        for entity in entities if main.paths else ():
            for text in key_texts(sources[entity], main.paths)[:2]:
                askers[main.kind.search_text(text, main.habits)].append(entity)
        found = self._search(askers)
        if self._searches_by_words and not (main.kind.is_personal or main.kind.holds_name):
            # A search needs every word, and each side may add its own, as `Acme Works` and `Acme Plant` do.
            answered = {entity for entity, _ in found}
            by_word: dict[str, list[Iri]] = defaultdict(list)
            for text, own in askers.items():
                if word := rarest_word(text, self._word_counts, main.habits.words):
                    by_word[word] += [entity for entity in own if entity not in answered]
            found += self._search({word: own for word, own in by_word.items() if own})
        return found

    @property
    def _main_look_up(self) -> LookUp:
        return self._plan.look_ups[0] if self._plan.look_ups else LookUp(self._plan.source_keys[:1], "", ())

    @cached_property
    def _word_counts(self) -> Counter[str]:
        """How many of the job's main names have each word."""
        paths = self._main_look_up.paths
        names = (
            " ".join(key_texts(each, paths)) for each in self._sources.only(paths).descriptions().values()
        )
        return Counter(word for name in names for word in words_of(name))

    def _search(self, askers: Mapping[str, Sequence[Iri]]) -> Pairs:
        hits = self._target.search(sorted(askers), predicates=self._plan.target_keys[:2], cls=self._cls)
        return [
            (entity, hit.entity) for text, found in hits.items() for hit in found for entity in askers[text]
        ]

    def nearby(self, positions: Mapping[Iri, tuple[float, float]]) -> Pairs:
        """By a box around each position."""
        if not self._plan.position:
            return []
        found = self._target.nearby(set(positions.values()), self._plan.position, cls=self._cls)
        return [
            (entity, other) for entity, position in positions.items() for other in found.get(position, ())
        ]
