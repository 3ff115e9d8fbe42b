"""Learns, from small samples of both sides, what to look entities up by, and how the target writes it."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache
from statistics import median

from fedlink.candidates.background import measure_background
from fedlink.candidates.first_hits import FirstHits
from fedlink.candidates.job import Job
from fedlink.candidates.look_ups import LookUp, key_texts
from fedlink.candidates.probing import Found, common_forms, learn_languages, probe
from fedlink.candidates.registries import registry_look_ups
from fedlink.candidates.survey import Survey, survey
from fedlink.core.terms import Iri, Path, Term, datatype_of, is_literal, language_of, local_name, text_of
from fedlink.core.threads import together
from fedlink.graph.roles import kind_at, name_parts, naming_rank, position_paths
from fedlink.kinds.code import CODE
from fedlink.kinds.habits import Habits
from fedlink.kinds.kind import Kind
from fedlink.kinds.name import NAME
from fedlink.kinds.name_in_text import NAME_IN_TEXT
from fedlink.kinds.parsers.identifiers import layouts_of, split_address
from fedlink.kinds.parsers.names import phrases, tidy
from fedlink.kinds.parsers.persons import names_of_persons
from fedlink.kinds.personal_name import PERSONAL_NAME
from fedlink.kinds.surname import SURNAME
from fedlink.kinds.text import TEXT
from fedlink.model.background import Background

_MOST_KEYS = 6
_MOST_RARE_FORMS = 20
_WORDS_AROUND_A_NAME = 4
_BIRTH = re.compile(r"(?i).*(birth|born|^P569$).*")


@dataclass(frozen=True)
class Plan:
    """The first of `look_ups` is of the main key.

    `known_label` is a label that the target has, and its property, with which to try its text search.
    `position` has the properties of the target's positions, if the source has positions too.
    `own_addresses` are the layouts of the target's IRIs, if those are identifiers such as `code_keys` hold.
    `languages` are those in which the target is to be read.
    """

    source_keys: tuple[Path, ...]
    target_keys: tuple[Iri, ...]
    look_ups: tuple[LookUp, ...]
    background: Background
    target_properties: frozenset[Path]
    known_label: tuple[Term, Iri] | None
    position: tuple[Iri, ...] = ()
    code_keys: tuple[Path, ...] = ()
    own_addresses: tuple[str, ...] = ()
    languages: tuple[str, ...] = ()

    @property
    def main_look_ups(self) -> list[LookUp]:
        return [one for one in self.look_ups if one.paths == self.look_ups[0].paths]


def make_plan(job: Job) -> Plan:
    cls, target = job.settings.target_class, job.target
    source_survey = cache(lambda: survey(job.source, job.sample))
    if target.settings.learn_languages and target.settings.languages and target.settings.label_properties:
        learn_languages(job, source_survey())
    ours, theirs = together(source_survey, lambda: survey(target, target.sample(cls=cls)))
    stated = [
        (a, b) for a, b in job.settings.property_pairs if " " not in b and a in (*ours.words, *ours.codes)
    ]
    # To compare a town is not to make it the main key.
    leading = [(a, b) for a, b in stated if _is_name(a, ours) or (a in ours.words and _is_name(b, theirs))]
    ours = replace(
        ours, keys=list(dict.fromkeys([*(a for a, _ in leading), *ours.keys, *(a for a, _ in stated)]))
    )
    found = probe(job, ours, theirs)
    hit = list(dict.fromkeys(predicate for _, predicate in found))
    target_keys = theirs.keys
    if hit and not cls:
        stats = theirs.profile.properties.get(hit[0])
        if not stats or stats.coverage < 0.5:
            theirs = survey(target, target.sample(predicate=hit[0]))
        # A sample of a whole dataset may be of any class: only what was hit is known to matter.
        target_keys = [key for key in theirs.keys if naming_rank(key) is not None or len(found) > 1]
        target_keys = target_keys if naming_rank(hit[0]) == 2 else [hit[0], *target_keys]
    look_ups = _look_ups(job, found, ours, theirs)
    named = [one.predicate for one in look_ups if look_ups[0].kind.is_name and one.kind == look_ups[0].kind]
    keys = [
        key for key in dict.fromkeys([*(b for _, b in leading), *named, *target_keys, *hit]) if " " not in key
    ]
    labels = (
        (v, key)
        for key in keys
        for d in theirs.descriptions.values()
        for v in d.get(key, ())
        if is_literal(v)
    )
    addresses = [iri for iri in theirs.descriptions if split_address(iri)[0]]
    return Plan(
        tuple(ours.keys),
        tuple(keys[:_MOST_KEYS]),
        tuple(look_ups),
        measure_background(job, look_ups, theirs.profile, ours.descriptions, theirs.descriptions),
        frozenset(theirs.profile.properties),
        next((label for label in labels if sum(map(str.isalpha, text_of(label[0]))) > 4), None),
        position_paths(theirs.texts),
        tuple(ours.codes),
        layouts_of(addresses),
        target.settings.languages,
    )


def _is_name(path: Path, side: Survey) -> bool:
    return path in side.stated_names or naming_rank(path) is not None


def _look_ups(job: Job, found: Found, ours: Survey, theirs: Survey) -> list[LookUp]:
    """A few probes can miss much, so names are also asked for wherever, and however, the sample has them."""
    names: list[tuple[Path, ...]] = [(key,) for key in ours.keys if naming_rank(key) is not None]
    names = [(key,) for key in ours.stated_names] + [
        one for one in names if one[0] not in job.source.settings.kinds
    ]
    labels = [key for key in theirs.keys if naming_rank(key) is not None and key not in theirs.stated_names]
    labels = [*theirs.stated_names, *labels]
    labels = labels[:1] + [key for key in labels[1:] if naming_rank(key) != 1]
    labels += [
        key
        for key in job.target.settings.label_properties
        if key not in labels and (key in theirs.texts or any(key == predicate for _, predicate in found))
    ]
    split = name_parts(ours.texts)
    if not names and labels:
        # A table's names may be under any header.
        hitting = [paths for paths, predicate in found if predicate in labels and paths[0] not in ours.codes]
        names = [split] if split else hitting or [(key,) for key in ours.keys[:1] if key in ours.words]
    names = names[:1] + [paths for paths in names[1:] if naming_rank(paths[0]) == 2]
    by_main_name = (found[names[0], label] for label in labels if names and (names[0], label) in found)
    holders = {entity for probed in by_main_name for entity in probed.holders}
    first_hits = FirstHits.read(job.target, holders, labels, theirs)
    kind = _kind_of_names(job, names[0], labels[0], ours, theirs, first_hits) if names and labels else NAME
    if names and not labels and (parts := name_parts(theirs.texts)):
        labels, kind = [parts[-1]], SURNAME
    by_name = [(paths, label) for paths in names for label in labels]
    by_code = [
        ((a,), b)
        for a in ours.identifiers
        for b in theirs.identifiers
        if ours.identifiers[a] == theirs.identifiers[b]
    ]
    others = [
        pair
        for pair in found
        if pair not in by_name and not (by_name and pair[1] in labels and pair[0][0] not in ours.codes)
    ]
    # A name is the main key unless another finds far more.
    rivals = [pair for pair in others if pair[0] not in names]
    hits = [
        max((found[pair].values for pair in pairs if pair in found), default=0) for pairs in (by_name, rivals)
    ]
    # A name may also be found where the target keeps something else, such as an airport's under its town.
    by_name += [pair for pair in others if by_name and pair[0] == names[0]]
    look_ups = []
    for paths, predicate in dict.fromkeys(
        [*by_name, *others, *by_code] if 4 * hits[0] >= hits[1] else [*others, *by_name, *by_code]
    ):
        values = [value for d in theirs.descriptions.values() for value in d.get(predicate, ())]
        used = Counter((language_of(v), datatype_of(v)) for v in values or first_hits.values(predicate))
        forms = found[paths, predicate].forms if (paths, predicate) in found else common_forms(used)
        rare = sorted(used.keys() - forms, key=lambda form: (-used[form], form))[:_MOST_RARE_FORMS]
        rare += [
            (language, "")
            for language in job.target.settings.languages
            if (language, "") not in (*forms, *rare)
        ]
        own = (
            kind
            if (paths, predicate) in by_name
            else CODE
            if len(paths) == 1 and paths[0] in ours.codes
            else TEXT
        )
        habits = Habits.of([text_of(v) for v in values], theirs.decomposed)
        if (paths, predicate) in by_name:
            habits = first_hits.habits(predicate, habits)
        look_ups.append(LookUp(paths, predicate, forms or (("", ""),), tuple(rare), own, habits))
    asked = {(one.paths, one.predicate) for one in look_ups}
    named = registry_look_ups(ours, job.target.settings.identifier_properties)
    return look_ups + [one for one in named if (one.paths, one.predicate) not in asked]


def _kind_of_names(
    job: Job, paths: tuple[Path, ...], label: Iri, ours: Survey, theirs: Survey, hits: FirstHits
) -> Kind:
    texts = [text for d in ours.descriptions.values() for text in key_texts(d, paths)[:1]]
    labels = theirs.texts.get(label) or [""]
    if paths[0] in ours.stated_names:
        return kind_at(paths[0], texts, job.source.settings.kinds).across_datasets
    if not texts:
        return NAME
    about_persons = len(paths) > 1 or any(_BIRTH.fullmatch(local_name(path)) for path in ours.texts)
    classes = (
        ["person"] if about_persons else [ours.commonest_class, *hits.likely_classes(theirs.commonest_class)]
    )
    if any(names_of_persons([tidy(text) for text in texts], "name", cls) for cls in classes):
        return PERSONAL_NAME
    is_longer = (
        median(len(text.split()) for text in texts)
        >= median(len(text.split()) for text in labels) + _WORDS_AROUND_A_NAME
    )
    return NAME_IN_TEXT if is_longer and median(len(phrases(text)) for text in texts) >= 3 else NAME
