import warnings

import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st

import fedlink

EX = rdflib.Namespace("http://example.org/")
TEXTS = [
    "Oslo",
    "oslo (city)",
    "Oslo, Norway",
    "",
    " ",
    "!!!",
    "7",
    "1e99",
    "0.0",
    "1999",
    "KX-200",
    "東京",
    "😀",
    "A",
]
PROPERTIES = [
    *(EX[name] for name in ("name", "lat", "long", "year", "near")),
    rdflib.RDF.type,
    rdflib.OWL.sameAs,
]


def graphs(side):
    entities = st.sampled_from([EX[f"{side}{number}"] for number in range(5)])
    literals = st.sampled_from(TEXTS).map(rdflib.Literal)
    nodes = entities | st.sampled_from([EX.shared, rdflib.BNode("b")])
    named = st.tuples(entities, st.just(EX.name), literals)
    triples = st.tuples(nodes, st.sampled_from(PROPERTIES), literals | nodes)
    return st.tuples(st.lists(named, min_size=1, max_size=5), st.lists(triples, max_size=15)).map(_graph)


def _graph(parts):
    graph = rdflib.Graph()
    for triple in (*parts[0], *parts[1]):
        graph.add(triple)
    return graph


@settings(max_examples=25)
@given(graphs("a"), graphs("b"))
def test_any_two_small_graphs_give_probabilities_with_reasons(tmp_path, source, target):
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        linkset = fedlink.match(source, target, cache_dir=tmp_path)
        explanations = [linkset.explain(entity) for entity in linkset.run.entities]
    for explanation in explanations:
        assert all(0 <= each.link.confidence <= 1 for each in explanation.candidates)
        assert explanation.reason or any(each.linked for each in explanation.candidates)
