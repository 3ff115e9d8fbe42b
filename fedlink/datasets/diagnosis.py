"""Why a selection is empty, and what to do about it."""

import difflib
from collections import Counter

from fedlink.core.errors import EndpointError, InputError
from fedlink.core.terms import Iri, is_iri, local_name
from fedlink.datasets.edges import fetch_values
from fedlink.datasets.reader import Reader
from fedlink.datasets.selection import Selection, Selector
from fedlink.sparql.address import Address

SUGGESTIONS = 5

_MAY_BE_RELOADING = "If the store is being reloaded, try again later."


def why_empty(reader: Reader, selector: Selector, selection: Selection) -> InputError:
    name = reader.settings.name
    if not reader.has_triples:
        return no_triples(reader)
    if selection.iris is not None and not selection.iris:
        return InputError("The list of entities is empty.", "Give one IRI on each line.")
    if selection.classes and not any(reader.count(None, cls, 1) for cls in selection.classes):
        return _no_members(reader, selector, list(selection.classes))
    if selection.iris is not None:
        return InputError(
            f"None of the listed IRIs is in the selection from {name}.",
            "Check the IRIs, or leave out the class and the pattern.",
        )
    if selection.pattern:
        return InputError(
            f"No entity of {name} fits the pattern{' within the class' * bool(selection.classes)}.",
            "The pattern must bind ?s to IRIs; check its properties, and its literals' language tags.",
        )
    if selection.classes:
        return InputError(
            f"The members of {_listed(list(selection.classes))} in {name} are all blank nodes or redirects.",
            "Only IRIs can be linked: choose another class.",
        )
    return InputError(
        f"No IRI in {name} has a literal, so there is nothing to match by.",
        "Check that this is the right dataset and graph, or name a class.",
    )


def no_triples(reader: Reader) -> InputError:
    settings = reader.settings
    if not settings.url:
        return InputError(f"{settings.name} holds no triples.", "Check that it is the right file.")
    graphs = _some_graphs(reader)
    seen = f" Its graphs include {_listed(graphs)}." if graphs else ""
    if chosen := [graph for _, graph in Address.of(settings).graphs]:
        return InputError(
            f"{settings.name} holds no triples in the graph {_listed(chosen)}.{seen}",
            'Correct the graph in the address or in endpoints.toml, where graph = "" means the default one. '
            + _MAY_BE_RELOADING,
        )
    return InputError(
        f"{settings.name} holds no triples in its default graph.{seen}",
        "Name the graph that holds the data with `graph` in endpoints.toml, or check the address. "
        + _MAY_BE_RELOADING,
    )


def _some_graphs(reader: Reader) -> list[Iri]:
    try:
        rows = reader.rows("graphs", limit=100, window=10_000)
    except EndpointError:
        return []
    return sorted(graph for (graph,) in rows if not graph.startswith(reader.engine.own_namespaces))[
        :SUGGESTIONS
    ]


def _no_members(reader: Reader, selector: Selector, classes: list[Iri]) -> InputError:
    settings = reader.settings
    where = f"{settings.name} (graph <{settings.graph}>)" if settings.graph else settings.name
    cause = f"The class {_listed(classes)} has no members in {where}."
    sample = selector.sample(None, None, 200)
    types = fetch_values(reader, sample, settings.type_property).values()
    seen = Counter(cls for its_types in types for cls in its_types if is_iri(cls))
    if not seen:
        return InputError(
            f"{cause} No sampled entity has a <{settings.type_property}>.",
            "Leave out the class, or set `type_property` in endpoints.toml.",
        )
    by_name = {local_name(cls).lower(): cls for cls in sorted(seen)}
    if close := difflib.get_close_matches(local_name(classes[0]).lower(), by_name, n=1):
        return InputError(cause, f"Did you mean <{by_name[close[0]]}>?")
    commonest = sorted(seen, key=lambda cls: (-seen[cls], cls))[:SUGGESTIONS]
    return InputError(cause, f"Leave it out, or choose one that occurs, such as {_listed(commonest)}.")


def _listed(iris: list[Iri]) -> str:
    return ", ".join(f"<{iri}>" for iri in iris)
