"""Finds the parts of a source's cells. The values propose a split, and the target's hits confirm it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise
from statistics import median

from fedlink.candidates.job import Job
from fedlink.candidates.look_ups import key_texts
from fedlink.candidates.naming import Naming
from fedlink.candidates.probing import Prober
from fedlink.candidates.survey import Survey
from fedlink.core.terms import Iri, Path
from fedlink.graph.reading import Reading, Split
from fedlink.graph.roles import naming_rank, part_path
from fedlink.graph.splitting import splits_of
from fedlink.kinds.cell_part import ALIAS
from fedlink.kinds.country_name import COUNTRY_NAME
from fedlink.kinds.habits import Habits
from fedlink.kinds.kind import mostly
from fedlink.kinds.parsers.legal_forms import is_legal_form, split_legal_form
from fedlink.kinds.parsers.letter_case import SMALL_WORDS, title_case
from fedlink.kinds.parsers.names import full_names

# A part that tells things apart is taken off only if this many times more names are then found.
_CLEARLY_MORE = 4
_LEAST_HITS = 3
# Any other part stays on if the target has at least this share of the names with it.
_AS_OFTEN = 0.5
_LEAST_SHARE_OF_AN_OPENER = 0.1
_LEAST_WITH_AN_ENDING = 0.3
_NEARLY_ALL = 0.9
_LONGEST_ACRONYM = 5


def proposed_splits(side: Survey, stated: Sequence[Path] = ()) -> list[Split]:
    """The parts that most cells of a column have. A `stated` column is left whole, unless it is a name."""
    splits: list[Split] = []
    for path, texts in side.texts.items():
        is_name = path in side.stated_names or naming_rank(path) is not None
        if " " not in path and (is_name or path not in stated):
            splits += splits_of(path, texts)
    return splits


def confirmed_splits(job: Job, ours: Survey, theirs: Survey, proposed: Sequence[Split]) -> tuple[Split, ...]:
    """Those of the proposed splits, and of the names' stock endings, that suit the target."""
    labels = [text for key in theirs.labels for text in theirs.texts.get(key, ())]
    prober, habits = Prober(job, ours, theirs), Habits.of(labels)
    kept: list[Split] = []
    for split in chain(proposed, _stock_endings(job, ours, labels)):
        is_cautious = not split.kind or split.kind.tells_things_apart
        bare = whole = 0
        if split.path in ours.keys and split.path in ours.words:
            bare, whole = _hits(prober, habits, Reading(tuple(kept)), split)
        if (
            bare >= max(_LEAST_HITS, _CLEARLY_MORE * whole)
            if is_cautious
            else whole < max(1, _AS_OFTEN * bare)
        ):
            kept.append(split)
    return tuple(kept)


def _hits(prober: Prober, habits: Habits, before: Reading, split: Split) -> tuple[int, int]:
    """How many probed names the target has without the part, and how many with it."""
    after = replace(before, splits=(*before.splits, split))
    asked: dict[tuple[bool, Iri], list[str]] = {}
    for entity, description in prober.rows.items():
        bare, whole = (key_texts(each.of(description), [split.path])[:1] for each in (after, before))
        if bare and bare != whole:
            asked[True, entity], asked[False, entity] = (_as_a_whole(text, habits) for text in bare + whole)
    found = Counter(is_bare for is_bare, _ in prober.held_as_names(asked))
    return found[True], found[False]


def _as_a_whole(name: str, habits: Habits) -> list[str]:
    """Spellings that leave out no part."""
    with_its_form = habits.with_legal_forms(name) if split_legal_form(name)[1] else []
    return [name, habits.write(name), title_case(name), *full_names(name)[:1], *with_its_form]


def _stock_endings(job: Job, ours: Survey, labels: Sequence[str]) -> Iterator[Split]:
    """Words such as "Common Stock", which many of the source's names end in and the target's never have.

    What is left must be known to be the same sort of thing: by the target's class, or by its legal form.
    Otherwise "Milwaukee Airport" would be looked up, and found, as the town.
    """
    theirs = {word.lower() for label in labels for word in label.split()}
    for path in (key for key in ours.keys[:1] if key in ours.words and labels):
        names = ours.texts[path]
        openers = [word for word in _openers(names) if word.lower() not in theirs]
        split = Split(path, None, tuple(openers))
        rests = [cut.rest for name in names if (cut := split.cut(name))]
        are_companies = 2 * sum(bool(split_legal_form(rest)[1]) for rest in rests) > len(rests)
        if len(rests) >= _LEAST_WITH_AN_ENDING * len(names) and (job.settings.target_class or are_companies):
            yield split


def _openers(names: Sequence[str]) -> list[str]:
    """Words that may open a stock ending: those in many names, and those that recur after a legal form."""
    pairs = [pair for name in names for pair in pairwise(name.split())]
    anywhere = Counter(word for _, word in pairs)
    after_a_form = Counter(word for before, word in pairs if is_legal_form(before))
    least = max(_LEAST_HITS, _LEAST_SHARE_OF_AN_OPENER * len(names))
    recurring = (word for word, count in anywhere.items() if count >= least or after_a_form[word] > 1)
    return sorted(
        w for w in recurring if w.isalpha() and w.lower() not in SMALL_WORDS and not is_legal_form(w)
    )


def source_reading(
    ours: Survey, splits: tuple[Split, ...], naming: Naming, label_case: str | None
) -> Reading:
    """`label_case` is the letter case of the target's names, if it has any."""
    name = naming.name
    # Parts of cells that are other names, such as an original title.
    aliases = [*naming.aliases, *(path for path in ours.texts if path.endswith(part_path("", ALIAS)))]
    if len(name) == 1 and any(map(ours.kinds[name[0]].standard_names, ours.texts[name[0]])):
        splits = (*splits, Split(name[0], COUNTRY_NAME))
        aliases.append(part_path(name[0], ALIAS))
    columns = [path for path in (*name, *naming.aliases) if path in ours.texts and label_case is not None]
    cases = [(path, case) for path in columns if (case := _case_to_write(ours.texts[path], label_case))]
    unnamed = [each for each in ours.descriptions.values() if each.keys().isdisjoint(name)]
    return Reading(
        splits,
        tuple(cases),
        name=name,
        aliases=tuple(dict.fromkeys(aliases)),
        not_names=naming.overruled,
        stand_ins=tuple(path for path in naming.aliases if any(path in each for each in unnamed)),
    )


def _case_to_write(names: Sequence[str], label_case: str | None) -> str:
    """For names that are all in capitals or all in lower case, where the target's are not. Else nothing."""
    if label_case == "upper":
        return ""
    if mostly(str.isupper, names, _NEARLY_ALL) and median(map(len, names)) > _LONGEST_ACRONYM:
        return label_case or "title"
    return "title" if label_case == "title" and mostly(str.islower, names, _NEARLY_ALL) else ""
