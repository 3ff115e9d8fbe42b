"""The VoID description of a linkset, with its provenance in PROV-O."""

from urllib.parse import quote

from rdflib import Graph, Literal, Namespace, URIRef
from rdflib.namespace import DCTERMS, FOAF, PROV, RDF, RDFS, SDO, VOID, XSD

from fedlink.core.results import Run, Side
from fedlink.outputs import provenance
from fedlink.outputs.iris import is_absolute, writable
from fedlink.outputs.predicates import predicates_of

FILE_FORMATS = Namespace("http://www.w3.org/ns/formats/")
SERVICE = Namespace("http://www.w3.org/ns/sparql-service-description#")


def describe(run: Run, file_format: str = "", file_name: str = "") -> Graph:
    """The description alone. It has no blank node, so that loading it twice adds nothing."""
    graph = Graph()
    graph.bind("formats", FILE_FORMATS)
    graph.bind("sd", SERVICE)
    linkset = URIRef(provenance.linkset_iri(run))
    subjects, objects = _add_targets(graph, run, linkset)
    for predicate, value in (
        (RDF.type, VOID.Linkset),
        (DCTERMS.title, Literal(provenance.title(run))),
        (DCTERMS.created, _time(run)),
        (VOID.target, subjects),
        (VOID.target, objects),
        (VOID.subjectsTarget, subjects),
        (VOID.objectsTarget, objects),
        *((VOID.linkPredicate, URIRef(writable(each))) for each in predicates_of(run)),
        (VOID.triples, Literal(len(run.findings.links))),
        (PROV.wasGeneratedBy, _add_activity(graph, run, subjects, objects)),
    ):
        graph.add((linkset, predicate, value))
    # One folder can serve as the dump address of every output of a run.
    dump = run.dump + quote(file_name) if run.dump.endswith("/") else run.dump
    _add_given(graph, linkset, VOID.dataDump, "" if dump.endswith("/") else dump)
    _add_given(graph, linkset, VOID.feature, file_format and FILE_FORMATS[file_format])
    _add_given(graph, linkset, DCTERMS.license, run.license)
    _add_given(graph, linkset, DCTERMS.creator, run.creator)
    if run.failures:
        graph.add((linkset, RDFS.comment, Literal(provenance.incompleteness(run))))
    return graph


def _time(run: Run) -> Literal:
    return Literal(provenance.timestamp(run), datatype=XSD.dateTime)


def _add_given(graph: Graph, subject: URIRef, predicate: URIRef, value: str) -> None:
    if value:
        graph.add((subject, predicate, URIRef(writable(value)) if is_absolute(value) else Literal(value)))


def _add_targets(graph: Graph, run: Run, linkset: URIRef) -> tuple[URIRef, URIRef]:
    source, target = map(URIRef, provenance.dataset_iris(run))
    _add_dataset(graph, source, run.source)
    if source != target:
        _add_dataset(graph, target, run.target)
        return source, target
    # VoID wants two distinct targets, so links within one dataset join two subsets of it.
    subsets = []
    for role in ("subjects", "objects"):
        subset = URIRef(provenance.mint(linkset, role))
        graph.add((source, VOID.subset, subset))
        graph.add((subset, RDF.type, VOID.Dataset))
        graph.add((subset, DCTERMS.title, Literal(f"{provenance.name_of(run.source)}: the links' {role}")))
        subsets.append(subset)
    return subsets[0], subsets[1]


def _add_dataset(graph: Graph, dataset: URIRef, side: Side) -> None:
    graph.add((dataset, RDF.type, VOID.Dataset))
    graph.add((dataset, DCTERMS.title, Literal(provenance.name_of(side))))
    _add_given(graph, dataset, FOAF.homepage, side.homepage)
    if side.file:
        graph.add((dataset, DCTERMS.identifier, Literal(provenance.file_name(side))))
    else:
        _add_given(graph, dataset, VOID.sparqlEndpoint, provenance.public_value(side.endpoint))
        _add_given(graph, dataset, SERVICE["name"], provenance.public_value(side.graph))


def _add_activity(graph: Graph, run: Run, *used: URIRef) -> URIRef:
    settings = provenance.public_settings(run)
    activity = URIRef(provenance.mint(*used, provenance.timestamp(run), repr(settings)))
    tool = URIRef(provenance.mint("tool", run.version))
    graph.add((activity, RDF.type, PROV.Activity))
    graph.add((activity, PROV.endedAtTime, _time(run)))
    graph.add((activity, PROV.wasAssociatedWith, tool))
    for dataset in used:
        graph.add((activity, PROV.used, dataset))
    for name, value in settings.items():
        text = str(value).lower() if isinstance(value, bool) else value
        graph.add((activity, RDFS.comment, Literal(f"{name} = {text}")))
    graph.add((tool, RDF.type, PROV.SoftwareAgent))
    graph.add((tool, RDFS.label, Literal(f"fedlink {run.version}")))
    graph.add((tool, SDO.softwareVersion, Literal(run.version)))
    return activity
