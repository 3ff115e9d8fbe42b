"""Candidates past disambiguation pages, replaced records and the like."""

from fedlink.candidates.job import Job, Pairs
from fedlink.core.terms import Iri

_MOST_STEPS = 3


def past_stand_ins(job: Job, pairs: Pairs, known: dict[Iri, list[Iri] | None]) -> tuple[Pairs, Pairs]:
    """The pairs with an ordinary target, and those that following the others gives.

    `known` gathers what each target stands for, or None if it is ordinary.
    """
    steps: list[Pairs] = []
    while pairs and len(steps) <= _MOST_STEPS:
        fresh = sorted({partner for _, partner in pairs}.difference(known))
        # Both directions at once, since most will be read whole.
        job.target.prefetch(fresh)
        known |= dict.fromkeys(fresh) | job.target.stand_ins(fresh, cls=job.settings.target_class)
        steps.append([pair for pair in pairs if known.get(pair[1]) is None])
        pairs = [(entity, other) for entity, partner in pairs for other in known.get(partner) or ()]
    return (steps[0] if steps else []), [pair for step in steps[1:] for pair in step]
