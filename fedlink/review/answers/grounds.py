"""A pair's evidence, sorted into what a reader can be told."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from rapidfuzz import fuzz

from fedlink.core.results import Evidence, Link, Run
from fedlink.core.terms import INSTANCE_OF, TYPE, local_name
from fedlink.core.text import fold, tokens
from fedlink.kinds.main_name import MainName
from fedlink.model.explanation import NOT_SHARED, RELATIVE, SHARED
from fedlink.review.answers.words import is_same, is_same_name, quoted

Likeness: TypeAlias = Literal["same", "similar", "different", ""]

# In log-odds. A lighter part changes the odds by less than two thirds, and is not worth a word.
NOTABLE = 0.5
_STRONG = 3.0
# Of rapidfuzz's ratios.
_LOOKS_ALIKE = 60
_NAMES = {
    "same": "has the same name",
    "similar": "has a similar name",
    "different": "has another name",
    "": "",
}
_CLASS_PATHS = tuple(local_name(path) + end for path in (TYPE, INSTANCE_OF) for end in (SHARED, NOT_SHARED))


@dataclass(frozen=True, slots=True)
class Grounds:
    """`name` says how the two names compare, and is empty if the run compared none."""

    name: Likeness
    # The same in words, such as "has the same name".
    name_in_words: str
    # The other values that both have: all of them, those that speak for the pair, and those against it.
    compared: Sequence[Evidence]
    fitting: Sequence[Evidence]
    differing: Sequence[Evidence]
    # A neighbour of the source to whose partner the candidate is related, and one to whose it is not.
    shared_neighbour: str
    missed_neighbour: str
    # The weights of the parts that compare no values, by what they are called.
    terms: Mapping[str, float]
    total: float

    def weight(self, *starts: str) -> float:
        """Of the terms whose names start so."""
        return sum(weight for name, weight in self.terms.items() if name.startswith(starts))

    def detail(self, start: str) -> str:
        """The rest of the name of the term that starts so."""
        return next((name.removeprefix(start) for name in self.terms if name.startswith(start)), "")


def grounds_of(link: Link, evidence: Sequence[Evidence], run: Run) -> Grounds:
    terms: dict[str, float] = defaultdict(float)
    compared = []
    for part in sorted(evidence, key=lambda part: -abs(part.weight)):
        if not (part.source_values or part.target_values):
            terms[part.source_path] += part.weight
        elif part.source_values and part.target_values and not part.source_path.startswith(MainName.label):
            compared.append(part)
    names = _part_with_the_names(link, compared, run)
    compared = [part for part in compared if part is not names]
    # A contradiction may weigh little by itself, and much as the mark of a relative.
    flaws = " ".join(
        name for name, weight in terms.items() if name.startswith(RELATIVE) and weight < -NOTABLE
    )
    likeness, in_words = _likeness(link, names)
    return Grounds(
        name=likeness,
        name_in_words=in_words,
        compared=compared,
        fitting=[part for part in compared if part.weight > NOTABLE],
        differing=[
            part
            for part in compared
            if (part.weight < -NOTABLE or f" {part.source_path} differs" in flaws)
            and not has_same_value(part)
        ],
        shared_neighbour=_neighbour(evidence, SHARED),
        missed_neighbour=_neighbour(evidence, NOT_SHARED),
        terms=terms,
        total=sum(part.weight for part in evidence),
    )


def has_same_value(part: Evidence) -> bool:
    return any(is_same(ours, theirs) for ours in part.source_values for theirs in part.target_values)


def _part_with_the_names(link: Link, compared: Sequence[Evidence], run: Run) -> Evidence | None:
    """A town may be called as its country is, so the run's first comparison is preferred."""
    label, findings = set(tokens(link.source_label)), run.findings
    key = findings.properties[0].source_path if findings.properties else next(iter(findings.keys), "")

    def holds_the_name(part: Evidence) -> bool:
        values = (set(tokens(value)) for value in part.source_values)
        return any(value == label or (part.source_path == key and value & label) for value in values)

    holders = [part for part in compared if label and holds_the_name(part)]
    return max(holders, key=lambda part: part.source_path == key, default=None)


def _likeness(link: Link, names: Evidence | None) -> tuple[Likeness, str]:
    if is_same_name(link.source_label, link.target_label):
        return "same", _NAMES["same"]
    if not names:
        return "", ""
    pairs = [(ours, theirs) for ours in names.source_values for theirs in names.target_values]
    ours, theirs = max(pairs, key=lambda pair: (is_same_name(*pair), _resemblance(*pair)))
    if is_same_name(ours, theirs) and not is_same_name(ours, link.source_label):
        return "same", f"shares the name {quoted(theirs)}"
    likeness: Likeness = "same"
    if not is_same_name(ours, theirs):
        # An acronym does not look like its name, and the run may still know it for the same.
        is_alike = names.weight > (0 if _resemblance(ours, theirs) >= _LOOKS_ALIKE else _STRONG)
        likeness = "similar" if is_alike else "different"
    if likeness != "different" and link.target_label and not is_same_name(theirs, link.target_label):
        alias = "is also called" if likeness == "same" else "also has the similar name"
        return likeness, f"{alias} {quoted(theirs)}"
    return likeness, _NAMES[likeness]


def _resemblance(one: str, other: str) -> float:
    return fuzz.token_set_ratio(fold(one), fold(other))


def _neighbour(evidence: Sequence[Evidence], end: str) -> str:
    """Classes are no neighbours to a reader, and nor are the parts of a name, whose paths are in brackets."""
    for part in evidence:
        path = part.source_path
        is_neighbour = path.endswith(end) and path not in _CLASS_PATHS and not path.startswith("(")
        if is_neighbour and part.source_values and abs(part.weight) > NOTABLE:
            return part.source_values[0]
    return ""
