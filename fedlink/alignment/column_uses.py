"""A table's columns: the pairs that the user states, and what a run took each column for."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from fedlink.config import Config
from fedlink.core.errors import SettingsError
from fedlink.core.results import ColumnUse, Findings, PropertyPair
from fedlink.core.sampling import hashed_sample
from fedlink.core.terms import Iri, Path, is_literal, short_path, text_of
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.properties import Properties
from fedlink.datasets.tables import TableDataset
from fedlink.graph.graph import POINT
from fedlink.graph.roles import kind_at, with_points
from fedlink.kinds.registry import kind_of_whole_values

_ROLES_IN_WORDS = {"id": "the rows' ids", "row counter": "the rows' numbers", "own": "written by fedlink"}


def require_table(columns: Mapping[str, str], datasets: Sequence[Dataset]) -> None:
    if columns and not any(isinstance(dataset, TableDataset) for dataset in datasets):
        raise SettingsError(
            "--column is for a table, and this run reads none.",
            "Leave it out, or set `kinds` in endpoints.toml.",
        )


def stated_pairs(
    compare: Mapping[str, str], source: Dataset, target: Dataset, cls: Iri | None, config: Config
) -> list[tuple[Path, Path]]:
    """The paths that `--compare` names. `cls` is the target's class."""
    return [(_path(a, source, None, config), _path(b, target, cls, config)) for a, b in compare.items()]


def _path(name: str, dataset: Dataset, cls: Iri | None, config: Config) -> Path:
    if isinstance(dataset, TableDataset):
        return dataset.column_called(name, "--compare")
    return Properties(dataset, config, cls, "--compare").path_called(name)


def unused_pairs(pairs: Sequence[tuple[Path, Path]], findings: Findings) -> list[str]:
    """A notice for each, since a mistyped IRI looks like any other."""
    return [
        f"{short_path(ours)} was not compared with {short_path(theirs)}: no likely link has both."
        for ours, theirs in pairs
        if not any(_holds(p.source_path, ours) and _holds(p.target_path, theirs) for p in findings.properties)
    ]


def column_uses(table: Dataset, entities: Sequence[Iri], pairs: Sequence[PropertyPair]) -> list[ColumnUse]:
    """`pairs` have the table on their source side. Any other dataset has no columns."""
    if not isinstance(table, TableDataset):
        return []
    texts: dict[Path, list[str]] = defaultdict(list)
    linking = set()
    for description in table.describe(hashed_sample(entities), incoming=False).values():
        for path, values in description.items():
            texts[path] += map(text_of, values)
            linking |= set() if is_literal(values[0]) else {path}
    uses = []
    in_position = texts.keys() - with_points({path: tuple(values) for path, values in texts.items()}).keys()
    for predicate, header in table.columns.items():
        path = POINT if predicate in in_position else predicate
        own = [pair for pair in pairs if _holds(pair.source_path, path)]
        if role := table.column_roles.get(header):
            uses.append(ColumnUse(header, _ROLES_IN_WORDS.get(role, role), None))
            continue
        kind = kind_at(path, texts[predicate], table.settings.kinds) if texts[predicate] else None
        kind = (kind_of_whole_values(own[0].comparison) if own else None) or kind
        is_links = predicate in linking and not (kind and kind.is_unique)
        taken_for = "IRIs" if is_links else (kind.description or kind.name) if kind else "mostly empty"
        others = dict.fromkeys(
            part for pair in own for part in pair.target_path.split(" in ")[-1].split(" or ")
        )
        uses.append(ColumnUse(header, taken_for, tuple(others)))
    return uses


def _holds(field: str, path: Path) -> bool:
    """Whether a comparison's side, as it is written for people, reads this path."""
    short = short_path(path)
    return any(part == short or part.startswith((short + "/", short + "[")) for part in field.split(" "))
