"""Which of a source's columns is the name. Headers are hints, and the target's hits decide."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations
from statistics import median

from fedlink.candidates.job import Job
from fedlink.candidates.look_ups import key_texts
from fedlink.candidates.probing import Paths, Prober
from fedlink.candidates.survey import Survey
from fedlink.core.terms import Path, short_path
from fedlink.graph.roles import name_parts, naming_rank

_MOST_COLUMNS = 8
_MOST_NAME_PARTS = 4
# A column that is called the name is taken without a trial of the others if it finds this share of the rows.
ENOUGH_FOUND = 0.25
# Another column overrules it with this many times its hits, and at least so many.
_CLEARLY_MORE = 4
_LEAST_HITS = 3
# Two columns together seldom hit by chance, so they need only this share of the hits of either alone.
_SHARE_FOR_A_PAIR = 0.3
# Towns and countries recur down a table; names hardly do.
_LEAST_DISTINCT = 0.5
_NEARLY_AS_DISTINCT = 0.9
# The share of the rows found by both in which a second name must find the same entity as the first.
_SAME_ENTITY = 0.7
_NEARLY_AS_MANY = 0.8


@dataclass(frozen=True)
class Naming:
    """`name` is empty if nothing shows a name. `overruled` are called names, but are not the name."""

    name: Paths = ()
    aliases: tuple[Path, ...] = ()
    overruled: tuple[Path, ...] = ()
    notice: str = ""


def choose_names(
    job: Job, ours: Survey, prober: Prober, target_has_names: bool, compared: Sequence[Path]
) -> Naming:
    """The `prober` has asked for the keys already. Further trials are made only where there is doubt.

    `compared` are the paths that the user has paired with a name.
    """
    called = [*ours.stated_names, *_called_names(job, ours), *compared]
    is_stated = bool(called) and called[0] in (*ours.stated_names, *compared)
    hinted: Paths = tuple(called[:1]) or name_parts(ours.texts)
    if not target_has_names:
        return Naming(tuple(called[:1]), tuple(path for path in called[1:] if naming_rank(path) == 2))
    name, notice = (hinted, "") if is_stated else _main_name(job, ours, prober, hinted)
    overruled = tuple(path for path in called[:1] if (path,) != name)
    aliases = [path for path in called if naming_rank(path) == 2]
    aliases += [path for path in possible_names(job, ours) if _is_second_name(ours, prober, name, path)]
    return Naming(name, tuple(dict.fromkeys(p for p in aliases if p not in name)), overruled, notice)


def _called_names(job: Job, ours: Survey) -> list[Path]:
    return [key for key in ours.keys if naming_rank(key) is not None and key not in job.source.settings.kinds]


def possible_names(job: Job, ours: Survey) -> list[Path]:
    """Those that may hold names, the keys first."""
    stated = job.source.settings.kinds
    possible = [
        path
        for path, kind in ours.kinds.items()
        if kind.broader.is_words and " " not in path and (path not in stated or kind.is_name)
    ]
    by_merit = sorted(possible, key=lambda path: (path not in ours.keys, -len(set(ours.texts[path]))))
    return by_merit[:_MOST_COLUMNS]


def _main_name(job: Job, ours: Survey, prober: Prober, hinted: Paths) -> tuple[Paths, str]:
    columns = possible_names(job, ours)
    prober.ask_as_names([hinted] * bool(hinted))
    best, notice = hinted, ""
    if len(prober.names_found(hinted)) < ENOUGH_FOUND * len(prober.rows):
        prober.ask_as_names(singles := [(path,) for path in _varied(ours, columns)])
        best, notice = _best_single(job, ours, prober, hinted, singles)
    is_found = len(prober.names_found(best)) >= ENOUGH_FOUND * len(prober.rows)
    # A surname alone may be found too, as a family name or a town.
    pairs = [pair for pair in _pairs(ours, columns) if len(best) < 2 and (best == pair[-1:] or not is_found)]
    if hinted and not job.settings.target_class:
        # A town and its county may be found together, where the people in the name's column are not.
        pairs = [pair for pair in pairs if hinted[0] in pair]
    # After a name that is found alone, a comma would begin a qualifier, as in "Perth, Tayside".
    prober.ask_as_names(pairs, may_invert=not is_found)
    pair = max(pairs, key=lambda pair: _found_only_together(prober, pair), default=())
    alone, together = len(prober.names_found(best)), _found_only_together(prober, pair)
    if together >= max(1 + bool(alone), _SHARE_FOR_A_PAIR * alone):
        return _surname_last(ours, prober, pair), ""
    return best, notice


def _best_single(
    job: Job, ours: Survey, prober: Prober, hinted: Paths, singles: Sequence[Paths]
) -> tuple[Paths, str]:
    def merit(paths: Paths) -> float:
        """A name that finds one entity says more than one that finds many."""
        found = prober.names_found(paths).values()
        return _distinct_share(ours, paths[0]) * sum(len(holders) ** -0.5 for holders in found)

    rival = max(singles, key=merit, default=())
    own, theirs = len(prober.names_found(hinted)), len(prober.names_found(rival))
    if not hinted:
        # With no hit, a scan or a search may still find the first key in another spelling.
        first = tuple(key for key in ours.keys[:1] if key in ours.words)
        return (rival if theirs or not ours.keys else first), ""
    if rival == hinted or theirs < max(_LEAST_HITS, _CLEARLY_MORE * own):
        return hinted, ""
    # Without a class, the towns of people whom the target lacks would be found as well as any name.
    if job.settings.target_class or hinted[:1] not in singles:
        return rival, ""
    called, column = " + ".join(map(short_path, hinted)), short_path(rival[0])
    return hinted, (
        f"Of {len(prober.rows)} rows tried, the target has {own} by {called} and "
        f'{theirs} by {column}. If {column} holds the rows\' own names, use --column "{column}=name".'
    )


def _distinct_share(ours: Survey, path: Path) -> float:
    return len(set(ours.texts[path])) / len(ours.texts[path])


def _varied(ours: Survey, columns: Sequence[Path]) -> list[Path]:
    """Those with nearly as many different values as any."""
    counts = {path: len(set(ours.texts[path])) for path in columns}
    most = max(counts.values(), default=0)
    return [
        path
        for path in columns
        if counts[path] >= most * (_LEAST_DISTINCT if path in ours.words else _NEARLY_AS_DISTINCT)
    ]


def _pairs(ours: Survey, columns: Sequence[Path]) -> Iterator[Paths]:
    """Columns of a word or two each may be the parts of a name, in either order."""
    short = [
        path
        for path in columns
        if path in ours.words
        and naming_rank(path) != 2
        and median(len(text.split()) for text in ours.texts[path]) <= 2
        and _distinct_share(ours, path) > 0.1
    ]
    for first, last in permutations(short[:_MOST_NAME_PARTS], 2):
        if median(len(text.split()) for text in ours.texts[last]) == 1:
            yield first, last


def _surname_last(ours: Survey, prober: Prober, pair: Paths) -> Paths:
    """Where both orders are found, as with a surname in capitals, the surname is the more varied column."""
    is_as_good = _found_only_together(prober, pair[::-1]) >= _NEARLY_AS_MANY * _found_only_together(
        prober, pair
    )
    return tuple(sorted(pair, key=lambda path: _distinct_share(ours, path))) if is_as_good else pair


def _found_only_together(prober: Prober, pair: Paths) -> int:
    """The rows in which the two columns find something that neither finds alone."""
    singles = [prober.rows_found((path,)) for path in pair]
    return sum(
        all(path in prober.rows[row] for path in pair)
        and bool(found.difference(*(s.get(row, ()) for s in singles)))
        for row, found in prober.names_found(pair).items()
    )


def _is_second_name(ours: Survey, prober: Prober, name: Paths, path: Path) -> bool:
    """Whether a column finds the same entities as the name does, or is filled only where that is empty."""
    if not name or path in name:
        return False
    filled = [each for each in ours.descriptions.values() if path in each]
    if not any(key_texts(each, name) for each in filled):
        prober.ask_as_names([(path,)])
        return bool(prober.rows_found((path,)))
    # A group finds the same entity as its only member does, but recurs where it has more.
    if _distinct_share(ours, path) < _NEARLY_AS_DISTINCT * _distinct_share(ours, name[-1]):
        return False
    first, second = prober.names_found(name), prober.names_found((path,))
    both = first.keys() & second.keys()
    return sum(bool(first[row] & second[row]) for row in both) >= max(2, _SAME_ENTITY * len(both))
