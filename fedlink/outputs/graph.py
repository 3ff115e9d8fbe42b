"""A run as an rdflib graph."""

from rdflib import Graph, URIRef

from fedlink.core.results import Run
from fedlink.outputs.iris import writable
from fedlink.outputs.void import describe


def to_graph(run: Run, *, description: bool = True) -> Graph:
    """The links, with their VoID description unless it is declined."""
    graph = describe(run) if description else Graph()
    for link in run.findings.links:
        predicate = URIRef(writable(link.predicate or run.predicate))
        graph.add((URIRef(writable(link.source)), predicate, URIRef(writable(link.target))))
    return graph
