"""The result of a run, as the API hands it out."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fedlink.api.explaining import Candidate, Explainer, Explanation
from fedlink.api.paths import check_outputs
from fedlink.core.errors import SettingsError
from fedlink.core.results import Link, Run, Unmatched
from fedlink.outputs import formats

if TYPE_CHECKING:
    import rdflib

    from fedlink.api.table_jobs import LinkedTable

__all__ = ["Candidate", "Explanation", "Linkset", "Linksets"]


class Linkset:
    """The links between one source and one target. `run` holds their provenance and all that was learnt."""

    def __init__(self, run: Run, inputs: Sequence[object] = (), table: "LinkedTable | None" = None) -> None:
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
        """Write the source's own table, with the columns of links, labels, confidences and fetched facts."""
        _write_table(self._table, self._inputs, Path(path))

    def to_frame(self) -> Any:
        """The table of `write_table` as a data frame, of the source's own type if that was a frame.

        A source that is no table gives a row for each link.
        """
        from fedlink.outputs.link_views import frame_of_links

        return self._table.frame() if self._table else frame_of_links(self.links, self.run.predicate)

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        from fedlink.outputs.link_views import html_of

        return html_of(self.run)

    def __iter__(self) -> Iterator[Link]:
        return iter(self.links)

    def __len__(self) -> int:
        return len(self.links)

    def __repr__(self) -> str:
        incomplete = ", incomplete" * bool(self.failures)
        return f"<Linkset {self.run.source.name} to {self.run.target.name}: {len(self):,} links{incomplete}>"


class Linksets(list[Linkset]):
    """A linkset for each of several targets, which can also be written together."""

    def _table(self) -> "LinkedTable | None":
        from fedlink.api.table_jobs import LinkedTable

        parts = [part for each in self if each._table for part in each._table.parts]
        return LinkedTable(parts, among_targets=len(self) > 1) if parts else None

    def write_table(self, path: str | Path) -> None:
        """Write the source's own table, with columns for each target."""
        _write_table(self._table(), self[0]._inputs, Path(path))

    def to_frame(self) -> Any:
        from fedlink.outputs.link_views import frame_of_links

        table = self._table()
        links = [link for each in self for link in each]
        return table.frame() if table else frame_of_links(links, self[0].run.predicate)

    def write_page(self, path: str | Path) -> None:
        """Write one review page for all the targets."""
        from fedlink.review.page import write_several

        check_outputs([Path(path)], self[0]._inputs)
        write_several([each.run for each in self], Path(path))

    def _repr_html_(self) -> str:
        return "".join(each._repr_html_() for each in self)


def _write_table(table: "LinkedTable | None", inputs: Sequence[object], path: Path) -> None:
    if table is None:
        raise SettingsError("The source is not a table.", "Use write() for a list of the links.")
    check_outputs([], inputs, tables=[path])
    table.write(path)
