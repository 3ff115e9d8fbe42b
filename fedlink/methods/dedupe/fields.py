"""The attributes of one type of reference, held as columns and compared in batches."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np
from rapidfuzz.distance import OSA
from rapidfuzz.process import cpdist

from fedlink.compare.arrays import Floats, Indices
from fedlink.compare.comparisons import COMPARISONS
from fedlink.compare.kinds import WORDS, kind_of
from fedlink.compare.ngrams import cosines, ngram_matrix
from fedlink.compare.points import is_wkt_point
from fedlink.compare.text import codes, fold, numerals
from fedlink.methods.dedupe.persons import name_similarity, names_of_persons, parse_name
from fedlink.methods.dedupe.references import NAMING, Reference
from fedlink.terms import Path, short_path

_MOST_FIELDS = 30
_MOST_VALUES = 5
_KIND_SAMPLE = 500
_LONGEST_TITLE = 120
_ABBREVIATION = 0.75
_AFFIXED = 0.65
_SMALL_WORDS = frozenset({"of", "on", "and", "the", "for", "in", "at", "de"})
_MEASURE = re.compile(r"[0-9]{1,4}[a-z]*|[0-9]+x[0-9]+")
_YEAR = re.compile(r"(1[0-9]|20)[0-9]{2}")


@dataclass(frozen=True)
class Field:
    """A path and its comparison. `model` and `numerals` compare only those parts of a text."""

    path: Path
    kind: str

    @property
    def name(self) -> str:
        part = {"model": " (codes)", "numerals": " (numbers)"}.get(self.kind, "")
        return short_path(self.path) + part

    @property
    def is_naming(self) -> bool:
        return self.kind in WORDS and " " not in self.path and bool(NAMING.search(self.path))

    def texts(self, reference: Reference) -> Sequence[str]:
        values = reference.values.get(self.path, ())[:_MOST_VALUES]
        if self.kind == "model":
            return _model_codes(values)
        if self.kind == "numerals":
            return [" ".join(found) for value in values if (found := numerals(value))]
        return [fold(value) for value in values] if self.kind in WORDS else values


def _model_codes(values: Sequence[str]) -> list[str]:
    found = {
        code for value in values for code in codes(value) if len(code) > 3 and not _MEASURE.fullmatch(code)
    }
    return sorted(found, key=lambda code: (-len(code), code))[:2]


def choose_fields(references: Sequence[Reference]) -> list[Field]:
    """The paths that at least two of these references have, each with the comparison that fits it."""
    columns: dict[Path, list[str]] = defaultdict(list)
    for reference in references:
        for path, values in reference.values.items():
            columns[path].append(values[0])
    fields = []
    for path in sorted(columns, key=lambda path: (-len(columns[path]), path))[:_MOST_FIELDS]:
        texts = columns[path]
        if len(texts) < 2:
            continue
        sample = texts[:: len(texts) // _KIND_SAMPLE + 1]
        kind = _kind(sample, path, references[0].type)
        if kind in ("code", "number") and _numbers_the_rows(texts):
            continue
        fields.append(Field(path, kind))
        if kind in WORDS and median(map(len, sample)) <= _LONGEST_TITLE:
            if sum(bool(_model_codes([text])) for text in sample) >= 0.3 * len(sample):
                fields.append(Field(path, "model"))
            if sum(bool(numerals(text)) for text in sample) >= 2:
                fields.append(Field(path, "numerals"))
    return fields


def _kind(sample: Sequence[str], path: Path, type_: str) -> str:
    if all(text.startswith("<") and text.endswith(">") for text in sample):
        return "identity"
    if sum(map(is_wkt_point, sample)) >= 0.8 * len(sample):
        return "point"
    if sum(bool(_YEAR.fullmatch(text)) for text in sample) >= 0.8 * len(sample):
        return "code"
    return "person" if names_of_persons(sample, path, type_) else kind_of(sample)


def _numbers_the_rows(texts: Sequence[str]) -> bool:
    """Record numbers never repeat and fill their range; that two are close says nothing."""
    digits = [re.sub(r"[^0-9]", "", text) for text in texts]
    if len(set(texts)) < len(texts) or not all(0 < len(number) < 19 for number in digits):
        return False
    numbers = [int(number) for number in digits]
    return max(numbers) - min(numbers) < 2 * len(numbers)


class Column:
    """The values of one field. `cells[i]` holds reference i's places in `texts`, padded with -1."""

    def __init__(self, field: Field, references: Sequence[Reference]) -> None:
        self.field = field
        rows = [field.texts(reference) for reference in references]
        self.texts = sorted({text for row in rows for text in row})
        place = {text: number for number, text in enumerate(self.texts)}
        self.cells = np.full((len(rows), max([1, *map(len, rows)])), -1, dtype=np.int64)
        for number, row in enumerate(rows):
            self.cells[number, : len(row)] = [place[text] for text in row]
        self._vectors = ngram_matrix(self.texts) if field.kind in WORDS and self.texts else None
        self._words = np.array([text.count(" ") + 1 for text in self.texts])

    def compare(self, left: Indices, right: Indices) -> tuple[Floats, Indices, Indices]:
        """For each pair of references: the best similarity, NaN if unknown, and the values that gave it."""
        best = np.full(len(left), -1.0)
        best_a, best_b = np.zeros(len(left), np.int64), np.zeros(len(left), np.int64)
        for ours in self.cells[left].T:
            for theirs in self.cells[right].T:
                both = np.flatnonzero((ours >= 0) & (theirs >= 0))
                similarity = self._similarity(ours[both], theirs[both])
                better = similarity > best[both]
                rows = both[better]
                best[rows], best_a[rows], best_b[rows] = similarity[better], ours[rows], theirs[rows]
        return np.where(best < 0, np.nan, best), best_a, best_b

    def _similarity(self, a: Indices, b: Indices) -> Floats:
        result = (a == b).astype(np.float64)
        open_pairs = a != b
        if open_pairs.any() and self.field.kind != "identity":
            keys = np.minimum(a, b) * len(self.texts) + np.maximum(a, b)
            distinct, back = np.unique(keys[open_pairs], return_inverse=True)
            result[open_pairs] = self._measure(*np.divmod(distinct, len(self.texts)))[back]
        return np.asarray(result)

    def _measure(self, a: Indices, b: Indices) -> Floats:
        kind, texts = self.field.kind, self.texts
        if kind == "person":
            pairs = zip(a.tolist(), b.tolist(), strict=True)
            return np.array([name_similarity(parse_name(texts[i]), parse_name(texts[j])) for i, j in pairs])
        if kind == "model":
            pairs = zip(a.tolist(), b.tolist(), strict=True)
            inside = [texts[i] in texts[j] or texts[j] in texts[i] for i, j in pairs]
            return np.where(inside, _AFFIXED, 0.0)
        if self._vectors is None:
            used, places = np.unique(np.concatenate([a, b]), return_inverse=True)
            compare = COMPARISONS[kind]
            return compare([texts[i] for i in used.tolist()], places[: len(a)], places[len(a) :])
        result = cosines(self._vectors, a, b)
        if kind == "name":
            ours, theirs = [texts[i] for i in a.tolist()], [texts[i] for i in b.tolist()]
            edits = cpdist(ours, theirs, scorer=OSA.normalized_similarity)
            result = np.maximum(result, np.asarray(edits, dtype=np.float64).round(6))
        uneven = (self._words[a] == 1) != (self._words[b] == 1)
        for i in np.flatnonzero(uneven & (result < _ABBREVIATION)).tolist():
            if abbreviates(*sorted((texts[a[i]], texts[b[i]]), key=len)):
                result[i] = _ABBREVIATION
        return np.asarray(result)


def abbreviates(short: str, phrase: str) -> bool:
    """Whether the beginnings of consecutive words of a folded phrase spell the short form."""
    if not 3 <= len(short) <= 10 or not short.isalpha() or short[0] not in phrase:
        return False
    words = [word for word in phrase.split() if word not in _SMALL_WORDS]

    def spells(rest: str, place: int) -> bool:
        if not rest or place == len(words):
            return not rest
        lengths = (size for size in range(1, 5) if size < len(short) and words[place][:size] == rest[:size])
        return any(spells(rest[size:], place + 1) for size in lengths)

    return any(spells(short, start) for start, word in enumerate(words) if word[0] == short[0])
