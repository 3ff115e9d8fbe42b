"""The links that an audit is given: which it judges, which it passes on, and under which predicates."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from fedlink.core.results import Link, Verdict
from fedlink.core.sampling import hashed_sample
from fedlink.core.terms import DIFFERENT_FROM, MATCHES, SAME_AS, Iri, Path, local_name
from fedlink.datasets.tables import TableDataset
from fedlink.files.relations import denies_sameness
from fedlink.methods.audit.stated import Namespace
from fedlink.methods.audit.verdicts import kept_partner
from fedlink.outputs.iris import is_absolute
from fedlink.outputs.link_tables import Stated
from fedlink.review.decisions import Pair
from fedlink.review.fitting import dataset_name
from fedlink.review.locating import Locator
from fedlink.review.refinding import End

_FOREIGN = "It leads to another dataset."
_NO_MATCH = "It does not say that the two are the same."


@dataclass
class GivenLinks:
    """Pairs lead from the source to the target, and name a table's rows by their IRIs of today."""

    # The predicates of each pair to judge. One that holds the other way round starts with `^`.
    judged: dict[Pair, set[Path]] = field(default_factory=lambda: defaultdict(set))
    # The links that cannot be judged, in the direction in which they were given, each with the reason.
    unjudged: list[tuple[Link, str]] = field(default_factory=list)
    # The pairs that are said not to be the same, and so must not be suggested.
    denied: set[Pair] = field(default_factory=set)
    # Why some ends do not exist.
    lacking: dict[Iri, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)

    @property
    def usual_predicate(self) -> Iri:
        counts = Counter(each.removeprefix("^") for own in self.judged.values() for each in own)
        return min(counts, key=lambda each: (-counts[each], each), default=SAME_AS)

    def with_predicates(self, verdicts: Sequence[Verdict]) -> list[Verdict]:
        """A pair that was given under two predicates is two links."""
        return [
            replace(each, predicate=predicate)
            for each in verdicts
            for predicate in sorted(self.judged[each.source, each.target])
        ]

    def passed_on(self) -> list[Verdict]:
        def verdict(link: Link, reason: str) -> Verdict:
            word = "unjudged" if _is_writable(link) else "dead"
            ends, labels = (link.source, link.target), (link.source_label, link.target_label, "")
            return Verdict(*ends, link.confidence, word, "", reason, *labels, link.predicate)

        return [verdict(link, reason) for link, reason in self.unjudged]

    def mended(self, verdicts: Sequence[Verdict], kept: Sequence[Link]) -> list[Link]:
        """The `kept` pairs under the predicates of the links that they stand for, and what is passed on."""
        scored = {(link.source, link.target): link for link in kept}
        links = [replace(link, known=True) for link, _ in self.unjudged if _is_writable(link)]
        for each in verdicts:
            if partner := kept_partner(each):
                link = replace(scored[each.source, partner], predicate=each.predicate.removeprefix("^"))
                links.append(_turned(link) if each.predicate.startswith("^") else link)
        distinct = {_triple(link): link for link in links}
        return [distinct[triple] for triple in sorted(distinct)]


def sorted_out(
    stated: Stated,
    locators: Sequence[Locator],
    namespace: Namespace,
    predicate: Iri | None,
    selected: Collection[Iri] | None,
) -> GivenLinks:
    """`predicate` is the user's for all that is judged. Links from entities not `selected` are left out."""
    given = GivenLinks(notices=list(stated.notices))
    matches, others = _matches_and_others(stated, predicate)
    is_backward = _is_backward(matches, locators[0])
    groups = [
        list(map(_turned, links)) if is_backward else links for links in (matches, others, stated.rejected)
    ]
    matches, others, rejected = (
        [link for link in links if selected is None or link.source in selected]
        for links in _located(groups, locators, given.lacking)
    )
    unjudged = [(link, given.lacking.get(_bare_end(link), _NO_MATCH)) for link in others]
    for link in matches:
        if link.target in given.lacking and link.target not in namespace and is_absolute(link.target):
            reason = given.lacking.get(_bare_end(link), _FOREIGN)
            unjudged.append((replace(link, predicate=link.predicate or predicate or SAME_AS), reason))
        else:
            own = link.predicate or SAME_AS
            own = predicate or "^" * (is_backward and own not in MATCHES) + own
            given.judged[link.source, link.target].add(own)
    denied = [*rejected, *(link for link in others if denies_sameness(link.predicate))]
    given.denied = {(link.source, link.target) for link in denied} - given.judged.keys()
    given.unjudged = sorted(
        ((_turned(link) if is_backward else link, reason) for link, reason in unjudged),
        key=lambda each: _triple(each[0]),
    )
    given.notices += _notices(unjudged, sum(link.predicate != DIFFERENT_FROM for link in rejected))
    return given


def _matches_and_others(stated: Stated, predicate: Iri | None) -> tuple[list[Link], list[Link]]:
    """A predicate of the user's own states a match if she names it, or if nothing else in the file does."""
    everything = [*stated.links, *stated.others]
    everything += [
        replace(link, confidence=1.0) for link in stated.rejected if link.predicate == DIFFERENT_FROM
    ]
    matching = {"", *MATCHES, predicate}
    if not any(link.predicate in matching for link in everything):
        matching = {link.predicate for link in stated.links}
    matches: list[Link] = []
    others: list[Link] = []
    for link in {_triple(link): link for link in everything}.values():
        is_match = link.predicate in matching and not denies_sameness(link.predicate)
        (matches if is_match else others).append(link)
    return matches, others


def _is_backward(links: Sequence[Link], source: Locator) -> bool:
    """A file may state its links from either side."""
    pairs = sorted({(link.source, link.target) for link in links})
    sample = [pairs[int(place)] for place in hashed_sample(map(str, range(len(pairs))))]
    places = source.locate({End(end) for pair in sample for end in pair})
    first, second = (sum(not places[End(pair[end])].lacks for pair in sample) for end in (0, 1))
    return second > first


def _located(
    groups: Sequence[Sequence[Link]], locators: Sequence[Locator], lacking: dict[Iri, str]
) -> list[list[Link]]:
    """With tables' rows under today's IRIs. A graph is asked only about the first group, which is judged."""
    today = []
    for side, locator in enumerate(locators):
        is_table = isinstance(locator.dataset, TableDataset)
        asked = (link for links in (groups if is_table else groups[:1]) for link in links)
        places = locator.locate({End((link.source, link.target)[side]) for link in asked})
        name = dataset_name(locator.dataset)
        judged = {(link.source, link.target)[side] for link in groups[0]}
        for end, place in places.items():
            if place.lacks and (end.iri in judged or not is_absolute(end.iri)):
                lacking[end.iri] = f"{name} {place.lacks}."
        # A redirect is to be reported, and not followed in silence.
        today.append({end.iri: place.iri for end, place in places.items() if is_table and place.iri})
    sources, targets = today
    return [
        [
            replace(
                link,
                source=sources.get(link.source, link.source),
                target=targets.get(link.target, link.target),
            )
            for link in links
        ]
        for links in groups
    ]


def _notices(unjudged: Sequence[tuple[Link, str]], rejections: int) -> list[str]:
    notices = []
    if foreign := sorted(link.target for link, reason in unjudged if reason == _FOREIGN):
        notices.append(
            f"Passed on {len(foreign):,} links to other datasets unjudged, such as one to {foreign[0]}."
        )
    if others := Counter(
        link.predicate for link, reason in unjudged if reason == _NO_MATCH and _is_writable(link)
    ):
        counts = ", ".join(
            f"{count:,} {local_name(predicate)}" for predicate, count in sorted(others.items())
        )
        notices.append(f"Passed on {others.total():,} links unjudged, which do not say 'the same': {counts}.")
    if rejections:
        notices.append(f"The file rejects {rejections:,} pair(s). They are not among the mended links.")
    return notices


def _bare_end(link: Link) -> str:
    """An id that names no row, if the link has one. No file of links can hold it."""
    return next((end for end in (link.source, link.target) if not is_absolute(end)), "")


def _is_writable(link: Link) -> bool:
    return not _bare_end(link)


def _turned(link: Link) -> Link:
    ends, labels = (link.target, link.source), (link.target_label, link.source_label)
    return Link(*ends, link.confidence, *labels, link.known, link.predicate)


def _triple(link: Link) -> tuple[Iri, Iri, Iri]:
    return link.source, link.target, link.predicate
