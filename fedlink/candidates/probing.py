"""Trial look-ups of a few entities, which show under what, and in which languages, a target has them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import permutations
from typing import NamedTuple, TypeAlias

from fedlink.candidates.job import Job
from fedlink.candidates.look_ups import Asker, Form, LookUp, key_texts, terms_of
from fedlink.candidates.survey import Survey
from fedlink.core.sampling import hashed_sample, shuffled
from fedlink.core.terms import TYPE, Description, Iri, Path, Term, datatype_of, is_literal, language_of
from fedlink.datasets.hits import Hit
from fedlink.graph.roles import name_parts, naming_rank
from fedlink.kinds.code import CODE
from fedlink.kinds.habits import Habits
from fedlink.kinds.kind import Kind
from fedlink.kinds.name import NAME
from fedlink.kinds.parsers.identifiers import layouts_of
from fedlink.kinds.text import TEXT

_PROBES = 40
_MOST_LOOK_UPS = 4
_LEAST_SHARE_OF_THE_BEST = 0.2
_MOST_HITS_OF_A_KEY = 30
_MOST_LABELS_ASKED_SINGLY = 4
# So that one common name does not speak for the whole job.
_HOLDERS_OF_A_VALUE = 2
_PROBING_RULES = (
    "plain",
    "natural order",
    "inverted",
    "lower case",
    "sentence case",
    "title case",
    "upper case",
)


class Probed(NamedTuple):
    """How many values were found, in which forms, and some of their holders."""

    values: int
    forms: tuple[Form, ...]
    holders: set[Iri]


# Source paths that are read as one value.
Paths: TypeAlias = tuple[Path, ...]
# By source paths and a target predicate.
Found: TypeAlias = Mapping[tuple[Paths, Iri], Probed]


def learn_languages(job: Job, ours: Survey) -> None:
    target, before = job.target, job.target.settings.languages
    paths = name_parts(ours.texts) or tuple(key for key in ours.keys if key in ours.words)[:1]
    by_name, names = LookUp(paths, "", (), kind=NAME), {}
    for entity in hashed_sample(ours.descriptions, _PROBES) if paths else ():
        description = ours.descriptions[entity]
        if usual := by_name.usual(description):
            names[entity] = [usual[0], *by_name.other_spellings(description).get("natural order", ())][:2]
    target.use_languages(target.languages_for(names, cls=job.settings.target_class))
    if added := [language for language in target.settings.languages if language not in before]:
        target.notices.append(
            f"{target.name} has many of the names in {' and '.join(added)}, which was read too."
        )


class Prober:
    """Asks for the same few `rows` of the source in one way after another, and remembers what they hit."""

    def __init__(self, job: Job, ours: Survey, theirs: Survey) -> None:
        self._job, self._ours, self._theirs = job, ours, theirs
        self.rows = {
            entity: ours.descriptions[entity] for entity in hashed_sample(ours.descriptions, _PROBES)
        }
        values = (value for d in theirs.descriptions.values() for values in d.values() for value in values)
        languages = Counter(map(language_of, filter(is_literal, values))).most_common(2)
        usual = {"", "en", *job.target.settings.languages, *(language for language, _ in languages)}
        self._name_forms = {(language, "") for language in usual}
        layouts = dict.fromkeys(layout for key in theirs.codes for layout in layouts_of(theirs.texts[key]))
        self._habits = Habits(decomposed=theirs.decomposed, layouts=tuple(layouts))
        # For each key and predicate: the rows that hit, with the entities that they found.
        self._hits: dict[tuple[Paths, Iri], dict[Iri, set[Iri]]] = defaultdict(lambda: defaultdict(set))
        self._forms: dict[Iri, dict[Term, Form]] = defaultdict(dict)
        self._asked_as_names: set[Paths] = set()

    def ask_keys(self) -> None:
        """The first key in every likely spelling, and the others as they stand."""
        ours = self._ours
        words = [key for key in ours.keys if key not in (*ours.labels, *ours.codes)][:3]
        # A name may be split in the source and whole in the target.
        pairs = list(permutations(words, 2)) if len(words) == len(ours.keys[:3]) else []
        kinds: dict[Paths, Kind] = {(key,): CODE if key in ours.codes else TEXT for key in ours.keys}
        for first in (key for key in ours.keys[:1] if key not in ours.codes):
            kinds[first,] = NAME
        self._ask(kinds | dict.fromkeys(pairs, TEXT), _PROBING_RULES)

    def ask_as_names(self, keys: Sequence[Paths], may_invert: bool = True) -> None:
        """In every likely spelling."""
        rules = [rule for rule in _PROBING_RULES if may_invert or rule != "inverted"]
        self._ask({paths: NAME for paths in keys if paths not in self._asked_as_names}, rules)

    @property
    def tried(self) -> list[Paths]:
        """What has been asked for as a name."""
        return sorted(self._asked_as_names, key=lambda paths: (len(paths), paths))

    def _ask(self, kinds: Mapping[Paths, Kind], rules: Sequence[str]) -> None:
        self._asked_as_names.update(paths for paths, kind in kinds.items() if kind.is_name)
        for is_code in (True, False):
            askers: dict[Term, set[tuple[Paths, Iri]]] = defaultdict(set)
            for paths, kind in kinds.items():
                for entity, description in self.rows.items() if kind.is_code == is_code else ():
                    for term in self._terms(description, paths, kind, rules):
                        askers[term].add((paths, entity))
            for term, predicate, holders in self._look_up(askers, is_code):
                self._forms[predicate][term] = language_of(term), datatype_of(term)
                for paths, entity in askers[term]:
                    self._hits[paths, predicate][entity].update(holders)

    def _terms(
        self, description: Description, paths: Paths, kind: Kind, rules: Sequence[str]
    ) -> Iterator[Term]:
        asking = LookUp(paths, "", (), kind=kind, habits=self._habits)
        others = asking.other_spellings(description)
        texts = [
            *asking.usual(description),
            *(text for rule in rules for text in others.get(rule, ())),
        ]
        if kind.is_name:
            own = self._ours.kinds[paths[0]]
            texts += [name for text in key_texts(description, paths) for name in own.standard_names(text)]
        forms = {(language_of(v), datatype_of(v)) for v in description.get(paths[0], ())[:3]}
        # A code may be a label, and then has that label's language.
        forms |= self._theirs.code_forms | self._label_forms if kind.is_code else self._name_forms
        return (term for text in texts for term in terms_of(text, forms))

    @cached_property
    def _label_forms(self) -> set[Form]:
        theirs = self._theirs
        labels = (v for d in theirs.descriptions.values() for path in theirs.labels for v in d.get(path, ()))
        return set(common_forms(Counter((language_of(label), "") for label in labels))[:1])

    def _look_up(self, terms: Iterable[Term], is_code: bool) -> Iterator[tuple[Term, Iri, list[Iri]]]:
        """Each term that is found, once for each predicate, with its holders."""
        target, asked = self._job.target, sorted(terms)
        # Where the labels are known, only a code needs a query that leaves the predicate open.
        labels = () if is_code else target.settings.label_properties
        for predicate in labels if 0 < len(labels) <= _MOST_LABELS_ASKED_SINGLY else [None]:
            found: dict[Term, list[Hit]] = {}
            with target.guessing():
                found = target.look_up(asked, predicate=predicate, cls=self._job.settings.target_class)
            for term, hits in found.items():
                under = (hit.predicate for hit in hits if not labels or hit.predicate in labels)
                for held_by, count in Counter(under).items():
                    if held_by != TYPE and (count <= _MOST_HITS_OF_A_KEY or naming_rank(held_by) is not None):
                        yield term, held_by, [hit.entity for hit in hits if hit.predicate == held_by]

    def _is_label(self, predicate: Iri) -> bool:
        stated = (*self._theirs.stated_names, *self._job.target.settings.label_properties)
        return naming_rank(predicate) is not None or predicate in stated

    @property
    def has_found_labels(self) -> bool:
        return any(self._is_label(predicate) for _, predicate in self._hits)

    def held_as_names(self, spellings: Mapping[Asker, Iterable[str]]) -> set[Asker]:
        """The askers that have a spelling which is one of the target's names."""
        askers = defaultdict(set)
        for asker, texts in spellings.items():
            for term in (term for text in texts for term in terms_of(text, self._name_forms)):
                askers[term].add(asker)
        found = (term for term, predicate, _ in self._look_up(askers, False) if self._is_label(predicate))
        return {asker for term in found for asker in askers[term]}

    def rows_found(self, paths: Paths, names_only: bool = False) -> dict[Iri, set[Iri]]:
        """The rows that these paths have found something for, with what they found."""
        found: dict[Iri, set[Iri]] = defaultdict(set)
        for (its, predicate), rows in self._hits.items():
            if its == paths and (self._is_label(predicate) or not names_only):
                for row, holders in rows.items():
                    found[row] |= holders
        return dict(found)

    def names_found(self, paths: Paths) -> dict[Iri, set[Iri]]:
        """As `rows_found`, among the target's names, and with one row for each value."""
        found = self.rows_found(paths, names_only=True)
        return {row: found[row] for row in self._one_for_each_value(paths, found)}

    def _one_for_each_value(self, paths: Paths, rows: Iterable[Iri]) -> list[Iri]:
        return list({" ".join(key_texts(self.rows[row], paths)): row for row in sorted(rows)}.values())

    def best(self, names: Collection[Paths] = ()) -> Found:
        """The few pairs of key and predicate that found most, and all that hold identifiers.

        Of the pairs that are not among the source's keys or `names`, the hits were only a trial.
        """
        ours = self._ours
        wanted = [pair for pair in self._hits if pair[0] in names or set(pair[0]) <= set(ours.keys)]
        rows = {pair: self._one_for_each_value(pair[0], self._hits[pair]) for pair in wanted}
        ranked = sorted(
            rows, key=lambda pair: (-len(rows[pair]) * (1 + (naming_rank(pair[1]) is not None)), pair)
        )
        least = _LEAST_SHARE_OF_THE_BEST * max(map(len, rows.values()), default=0)
        return {
            pair: Probed(
                len(rows[pair]),
                common_forms(Counter(self._forms[pair[1]].values())),
                {e for row in rows[pair] for e in shuffled(self._hits[pair][row], _HOLDERS_OF_A_VALUE)},
            )
            for place, pair in enumerate(ranked)
            if (place < _MOST_LOOK_UPS and len(rows[pair]) >= least) or pair[0][0] in ours.identifiers
        }


def common_forms(forms: Counter[Form]) -> tuple[Form, ...]:
    ranked = sorted(forms, key=lambda form: (-forms[form], form))
    return tuple(form for form in ranked[:3] if forms[form] >= 0.1 * forms[ranked[0]])
