"""Write a linkset to a named graph of the user's own store."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from fedlink.core.errors import EndpointError, InputError, SettingsError
from fedlink.core.progress import Progress, silent
from fedlink.core.terms import Iri, Term, is_blank
from fedlink.files import read_triples
from fedlink.outputs.formats import description_path
from fedlink.outputs.iris import is_absolute, writable
from fedlink.outputs.provenance import mint
from fedlink.outputs.reading import LINK_PREDICATE, link_triples, unpacked_name
from fedlink.outputs.updates import Auth, UpdateClient
from fedlink.sparql.templates import is_sendable, render

Triple = tuple[Term, Term, Term]


@dataclass(frozen=True)
class Published:
    """What was sent."""

    links: int
    other_triples: int
    requests: int


def publish(
    path: Path | str,
    endpoint: str,
    graph: Iri,
    *,
    replace: bool = False,
    batch_size: int = 1000,
    auth: Auth = "auto",
    timeout: int = 120,
    progress: Progress = silent,
) -> Published:
    """Add a `.ttl` or `.nt` linkset and its description to a graph. Doing it twice changes nothing.

    With `replace`, the graph ends up holding nothing else, and is not touched until all is sent.
    """
    if not is_absolute(graph) or writable(graph) != graph:
        raise SettingsError(
            f"The graph name {graph!r} is not an IRI.", "Give one such as http://example.org/links."
        )
    if batch_size < 1:
        raise SettingsError(f"The batch size is {batch_size}.", "Give 1 or more.")
    client = UpdateClient(endpoint, auth, timeout)
    links, description = _read(Path(path))
    destination = mint("staging", graph) if replace else graph
    done = 0
    try:
        if replace:
            client.send(render("publish_drop", graph=destination))
        for batch in _batches(links, batch_size):
            client.send(render("publish_insert", graph=destination, triples=batch))
            done += len(batch)
            progress("Publishing", done, len(links))
        # The description goes last, so that it never promises links that have not arrived.
        for linkset in sorted(
            {subject for subject, predicate, _ in description if predicate == LINK_PREDICATE}
        ):
            client.send(render("publish_forget", graph=destination, linkset=linkset))
        for batch in _batches(description, batch_size):
            client.send(render("publish_insert", graph=destination, triples=batch))
        if replace:
            client.send(render("publish_copy", staging=destination, graph=graph))
            client.send(render("publish_drop", graph=destination))
    except EndpointError as error:
        if not done:
            raise
        again = f"{done:,} of {len(links):,} links had been sent; it is safe to run the command again."
        raise EndpointError(error.cause, f"{error.remedy} {again}") from None
    return Published(len(links), len(description), client.requests)


def _read(path: Path) -> tuple[list[Triple], list[Triple]]:
    """The links and all other triples, read and checked before anything is sent."""
    plain = path.with_name(path.name[: len(unpacked_name(path))])
    if plain.suffix.lower() not in (".ttl", ".nt"):
        raise InputError(f"{path} is not a .ttl or .nt linkset.", "Write one with --output links.ttl.")
    triples = list(read_triples(path))
    if plain.suffix.lower() == ".nt" and description_path(plain).is_file():
        triples += read_triples(description_path(plain))
    for term in itertools.chain.from_iterable(triples):
        if is_blank(term):
            raise InputError(
                f"{path} has blank nodes, which every repeat would add anew.",
                "Give them IRIs, or remove them.",
            )
        if not is_sendable(term):
            raise InputError(f"{path} holds {term!r}, which SPARQL cannot express.", "Mend or remove it.")
    links = link_triples(triples, str(path))
    if not links:
        raise InputError(f"{path} holds no links.", "There is nothing to publish.")
    predicates = {predicate for _, predicate, _ in links}
    return links, [triple for triple in triples if triple[1] not in predicates]


def _batches(triples: Sequence[Triple], size: int) -> Iterator[Sequence[Triple]]:
    return (triples[start : start + size] for start in range(0, len(triples), size))
