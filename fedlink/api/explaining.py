"""Why an entity got its links, or got none."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from fedlink.api.entity_names import EntityNames
from fedlink.core.results import Evidence, Link, Run
from fedlink.review.weighed import Weighed

if TYPE_CHECKING:
    from fedlink.review.answers import Answers


@dataclass(frozen=True, slots=True)
class Candidate:
    """A pair that was weighed, whether it became a link, and what spoke for and against it."""

    link: Link
    linked: bool
    evidence: Sequence[Evidence]


@dataclass(frozen=True, slots=True)
class Explanation:
    """The candidates of one entity, best first. `reason` says why none was linked, if none was.

    `summary` says in a plain sentence or two why there is a link or none, and what would help.
    """

    entity: str
    label: str
    candidates: Sequence[Candidate]
    reason: str
    summary: str = ""


class Explainer:
    def __init__(self, run: Run) -> None:
        self.run = run
        self._names, self._weighed = EntityNames(run), Weighed(run)

    def explain(self, entity: str) -> Explanation:
        """`entity` is an IRI, a common prefixed name, a row's id, or a name that only one entity has."""
        [iri] = self._names.find(entity)
        pairs = self._weighed.pairs(iri)
        evidence = {pair: self.run.findings.evidence(*pair.ends) for pair in pairs}
        standing = self._answers.standing(iri)
        return Explanation(
            iri,
            standing.label,
            [Candidate(pair.link, pair.linked, pair.oriented(evidence[pair])) for pair in pairs],
            standing.reason,
            self._answers.answer(standing, evidence[standing.pair] if standing.pair else ()),
        )

    @cached_property
    def _answers(self) -> "Answers":
        # Imported late: it needs the default method's libraries, which a run may not have loaded.
        from fedlink.review.answers import Answers

        return Answers(self.run, self._weighed, lambda iris: self.run.review.show_targets(iris).summaries)
