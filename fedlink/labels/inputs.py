"""What a user gives `classify`: labels, in a file or a property, and similarities in a file."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from scipy.sparse import csr_matrix

from fedlink.config import Config
from fedlink.config.names import did_you_mean
from fedlink.core.arrays import Sparse
from fedlink.core.errors import InputError, SettingsError
from fedlink.core.terms import OWL, Iri, Term, is_iri, short_path, steps, text_of
from fedlink.core.terms import Path as PropertyPath
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.tables import TableDataset
from fedlink.files import FileOptions, is_table
from fedlink.files.containers import only_file
from fedlink.files.faults import quoted
from fedlink.files.tables.grids import read_grid
from fedlink.files.tables.headers import ID_NAMES
from fedlink.files.tables.hyperlinks import parse_hyperlink
from fedlink.files.tables.layout import predicate_of
from fedlink.kinds.parsers.numbers import parse_number
from fedlink.outputs.iris import is_absolute
from fedlink.review.locating import Locator
from fedlink.review.refinding import End

_MOST_NAMED = 5
_INVERSE_OF = OWL + "inverseOf"
_LABEL_ROWS = "Give --labels a table with an entity and its label in each row."
_SIMILARITY_ROWS = "Give --similarities a table with two entities and a number from 0 to 1 in each row."


@dataclass(frozen=True)
class Sheet:
    """A small table's rows, each with the place at which the user finds it."""

    name: str
    cells: list[list[str]]
    places: list[str]


def label_rows(path: str | Path, encoding: str | None, notices: list[str]) -> Sheet:
    return _read(path, 2, _LABEL_ROWS, encoding, notices)


def similarity_rows(path: str | Path, encoding: str | None, notices: list[str]) -> Sheet:
    return _read(path, 3, _SIMILARITY_ROWS, encoding, notices)


def _read(path: str | Path, width: int, remedy: str, encoding: str | None, notices: list[str]) -> Sheet:
    file = only_file(path)
    if not is_table(path):
        raise InputError(f"{file.name} is not a table.", remedy)
    grid = read_grid(file, FileOptions(encoding=encoding), notices)
    widest = max((len(line.cells) for line in grid.lines), default=0)
    if widest < width:
        raise InputError(f"{file.name} {f'has only {widest} column(s)' if widest else 'is empty'}.", remedy)
    cells = [[line.cell(column).strip() for column in range(widest)] for line in grid.lines]
    return Sheet(file.name, cells, list(map(grid.place, grid.lines)))


def some_of(items: Collection[str]) -> str:
    rest = len(items) - _MOST_NAMED
    return ", ".join(sorted(items)[:_MOST_NAMED]) + f" and {rest:,} more" * (rest > 0)


@dataclass
class Inputs:
    """Fits the user's inputs to one dataset. What does not fit is told in `notices`."""

    dataset: Dataset
    files: FileOptions
    config: Config
    notices: list[str]
    _locator: Locator = field(init=False)

    def __post_init__(self) -> None:
        self._locator = Locator(self.dataset, self.files)

    def step_called(self, name: str, paths: Iterable[PropertyPath], flag: str) -> Iri:
        """By a column's header, an IRI, a prefixed name, or the last word of one of these paths."""
        if isinstance(self.dataset, TableDataset):
            return self.dataset.column_called(name, flag)
        if ":" in name:
            return "^" * name.startswith("^") + self.config.expand(name.removeprefix("^"))
        words = {step: short_path(step) for step in {steps(path)[-1] for path in paths}}
        found = [step for step, word in words.items() if word.casefold() == name.casefold()]
        if len(found) != 1:
            raise SettingsError(
                f"Several properties are called {name!r}: {some_of(found)}."
                if found
                else f"These entities have no property {name!r}.{did_you_mean(name, words.values())}",
                f"Give {flag} an IRI or a prefixed name.",
            )
        return found[0]

    def own_steps(self, entities: Sequence[Iri]) -> Iterator[PropertyPath]:
        """Of all the entities and not a sample, since few of them may have a label."""
        for description in self.dataset.describe(entities).values():
            yield from (path for path in description if " " not in path)

    def saying_the_same(self, step: Iri) -> set[Iri]:
        """The property with its declared inverses, or the column with that of its cells' hyperlinks."""
        predicate = step.removeprefix("^")
        if isinstance(self.dataset, TableDataset):
            return {predicate, predicate_of(f"{self.dataset.columns[predicate]} (hyperlink)")}
        found = (self.dataset.values([predicate], way) for way in (_INVERSE_OF, "^" + _INVERSE_OF))
        return {
            predicate,
            *(other for values in found for other in values.get(predicate, ()) if is_iri(other)),
        }

    def labels_under(self, step: Iri, entities: Sequence[Iri], cls: Iri | None) -> dict[Iri, set[str]]:
        """The labels, if any, of each entity that could be fetched. The class that all are of is none."""
        found = {
            entity: [value for value in values if value != cls and text_of(value).strip()]
            for entity, values in self.dataset.values(entities, step).items()
        }
        written = self._as_written(step)

        def texts(entity: Iri, values: list[Term]) -> set[str]:
            if len(values) == 1 and not is_iri(values[0]) and written.get(entity):
                return {written[entity]}
            return {text_of(value).strip() for value in values}

        return {entity: texts(entity, values) for entity, values in found.items()}

    def _as_written(self, column: Iri) -> dict[Iri, str]:
        """A table's reader respells "yes" and "1,50", but a label should come back as it went in."""
        if not isinstance(self.dataset, TableDataset):
            return {}
        rows = self._locator.rows
        cells = zip(rows.iris, rows.written.get(self.dataset.columns[column], ()), strict=False)
        return {row: cell for row, cell in cells if not parse_hyperlink(cell)}

    def labels_in(self, table: Sheet) -> dict[Iri, set[str]]:
        """The first two columns count, unless a header calls others the entity and the label."""
        header = [cell.casefold() for cell in table.cells[0]]
        key = next((name for name in ("entity", *ID_NAMES) if name in header), None)
        columns = (header.index(key), header.index("label")) if key and "label" in header else (0, 1)
        pairs = [(cells[columns[0]], cells[columns[1]]) for cells in table.cells]
        iris = self._located(name for name, _ in pairs)
        name, label = pairs[0]
        # A first row that names a missing entity is no header: it is an IRI, or its label comes again.
        is_odd = not is_absolute(name.strip("<>")) and all(label != other for _, other in pairs[1:])
        if name not in iris and (is_odd or name.casefold() == key):
            pairs = pairs[1:]
        pairs = [(name, label) for name, label in pairs if label]
        if not pairs:
            raise InputError(f"{table.name} holds no label.", _LABEL_ROWS)
        self._tell_missing(table, {name for name, _ in pairs}, iris.keys(), "labelled entities")
        labels: dict[Iri, set[str]] = defaultdict(set)
        for name, label in pairs:
            if name in iris:
                labels[iris[name]].add(label)
        return dict(labels)

    def similarities_in(self, table: Sheet, numbers: Mapping[Iri, int]) -> Sparse:
        """A pair's similarity holds both ways, unless the other way has a row of its own."""
        stated = []
        for row, (a, b, text, *_) in enumerate(table.cells):
            value = parse_number(text.replace(",", "."))
            if value is not None and 0 <= value <= 1:
                stated.append((a, b, value))
            elif row or value is not None or len(table.cells) == 1:
                cause = f"{table.name}, {table.places[row]}: {quoted(text)} is not a number from 0 to 1."
                raise InputError(cause, _SIMILARITY_ROWS)
        names = {name for a, b, _ in stated for name in (a, b)}
        iris = self._located(names, among=numbers.keys())
        known = {name: numbers[iri] for name, iri in iris.items() if iri in numbers}
        self._tell_missing(table, names, known.keys(), "entities", "this job")
        pairs = {(known[a], known[b]): value for a, b, value in stated if a in known and b in known}
        pairs = {(b, a): value for (a, b), value in pairs.items()} | pairs
        cells = [a for a, _ in pairs], [b for _, b in pairs]
        return csr_matrix((list(pairs.values()), cells), (len(numbers), len(numbers)), dtype=float)

    def _located(self, names: Iterable[str], among: Set[Iri] | None = None) -> dict[str, Iri]:
        ends = {name: End(self._expanded(name)) for name in set(names) if name}
        places = self._locator.locate(set(ends.values()), among)
        return {name: places[end].iri for name, end in ends.items() if places[end].iri}

    def _expanded(self, name: str) -> str:
        # A row's id may look like a prefixed name.
        if name.startswith("<") or not isinstance(self.dataset, TableDataset):
            with suppress(SettingsError):
                return self.config.expand(name)
        return name

    def _tell_missing(
        self, table: Sheet, names: Set[str], found: Set[str], what: str, where: str = ""
    ) -> None:
        missing, where = {name or '""' for name in names - found}, where or self.dataset.name
        if len(missing) == len(names):
            raise InputError(
                f"None of the {what} in {table.name} is in {where}: {some_of(missing)}.",
                "Name rows by their ids, and the source's column of ids with --id-column."
                if isinstance(self.dataset, TableDataset)
                else "Name entities by their full IRIs.",
            )
        if missing:
            self.notices.append(
                f"{len(missing):,} of the {what} in {table.name} are not in {where}, "
                f"and were left out: {some_of(missing)}."
            )
