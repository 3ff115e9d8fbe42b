"""Why an entity has no link, and what would help."""

import math
from collections.abc import Callable, Mapping, Sequence

from fedlink.core.results import Link, Run
from fedlink.core.reviewing import Summary
from fedlink.core.terms import Iri
from fedlink.kinds.placeholders import names_nobody
from fedlink.model import explanation as terms
from fedlink.outputs.provenance import is_deduplication, public_text
from fedlink.review.answers.advice import telling_apart
from fedlink.review.answers.grounds import NOTABLE, Grounds
from fedlink.review.answers.linked import in_favour
from fedlink.review.answers.standing import Standing
from fedlink.review.answers.words import Words, is_same_name, listed, partner, quoted

ACCEPT = "If the two are the same, accept the pair on the review page."
_CORRECT = "If the two are the same, correct the value or accept the pair on the review page."

# The methods' own reasons that are worth putting more plainly.
_NOT_FOUND = "No look-up of its keys found a candidate."
_NO_DUPLICATE = "No duplicate reached the threshold."
_NOT_DESCRIBED = "The source gave no description of it."

# How two names differ, by the flaw that the run found.
_FLAWS = {
    "another number": "the numbers in the names differ",
    "added words": "yours has words that this one lacks",
    "a qualifier": "yours has an addition that this one lacks",
    "other words": "the names differ in a word",
    "a place nearby": "it may be another place nearby that is named after yours",
}
_OBJECTIONS = {
    terms.LESSON: "you have rejected pairs like this one",
    terms.KIND_OF_THING: "it is described in another way than the partners of your other links",
    terms.NAME_OF_A_NEIGHBOUR: "that is also the name of something that yours is connected with",
    terms.NOTHING_TO_COMPARE: "it has no other value that could confirm it",
}
_NAMES_NOBODY = "the name names nobody"
_LIKELY_ABSENT = 0.1
_EQUALLY_LIKELY = 0.9


def without_candidate(standing: Standing, words: Words, run: Run) -> str:
    verdict = "No duplicate" if is_deduplication(run) else "No link"
    if standing.rejected:
        return f"{verdict}: you rejected {partner(standing.rejected)}, and no other candidate is left."
    if standing.reason == _NOT_DESCRIBED:
        why, advice = f"nothing could be read about this {words.noun}", ""
    elif standing.reason == _NO_DUPLICATE:
        why, advice = f"no other {words.noun} is enough like this one", ""
    elif standing.reason == _NOT_FOUND:
        wanted = quoted(standing.label) if standing.label else f"this {words.noun}"
        why, advice = (
            f"the search for {wanted} found nothing in {words.target}",
            _if_it_is_there(standing, run),
        )
    else:
        return f"{verdict}. {public_text(standing.reason)}"
    return f"{verdict}: {why}. {_incomplete(run) or advice}".strip()


def with_candidate(
    standing: Standing,
    link: Link,
    grounds: Grounds,
    words: Words,
    run: Run,
    facts_of: Callable[[Sequence[Iri]], Mapping[Iri, Summary]],
) -> str:
    if grounds.weight(terms.DECIDED) < 0:
        return f"No link: you rejected {partner(link)}."
    if grounds.weight(terms.STATED) < 0:
        return f"No link: the data itself states that this is not {partner(link)}."
    if standing.rejected and link.confidence < _LIKELY_ABSENT:
        return f"No link: you rejected {partner(standing.rejected)}, and no other candidate is likely."
    if _NAMES_NOBODY in grounds.detail(terms.RELATIVE) or (standing.label and names_nobody(standing.label)):
        return f"No link: {quoted(standing.label)} is not the name of anyone or anything in particular."
    if grounds.name == "different" or not (grounds.name or grounds.fitting):
        return _unlike(standing, link, grounds, words, run)

    by_candidates = grounds.weight(terms.OTHER_CANDIDATES)
    by_claimants = grounds.weight(terms.OTHER_CLAIMANTS)
    is_enough_alone = grounds.total - by_candidates - by_claimants >= _log_odds(run.findings.threshold)
    flaw = _flaw_of_the_name(grounds)
    objection = _objection(grounds, words)
    # A rival is the cause if the pair would be a link without it, unless the names give cause for doubt.
    lost_to_a_rival = is_enough_alone and not flaw
    if lost_to_a_rival and by_claimants < min(by_candidates, 0) and not grounds.differing:
        return _claimed(standing, link, words)
    is_tie = lost_to_a_rival and by_candidates <= by_claimants
    are_namesakes = grounds.name == "same" or (
        link.confidence >= _LIKELY_ABSENT and _have_one_name(standing.tied)
    )
    if len(standing.tied) > 1 and (is_tie or (are_namesakes and not objection)):
        return f"{_tie(standing, words)} {telling_apart(standing.tied, grounds, words, run, facts_of)}"
    if grounds.name == "similar" and link.confidence < _LIKELY_ABSENT and not (flaw or grounds.differing):
        return (
            f"No link: the best candidate in {words.target}, {partner(link)}, {grounds.name_in_words}, "
            f"but is unlikely to be the same. {_incomplete(run) or _if_it_is_there(standing, run)}"
        )

    likeness = listed(list(filter(None, [grounds.name_in_words, *in_favour(grounds, words)])))
    start = f"No link: {partner(link)} in {words.target}"
    if objection:
        advice = _CORRECT if grounds.differing else ACCEPT
        return f"{start} {grounds.name_in_words or likeness}, but {objection}. {advice}"
    if standing.taken_by and by_claimants < -NOTABLE:
        return f"{start} {likeness}, but is already linked to {_other(standing.taken_by, words)}. {ACCEPT}"
    if standing.namesakes:
        return f"{start} {likeness}, but others have that name too, and none is likely enough. {ACCEPT}"
    return f"{start} {likeness}, but that is not enough to be sure. {ACCEPT}"


def _unlike(standing: Standing, link: Link, grounds: Grounds, words: Words, run: Run) -> str:
    faults = [grounds.name_in_words] if grounds.name else []
    if grounds.differing:
        faults.append(f"differs in {words.difference(grounds.differing[0])}")
    advice = _if_it_is_there(standing, run) if link.confidence < _LIKELY_ABSENT else ACCEPT
    return (
        f"No link: the best candidate in {words.target}, {partner(link)}, "
        f"{listed(faults) or 'has too little in common with it'}. {_incomplete(run) or advice}"
    )


def _objection(grounds: Grounds, words: Words) -> str:
    """What speaks against a pair whose names are alike."""
    if grounds.differing:
        return f"differs in {words.difference(grounds.differing[0])}"
    if flaw := _flaw_of_the_name(grounds):
        return flaw
    if grounds.missed_neighbour:
        return f"it is not known to be connected with {quoted(grounds.missed_neighbour)}, as yours is"
    worst = min(_OBJECTIONS, key=grounds.weight)
    return _OBJECTIONS[worst] if grounds.weight(worst) < -NOTABLE else ""


def _flaw_of_the_name(grounds: Grounds) -> str:
    if grounds.name == "same" or grounds.weight(terms.RELATIVE) > -NOTABLE:
        return ""
    return next((_FLAWS[flaw] for flaw in grounds.detail(terms.RELATIVE).split("; ") if flaw in _FLAWS), "")


def _tie(standing: Standing, words: Words) -> str:
    best, *others = tied = standing.tied
    if _have_one_name(tied) and len(tied) > standing.namesakes:
        what = f"{len(tied):,} candidates in {words.target} are called {partner(best)}"
    elif _have_one_name(tied):
        what = (
            f"{len(tied):,} of the candidates called {partner(best)} in {words.target} fit about equally well"
        )
    else:
        names = list(dict.fromkeys(map(partner, tied)))
        among = "" if len(tied) == 2 else "among them "
        what = (
            f"{len(tied):,} candidates in {words.target} fit about equally well, {among}{listed(names[:2])}"
        )
    are_level = others[-1].confidence >= _EQUALLY_LIKELY * best.confidence
    return (
        f"No link: {what}, and {'nothing' if are_level else 'too little'} in {words.ours} tells them apart."
    )


def _have_one_name(links: Sequence[Link]) -> bool:
    return all(is_same_name(links[0].target_label, link.target_label) for link in links)


def _claimed(standing: Standing, link: Link, words: Words) -> str:
    if standing.taken_by:
        why = f"is already linked to {_other(standing.taken_by, words)}"
    else:
        why = f"another of your {words.nouns} competes for it"
    return f"No link: {partner(link)} in {words.target} fits, but {why}. {allow_repeats(words)}"


def allow_repeats(words: Words) -> str:
    return f"If several {words.nouns} may mean the same thing, run with --cardinality n:1."


def _other(link: Link, words: Words) -> str:
    return f"another of your {words.nouns}" + f", {quoted(link.source_label)}" * bool(link.source_label)


def _if_it_is_there(standing: Standing, run: Run) -> str:
    ways = ["under another name"] * bool(standing.label) + ["in another class"] * bool(
        run.target.entity_class
    )
    return f"If it is there {listed(ways, 'or') or 'all the same'}, give its IRI on the review page."


def _incomplete(run: Run) -> str:
    return "Some requests failed, so run the same command again." if run.failures else ""


def _log_odds(threshold: float) -> float:
    if 0 < threshold < 1:
        return math.log(threshold / (1 - threshold))
    return math.inf if threshold else -math.inf
