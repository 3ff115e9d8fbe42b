"""What a sample of one dataset shows of its properties: which are names, which are codes, which are keys."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import median

from fedlink.candidates.keys import learn_keys
from fedlink.candidates.look_ups import Form, is_key_value
from fedlink.core.terms import INSTANCE_OF, TYPE, Description, Iri, Path, datatype_of, text_of
from fedlink.core.threads import together
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.profile import Profile
from fedlink.datasets.tables import TableDataset
from fedlink.graph.reading import Reading
from fedlink.graph.roles import kind_at, naming_rank
from fedlink.kinds.code import CODE
from fedlink.kinds.habits import are_decomposed
from fedlink.kinds.kind import Kind
from fedlink.kinds.parsers.identifiers import schemes_in
from fedlink.kinds.placeholders import PLACEHOLDERS

_MOST_KEYS = 5
_LONGEST_USUAL_KEY = 130
_SHORTEST_SERIAL_NUMBER = 6


@dataclass(frozen=True)
class Survey:
    """`keys` are names first, then codes, then the learnt ones.

    `texts` has some values of each path. `words` and `codes` are the paths of those kinds, and
    `identifiers` gives the scheme of the codes that are standard ones.
    """

    profile: Profile
    descriptions: Mapping[Iri, Description]
    keys: list[Path]
    texts: Mapping[Path, list[str]]
    words: list[Path]
    codes: list[Path]
    identifiers: Mapping[Path, str]
    commonest_class: Iri
    stated_names: list[Path]
    kinds: Mapping[Path, Kind]

    @property
    def labels(self) -> list[Path]:
        """The keys that are stated to be names, or are called so."""
        called = (key for key in self.keys if naming_rank(key) is not None)
        return list(dict.fromkeys([*self.stated_names, *called]))

    @property
    def decomposed(self) -> bool:
        return are_decomposed(text for texts in self.texts.values() for text in texts)

    @property
    def code_forms(self) -> set[Form]:
        values = (
            value for d in self.descriptions.values() for path in self.codes for value in d.get(path, ())
        )
        return {("", ""), *(("", datatype_of(value)) for value in values)}


def survey(dataset: Dataset, sample: Sequence[Iri]) -> Survey:
    descriptions, profile = together(lambda: dataset.describe(sample), lambda: dataset.profile(sample))
    return survey_of(dataset, {entity: each for entity, each in descriptions.items() if each}, profile)


def survey_as_read(dataset: Dataset, written: Survey, reading: Reading) -> Survey:
    if not reading.changed_paths:
        return written
    descriptions = {entity: reading.of(each) for entity, each in written.descriptions.items()}
    return survey_of(dataset, descriptions, written.profile)


def survey_of(dataset: Dataset, descriptions: Mapping[Iri, Description], profile: Profile) -> Survey:
    values = texts_by_path(descriptions.values())
    stated = dataset.settings.kinds
    kinds = {path: _kind(path, texts, stated) for path, texts in values.items()}
    # A table has a label property only if its rows are the values of a linked column.
    linked = dataset.settings.label_properties if isinstance(dataset, TableDataset) else ()
    named = [path for path in linked if path in values and not kinds[path].is_code]
    usable = {path for path, kind in kinds.items() if kind.can_be_key or naming_rank(path) is not None}
    usable.update(named)
    brief = {path for path in usable if median(map(len, values[path])) <= _LONGEST_USUAL_KEY} or usable

    def merit(path: Path) -> float:
        stats = profile.properties.get(path)
        if stats:
            return stats.subjects / len(descriptions) * stats.discriminability
        return len(set(values[path])) / len(descriptions) / 3

    by_merit = sorted(brief, key=lambda path: (-round(merit(path), 2), path))
    names = sorted(
        (p for p in by_merit if naming_rank(p) is not None and merit(p) > 0.1),
        key=lambda p: naming_rank(p) or 0,
    )
    named += [path for path in stated if path in values and kinds[path].is_name and path not in named]
    preset = [path for path in (*named, *dataset.settings.label_properties) if path in usable]
    codes = [
        path for path in by_merit if kinds[path].is_code and len(set(values[path])) > 0.5 * len(values[path])
    ]
    schemes = {path: schemes_in(values[path]) for path in codes}
    identifiers = {p: schemes[p].most_common(1)[0][0] for p in codes if kinds[p].is_unique and schemes[p]}
    learnt = [path for key in learn_keys(profile, descriptions)[:1] for path in key.paths if path in brief]
    others = [path for path in by_merit if merit(path) > 0.3] or by_merit[:2]
    keys = list(dict.fromkeys([*preset[:2], *names[:3], *identifiers, *learnt, *others]))[:_MOST_KEYS]
    return Survey(
        profile,
        descriptions,
        keys,
        values,
        [p for p in values if kinds[p].is_words],
        codes,
        identifiers,
        next(iter(common_classes(dataset, descriptions)), ""),
        named,
        kinds,
    )


def texts_by_path(descriptions: Iterable[Description]) -> dict[Path, list[str]]:
    """The first few values of each entity's own paths, less the placeholders."""
    found: dict[Path, list[str]] = defaultdict(list)
    for description in descriptions:
        for path, terms in description.items():
            texts = (text_of(term).strip() for term in terms[:3] if is_key_value(term) and path[0] != "^")
            found[path] += [text for text in texts if text.lower() not in PLACEHOLDERS]
    return {path: texts for path, texts in sorted(found.items()) if texts}


def type_properties(dataset: Dataset) -> set[Iri]:
    return {TYPE, dataset.settings.type_property, INSTANCE_OF}


def common_classes(dataset: Dataset, descriptions: Mapping[Iri, Description]) -> list[Iri]:
    """Those that over half of the entities have, the commonest first."""
    types = type_properties(dataset)
    classes = Counter(
        cls for d in descriptions.values() for cls in {c for path in types for c in d.get(path, ())}
    )
    common = (cls for cls in classes if classes[cls] > len(descriptions) / 2)
    return sorted(common, key=lambda cls: (-classes[cls], cls))


def _kind(path: Path, texts: Sequence[str], stated: Mapping[Path, str]) -> Kind:
    kind = kind_at(path, texts, stated)
    return CODE if not kind.is_code and path not in stated and _are_serial_numbers(texts) else kind


def _are_serial_numbers(texts: Sequence[str]) -> bool:
    """Long whole numbers that never repeat are more likely a registry's numbers than quantities."""
    whole = all(map(str.isdigit, texts)) and median(map(len, texts)) >= _SHORTEST_SERIAL_NUMBER
    return whole and len(set(texts)) >= 0.95 * len(texts)
