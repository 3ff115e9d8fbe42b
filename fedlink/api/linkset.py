"""The result of a run, as the API hands it out."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from fedlink.api.explaining import Candidate, Explainer, Explanation
from fedlink.api.paths import check_outputs
from fedlink.core.errors import SettingsError
from fedlink.core.results import Link, Run, Unmatched
from fedlink.outputs import formats

if TYPE_CHECKING:
    import rdflib

    from fedlink.datasets.opening import FileOptions

__all__ = ["Candidate", "Explanation", "Linkset"]


class Linkset:
    """The links between one source and one target. `run` holds their provenance and all that was learnt."""

    def __init__(
        self, run: Run, inputs: Sequence[object] = (), table: "tuple[Path, FileOptions] | None" = None
    ) -> None:
        self.run = run
        self._inputs = inputs
        self._table = table
        self._explainer = Explainer(run)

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
        return self._explainer.explain(entity)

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
