"""Exact look-up: asking a target for texts, letter for letter, in the spellings that it may have."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias, TypeVar

from fedlink.candidates.habits import Habits
from fedlink.compare import identifiers, names, persons
from fedlink.compare.countries import countries_in
from fedlink.compare.dates import parse_date
from fedlink.compare.text import listed, tokens
from fedlink.datasets.dataset import Dataset
from fedlink.graph.roles import time_role
from fedlink.terms import Description, Iri, Path, Term, is_literal, literal, text_of

Asker = TypeVar("Asker")
# What follows a literal's text: a language, a datatype or nothing.
Form: TypeAlias = tuple[str, Iri]
# "within" is a longer text that holds a name. "surname" is a name of which the target has the parts.
KeyKind: TypeAlias = Literal["name", "personal name", "surname", "within", "code", "other"]

_LONGEST_KEY = 400
_MOST_TEXTS = 6
_MOST_PHRASES = 3


@dataclass(frozen=True)
class LookUp:
    """The values of these source paths, read as one, are found under a target predicate.

    `forms` are those that most hits have. `rare_forms` are the others that the target uses.
    """

    paths: tuple[Path, ...]
    predicate: Iri
    forms: tuple[Form, ...]
    rare_forms: tuple[Form, ...] = ()
    kind: KeyKind = "other"
    habits: Habits = field(default_factory=Habits)

    def usual(self, description: Description) -> list[str]:
        """An entity's values as they stand, and as the target mostly writes them."""
        return [each for text in key_texts(description, self.paths) for each in self.usual_of(text)]

    def usual_of(self, text: str) -> list[str]:
        habits = self.habits
        if self.kind == "code":
            return [each for code in listed(text) for each in identifiers.spellings(code, habits.layouts)]
        if self.kind == "other":
            return [text] if text.isdigit() else names.plain_variants(text)
        if self.kind == "within":
            return self.likely_names(text)
        found = names.plain_variants(text) if self.kind == "name" else [text]
        for name in map(self._tidy, listed(text)):
            if self.kind == "surname":
                return [persons.surname_of(name)]
            if self.kind == "personal name":
                name = persons.spellings(name)["inverted" if habits.inverted else "natural order"][0]
            found.append(habits.write(name))
        return list(dict.fromkeys(found))

    def other_spellings(self, description: Description) -> dict[str, list[str]]:
        """An entity's values as the target may also write them, by rule."""
        found: dict[str, list[str]] = defaultdict(list)
        seen = set(self.usual(description))
        for text in (
            key_texts(description, self.paths) if self.kind in ("name", "personal name", "within") else ()
        ):
            for name in (
                self.likely_names(text)[:1] if self.kind == "within" else map(self._tidy, listed(text))
            ):
                for rule, forms in self._spellings(name, description).items():
                    written = (
                        form if rule.endswith(" case") else self.habits.write(form) for form in forms if form
                    )
                    found[rule] += (fresh := [form for form in dict.fromkeys(written) if form not in seen])
                    seen.update(fresh)
        return found

    def _spellings(self, name: str, description: Description) -> dict[str, list[str]]:
        found = names.spellings(name)
        found["ending"] = self.habits.with_endings(names.spelt_out(name))
        if self.kind == "personal name":
            for rule in ("article", "number", "part", "abbreviated", "commas", "ending"):
                del found[rule]
            found |= {"plain": [name]} | persons.spellings(name, self.habits.inverted)
        elif self.kind == "name" and len(name.split()) <= 4:
            found |= {rule: persons.spellings(name)[rule] for rule in ("natural order", "inverted")}
        if self.habits.dated and "inverted" in found:
            base = found["inverted" if self.habits.inverted else "natural order"][0]
            found["life dates"] = persons.headings(base, *_life_years(description))
        return found

    def _tidy(self, name: str) -> str:
        name = names.tidy(name)
        return (
            names.title_case(name) if name.isupper() and " " in name and self.habits.case != "upper" else name
        )

    def likely_names(self, text: str) -> list[str]:
        """The phrases of a longer text that are most like the target's names, the likeliest first."""
        worth = {word: len(self.habits.words) - place for place, word in enumerate(self.habits.words)}

        def likeness(phrase: str) -> float:
            words = tokens(phrase)
            return (
                max((worth.get(word, 0) for word in words), default=0) / (1 + phrase.count(","))
                - len(words) / 100
            )

        found = [phrase for phrase in names.phrases(text) if not countries_in(phrase)]
        return sorted(found, key=likeness, reverse=True)[:_MOST_PHRASES]


def _life_years(description: Description) -> tuple[str, str]:
    years = {
        time_role(path): str(date[0])
        for path, values in description.items()
        if time_role(path) and (date := parse_date(text_of(values[0])))
    }
    return years.get("start", ""), years.get("end", "")


def key_texts(description: Description, paths: Sequence[Path], most: int = _MOST_TEXTS) -> list[str]:
    """The literals, and the IRIs that are identifiers. Of several paths, the first values as one text."""
    if len(paths) == 1 and len(values := description.get(paths[0], ())) < 2:
        text = text_of(values[0]).strip() if values and is_key_value(values[0]) else ""
        return [text] if 0 < len(text) <= _LONGEST_KEY else []
    found = [[text_of(v).strip() for v in description.get(path, ()) if is_key_value(v)] for path in paths]
    if len(found) > 1:
        found = [[" ".join(texts[0] for texts in found if texts)] if found[0] and found[-1] else []]
    return [text for text in dict.fromkeys(found[0]) if 0 < len(text) <= _LONGEST_KEY][:most]


def is_key_value(value: Term) -> bool:
    return is_literal(value) or bool(identifiers.split_address(value)[0])


def terms_of(text: str, forms: Iterable[Form]) -> list[Term]:
    """An identifier's address may be held as an IRI too."""
    is_address = text.startswith(("http", "urn:")) and identifiers.split_address(text)[0]
    return [literal(text, *form) for form in forms] + [text] * bool(is_address)


def look_up(
    target: Dataset,
    cls: Iri | None,
    predicate: Iri,
    forms: Sequence[Form],
    spellings: Mapping[Asker, Iterable[str]],
    most: int | None = None,
) -> tuple[list[tuple[Asker, Iri]], dict[Term, list[Asker]]]:
    """Each asker with its spellings' holders, unless over `most`; and the askers of too common values."""
    askers = defaultdict(list)
    for asker, texts in spellings.items():
        for text in texts:
            for term in terms_of(text, forms):
                askers[term].append(asker)
    pairs = [
        (asker, hit.entity)
        for term, hits in target.look_up(askers, predicate=predicate, cls=cls).items()
        if most is None or len(hits) <= most
        for hit in hits
        for asker in askers[term]
    ]
    return pairs, {term: askers[term] for term in sorted(target.too_common(predicate) & askers.keys())}
