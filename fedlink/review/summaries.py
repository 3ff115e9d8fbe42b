"""Entities of an RDF dataset in words: their names, descriptions, classes and main facts."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TypeVar
from urllib.parse import unquote

from fedlink.candidates.stated import host_of
from fedlink.core.errors import BudgetError
from fedlink.core.reviewing import Shown, Summary
from fedlink.core.terms import (
    LABEL,
    OWL,
    RDFS,
    TYPE,
    Description,
    Iri,
    Path,
    Term,
    datatype_of,
    is_iri,
    is_literal,
    language_of,
    local_name,
    steps,
    text_of,
)
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.labelling import label_holder
from fedlink.graph.roles import naming_rank, time_role

T = TypeVar("T")

_MOST_FACTS = 14
_MOST_VALUES = 4
_MOST_NAMED_ON_A_SERVER = 3_000
_MOST_DESCRIBED_FOR_A_NAME = 300
_MOST_ABSTRACTS = 1_000
_DESCRIBES = re.compile(r"(?i)description|comment|abstract|definition|scopenote|biographical.*|summary")
_CODE = re.compile(r"(?![0-9]{4}(?:-[0-9]{2}){0,2}$)\S*[0-9]\S*")
_OPAQUE = re.compile("[0-9]")
_WORD_BOUNDARY = re.compile(r"(?<=[a-z])(?=[A-Z])|_")


class Summaries:
    """With `cached_only`, the dataset may refuse a request, and whatever the cache holds is used."""

    def __init__(self, dataset: Dataset, cached_only: bool) -> None:
        self._dataset = dataset
        self._cached_only = cached_only
        self._types = (dataset.settings.type_property, TYPE)
        self._languages = ("", *(dataset.settings.languages or ("en",)))
        self._names: dict[Iri, str] = {}
        self.is_whole = True

    def of(self, entities: Sequence[Iri]) -> Shown:
        describe = self._dataset.describe
        described = self._fetch(partial(describe, incoming=False), entities)
        self.is_whole = len(described) == len(entities)
        described |= self._fetch(describe, list(described))
        described = {entity: described[entity] for entity in entities if described.get(entity)}
        bare = [entity for entity, d in described.items() if not any(map(describes, d))]
        for entity, texts in self._fetch(self._dataset.abstracts, bare[:_MOST_ABSTRACTS]).items():
            described[entity] = described[entity] | {RDFS + "comment": texts}
        self._names = {entity: name for entity, d in described.items() if (name := self._name_in(d))}
        order = self._order(described.values())
        chosen = {
            entity: sorted(d.keys() & order.keys(), key=order.__getitem__)[:_MOST_FACTS]
            for entity, d in described.items()
        }
        predicates = sorted({s.lstrip("^") for paths in chosen.values() for p in paths for s in steps(p)})
        classes = [cls for d in described.values() for cls in self._classes(d)]
        hosts = set(map(host_of, described))
        values = (v for e, paths in chosen.items() for p in paths for v in described[e][p][:_MOST_VALUES])
        opaque = [label_holder(iri) for iri in (*predicates, *classes) if _OPAQUE.search(local_name(iri))]
        self._look_up_names([*opaque, *(v for v in values if is_iri(v) and host_of(v) in hosts)], described)
        return Shown(
            {entity: self._summary(entity, described[entity], paths) for entity, paths in chosen.items()},
            properties={
                local_name(p): self._names[label_holder(p)]
                for p in predicates
                if label_holder(p) in self._names
            },
        )

    def names(self, entities: Sequence[Iri]) -> dict[Iri, str]:
        """Of those that have a name under any property."""
        described = self._fetch(partial(self._dataset.describe, incoming=False), entities)
        return {entity: name for entity, d in described.items() if (name := self._name_in(d))}

    def _fetch(self, ask: Callable[[Sequence[Iri]], Mapping[Iri, T]], iris: Sequence[Iri]) -> dict[Iri, T]:
        try:
            return dict(ask(iris)) if iris else {}
        except BudgetError:
            if not self._cached_only:
                raise
            half = len(iris) // 2
            return self._fetch(ask, iris[:half]) | self._fetch(ask, iris[half:]) if half else {}

    def _order(self, descriptions: Iterable[Description]) -> dict[Path, int]:
        """Life dates first, then what most entities have. Identifiers tell a person least."""
        holders: Counter[Path] = Counter()
        codes: Counter[Path] = Counter()
        for description in descriptions:
            holders.update(path for path, values in description.items() if values)
            codes.update(path for path, values in description.items() if values and _is_code(values[0]))

        def rank(path: Path) -> tuple[bool, bool, int, bool, int, Path]:
            role = time_role(path)
            tells_little = role == "record" or (not role and 2 * codes[path] > holders[path])
            is_name = naming_rank(path) is not None
            return (
                tells_little,
                path[0] == "^",
                {"start": 0, "end": 1}.get(role, 2),
                is_name,
                -holders[path],
                path,
            )

        facts = (path for path in holders if path not in self._types and not describes(path))
        return {path: place for place, path in enumerate(sorted(facts, key=rank))}

    def _look_up_names(self, iris: Sequence[Iri], described: Mapping[Iri, Description]) -> None:
        dataset = self._dataset
        wanted = [iri for iri in dict.fromkeys(iris) if iri not in self._names]
        if dataset.settings.url:
            del wanted[_MOST_NAMED_ON_A_SERVER:]
        # The run has asked for neighbours' names by the property that names the entities.
        usual = Counter(path for d in described.values() for path in d if naming_rank(path) == 0)
        for predicate in dict.fromkeys([*(path for path, _ in usual.most_common(1)), LABEL]):
            for iri, values in self._fetch(partial(dataset.values, predicate=predicate), wanted).items():
                if texts := self._texts(filter(is_literal, values)):
                    self._names[iri] = texts[0]
            wanted = [iri for iri in wanted if iri not in self._names]
        if dataset.settings.url:
            del wanted[_MOST_DESCRIBED_FOR_A_NAME:]
        nameless = self._fetch(partial(dataset.describe, incoming=False), wanted)
        self.is_whole &= len(nameless) == len(wanted)
        for iri, description in nameless.items():
            if name := self._name_in(description):
                self._names[iri] = name

    def _summary(self, entity: Iri, description: Description, paths: Sequence[Path]) -> Summary:
        name, facts = self._names.get(entity, ""), []
        for path in paths:
            texts = self._texts(description[path])
            texts = texts if naming_rank(path) is None else [text for text in texts if text != name]
            if texts:
                rest = len(texts) - _MOST_VALUES
                facts.append(
                    (self._path_name(path), texts[:_MOST_VALUES] + [f"… and {rest:,} more"] * (rest > 0))
                )
        about = (v for path in description if describes(path) for v in description[path] if is_literal(v))
        classes = [self._term_name(cls) for cls in self._classes(description)]
        return Summary(name, next(iter(self._texts(about)), ""), list(dict.fromkeys(classes)), facts)

    def _classes(self, description: Description) -> list[Term]:
        stated = dict.fromkeys(cls for path in self._types for cls in description.get(path, ()))
        # Every entity is an owl:Thing.
        return [cls for cls in stated if not cls.startswith(OWL)][:_MOST_VALUES]

    def _name_in(self, description: Description) -> str:
        labels = self._dataset.settings.label_properties
        ranks = {path: -1 if path in labels[:1] else naming_rank(path) for path in description}
        paths = sorted((rank, path) for path, rank in ranks.items() if rank is not None)
        return next((t for _, path in paths for t in self._texts(filter(is_literal, description[path]))), "")

    def _texts(self, values: Iterable[Term]) -> list[str]:
        """The reader's languages first."""
        ordered = sorted(
            values, key=lambda value: language_of(value).partition("-")[0] not in self._languages
        )
        return list(dict.fromkeys(filter(None, map(self._value_name, ordered))))

    def _value_name(self, value: Term) -> str:
        if is_literal(value):
            return text_of(value).strip().removesuffix("T00:00:00Z")
        return self._names.get(value, value)

    def _term_name(self, term: Term) -> str:
        if is_literal(term):
            return text_of(term)
        own = unquote(local_name(term))
        words = own if _OPAQUE.search(own) else _WORD_BOUNDARY.sub(" ", own).lower()
        return self._names.get(label_holder(term), words)

    def _path_name(self, path: Path) -> str:
        names = ((step, self._term_name(step.lstrip("^"))) for step in steps(path))
        return " / ".join(f"← {name}" if step[0] == "^" else name for step, name in names)


def describes(path: Path) -> bool:
    """Whether the path holds prose about the entity."""
    return " " not in path and path[0] != "^" and bool(_DESCRIBES.fullmatch(local_name(path)))


def _is_code(value: Term) -> bool:
    return is_literal(value) and not datatype_of(value) and bool(_CODE.fullmatch(text_of(value)[:100]))
