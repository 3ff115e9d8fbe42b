"""Learns, from small samples of both sides, what to look entities up by, and how the target writes it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from statistics import median

from fedlink.candidates.background import measure_background
from fedlink.candidates.cells import confirmed_splits, proposed_splits
from fedlink.candidates.choosing import plan_look_ups
from fedlink.candidates.degrees import paths_to_read, settle_degrees
from fedlink.candidates.first_hits import FirstHits
from fedlink.candidates.job import Job
from fedlink.candidates.look_ups import LookUp
from fedlink.candidates.naming import Naming, choose_names
from fedlink.candidates.probing import Found, Paths, Prober, learn_languages
from fedlink.candidates.survey import Survey, survey, survey_as_read
from fedlink.core.sampling import shuffled
from fedlink.core.terms import (
    Description,
    Iri,
    Path,
    Term,
    is_literal,
    text_of,
)
from fedlink.core.threads import together
from fedlink.graph.reading import AS_WRITTEN, Degrees, Reading, Split
from fedlink.graph.roles import naming_rank, position_paths
from fedlink.graph.splitting import splits_without_names
from fedlink.kinds.country_name import COUNTRY_NAME
from fedlink.kinds.habits import Habits
from fedlink.kinds.kind import mostly
from fedlink.kinds.parsers.identifiers import layouts_of, split_address
from fedlink.model.background import Background

_MOST_KEYS = 6
_NEARLY_ALL = 0.9
_LONGEST_ACRONYM = 5
_HITS_OF_A_ROW = 5


@dataclass(frozen=True)
class Plan:
    """The first of `look_ups` is of the main key.

    `known_label` is a label that the target has, and its property, with which to try its text search.
    `position` has the properties of the target's positions, if the source has positions too.
    `own_addresses` are the layouts of the target's IRIs, if those are identifiers such as `code_keys` hold.
    `languages` are those in which the target is to be read. `reading` says how the source's cells are read,
    and `target_reading` how the target's are. `tried` are the paths that were looked up as names in vain,
    if none found anything.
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

    @property
    def name_look_ups(self) -> list[LookUp]:
        """Those of the main key and of the source's other names."""
        return [one for one in self.look_ups if one.paths == self.look_ups[0].paths or one.kind.is_name]

    @property
    def main_look_ups(self) -> list[LookUp]:
        return [one for one in self.look_ups if one.paths == self.look_ups[0].paths]


def make_plan(job: Job) -> Plan:
    target = job.target
    ours, theirs, written, splits = _surveys(job)
    stated = [
        (a, b) for a, b in job.settings.property_pairs if " " not in b and a in (*ours.words, *ours.codes)
    ]
    # To compare a town is not to make it the main key.
    leading = [(a, b) for a, b in stated if _is_name(a, ours) or (a in ours.words and _is_name(b, theirs))]
    ours = replace(
        ours, keys=list(dict.fromkeys([*(a for a, _ in leading), *ours.keys, *(a for a, _ in stated)]))
    )
    prober = Prober(job, ours, theirs)
    prober.ask_keys()
    has_names = bool(theirs.labels or target.settings.label_properties or prober.has_found_labels)
    naming = choose_names(job, ours, prober, has_names)
    if naming.notice:
        job.source.notices.append(naming.notice)
    found = prober.best([naming.name, *zip(naming.aliases)])
    theirs, target_keys = _target_of_the_job(job, theirs, found)
    labels = _labels(job, theirs, found)
    first_hits, degrees = _first_hits(job, prober, naming, found, labels, ours, theirs)

    reading = _source_reading(ours, theirs, splits, naming, labels, first_hits)
    reading = replace(reading, degrees=degrees[0])
    source_keys = [*naming.name[:1] * (len(naming.name) == 1), *ours.keys, *naming.aliases]
    ours = replace(survey_as_read(job.source, written, reading), keys=ours.keys)
    aliases = [path for path in ours.texts if naming_rank(path) == 2 and path not in written.texts]
    reading = replace(reading, aliases=tuple(dict.fromkeys([*reading.aliases, *aliases])))
    look_ups = plan_look_ups(job, found, reading, labels, ours, theirs, first_hits)

    main = look_ups[0] if look_ups else None
    named = [one.predicate for one in look_ups if main and main.kind.is_name and one.kind is main.kind]
    hit = [predicate for _, predicate in found]
    keys = [
        key for key in dict.fromkeys([*(b for _, b in leading), *named, *target_keys, *hit]) if " " not in key
    ]
    is_by_name = bool(main and main.paths == naming.name)
    source_keys = [
        key for key in dict.fromkeys([*source_keys[not is_by_name :], *aliases]) if key in ours.texts
    ]
    addresses = [iri for iri in theirs.descriptions if split_address(iri)[0]]
    return Plan(
        tuple(source_keys),
        tuple(keys[:_MOST_KEYS]),
        tuple(look_ups),
        measure_background(job, look_ups, theirs.profile, ours.descriptions, theirs.descriptions),
        frozenset(theirs.profile.properties),
        _known_label(theirs, keys),
        degrees[1].paths * (len(degrees[1].paths) == 2) if degrees[1] else position_paths(theirs.texts),
        tuple(ours.codes),
        layouts_of(addresses),
        target.settings.languages,
        reading,
        Reading(_target_splits(job, theirs), degrees=degrees[1]),
        () if found else tuple(prober.tried),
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


def _first_hits(
    job: Job, prober: Prober, naming: Naming, found: Found, labels: list[Iri], ours: Survey, theirs: Survey
) -> tuple[FirstHits, tuple[Degrees | None, Degrees | None]]:
    """What the probed names found, and the position of each side that this shows."""
    holders = {
        e for label in labels if (naming.name, label) in found for e in found[naming.name, label].holders
    }
    first_hits = FirstHits.read(job.target, holders, labels, theirs)
    placed: dict[Iri, list[Description]] = {}
    if paths := paths_to_read(ours, theirs):
        rows = {row: shuffled(hits, _HITS_OF_A_ROW) for row, hits in prober.rows_found(naming.name).items()}
        with job.target.guessing():
            read = job.target.describe(set().union(*rows.values()), incoming=False, only=paths)
            placed = {row: [read[hit] for hit in hits if hit in read] for row, hits in rows.items()}
    return first_hits, settle_degrees(ours, theirs, placed)


def _source_reading(
    ours: Survey,
    theirs: Survey,
    splits: tuple[Split, ...],
    naming: Naming,
    labels: list[Iri],
    hits: FirstHits,
) -> Reading:
    case = hits.habits(labels[0], Habits.of(theirs.texts.get(labels[0], []))).case if labels else "upper"
    paths = [*naming.name, *naming.aliases]
    cases = [(path, wanted) for path in paths if (wanted := _case_to_write(ours.texts.get(path, []), case))]
    if len(naming.name) == 1 and any(
        map(ours.kinds[naming.name[0]].standard_names, ours.texts[naming.name[0]])
    ):
        splits = (*splits, Split(naming.name[0], COUNTRY_NAME))
    unnamed = [each for each in ours.descriptions.values() if each.keys().isdisjoint(naming.name)]
    stand_ins = tuple(path for path in naming.aliases if any(path in each for each in unnamed))
    return Reading(splits, tuple(cases), None, naming.name, naming.aliases, naming.overruled, stand_ins)


def _case_to_write(names: Sequence[str], of_target: str) -> str:
    """For names that are all in capitals or all in lower case, where the target's are not. Else nothing."""
    if not names or of_target == "upper":
        return ""
    if mostly(str.isupper, names, _NEARLY_ALL) and median(map(len, names)) > _LONGEST_ACRONYM:
        return of_target or "title"
    return "title" if of_target == "title" and mostly(str.islower, names, _NEARLY_ALL) else ""


def _target_splits(job: Job, theirs: Survey) -> tuple[Split, ...]:
    """The target's names must stay as they are looked up, so only cells that hold no name are split."""
    stated = [*job.target.settings.kinds, *(b for _, b in job.settings.property_pairs)]
    return splits_without_names(theirs.texts, stated)


def _known_label(theirs: Survey, keys: Sequence[Iri]) -> tuple[Term, Iri] | None:
    labels = ((v, key) for key in keys for d in theirs.descriptions.values() for v in d.get(key, ()))
    return next(
        ((v, key) for v, key in labels if is_literal(v) and sum(map(str.isalpha, text_of(v))) > 4), None
    )
