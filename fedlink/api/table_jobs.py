"""One job's part in the user's table: the links that stand there already, and the columns that it writes."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fedlink.api.source_table import SourceTable
from fedlink.core.results import Run
from fedlink.core.reviewing import Decision
from fedlink.core.terms import Iri
from fedlink.files.tables.own_columns import LinkColumns
from fedlink.files.tables.sheet import Sheet
from fedlink.outputs.added_columns import AddedColumn, Cell
from fedlink.outputs.link_columns import Entries, cluster_column, link_columns
from fedlink.outputs.provenance import is_deduplication
from fedlink.review.corrections import Corrections, corrections_in
from fedlink.review.typed_links import TypedLinks
from fedlink.sheets.placing import (
    cluster_header,
    earlier_columns,
    new_columns,
    refuse_replacing,
    users_column,
)
from fedlink.sheets.values import ColumnValues
from fedlink.sheets.written_links import WrittenLinks, written_links

_ID = "id"

Facts = Mapping[str, Mapping[Iri, Sequence[Cell]]]
# The table, and the entities on each of its lines.
Lines = tuple[Sheet, Mapping[int, Sequence[Iri]]]


class TableJob:
    """For the rows or one linked column, and one target. `names` are the table's headers."""

    def __init__(
        self, table: SourceTable, names: Sequence[str], target: str, values: ColumnValues | None = None
    ) -> None:
        self.table, self.names, self._target, self._values = table, names, target, values
        self._column = values.column if values else ""
        self.earlier: LinkColumns | None = None
        self._written, self._corrections = WrittenLinks(), Corrections()

    def columns(self, among_targets: bool) -> LinkColumns:
        return self.earlier or new_columns(self.names, self._column, self._target, among_targets)

    def refuse_replacing(self, titles: Collection[str], among_targets: bool) -> None:
        """Sends no request, so it checks the columns that the job may have to add too."""
        for columns in (self.columns(False), self.columns(among_targets)):
            refuse_replacing(self.table.name, self.names, [*columns.headers, *map(columns.fact, titles)])

    def find_earlier(self, typed: TypedLinks, taken: Collection[LinkColumns | None] = ()) -> None:
        """Take over the columns that an earlier run wrote for this job, unless another job has."""
        possible = [
            each for each in earlier_columns(self.names, self._column, self._target) if each not in taken
        ]
        lines = self.lines() if possible else None
        plain = [LinkColumns.of(self._column, *target).prefix.casefold() for target in ([], [self._target])]
        for columns in possible:
            assert lines
            written = written_links(lines[0], columns, lines[1], bool(self._values))
            # Columns without links show their target by their headers alone.
            if typed.lead_here(written) if written.with_confidence else columns.prefix.casefold() in plain:
                self.earlier, self._written = columns, written
                return

    def corrected(self, run_with: Callable[[Sequence[Decision]], Run], typed: TypedLinks) -> Run:
        """The run, repeated under the user's corrections if the table has any."""
        run = run_with(())
        if self.earlier is None:
            return run
        decided = {each.source for each in run.review.decisions.values() if not each.not_applied}
        self._corrections = corrections_in(self._written, run, decided, typed, self.earlier.link)
        return run_with(self._corrections.decisions) if self._corrections.decisions else run

    def notices(self, run: Run) -> list[str]:
        """About the table, and what became of the links that stood in it."""
        return [*self.table.notices, *self._corrections.notices(run.findings.links)]

    def lines(self) -> Lines:
        return (self.table.sheet, self._values.by_line) if self._values else self.table.rows()

    def added(self, lines: Lines, run: Run, facts: Facts, among_targets: bool) -> list[AddedColumn]:
        sheet, by_line = self.lines() if self._values else lines
        if self._values or self._corrections.untouched:
            self.table.require_unchanged()
        entities = {entity for own in by_line.values() for entity in own}
        if any(link.source not in entities for link in run.findings.links if not link.known):
            raise self.table.changed()
        self.refuse_replacing(facts, among_targets)
        columns, decided = self.columns(among_targets), self._corrections
        facts = {**self._row_ids(run, columns, facts), **facts}
        entries = Entries(run.findings.links, facts, decided.confirmed, decided.unlinked, decided.untouched)
        added = link_columns(sheet, columns, entries, by_line, bool(self._values))
        if is_deduplication(run):
            added.append(cluster_column(cluster_header(self.names, columns), run.findings.links, by_line))
        return added

    def _row_ids(self, run: Run, columns: LinkColumns, facts: Facts) -> Facts:
        """A link to a table's row is an IRI that fedlink made up, so the row's own id stands beside it."""
        ids = {link.target: [Cell(link.target_id)] for link in run.findings.links if link.target_id}
        is_taken = _ID in map(str.casefold, facts) or users_column(self.names, [columns.fact(_ID)])
        return {_ID: ids} if ids and not is_taken else {}


@dataclass(frozen=True)
class TablePart:
    """A finished job, with the facts that were fetched of its partners."""

    job: TableJob
    run: Run
    facts: Facts


class LinkedTable:
    """The source table with the columns of some jobs. Those of several targets are named after them."""

    def __init__(self, parts: Sequence[TablePart], among_targets: bool = False) -> None:
        self.parts, self._among_targets = parts, among_targets
        self._table = parts[0].job.table

    def write(self, path: Path) -> None:
        self._table.write(*self._with_columns(), path)

    def frame(self) -> Any:
        return self._table.frame(*self._with_columns())

    def _with_columns(self) -> tuple[Sheet, list[AddedColumn]]:
        # The jobs of one run are all of rows or all of values, so the rows need reading only once.
        first = self.parts[0].job.lines()
        return first[0], [
            column
            for part in self.parts
            for column in part.job.added(first, part.run, part.facts, self._among_targets)
        ]
