"""What a run links: the entities of its source, or the values of some of its columns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from urllib.parse import unquote

from fedlink.api.options import MatchOptions, words_in
from fedlink.api.source_table import SourceTable
from fedlink.api.sources import expanded
from fedlink.candidates.job import MatchSettings
from fedlink.config import Config
from fedlink.core.errors import InputError, SettingsError
from fedlink.core.results import Run
from fedlink.core.reviewing import Shown
from fedlink.core.terms import Iri
from fedlink.datasets.opening import DatasetSpec
from fedlink.files.faults import quoted
from fedlink.files.tables.headers import find_column
from fedlink.files.tables.own_columns import own_headers
from fedlink.files.tables.sheet import opened
from fedlink.files.tables.spelling import tidy
from fedlink.sheets.values import ColumnValues, ValueReader


@dataclass(frozen=True)
class Subject:
    """The source of one job, with the options that are its own."""

    spec: DatasetSpec
    target_class: Iri | None
    compare: Mapping[str, str]
    values: ColumnValues | None = None

    @property
    def column(self) -> str:
        return self.values.column if self.values else ""

    def settings(self, usual: MatchSettings) -> MatchSettings:
        """Two values may be two spellings of one name, and a value has one place for its link."""
        cardinality = usual.cardinality or ("n:1" if self.values else None)
        return replace(usual, target_class=self.target_class, cardinality=cardinality)

    def of_values(self, run: Run) -> Run:
        """The run with what it must know of a linked column, if it is of one."""
        if not (values := self.values):
            return run

        def show_sources(entities: Sequence[Iri]) -> Shown:
            shown = run.review.show_sources(entities)
            for value, summary in shown.summaries.items():
                if rows := values.context.get(value):
                    shown.summaries[value] = replace(summary, facts=[*summary.facts, ("in the rows", rows)])
            return shown

        return replace(
            run,
            review=replace(run.review, show_sources=show_sources),
            # The first holds the ids that fedlink gave the values.
            columns=run.columns[1:],
            mentions={value: values.mentions[value] for value in run.entities if value in values.mentions},
            describing={values.column: values.describing},
        )


def subjects_of(
    spec: DatasetSpec, table: SourceTable | None, options: MatchOptions, config: Config
) -> list[Subject]:
    """One for each linked column, or one for the source itself. Sends no request."""
    usual_class, compare = options.get("target_class"), options.get("compare") or {}
    if not options.get("link"):
        if options.get("describes"):
            raise SettingsError("--describes is for a linked column.", "Name that with --link.")
        return [Subject(spec, expanded(usual_class, config), compare)]
    if table is None:
        raise SettingsError(
            "--link names a column, but the source is not a table.",
            "Choose the entities of a graph with --source-class or --source-pattern.",
        )
    file, names = opened(table.origin), table.sheet.names

    def column_called(name: str, flag: str) -> str:
        if (column := find_column(file.name, names, name, flag)) in own_headers(names):
            raise InputError(f"fedlink wrote the column {quoted(column)}.", f"Give {flag} one of your own.")
        return column

    classes = {
        column: expanded(cls or usual_class, config)
        for column, cls in _linked_columns(options["link"], names, column_called).items()
    }
    stated: dict[str, list[str]] = {column: [] for column in classes}
    for name, linked in (options.get("describes") or {}).items():
        if (column := column_called(linked, "--describes")) not in stated:
            raise SettingsError(f"The column {quoted(column)} is not linked.", f'Add --link "{column}".')
        stated[column].append(column_called(name, "--describes"))
    compare = {column_called(name, "--compare"): path for name, path in compare.items()}
    if len(stated) == 1:
        stated[min(stated)] += compare
    reader, subjects = ValueReader(table.sheet, table.name, file, table.options), []
    for column, cls in classes.items():
        values = reader.values_of(column, cls or "", stated[column], list(classes))
        own = {name: path for name, path in compare.items() if name in (column, *values.describing)}
        subjects.append(Subject(values.table, cls, own, values))
    if unused := [name for name in compare if not any(name in each.compare for each in subjects)]:
        raise SettingsError(
            f"--compare names {quoted(unused[0])}, which describes none of the linked columns.",
            f'Say which it describes with --describes "{unused[0]}=COLUMN".',
        )
    return subjects


def _linked_columns(
    given: object, names: Sequence[str], column_called: Callable[[str, str], str]
) -> dict[str, str | None]:
    """Each column with its class, if one is given."""
    pairs = given.items() if isinstance(given, Mapping) else (_split(text, names) for text in words_in(given))
    columns: dict[str, str | None] = {}
    for name, cls in pairs:
        if columns.setdefault(column := column_called(name, "--link"), cls) != cls:
            raise SettingsError(f"The column {quoted(column)} is linked twice.", "Give it one class.")
    return columns


def _split(text: str, names: Sequence[str]) -> tuple[str, str | None]:
    """Both a header and a class may hold the sign, so the longest header counts."""
    headers = set(map(str.casefold, names))
    cuts = [at for at, sign in enumerate(text + "=") if sign == "="]
    cut = next((at for at in reversed(cuts) if tidy(text[:at]).casefold() in headers), cuts[0])
    return text[:cut], text[cut + 1 :].strip() or None


def concerning(subject: Subject, subjects: Sequence[Subject]) -> Callable[[Iri], bool]:
    """Tells the entities that a seed or a decision is about. Those of no linked column go to the first."""

    def concerns(entity: Iri) -> bool:
        named = [each for each in subjects if f"/{each.column}/" in "/" + unquote(entity)]
        return subject is max(named, key=lambda each: len(each.column), default=subjects[0])

    return concerns
