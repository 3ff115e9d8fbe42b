import math
from decimal import Decimal

import numpy as np
import pytest
import rdflib
from rdflib import OWL, RDFS, SKOS, Literal, URIRef

import fedlink
from fedlink import Link
from fedlink.api.links import as_links
from tests.support.examples import GAZETTEER, GUIDE, PARTNERS, guide

A, B, C = (f"http://example.org/{name}" for name in "abc")
SHARE = URIRef("http://example.org/share")


@pytest.mark.parametrize(
    ("item", "confidence"),
    [
        ((A, B), 1),
        ([A, B], 1),
        (np.array([A, B]), 1),
        ((A, str(OWL.sameAs), B), 1),
        (Link(A, B, 0.75), 0.75),
        ((A, B, 0.75), 0.75),
        ([A, B, "0.75"], 0.75),
        ((A, B, 1), 1),
        ((A, B, Decimal("0.75")), 0.75),
        ((np.str_(A), np.str_(B), np.float32(0.75)), 0.75),
        (np.array([A, B, 0.75], dtype=object), 0.75),
        ((URIRef(A), URIRef(B), 0.75), 0.75),
        ((URIRef(A), URIRef(B), Literal(0.75)), 0.75),
    ],
    ids=repr,
)
def test_a_link_is_read_with_its_confidence(item, confidence):
    [link] = as_links(iter([item]))
    assert link == Link(A, B, confidence)
    assert (type(link.source), type(link.target), type(link.confidence)) == (str, str, float)


@pytest.mark.parametrize("kind", [rdflib.Graph, rdflib.Dataset])
@pytest.mark.parametrize("held", [lambda graph: graph, list], ids=["itself", "listed"])
def test_other_triples_of_a_graph_are_passed_over(kind, held):
    graph = kind()
    graph.add((URIRef(A), OWL.sameAs, URIRef(B)))
    graph.add((URIRef(A), SKOS.exactMatch, URIRef(C)))
    graph.add((URIRef(A), RDFS.seeAlso, URIRef(C)))
    graph.add((URIRef(A), SHARE, Literal(0.5)))
    assert set(as_links(held(graph))) == {Link(A, B, 1), Link(A, C, 1)}


def test_a_number_is_a_confidence_in_the_rows_of_a_query_but_not_in_a_graph():
    graph = rdflib.Graph().add((URIRef(A), SHARE, Literal(0.5)))
    assert as_links(graph) == []
    assert as_links(graph.query(f"SELECT ?s (<{B}> AS ?t) ?n {{?s ?p ?n}}")) == [Link(A, B, 0.5)]


@pytest.mark.parametrize(
    ("item", "cause"),
    [
        *((item, "two or three values") for item in (A, "ab", b"ab", 7, None, (A,), (A, B, 1, 1), {A})),
        ({"source": A, "target": B}, "two or three values"),
        *(((A, end), "names no entity") for end in (None, math.nan, " ", [B, C])),
        (((A, B), 0.5), "names no entity"),
        *(((A, B, last), "not a number") for last in (C, None, math.nan, False, np.True_)),
    ],
    ids=repr,
)
def test_an_item_that_is_no_link_is_refused(item, cause):
    with pytest.raises(fedlink.InputError, match=f"Item 2, .*{cause}") as refusal:
        fedlink.evaluate([(A, B), item], [(A, B)])
    assert "(source, target, confidence)" in refusal.value.remedy


@pytest.mark.parametrize("links", [None, Link(A, B, 1)])
def test_what_is_no_collection_is_refused(links):
    with pytest.raises(fedlink.InputError, match="not a collection of links"):
        fedlink.evaluate([(A, B)], links)


def test_scored_pairs_are_evaluated():
    scores = fedlink.evaluate([(A, B, 0.9), (B, C, 0.2)], [(A, B, 1.0)])
    assert (scores.precision, scores.recall) == (0.5, 1)


def test_a_scored_pair_is_a_seed(tmp_path):
    seed = guide("sydney"), PARTNERS[guide("sydney")]
    linkset = fedlink.match(GUIDE, GAZETTEER, seeds=[(*seed, 0.9)], cache_dir=tmp_path)
    assert [(link.source, link.target) for link in linkset if link.known] == [seed]
