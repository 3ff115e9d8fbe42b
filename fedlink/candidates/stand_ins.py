"""Candidates past disambiguation pages, replaced records and the like."""

from fedlink.candidates.job import Job, Pairs

_MOST_STEPS = 3


def past_stand_ins(job: Job, pairs: Pairs) -> tuple[Pairs, Pairs]:
    """The pairs with an ordinary target, and those that following the others gives."""
    steps: list[Pairs] = []
    while pairs and len(steps) <= _MOST_STEPS:
        partners = {partner for _, partner in pairs}
        # Both directions at once, since most will be read whole.
        job.target.describe(partners)
        others = job.target.stand_ins(partners, cls=job.settings.target_class)
        steps.append([pair for pair in pairs if pair[1] not in others])
        pairs = [(entity, other) for entity, partner in pairs for other in others.get(partner, ())]
    return (steps[0] if steps else []), [pair for step in steps[1:] for pair in step]
