"""Why an entity has its link."""

from collections.abc import Sequence

from fedlink.core.results import THROUGH_ANOTHER_TARGET, Evidence, Link, Run
from fedlink.core.terms import short_path
from fedlink.model.explanation import DECIDED, LESSON, OTHER_CLAIMANTS, PROMINENCE, STATED
from fedlink.review.answers.grounds import NOTABLE, Grounds, has_same_value
from fedlink.review.answers.standing import Standing
from fedlink.review.answers.words import Words, listed, partner, quoted

_SURE = 0.9


def opening(standing: Standing, link: Link) -> str:
    others = standing.links - 1
    if not others:
        return f"Linked to {partner(link)}: it"
    return f"Linked to {partner(link)} and {others:,} more: the first"


def given(standing: Standing, link: Link, evidence: Sequence[Evidence], words: Words, run: Run) -> str:
    """For a link that does not rest on comparing the two. Empty for any other."""
    start, parts = f"Linked to {partner(link)}", {part.source_path: part for part in evidence}
    start += f" and {standing.links - 1:,} more" * (standing.links > 1)
    if (link.source, link.target) in run.accepted:
        return f"{start}: you accepted this link."
    if through := parts.get(THROUGH_ANOTHER_TARGET):
        joint = short_path(through.target_path) if "://" in through.target_path else through.target_path
        return (
            f"{start} through another target: this {words.noun} is linked there to "
            f"{listed(through.source_values)}, and {quoted(joint)} shows that the two are the same. "
            "It is right if that link is."
        )
    if link.known:
        who = "you" if DECIDED in parts else "the data itself" if STATED in parts else "you or the data"
        return f"{start}: this link was given by {who}."
    if run.method == "resolve" and evidence:
        return f"{start}: the two share what identifies a thing ({listed(evidence[0].target_values)})."
    return ""


def found(standing: Standing, link: Link, grounds: Grounds, words: Words, run: Run) -> str:
    if link.confidence < run.findings.threshold:
        return (
            f"The link to {partner(link)} is kept, but too little confirms it. "
            "Check it, and accept or reject it on the review page."
        )
    reasons = in_favour(grounds, words)
    if grounds.name == "different" and reasons:
        why = f"{grounds.name_in_words}, but {listed(reasons)}"
    else:
        why = listed([grounds.name_in_words, *reasons] if grounds.name in ("same", "similar") else reasons)
    why = why or f"is the likeliest candidate in {words.target}"
    return f"{opening(standing, link)} {why}. {_remark(standing, link, grounds, words)}".strip()


def in_favour(grounds: Grounds, words: Words) -> list[str]:
    """What speaks for a pair, other than the names."""
    reasons = [f"fits {words.ours} in {words.columns(grounds.fitting)}"] if grounds.fitting else []
    if grounds.shared_neighbour:
        reasons.append(f"is likewise connected with {quoted(grounds.shared_neighbour)}")
    return reasons


def _remark(standing: Standing, link: Link, grounds: Grounds, words: Words) -> str:
    """What a careful reader would want to know next."""
    if grounds.differing:
        return f"Check it, since it differs in {words.difference(grounds.differing[0])}."
    is_sure = link.confidence >= _SURE
    is_confirmed = bool(grounds.fitting or grounds.shared_neighbour)
    if standing.namesakes and standing.links == 1:
        are = "is" if standing.namesakes == 1 else "are"
        others = (
            "Another candidate" if standing.namesakes == 1 else f"{standing.namesakes:,} other candidates"
        )
        others += f" {are} called {partner(link)} too"
        if not is_confirmed and grounds.weight(PROMINENCE) > NOTABLE:
            return f"{others}, and this one was taken as the best known, so check it."
        return f"{others}, but {are} less likely." if is_confirmed and is_sure else f"{others}, so check it."
    if grounds.weight(LESSON) > NOTABLE:
        return "Your decisions on pairs like this one speak for it too."
    if not is_sure and grounds.weight(OTHER_CLAIMANTS) < -NOTABLE and is_confirmed:
        return f"Another of your {words.nouns} may be the one that it stands for, so check it."
    if grounds.name and not is_confirmed and not any(map(has_same_value, grounds.compared)):
        return "Little else confirms it" + ("." if is_sure else ", so check it.")
    return "" if is_sure else "The link is not certain, so check it."
