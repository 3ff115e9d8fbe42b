"""Why an entity was merged with others of its dataset, or with none.

The evidence for a member of a larger cluster may be that of two other members, and does not say
which value is whose. So these answers claim less than those about links.
"""

from fedlink.review.answers.grounds import NOTABLE, Grounds
from fedlink.review.answers.standing import Standing
from fedlink.review.answers.unlinked import ACCEPT
from fedlink.review.answers.words import Words, is_same_name, listed, partner, quoted
from fedlink.review.weighed import Pair

# How methods/dedupe/findings.py starts the names of these terms.
_RELATIVES, _NEIGHBOURS, _OTHER_MEMBERS = "may be relatives", "neighbours by", ("limit on", "other members")


def answer(standing: Standing, pair: Pair, grounds: Grounds, words: Words) -> str:
    return _merged(standing, pair, grounds, words) if pair.linked else _kept_apart(pair, grounds, words)


def _merged(standing: Standing, pair: Pair, grounds: Grounds, words: Words) -> str:
    link, is_group = pair.link, standing.links > 1
    start = f"A duplicate of {partner(link)}" + f" and {standing.links - 1:,} more" * is_group
    if link.known:
        return f"{start}: this was stated by you or by the data."
    reasons = []
    if grounds.name in ("same", "similar"):
        is_equal = is_same_name(link.source_label, link.target_label) and not is_group
        reasons.append("have the same name" if is_equal else "have similar names")
    if grounds.fitting:
        reasons.append(f"are alike in {words.columns(grounds.fitting)}")
    if grounds.weight(_NEIGHBOURS) > NOTABLE:
        reasons.append("are connected with the same things")
    doubt = (
        f" Check it, since they differ in {words.columns(grounds.differing)}." if grounds.differing else ""
    )
    return f"{start}: they {listed(reasons) or 'are alike enough'}.{doubt}"


def _kept_apart(pair: Pair, grounds: Grounds, words: Words) -> str:
    if grounds.differing:
        part = grounds.differing[0]
        values = f"{quoted(part.source_values[0])} against {quoted(part.target_values[0])}"
        why = f"differs in {words.column(part.source_path)} ({values})"
    elif grounds.weight(_RELATIVES) < -NOTABLE:
        why = "differs in a way that marks a relative or a look-alike"
    elif grounds.weight(*_OTHER_MEMBERS) < -NOTABLE:
        why = "has duplicates of its own that this one does not fit"
    else:
        why = "has too little in common with it"
    return f"No duplicate: the likeliest other {words.noun}, {partner(pair.link)}, {why}. {ACCEPT}"
