"""What a user has typed, changed or deleted among the links of a table that fedlink wrote.

Nothing but the table tells what was written there. So its links are set against those that are found again:
a link is the user's if its label or its confidence still belongs to another, or if it has no confidence.
"""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from urllib.parse import urlsplit

from fedlink.config import Config
from fedlink.core.errors import SettingsError
from fedlink.core.results import Findings, Link
from fedlink.core.reviewing import Decision
from fedlink.core.sampling import hashed_sample
from fedlink.core.terms import Iri, is_literal, text_of
from fedlink.core.text import tokens
from fedlink.files.faults import quoted
from fedlink.outputs.link_columns import as_written
from fedlink.review.fetched_values import bare_id
from fedlink.review.fitting import dataset_name
from fedlink.review.locating import Locator, Place
from fedlink.review.refinding import End
from fedlink.sheets.written_links import Written, WrittenLinks

# In log-odds. A confidence moves a little when the file is renamed or other rows are edited.
_SAME_CONFIDENCE = 1.0
_CHECKED_LINKS = 20
_LISTED = 5


@dataclass
class Corrections:
    """`confirmed` are the links that are marked as sure, and `untouched` the lines to leave as they stand."""

    decisions: list[Decision] = field(default_factory=list)
    confirmed: set[tuple[Iri, Iri]] = field(default_factory=set)
    untouched: set[int] = field(default_factory=set)
    notices: list[str] = field(default_factory=list)

    @property
    def unlinked(self) -> set[Iri]:
        return {each.source for each in self.decisions if each.verdict == "no partner"}


class TypedLinks:
    """Finds the entities of one target by what people type: an IRI, `wd:Q90`, `Q90` or a page's address."""

    def __init__(self, target: Locator, config: Config, cls: Iri | None) -> None:
        self.target, self._config, self._cls = target, config, cls

    def entities(self, texts: Collection[str]) -> dict[str, Place]:
        """For those that name one."""
        readings = {text: list(dict.fromkeys(self._readings(text))) for text in texts}
        places = self.target.locate({End(iri) for own in readings.values() for iri in own})
        found = ((text, places[End(iri)]) for text, own in readings.items() for iri in reversed(own))
        return {text: place for text, place in found if not place.lacks}

    def _readings(self, text: str) -> Iterator[str]:
        try:
            iri = self._config.expand(text)
        except SettingsError:
            iri = ""
        yield iri or text
        is_bare = not iri and re.fullmatch(r"\S+", text)
        if self._example and (is_bare or _site(iri) == _site(self._example)):
            start, _, end = self._example.rpartition(bare_id(self._example))
            yield start + (text if is_bare else bare_id(iri)) + end

    @cached_property
    def _example(self) -> Iri:
        return next(iter(self.target.dataset.sample(cls=self._cls)), "")

    def labels_fit(self, labelled: Collection[tuple[Iri, str]]) -> set[tuple[Iri, str]]:
        """Those pairs of entity and label in which the entity has all the words of the label."""
        described = self.target.dataset.describe({iri for iri, _ in labelled}, incoming=False)
        words = {
            iri: {w for values in own.values() for v in values if is_literal(v) for w in tokens(text_of(v))}
            for iri, own in described.items()
        }
        return {(iri, label) for iri, label in labelled if words.get(iri, set()).issuperset(tokens(label))}

    def lead_here(self, written: WrittenLinks) -> bool:
        """Whether these links are to this target, and not to another for which the table was linked."""
        labels = {each.link: each.label for each in written.entries if each.link}
        # What the user typed may be mistyped.
        made = {each.link for each in written.entries if each.link and each.confidence is not None}
        sample = hashed_sample(made or labels, _CHECKED_LINKS)
        places = self.entities(sample)
        # Any two tables may number their rows alike.
        by_id = [(place.iri, labels[text]) for text, place in places.items() if place.by == "id"]
        return 2 * (len(places) - len(by_id) + len(self.labels_fit(by_id))) >= len(sample) * bool(made)


def _site(iri: Iri) -> list[str]:
    try:
        return (urlsplit(iri).hostname or "").split(".")[-2:]
    except ValueError:
        return []


def corrections_in(
    written: WrittenLinks, found: Findings, decided: Collection[Iri], typed: TypedLinks, column: str
) -> Corrections:
    """`found` knows nothing of the `column` of links. `decided` have decisions in a file."""
    ours: dict[Iri, dict[Iri, Link]] = defaultdict(dict)
    for link in found.links:
        ours[link.source][link.target] = link
    differing = [each for each in written.entries if each.link and each.link not in ours[each.entity]]
    places = typed.entities({each.link for each in differing})
    iris = {text: place.iri for text, place in places.items()}
    fitting = typed.labels_fit({(iris[each.link], each.label) for each in differing if each.link in iris})

    result, replaced = Corrections(untouched=set(written.unclear)), []
    users: dict[Iri, list[Written]] = defaultdict(list)
    for each in written.entries:
        iri, own = iris.get(each.link, each.link), ours[each.entity]
        if each.confidence is None or (not each.link and each.confidence > 0):
            users[each.entity].append(each)
        elif iri in own:
            result.confirmed.update([(each.entity, iri)] * (each.confidence >= 1))
        elif (each.link and (iri, each.label) not in fitting) or (
            each.entity not in decided
            and (not 0 < each.confidence < 1 or _took_the_place_of(each, iri, list(own.values()), found))
        ):
            users[each.entity].append(each)
        elif each.link:
            replaced.append(each)

    name = dataset_name(typed.target.dataset)
    unknown, disputed = [], []
    for entity, entries in sorted(users.items()):
        links = {iris.get(each.link, each.link) for each in entries}
        if lost := [
            each for each in entries if each.link and not (each.link in iris or each.link in ours[entity])
        ]:
            unknown += lost
        elif len(links) > 1 and len({each.line for each in entries}) > 1:
            disputed += entries
        elif links != {""}:
            result.decisions += [Decision(entity, iri, "accept") for iri in sorted(links - {""})]
            result.decisions += [
                Decision(entity, iri, "reject") for iri in sorted(ours[entity].keys() - links)
            ]
            continue
        result.decisions.append(Decision(entity, "", "no partner", dataset=name))
    result.untouched.update(each.line for each in (*unknown, *disputed))
    kept = [each for entries in users.values() for each in entries if each.line not in result.untouched]
    replaced = [each for each in replaced if each.entity not in users]
    result.notices = list(_notices(column, name, kept, replaced, unknown, disputed, written.unclear))
    return result


def _took_the_place_of(entry: Written, iri: Iri, links: Sequence[Link], found: Findings) -> bool:
    """Whether it stands beside the confidence of fedlink's own link, and is a namesake or a rival of that.

    Otherwise fedlink wrote it for a row that has been edited since.
    """
    is_rival = any(candidate.target == iri for candidate in found.candidates(entry.entity))
    return any(
        abs(_log_odds(link.confidence) - _log_odds(entry.confidence or 0)) <= _SAME_CONFIDENCE
        and (is_rival or tokens(link.target_label) == tokens(entry.label))
        for link in links
    )


def _log_odds(confidence: float) -> float:
    written = as_written(confidence)
    return math.log(written / (1 - written))


def _notices(
    column: str,
    target: str,
    kept: Sequence[Written],
    replaced: Sequence[Written],
    unknown: Sequence[Written],
    disputed: Sequence[Written],
    unclear: Sequence[int],
) -> Iterator[str]:
    where = f"in the column {quoted(column)}"

    def links(entries: Sequence[Written]) -> str:
        examples = [f"{each.link or 'no link'} on line {each.line}" for each in sorted(entries)]
        return f"{len(entries):,} link(s) {where} ({_some(examples)})"

    if kept:
        yield (
            f"Kept {links(kept)} as your decisions, since you typed, changed or deleted them. "
            "To have a row matched anew, empty its link, its label and its confidence."
        )
    if replaced:
        yield f"Replaced {links(replaced)} of an earlier run. To keep one, set its confidence to 1."
    if unknown:
        yield f"{target} has no entity for {links(unknown)}. They stay in the table, and are not used."
    if disputed:
        yield (
            f"You gave one value different links, in {links(disputed)}. They stay in the table, and are not "
            "used. If they are namesakes, tell them apart in a column, and name it with --describes."
        )
    if unclear:
        yield (
            f"The links {where} do not fit the number of values on line(s) {_some(list(map(str, unclear)))}. "
            "They stay in the table, and are not used. Give each value a place, with | between them."
        )


def _some(items: Sequence[str]) -> str:
    rest = len(items) - _LISTED
    return ", ".join(items[:_LISTED]) + f" and {rest:,} more" * (rest > 0)
