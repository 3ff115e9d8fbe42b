"""All the IRIs that name one thing, after Hu, Chen and Qu (2011)."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from fedlink.core.errors import InputError
from fedlink.core.terms import Iri
from fedlink.methods.resolve.found import Coreferent, Found
from fedlink.methods.resolve.kernel import grow_kernel
from fedlink.methods.resolve.seeded import apply_rules, learn_rules
from fedlink.methods.resolve.training import self_train
from fedlink.methods.resolve.web import Web

__all__ = ["Coreferent", "Found", "ResolveSettings", "Web", "run"]


@dataclass(frozen=True)
class ResolveSettings:
    """`same_as` joins the kernel on the user's word. With `seeds`, they teach instead of the kernel."""

    iterations: int = 10
    max_iris: int = 200
    combinations: bool = True
    same_as: tuple[Iri, ...] = ()
    seeds: Collection[tuple[Iri, Iri]] = ()
    inverse_functional: Sequence[Iri] = ()


def run(web: Web, iri: Iri, settings: ResolveSettings) -> Found:
    found = Found(settings.max_iris)
    found.add(Coreferent(iri, "given"))
    seeded = [b if a == iri else a for a, b in sorted(settings.seeds) if iri in (a, b)]
    for other in (*settings.same_as, *seeded):
        found.add(Coreferent(other, "given", iri, "stated by the user"))
    mentioned = any(web.describe(found.members, incoming=True).values())
    if not mentioned and not any(dataset.endpoint.failures or dataset.hubs for dataset in web.datasets):
        names = ", ".join(dataset.name for dataset in web.datasets)
        raise InputError(
            f"Nothing is said of {iri} in {names}.", "Check its spelling, and http against https."
        )
    grow_kernel(web, found, settings.inverse_functional)
    if settings.iterations and settings.seeds:
        rules = learn_rules(web, settings.seeds)
        if not rules:
            found.note(
                "No property identifies the seed links. Check that the endpoints describe both their ends."
            )
        apply_rules(web, rules, [found])
    else:
        self_train(web, found, settings.iterations, settings.combinations)
    return found
