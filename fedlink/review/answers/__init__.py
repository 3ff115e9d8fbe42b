"""Why an entity has a link or none, and what would help, in a sentence or two that anyone can follow."""

from collections.abc import Callable, Mapping, Sequence

from fedlink.core.results import Evidence, Run
from fedlink.core.reviewing import Summary
from fedlink.core.terms import Iri
from fedlink.outputs.provenance import is_deduplication
from fedlink.review.answers import duplicates, linked, published, unlinked
from fedlink.review.answers.grounds import grounds_of
from fedlink.review.answers.standing import Standing, Standings
from fedlink.review.answers.words import Words
from fedlink.review.weighed import Weighed


class Answers:
    """An answer takes two steps, since evidence is costly and the review page has it at hand.

    `standing` names the one pair that the answer is about, and `answer` takes that pair's evidence.
    `facts_of` tells what is known of some candidates, and is asked only about namesakes.
    """

    def __init__(
        self, run: Run, weighed: Weighed, facts_of: Callable[[Sequence[Iri]], Mapping[Iri, Summary]]
    ) -> None:
        self._run, self._words = run, Words(run)
        self.standing = Standings(run, weighed).of
        # Facts from an endpoint may cost requests, and an explanation sends none.
        self._facts_of = (lambda _: {}) if run.target.endpoint else facts_of

    def answer(self, standing: Standing, evidence: Sequence[Evidence]) -> str:
        run, words, pair = self._run, self._words, standing.pair
        if pair is None:
            return unlinked.without_candidate(standing, words, run)
        grounds = grounds_of(pair.link, pair.oriented(evidence), run)
        if is_deduplication(run):
            return duplicates.answer(standing, pair, grounds, words)
        if pair.linked and (given := linked.given(standing, pair.link, evidence, words, run)):
            return given
        if run.method in published.METHODS:
            return published.answer(standing, pair, grounds, words, run)
        if pair.linked:
            return linked.found(standing, pair.link, grounds, words, run)
        return unlinked.with_candidate(standing, pair.link, grounds, words, run, self._facts_of)
