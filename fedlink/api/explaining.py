"""Why an entity got its links, or got none."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from fedlink.core.errors import SettingsError
from fedlink.core.results import Evidence, Link, Run, Unmatched


@dataclass(frozen=True, slots=True)
class Candidate:
    """A pair that was weighed, whether it became a link, and what spoke for and against it."""

    link: Link
    linked: bool
    evidence: Sequence[Evidence]


@dataclass(frozen=True, slots=True)
class Explanation:
    """The candidates of one entity, best first. `reason` says why none was linked, if none was."""

    entity: str
    label: str
    candidates: Sequence[Candidate]
    reason: str


class Explainer:
    def __init__(self, run: Run) -> None:
        self.run = run

    def explain(self, entity: str) -> Explanation:
        entity, findings = str(entity), self.run.findings
        links = {link.target: link for link in self._links_by_source.get(entity, ())}
        weighed = {link.target: link for link in findings.candidates(entity)}
        # A link that the user stated may never have been weighed.
        stated = [Candidate(link, True, ()) for target, link in links.items() if target not in weighed]
        candidates = stated + [
            Candidate(links.get(target, link), target in links, findings.evidence(entity, target))
            for target, link in weighed.items()
        ]
        label = candidates[0].link.source_label if candidates else ""
        if links:
            return Explanation(entity, label, candidates, "")
        if unmatched := self._unmatched_by_source.get(entity):
            return Explanation(entity, unmatched.label or label, candidates, unmatched.reason)
        if entity in self.run.entities:
            return Explanation(entity, label, candidates, "No candidate reached the threshold.")
        raise SettingsError(
            f"{entity} is not among the {len(self.run.entities):,} entities from {self.run.source.name}.",
            "Check its spelling, --source-class and --limit; or list it in a file for --source-iris.",
        )

    @cached_property
    def _links_by_source(self) -> dict[str, list[Link]]:
        links: dict[str, list[Link]] = {}
        for link in self.run.findings.links:
            links.setdefault(link.source, []).append(link)
        return links

    @cached_property
    def _unmatched_by_source(self) -> dict[str, Unmatched]:
        return {each.source: each for each in self.run.findings.unmatched}
