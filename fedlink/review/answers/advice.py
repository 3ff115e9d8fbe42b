"""What would tell namesakes apart."""

from collections.abc import Callable, Mapping, Sequence

from fedlink.core.results import Link, Run
from fedlink.core.reviewing import Summary
from fedlink.core.terms import Iri
from fedlink.core.text import squash
from fedlink.graph.roles import naming_rank
from fedlink.kinds.personal_name import PersonalName
from fedlink.review.answers.grounds import Grounds
from fedlink.review.answers.words import Words, listed, quoted

# The review page holds the facts of at least so many of an entity's best candidates.
_COMPARED_CANDIDATES = 3
_MOST_FACTS = 2
_COORDINATES = {"lat", "latitude", "long", "lon", "lng", "longitude"}


def telling_apart(
    tied: Sequence[Link],
    grounds: Grounds,
    words: Words,
    run: Run,
    facts_of: Callable[[Sequence[Iri]], Mapping[Iri, Summary]],
) -> str:
    candidates = [link.target for link in tied[:_COMPARED_CANDIDATES]]
    known = facts_of(candidates)
    compared = {squash(step) for part in grounds.compared for step in part.target_path.split("/")}
    facts = _differing_facts([known[iri] for iri in candidates if iri in known], compared)
    if facts:
        which = "that" if len(facts) == 1 else "either"
        remedy = f"a column with {which}" if words.is_table else f"stating {which}"
        return f"They differ in {listed(facts)}, so {remedy} would help."
    are_persons = any(pair.comparison == PersonalName.name for pair in run.findings.properties[:1])
    examples = "a year of birth or an identifier" if are_persons else "a place, a date or an identifier"
    return f"Choose one on the review page, or add a fact in which they differ, such as {examples}."


def _differing_facts(candidates: Sequence[Summary], compared: set[str]) -> list[str]:
    """The properties that all have and in which all differ, but for names and those compared already."""
    if len(candidates) < 2:
        return []
    facts = [dict(candidate.facts) for candidate in candidates]
    found = []
    for name in facts[0]:
        values = [value for own in facts for value in set(own.get(name, ()))]
        if not all(name in own for own in facts) or len(set(values)) < len(values):
            continue
        word = "position" if name.casefold() in _COORDINATES else quoted(name)
        is_compared = ("point" if word == "position" else squash(name)) in compared
        # A fact that starts with an arrow is stated of something else.
        if not (is_compared or name.startswith("←") or naming_rank(name.replace(" ", "_")) is not None):
            found.append(word)
    return list(dict.fromkeys(found))[:_MOST_FACTS]
