"""Links that the data itself states or implies."""

from collections import defaultdict
from collections.abc import Collection

from fedlink.candidates.job import Job, Pairs
from fedlink.core.terms import (
    DIFFERENT_FROM,
    EXACT_MATCH,
    FOAF,
    OWL,
    SAME_AS,
    TYPE,
    Iri,
    Path,
    Term,
    inverse,
    text_of,
)
from fedlink.datasets.edge_table import EdgeTable

IDENTITY = (SAME_AS, EXACT_MATCH)
_WELL_KNOWN_INVERSE_FUNCTIONAL = {
    FOAF + name for name in ("mbox", "mbox_sha1sum", "isPrimaryTopicOf", "openid")
}
_MOST_LOOK_UPS_AN_ENTITY = 5


def inverse_functional(job: Job, paths: Collection[Path]) -> set[Iri]:
    """Those of the target's properties of which either side, or the user, says that a value has one owner."""
    predicates = sorted(path for path in paths if " " not in path and not path.startswith("^"))
    found = _WELL_KNOWN_INVERSE_FUNCTIONAL.union(job.settings.inverse_functional).intersection(predicates)
    for dataset in (job.source, job.target):
        types = dataset.values(predicates, TYPE)
        found.update(p for p, classes in types.items() if OWL + "InverseFunctionalProperty" in classes)
    return found


def stated_links(
    job: Job, sources: EdgeTable, target_paths: Collection[Path], hosts: Collection[str]
) -> Pairs:
    """Pairs that are said to be the same, or share an identifier. `hosts` are those of target IRIs."""
    stated = sources.only({*IDENTITY, *map(inverse, IDENTITY)})
    pairs = stated.where(stated.values.test(lambda other: host_of(other) in hosts)).pairs()
    shared = set(sources.paths.used).intersection(target_paths)
    for predicate in sorted(inverse_functional(job, shared).union(p for p in IDENTITY if p in target_paths)):
        askers: dict[Term, list[Iri]] = defaultdict(list)
        for entity, values in zip(sources.entities.tolist(), sources.only([predicate]).column(), strict=True):
            own = [entity] if predicate in IDENTITY else []
            for value in [*own, *values][:_MOST_LOOK_UPS_AN_ENTITY]:
                askers[value].append(entity)
        # A value that is empty or has several owners is a placeholder, not an identifier.
        asked = sorted(v for v in askers if len(askers[v]) == 1 and text_of(v).strip() not in ("", "mailto:"))
        for value, hits in job.target.look_up(
            asked, predicate=predicate, cls=job.settings.target_class
        ).items():
            if len(hits) == 1:
                pairs.append((askers[value][0], hits[0].entity))
    return sorted(set(pairs))


def stated_differences(sources: EdgeTable) -> Pairs:
    return sources.only([DIFFERENT_FROM]).pairs()


def host_of(iri: Iri) -> str:
    return iri.split("/", 3)[2] if "://" in iri else iri.split(":", 1)[0]
