"""Measures chance in a target: how often its own entities, and made-up ones, have a namesake there."""

from collections.abc import Mapping, Sequence

from fedlink.candidates.job import Job
from fedlink.candidates.look_ups import LookUp, key_texts, look_up
from fedlink.core.sampling import SAMPLE_SIZE, shuffled
from fedlink.core.terms import Description, Iri
from fedlink.datasets.profile import Profile
from fedlink.model.background import Background, collision_rate

# The size matters only to pairs with unlike names, and by its logarithm, so counting stops here.
# Beyond it, the size that the settings state is taken.
MOST_COUNTED = 100_000


def measure_background(
    job: Job,
    look_ups: Sequence[LookUp],
    profile: Profile,
    sources: Mapping[Iri, Description],
    targets: Mapping[Iri, Description],
) -> Background:
    """`sources` and `targets` are samples of the two sides, and `profile` is of the second."""
    cls = job.settings.target_class
    collisions = {path: collision_rate(s.triples, s.distinct) for path, s in profile.properties.items()}
    if not look_ups:
        return Background(0, sorted(targets), collisions)
    first = look_ups[0]
    names = {e: texts[0] for e, d in targets.items() if (texts := key_texts(d, [first.predicate]))}
    own = [text for d in sources.values() for text in key_texts(d, first.paths)[:1]]
    decoys = make_decoys([bare for text in own if (bare := first.kind.bare_name(text, first.habits))])
    asked = {name: first.kind.plain_spellings(name) for name in (*names.values(), *decoys)}
    holders: dict[str, set[Iri]] = {name: set() for name in asked}
    for each in (each for each in look_ups if each.paths == first.paths):
        for name, entity in look_up(job.target, cls, each.predicate, each.forms, asked)[0]:
            holders[name].add(entity)
    counted = job.target.count(None if cls else first.predicate, cls=cls, at_most=MOST_COUNTED)
    return Background(
        counted if counted < MOST_COUNTED else max(counted, job.target.settings.size or 0),
        sorted(targets),
        collisions,
        first.predicate,
        # A look-up that misses the entity itself was in another language, or had too many hits.
        [(name, len(holders[name]) - 1) for entity, name in names.items() if entity in holders[name]],
        [(decoy, len(holders[decoy])) for decoy in decoys],
    )


def make_decoys(names: Sequence[str]) -> list[str]:
    """One name's first word with the rest of another, such as a given name with another's surname."""
    plain = shuffled(names, SAMPLE_SIZE)
    halves = [name.split(" ", 1) for name in plain if " " in name]
    decoys = (
        f"{first} {halves[(place + step) % len(halves)][1]}"
        for step in range(1, min(len(halves), SAMPLE_SIZE // max(len(halves), 1) + 2))
        for place, (first, _) in enumerate(halves)
    )
    return [decoy for decoy in dict.fromkeys(decoys) if decoy not in plain][:SAMPLE_SIZE]
