"""Trial look-ups of a few entities, which show under what, and in which languages, a target has them."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from fedlink.candidates.job import Job
from fedlink.candidates.look_ups import Form, LookUp, key_texts, terms_of
from fedlink.candidates.survey import Survey
from fedlink.core.sampling import hashed_sample, shuffled
from fedlink.core.terms import TYPE, Iri, Path, Term, datatype_of, is_literal, language_of
from fedlink.graph.roles import name_parts, naming_rank
from fedlink.kinds.code import CODE
from fedlink.kinds.habits import Habits
from fedlink.kinds.name import NAME
from fedlink.kinds.parsers.identifiers import layouts_of
from fedlink.kinds.text import TEXT

_PROBES = 40
_MOST_LOOK_UPS = 4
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


# By source paths and a target predicate.
Found = Mapping[tuple[tuple[Path, ...], Iri], Probed]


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


def probe(job: Job, ours: Survey, theirs: Survey) -> Found:
    """Look a few entities up by every key, in every likely form."""
    languages = Counter(
        language_of(v) for d in theirs.descriptions.values() for vs in d.values() for v in vs if is_literal(v)
    )
    usual = {
        "",
        "en",
        *job.target.settings.languages,
        *(language for language, _ in languages.most_common(2)),
    }
    layouts = tuple(dict.fromkeys(layout for key in theirs.codes for layout in layouts_of(theirs.texts[key])))
    decomposed = theirs.decomposed
    words = [key for key in ours.keys if naming_rank(key) is None and key not in ours.codes][:3]
    # A name may be split in the source and whole in the target.
    combined = [(a, b) for a in words for b in words if a != b] if len(words) == len(ours.keys[:3]) else []
    asked: dict[bool, dict[Term, set[tuple[tuple[Path, ...], str]]]] = {
        False: defaultdict(set),
        True: defaultdict(set),
    }
    for description in (ours.descriptions[entity] for entity in hashed_sample(ours.descriptions, _PROBES)):
        for paths in [*((key,) for key in ours.keys), *combined]:
            is_code = len(paths) == 1 and paths[0] in ours.codes
            kind = CODE if is_code else NAME if paths == (ours.keys[0],) else TEXT
            asking = LookUp(paths, "", (), kind=kind, habits=Habits(decomposed=decomposed, layouts=layouts))
            others = asking.other_spellings(description)
            forms = {(language_of(v), datatype_of(v)) for v in description.get(paths[0], ())[:3]}
            forms |= theirs.code_forms if is_code else {(language, "") for language in usual}
            for text in [
                *asking.usual(description),
                *(t for rule in _PROBING_RULES for t in others.get(rule, ())),
            ]:
                for term in terms_of(text, forms):
                    asked[is_code][term].add((paths, " ".join(key_texts(description, paths))))
    # For each key and predicate: the values that hit, with their holders.
    values: dict[tuple[tuple[Path, ...], Iri], dict[str, set[Iri]]] = defaultdict(lambda: defaultdict(set))
    used: dict[Iri, Counter[Form]] = defaultdict(Counter)
    # Where the labels are known, only a code needs a query that leaves the predicate open.
    labels = job.target.settings.label_properties
    singly = labels if len(labels) <= _MOST_LABELS_ASKED_SINGLY else ()
    for is_code, predicate in [(True, None), *((False, label) for label in singly or [None])]:
        for term, hits in job.target.look_up(
            sorted(asked[is_code]), predicate=predicate, cls=job.settings.target_class
        ).items():
            under = (hit.predicate for hit in hits if is_code or not labels or hit.predicate in labels)
            for held_by, count in Counter(under).items():
                if held_by != TYPE and (count <= _MOST_HITS_OF_A_KEY or naming_rank(held_by) is not None):
                    used[held_by][language_of(term), datatype_of(term)] += 1
                    holders = [hit.entity for hit in hits if hit.predicate == held_by]
                    for paths, value in asked[is_code][term]:
                        values[paths, held_by][value].update(holders)
    ranked = sorted(
        values, key=lambda pair: (-len(values[pair]) * (1 + (naming_rank(pair[1]) is not None)), pair)
    )
    least = 0.2 * max(map(len, values.values()), default=0)
    kept = [
        pair
        for place, pair in enumerate(ranked)
        if (place < _MOST_LOOK_UPS and len(values[pair]) >= least) or pair[0][0] in ours.identifiers
    ]
    return {
        pair: Probed(
            len(values[pair]),
            common_forms(used[pair[1]]),
            {e for holders in values[pair].values() for e in shuffled(holders, _HOLDERS_OF_A_VALUE)},
        )
        for pair in kept
    }


def common_forms(forms: Counter[Form]) -> tuple[Form, ...]:
    ranked = sorted(forms, key=lambda form: (-forms[form], form))
    return tuple(form for form in ranked[:3] if forms[form] >= 0.1 * forms[ranked[0]])
