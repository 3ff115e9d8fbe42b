"""How an entity fared, as far as confidences and names tell it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from fedlink.core.results import Link, Run
from fedlink.core.terms import Iri
from fedlink.outputs.provenance import is_deduplication
from fedlink.review.answers.words import is_same_name
from fedlink.review.rows import comparable
from fedlink.review.weighed import Pair, Weighed

# A candidate with this share of another's confidence is about as likely.
_ABOUT_AS_LIKELY = 0.5
_HOPELESS = 0.05


@dataclass(frozen=True, slots=True)
class Standing:
    """`pair` is the best link, or else the candidate that a reader would ask about."""

    entity: Iri
    label: str
    # The method's own reason for no link.
    reason: str
    pair: Pair | None
    # The entity's links; in `dedupe`, the other members of its cluster.
    links: int = 0
    # The candidates that are about as likely as `pair`, with it.
    tied: Sequence[Link] = ()
    # The other candidates that have the name of `pair`'s.
    namesakes: int = 0
    # The best of the candidates that the user rejected.
    rejected: Link | None = None
    # The link that another entity has to `pair`'s candidate.
    taken_by: Link | None = None


class Standings:
    def __init__(self, run: Run, weighed: Weighed) -> None:
        self._weighed, self._is_deduplication = weighed, is_deduplication(run)
        self._rejected: dict[Iri, set[Iri]] = defaultdict(set)
        for source, target in run.rejected:
            self._rejected[source].add(target)
            if self._is_deduplication:
                self._rejected[target].add(source)

    def of(self, entity: Iri) -> Standing:
        pairs = self._weighed.pairs(entity)
        label = pairs[0].link.source_label if pairs else ""
        if links := [pair for pair in pairs if pair.linked]:
            best = max(links, key=lambda pair: (pair.link.known, pair.link.confidence))
            count = len(self._weighed.links_to(best.ends[1])) if self._is_deduplication else len(links)
            return Standing(entity, label, "", best, count, _tied(best, pairs), _namesakes(best, pairs))
        unmatched = self._weighed.unmatched(entity)
        label = (unmatched and unmatched.label) or label
        reason = unmatched.reason if unmatched else "No candidate reached the threshold."
        refused = self._rejected.get(entity, set())
        rejected = _most_telling(label, [pair for pair in pairs if pair.link.target in refused])
        pairs = [pair for pair in pairs if pair.link.target not in refused]
        if not (pair := _most_telling(label, pairs)):
            return Standing(entity, label, reason, None, rejected=rejected.link if rejected else None)
        return Standing(
            entity,
            label,
            reason,
            pair,
            tied=_tied(pair, pairs),
            namesakes=_namesakes(pair, pairs),
            rejected=rejected.link if rejected else None,
            taken_by=next(iter(self._weighed.links_to(pair.link.target)), None),
        )


def _most_telling(label: str, pairs: Sequence[Pair]) -> Pair | None:
    """Where no candidate stands a chance, the reader wonders about the one with the right name."""
    if not pairs or pairs[0].link.confidence >= _HOPELESS or not label:
        return pairs[0] if pairs else None
    name = comparable(label)
    return next((pair for pair in pairs if comparable(pair.link.target_label) == name), pairs[0])


def _tied(pair: Pair, pairs: Sequence[Pair]) -> list[Link]:
    least = _ABOUT_AS_LIKELY * pair.link.confidence
    return [each.link for each in pairs if each.link.confidence >= least] if least else [pair.link]


def _namesakes(pair: Pair, pairs: Sequence[Pair]) -> int:
    name = pair.link.target_label
    return sum(is_same_name(name, each.link.target_label) for each in pairs if each is not pair)
