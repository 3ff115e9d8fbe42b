"""Learns, from small samples of both sides, what to look entities up by, and how the target writes it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from fedlink.candidates.background import measure_background
from fedlink.candidates.cells import confirmed_splits, proposed_splits, source_reading
from fedlink.candidates.choosing import plan_look_ups
from fedlink.candidates.degrees import find_degrees
from fedlink.candidates.first_hits import FirstHits
from fedlink.candidates.job import Job
from fedlink.candidates.look_ups import LookUp
from fedlink.candidates.mentioning import mentioning_columns
from fedlink.candidates.naming import Naming, choose_names
from fedlink.candidates.probing import Found, Paths, Prober, learn_languages
from fedlink.candidates.survey import Survey, survey, survey_as_read
from fedlink.core.results import Mentioning
from fedlink.core.terms import (
    Iri,
    Path,
    Term,
    is_literal,
    text_of,
)
from fedlink.core.threads import together
from fedlink.graph.reading import AS_WRITTEN, Reading, Split
from fedlink.graph.roles import name_parts, naming_rank, position_paths
from fedlink.graph.splitting import splits_without_names
from fedlink.kinds.habits import Habits
from fedlink.kinds.parsers.identifiers import layouts_of, split_address
from fedlink.model.background import Background

_MOST_KEYS = 6


@dataclass(frozen=True)
class Plan:
    """The first of `look_ups` is of the main key.

    `known_label` is a label that the target has, and its property, with which to try its text search.
    `position` has the properties of the target's positions, if the source has positions too.
    `own_addresses` are the layouts of the target's IRIs, if those are identifiers such as `code_keys` hold.
    `languages` are those in which the target is to be read. `reading` says how the source's cells are read,
    and `target_reading` how the target's are. `tried` are the paths that were looked up as names in vain,
    if none found anything. `mentioning` are the columns that the user may rather have meant to link.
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
    reading: Reading = AS_WRITTEN
    target_reading: Reading = AS_WRITTEN
    tried: tuple[Paths, ...] = ()
    mentioning: tuple[Mentioning, ...] = ()

    @property
    def name_look_ups(self) -> list[LookUp]:
        """Those of the main key and of the source's other names."""
        return [one for one in self.look_ups if one.paths == self.look_ups[0].paths or one.kind.is_name]

    @property
    def main_look_ups(self) -> list[LookUp]:
        return [one for one in self.look_ups if one.paths == self.look_ups[0].paths]


def make_plan(job: Job) -> Plan:
    ours, theirs, written, splits = _surveys(job)
    ours, name_pairs = _with_stated_pairs(job, ours, theirs)

    prober, probed = Prober(job, ours, theirs), ours
    prober.ask_keys()
    has_names = bool(theirs.labels or job.target.settings.label_properties or prober.has_found_labels)
    naming = choose_names(job, ours, prober, has_names, [a for a, _ in name_pairs if a in ours.words])
    if naming.notice:
        job.source.notices.append(naming.notice)
    found = prober.best([naming.name, *zip(naming.aliases)])

    theirs, sampled_keys = _target_of_the_job(job, theirs, found)
    labels = _labels(job, theirs, found) or _likeliest_label(theirs, found, naming)
    first_hits = _first_hits(job, naming, found, labels, theirs)
    our_degrees, their_degrees = find_degrees(job.target, ours, theirs, prober.rows_found(naming.name))
    label_case = (
        first_hits.habits(labels[0], Habits.of(theirs.texts.get(labels[0], []))).case if labels else None
    )
    reading = replace(source_reading(ours, splits, naming, label_case), degrees=our_degrees)
    ours = replace(survey_as_read(job.source, written, reading), keys=ours.keys)

    look_ups = plan_look_ups(job, found, reading, labels, ours, theirs, first_hits)
    hit = [predicate for _, predicate in found]
    keys = dict.fromkeys([*(b for _, b in name_pairs), *_name_predicates(look_ups), *sampled_keys, *hit])
    target_keys = [key for key in keys if " " not in key]
    return Plan(
        source_keys=_source_keys(ours, reading, look_ups),
        target_keys=tuple(target_keys[:_MOST_KEYS]),
        look_ups=tuple(look_ups),
        background=measure_background(job, look_ups, theirs.profile, ours.descriptions, theirs.descriptions),
        target_properties=frozenset(theirs.profile.properties),
        known_label=_known_label(theirs, target_keys),
        position=their_degrees.axes if their_degrees else position_paths(theirs.texts),
        code_keys=tuple(ours.codes),
        own_addresses=layouts_of([iri for iri in theirs.descriptions if split_address(iri)[0]]),
        languages=job.target.settings.languages,
        reading=reading,
        target_reading=Reading(_target_splits(job, theirs), degrees=their_degrees),
        tried=() if found else tuple(prober.tried),
        # Last, since its trials must not change the rest.
        mentioning=mentioning_columns(job, probed, prober, naming),
    )


def _surveys(job: Job) -> tuple[Survey, Survey, Survey, tuple[Split, ...]]:
    """The source as its cells are split, the target, the source as it is written, and the splits."""
    target, settings = job.target, job.target.settings
    source_survey = cache(lambda: survey(job.source, job.sample))
    stated = [*job.source.settings.kinds, *(a for a, _ in job.settings.property_pairs)]
    proposed = cache(lambda: proposed_splits(source_survey(), stated))
    if settings.learn_languages and settings.languages and settings.label_properties:
        safe = tuple(split for split in proposed() if split.kind and not split.kind.tells_things_apart)
        learn_languages(job, survey_as_read(job.source, source_survey(), Reading(safe)))
    written, theirs = together(
        source_survey, lambda: survey(target, target.sample(cls=job.settings.target_class))
    )
    splits = confirmed_splits(job, written, theirs, proposed())
    return survey_as_read(job.source, written, Reading(splits)), theirs, written, splits


def _with_stated_pairs(job: Job, ours: Survey, theirs: Survey) -> tuple[Survey, list[tuple[Path, Path]]]:
    """The source with the user's pairs among its keys, and those pairs that are of names."""
    stated = [
        (a, b) for a, b in job.settings.property_pairs if " " not in b and a in (*ours.words, *ours.codes)
    ]
    # To compare a town is not to make it the main key.
    of_names = [(a, b) for a, b in stated if _is_name(a, ours) or (a in ours.words and _is_name(b, theirs))]
    keys = [*(a for a, _ in of_names), *ours.keys, *(a for a, _ in stated)]
    return replace(ours, keys=list(dict.fromkeys(keys))), of_names


def _is_name(path: Path, side: Survey) -> bool:
    return path in side.stated_names or naming_rank(path) is not None


def _target_of_the_job(job: Job, theirs: Survey, found: Found) -> tuple[Survey, list[Iri]]:
    """The survey of the target that fits the job's hits, and its keys."""
    if job.settings.target_class or not found:
        return theirs, theirs.keys
    best = next(iter(found))[1]
    stats = theirs.profile.properties.get(best)
    if not stats or stats.coverage < 0.5:
        theirs = survey(job.target, job.target.sample(predicate=best))
    # A sample of a whole dataset may be of any class: only what was hit is known to matter.
    keys = [key for key in theirs.keys if naming_rank(key) is not None or len(found) > 1]
    return theirs, keys if naming_rank(best) == 2 else [best, *keys]


def _labels(job: Job, theirs: Survey, found: Found) -> list[Iri]:
    """The target's main name and its aliases."""
    labels = theirs.labels[:1] + [key for key in theirs.labels[1:] if naming_rank(key) != 1]
    return labels + [
        key
        for key in job.target.settings.label_properties
        if key not in labels and (key in theirs.texts or any(key == predicate for _, predicate in found))
    ]


def _likeliest_label(theirs: Survey, found: Found, naming: Naming) -> list[Iri]:
    """The target's most telling text, where no key is called a name and no name was found."""
    if not naming.name or name_parts(theirs.texts) or any(paths == naming.name for paths, _ in found):
        return []
    called = [path for path in sorted(theirs.words) if naming_rank(path) == 0]
    taken = {predicate for _, predicate in found}
    return [
        *called,
        *(key for key in theirs.keys if key in theirs.words and " " not in key and key not in taken),
    ][:1]


def _first_hits(job: Job, naming: Naming, found: Found, labels: list[Iri], theirs: Survey) -> FirstHits:
    by_name = (found[naming.name, label] for label in labels if (naming.name, label) in found)
    return FirstHits.read(job.target, {e for probed in by_name for e in probed.holders}, labels, theirs)


def _name_predicates(look_ups: Sequence[LookUp]) -> list[Iri]:
    """Those under which names are looked up, if a name is the main key."""
    return [one.predicate for one in look_ups if one.kind.is_name and one.kind is look_ups[0].kind]


def _source_keys(ours: Survey, reading: Reading, look_ups: Sequence[LookUp]) -> tuple[Path, ...]:
    """The name comes first if it is one path and the main key."""
    name_leads = len(reading.name) == 1 and any(one.paths == reading.name for one in look_ups[:1])
    keys = [*(reading.name if name_leads else ()), *ours.keys, *reading.aliases]
    return tuple(key for key in dict.fromkeys(keys) if key in ours.texts)


def _target_splits(job: Job, theirs: Survey) -> tuple[Split, ...]:
    """The target's names must stay as they are looked up, so only cells that hold no name are split."""
    stated = [*job.target.settings.kinds, *(b for _, b in job.settings.property_pairs)]
    return splits_without_names(theirs.texts, stated)


def _known_label(theirs: Survey, keys: Sequence[Iri]) -> tuple[Term, Iri] | None:
    labels = ((v, key) for key in keys for d in theirs.descriptions.values() for v in d.get(key, ()))
    return next(
        ((v, key) for v, key in labels if is_literal(v) and sum(map(str.isalpha, text_of(v))) > 4), None
    )
