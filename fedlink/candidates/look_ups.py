"""Exact look-up: asking a target for texts, letter for letter, in the spellings that it may have."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias, TypeVar

from fedlink.core.terms import Description, Iri, Path, Term, is_literal, literal, text_of
from fedlink.datasets.dataset import Dataset
from fedlink.graph.roles import naming_rank, time_role
from fedlink.kinds.habits import Facts, Habits
from fedlink.kinds.kind import Kind
from fedlink.kinds.parsers import identifiers
from fedlink.kinds.parsers.dates import is_evidently_a_date, parse_date
from fedlink.kinds.parsers.letter_case import title_case
from fedlink.kinds.text import TEXT

Asker = TypeVar("Asker")
# What follows a literal's text: a language, a datatype or nothing.
Form: TypeAlias = tuple[str, Iri]

_LONGEST_KEY = 400
_MOST_TEXTS = 6
_MOST_FACTS = 3
_LONGEST_FACT = 40


@dataclass(frozen=True)
class LookUp:
    """The values of these source paths, read as one, are found under a target predicate.

    `forms` are those that most hits have. `rare_forms` are the others that the target uses.
    """

    paths: tuple[Path, ...]
    predicate: Iri
    forms: tuple[Form, ...]
    rare_forms: tuple[Form, ...] = ()
    kind: Kind = TEXT
    habits: Habits = field(default_factory=Habits)

    def usual(self, description: Description) -> list[str]:
        """An entity's values as they stand, and as the target mostly writes them."""
        return [each for text in key_texts(description, self.paths) for each in self.usual_of(text)]

    def usual_of(self, text: str) -> list[str]:
        return self.kind.usual_spellings(text, self.habits)

    def other_spellings(self, description: Description) -> dict[str, list[str]]:
        """An entity's values as the target may also write them, by rule."""
        found: dict[str, list[str]] = defaultdict(list)
        seen, facts = set(self.usual(description)), self._facts(description)
        for text in key_texts(description, self.paths):
            for by_rule in self.kind.other_spellings(text, self.habits, facts):
                for rule, forms in by_rule.items():
                    written = (
                        form if rule.endswith(" case") else self.habits.write(form) for form in forms if form
                    )
                    found[rule] += (fresh := [form for form in dict.fromkeys(written) if form not in seen])
                    seen.update(fresh)
        return found

    def _facts(self, description: Description) -> Facts:
        if not (self.habits.dated or self.habits.qualifiers):
            return Facts()
        others = {
            path: text_of(values[0])
            for path, values in sorted(description.items())
            if path not in self.paths and is_literal(values[0]) and len(values[0]) <= _LONGEST_FACT
        }
        years = {path: str(date[0]) for path, text in others.items() if (date := parse_date(text))}
        by_role = {time_role(path): year for path, year in years.items()}
        words = [text for path, text in others.items() if text[:1].isalpha() and naming_rank(path) is None]
        return Facts(
            by_role.get("start", ""),
            by_role.get("end", ""),
            tuple(year for year in years.values() if is_evidently_a_date(year))[:_MOST_FACTS],
            tuple(title_case(text) if _has_one_case(text) else text for text in words[:_MOST_FACTS]),
        )


def _has_one_case(text: str) -> bool:
    """A short text in capitals is a code, such as a state's."""
    return text.islower() or (text.isupper() and len(text) > 3)


def key_texts(description: Description, paths: Sequence[Path], most: int = _MOST_TEXTS) -> list[str]:
    """The literals, and the IRIs that are identifiers. Of several paths, the first values as one text.

    Some people have only one name, so only the last of several paths needs a value.
    """
    if len(paths) == 1 and len(values := description.get(paths[0], ())) < 2:
        text = text_of(values[0]).strip() if values and is_key_value(values[0]) else ""
        return [text] if 0 < len(text) <= _LONGEST_KEY else []
    found = [[text_of(v).strip() for v in description.get(path, ()) if is_key_value(v)] for path in paths]
    if len(found) > 1:
        found = [[" ".join(texts[0] for texts in found if texts)] if found[-1] else []]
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
