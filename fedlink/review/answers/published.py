"""Answers for the published methods, whose scores measure likeness and are no odds."""

from fedlink.core.results import Link, Run
from fedlink.review.answers.grounds import Grounds, has_same_value
from fedlink.review.answers.linked import opening
from fedlink.review.answers.standing import Standing
from fedlink.review.answers.unlinked import ACCEPT, allow_repeats
from fedlink.review.answers.words import Words, listed, partner
from fedlink.review.weighed import Pair

METHODS = ("epwng", "serimi")

# The reason in methods/published/verdicts.py.
_TAKEN = "Its candidates went to likelier pairs."


def answer(standing: Standing, pair: Pair, grounds: Grounds, words: Words, run: Run) -> str:
    link = pair.link
    if standing.rejected:
        return f"No link: you rejected {partner(standing.rejected)}, and no other candidate was chosen."
    if standing.reason == _TAKEN:
        return (
            f"No link: {partner(link)} in {words.target} fits, but went to another of your {words.nouns}. "
            f"{allow_repeats(words)}"
        )
    if run.method == "epwng":
        return _by_likeness(standing, pair, grounds, words, run.findings.threshold)
    others = f"the candidates for your other {words.nouns}"
    if pair.linked:
        return (
            f"{opening(standing, link)} was found by its name, and resembles {others}. "
            f"This method compares nothing else in {words.ours}, so check it."
        )
    return f"No link: {_best(link, words)} was found by its name, but is too unlike {others}. {ACCEPT}"


def _by_likeness(standing: Standing, pair: Pair, grounds: Grounds, words: Words, threshold: float) -> str:
    equal = [part for part in grounds.compared if has_same_value(part) and "/" not in part.source_path]
    same = ["name"] * (grounds.name == "same") + [words.columns(equal[:1])] * bool(equal)
    has_same = f"has the same {listed(same)}" if same else ""
    score = f"scores {pair.link.confidence:.2f} for likeness in all its values, where {threshold:g} is needed"
    if pair.linked:
        return f"{opening(standing, pair.link)} {', and '.join(filter(None, [has_same, score]))}."
    return f"No link: {_best(pair.link, words)} {', but '.join(filter(None, [has_same, score]))}. {ACCEPT}"


def _best(link: Link, words: Words) -> str:
    return f"{partner(link)} in {words.target}"
