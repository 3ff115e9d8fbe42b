"""The look-ups of a job: which source paths are asked for under which predicates, and in what spelling."""

import re
from collections import Counter
from dataclasses import replace
from statistics import median

from fedlink.candidates.first_hits import FirstHits
from fedlink.candidates.job import Job
from fedlink.candidates.look_ups import LookUp, key_texts
from fedlink.candidates.probing import Found, Paths, common_forms
from fedlink.candidates.registries import registry_look_ups
from fedlink.candidates.survey import Survey
from fedlink.core.terms import Iri, Path, datatype_of, language_of, text_of
from fedlink.graph.reading import Reading
from fedlink.graph.roles import kind_at, name_parts, naming_rank, own_name
from fedlink.kinds.code import CODE
from fedlink.kinds.habits import Habits
from fedlink.kinds.kind import Kind
from fedlink.kinds.name import NAME
from fedlink.kinds.name_in_text import NAME_IN_TEXT
from fedlink.kinds.parsers.names import phrases, tidy
from fedlink.kinds.parsers.persons import names_of_persons
from fedlink.kinds.personal_name import PERSONAL_NAME
from fedlink.kinds.surname import SURNAME

_MOST_RARE_FORMS = 20
_WORDS_AROUND_A_NAME = 4
# A name is the main key unless another key finds this many times more.
_FAR_MORE = 4
_BIRTH = re.compile(r"(?i).*(birth|born|^P569$).*")


def plan_look_ups(
    job: Job, found: Found, reading: Reading, labels: list[Iri], ours: Survey, theirs: Survey, hits: FirstHits
) -> list[LookUp]:
    """A few probes can miss much, so names are also asked for wherever, and however, the sample has them."""
    names: list[Paths] = [reading.name, *zip(reading.aliases)] if reading.name else []
    kind = _kind_of_names(job, names[0], labels[0], ours, theirs, hits) if names and labels else NAME
    if names and not labels and (parts := name_parts(theirs.texts)):
        labels, kind = [parts[-1]], SURNAME
    by_name = [(paths, label) for paths in names for label in labels]
    # A country that is found as something's `country` is not that thing.
    found = {
        pair: probed for pair, probed in found.items() if pair[0] not in names or _may_name(theirs, pair[1])
    }
    by_code = [
        ((a,), b)
        for a, one in ours.identifiers.items()
        for b, other in theirs.identifiers.items()
        if one == other
    ]
    others = [
        pair
        for pair in found
        if pair not in by_name and not (by_name and pair[1] in labels and pair[0][0] not in ours.codes)
    ]
    # A year is found for nearly every row, whether or not the row has a partner.
    rivals = [pair for pair in others if pair[0] not in names and not ours.kinds[pair[0][0]].is_quantity]
    own, theirs_found = (
        max((found[pair].values for pair in pairs if pair in found), default=0) for pairs in (by_name, rivals)
    )
    # A name may also be found where the target keeps something else, such as an airport's under its town.
    by_name += [pair for pair in others if by_name and pair[0] == names[0]]
    others.sort(key=lambda pair: ours.kinds[pair[0][0]].is_quantity)
    in_order = [*by_name, *others] if _FAR_MORE * own >= theirs_found else [*others, *by_name]
    look_ups = []
    for paths, predicate in dict.fromkeys([*in_order, *by_code]):
        one = _as_the_target_writes(job, paths, predicate, found, theirs, hits)
        if (paths, predicate) in by_name:
            is_recased = any(path in paths for path, _ in reading.cases)
            one = replace(
                one, kind=kind, habits=replace(hits.habits(predicate, one.habits), case_is_lost=is_recased)
            )
        elif len(paths) == 1 and paths[0] in ours.codes:
            one = replace(one, kind=CODE)
        look_ups.append(one)
    asked = {(one.paths, one.predicate) for one in look_ups}
    named = registry_look_ups(ours, job.target.settings.identifier_properties)
    return look_ups + [one for one in named if (one.paths, one.predicate) not in asked]


def _may_name(theirs: Survey, predicate: Iri) -> bool:
    kind = theirs.kinds.get(predicate)
    return not kind or kind.can_be_key or naming_rank(predicate) is not None


def _as_the_target_writes(
    job: Job, paths: Paths, predicate: Iri, found: Found, theirs: Survey, hits: FirstHits
) -> LookUp:
    values = [value for d in theirs.descriptions.values() for value in d.get(predicate, ())]
    used = Counter((language_of(v), datatype_of(v)) for v in values or hits.values(predicate))
    forms = found[paths, predicate].forms if (paths, predicate) in found else common_forms(used)
    rare = sorted(used.keys() - forms, key=lambda form: (-used[form], form))[:_MOST_RARE_FORMS]
    rare += [
        (language, "") for language in job.target.settings.languages if (language, "") not in (*forms, *rare)
    ]
    habits = Habits.of([text_of(v) for v in values], theirs.decomposed)
    return LookUp(paths, predicate, forms or (("", ""),), tuple(rare), habits=habits)


def _kind_of_names(
    job: Job, paths: tuple[Path, ...], label: Iri, ours: Survey, theirs: Survey, hits: FirstHits
) -> Kind:
    texts = [text for d in ours.descriptions.values() for text in key_texts(d, paths)[:1]]
    labels = theirs.texts.get(label) or [""]
    if paths[0] in ours.stated_names and paths[0] in job.source.settings.kinds:
        return kind_at(paths[0], texts, job.source.settings.kinds).across_datasets
    if not texts:
        return NAME
    # The second part of a split name is a surname, unless it is in lower case, as a species' epithet is.
    is_split = len(paths) > 1 and not (ours.texts[paths[-1]][0].islower() and not texts[0].islower())
    about_persons = is_split or any(_BIRTH.fullmatch(own_name(path)) for path in ours.texts)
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
