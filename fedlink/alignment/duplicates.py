"""What to compare among records of one type: each attribute with itself, the name first."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from statistics import median

from fedlink.alignment.comparisons import Comparison, Field
from fedlink.core.terms import Path
from fedlink.graph.graph import NAME_STEP, POINT, Graph
from fedlink.graph.roles import kind_at, name_parts, naming_rank, time_role
from fedlink.kinds.kind import Kind
from fedlink.kinds.model_number import MODEL_NUMBER
from fedlink.kinds.numerals import NUMERALS
from fedlink.kinds.parsers.persons import names_of_persons
from fedlink.kinds.person import PERSON
from fedlink.kinds.text import TEXT

_MOST_ATTRIBUTES = 30
_KIND_SAMPLE = 500
_LONGEST_NAME = 120


def choose_comparisons(
    graph: Graph, members: Sequence[int], paths: Collection[Path], type_: str
) -> list[Comparison]:
    """One for each path that at least two of the members have."""
    columns = {path: [values[0] for one in members if (values := graph.values(one, path))] for path in paths}
    fullest = sorted(columns, key=lambda path: (-len(columns[path]), path))[:_MOST_ATTRIBUTES]
    columns = {path: columns[path] for path in fullest if len(columns[path]) > 1}
    kinds = {
        path: _kind(texts[:: len(texts) // _KIND_SAMPLE + 1], path, type_, graph.kinds)
        for path, texts in columns.items()
    }
    for path in [
        path
        for path in kinds
        if (kinds[path].is_code or kinds[path].agrees_by_chance) and _numbers_the_rows(columns[path])
    ]:
        del kinds[path]
    if not kinds:
        return []
    key = _key(columns, kinds, graph.kinds)
    others = [
        _comparison(graph, members, path, kind)
        for path, kind in kinds.items()
        if path not in key.source.paths
    ]
    parts = list(map(key.part, (MODEL_NUMBER, NUMERALS))) if key.kind.is_plain_words else []
    return [
        key,
        *others,
        *(part for part in parts if sum(bool(part.source.values(graph, one)) for one in members) > 1),
    ]


def _kind(sample: Sequence[str], path: Path, type_: str, stated: Mapping[Path, str]) -> Kind:
    is_open = path not in stated and not path.endswith(POINT)
    return PERSON if is_open and names_of_persons(sample, path, type_) else kind_at(path, sample, stated)


def _key(
    columns: Mapping[Path, Sequence[str]], kinds: Mapping[Path, Kind], stated: Mapping[Path, str]
) -> Comparison:
    """The name with its aliases, or the parts of a person's name, or else the most varied short text."""

    def merit(path: Path) -> tuple[bool, bool, bool, int]:
        short = kinds[path].is_words and median(map(len, columns[path])) <= _LONGEST_NAME
        return (
            path in stated and kinds[path].is_name,
            naming_rank(path) in (0, 1),
            short and " " not in path,
            len(set(columns[path])),
        )

    best = max(kinds, key=merit)
    kind = kinds[best]
    if naming_rank(best) is None and best not in stated and (parts := name_parts(kinds)):
        field, kind = Field((parts,)), PERSON
    elif kind.is_words:
        aliases = [(path,) for path in kinds if naming_rank(path) == 2 and path != best]
        field = Field(((best,), *aliases), "each" if kind.is_personal else "names")
    else:
        field = Field.of(best, kind)
    return Comparison(field, field, kind, key=True)


def _comparison(graph: Graph, members: Sequence[int], path: Path, kind: Kind) -> Comparison:
    field = Field.of(path, kind)
    if kind.is_words and path.endswith(NAME_STEP):
        # Lists, such as authors, say more as a whole than by their best-fitting member.
        nodes = [len(found) for one in members if (found := graph.along(one, path[: -len(NAME_STEP) - 1]))]
        if sum(nodes) > 1.5 * len(nodes):
            field, kind = replace(field, view="joined"), TEXT
    return Comparison(field, field, kind, strict=kind.priors.strict and time_role(path) != "record")


def _numbers_the_rows(texts: Sequence[str]) -> bool:
    """Record numbers never repeat and fill their range; that two are close says nothing."""
    digits = [re.sub(r"[^0-9]", "", text) for text in texts]
    if len(set(texts)) < len(texts) or not all(0 < len(number) < 19 for number in digits):
        return False
    numbers = [int(number) for number in digits]
    return max(numbers) - min(numbers) < 2 * len(numbers)
