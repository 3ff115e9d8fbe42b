"""The result of a run, as the API hands it out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from fedlink.api.paths import check_outputs
from fedlink.core.errors import SettingsError
from fedlink.core.results import Evidence, Link, Run, Unmatched
from fedlink.outputs import formats

if TYPE_CHECKING:
    import rdflib

    from fedlink.datasets.opening import FileOptions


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


class Linkset:
    """The links between one source and one target. `run` holds their provenance and all that was learnt."""

    def __init__(
        self, run: Run, inputs: Sequence[object] = (), table: "tuple[Path, FileOptions] | None" = None
    ) -> None:
        self.run = run
        self._inputs = inputs
        self._table = table

    @property
    def links(self) -> Sequence[Link]:
        return self.run.findings.links

    @property
    def unmatched(self) -> Sequence[Unmatched]:
        return self.run.findings.unmatched

    @property
    def notices(self) -> Sequence[str]:
        """What the user should know, such as a default limit or the skipped lines of a file."""
        return self.run.notices

    @property
    def failures(self) -> Mapping[str, str]:
        """Whatever could not be fetched, and why. The result is complete only if this is empty."""
        return self.run.failures

    def explain(self, entity: str) -> Explanation:
        """Why an entity of the source got its links, or got none. Sends no request."""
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

    def to_graph(self) -> "rdflib.Graph":
        """The links with their VoID description."""
        from fedlink.outputs.graph import to_graph

        return to_graph(self.run)

    def write(self, path: str | Path) -> list[Path]:
        """Write in the format that the extension names, and return the files written."""
        check_outputs([Path(path)], self._inputs)
        return formats.write(self.run, Path(path))

    def write_table(self, path: str | Path) -> None:
        """Write the source's own table, with link, label and confidence columns added."""
        from fedlink.outputs.table import write_table

        if self._table is None:
            raise SettingsError("The source is not a table.", "Use write() for a list of the links.")
        check_outputs([], self._inputs, tables=[Path(path)])
        write_table(self.run, *self._table, Path(path))

    def __iter__(self) -> Iterator[Link]:
        return iter(self.links)

    def __len__(self) -> int:
        return len(self.links)

    def __repr__(self) -> str:
        incomplete = ", incomplete" * bool(self.failures)
        return f"<Linkset {self.run.source.name} to {self.run.target.name}: {len(self):,} links{incomplete}>"

    @cached_property
    def _links_by_source(self) -> dict[str, list[Link]]:
        links: dict[str, list[Link]] = {}
        for link in self.links:
            links.setdefault(link.source, []).append(link)
        return links

    @cached_property
    def _unmatched_by_source(self) -> dict[str, Unmatched]:
        return {each.source: each for each in self.unmatched}
