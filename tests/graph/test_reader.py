"""What a graph takes from the edges that it reads."""

import pytest
import rdflib

from fedlink.core.terms import backwards
from fedlink.datasets.edge_table import EdgeTable
from fedlink.datasets.opening import open_dataset
from fedlink.graph.fingerprints import fingerprints
from fedlink.graph.graph import OWN_IDENTIFIER, POINT, QUALIFIER, Graph
from fedlink.graph.reader import Reader

EX = "http://example.org/"
DATA = f"""
@prefix : <{EX}> .
:perth a :Town ; :altName "Fair City" ; :name "Peairt"@gd , "Perth (city), Scotland"@en ;
    :lat "56.4" ; :long "-3.4" ; :population "47350" ; :status " burgh " , "burgh"@en ;
    :founded "unknown" ; :twin :ada , :perth ; :office [ :street "High Street" ] ; :hosts :fair .
:ada :name "Byron, Ada, 1815-1852" ; :note "  " ; :orcid <https://orcid.org/0000-0002-1825-0097> .
:fair :year "1210" ; :by :ada .
<https://ror.org/02mhbdp94> :name "Uni" ; :parent <https://ror.org/05dxps055> .
"""
PERTH, ADA, UNIVERSITY = EX + "perth", EX + "ada", "https://ror.org/02mhbdp94"


@pytest.fixture(params=["at once", "one by one"])
def reader(request, session):
    reader = Reader(open_dataset(rdflib.Graph().parse(data=DATA), session))
    entities = [ADA, PERTH, UNIVERSITY, EX + "nobody"]
    for part in [entities] if request.param == "at once" else zip(entities):
        reader.read(part)
    return reader


def near(graph, iri):
    neighbours = graph.neighbours(graph.numbers[iri])
    return {path: [graph.iris[node] for node in nodes] for path, nodes in neighbours.items()}


def test_only_described_entities_are_read(reader):
    assert (reader.graph.find([PERTH, EX + "nobody", EX + "fair"]) >= 0).tolist() == [True, False, False]


def test_the_main_name_in_english_comes_first(reader):
    assert reader.graph.names[reader.graph.numbers[PERTH]] == (
        "Perth (city), Scotland",
        "Peairt",
        "Fair City",
    )


def test_values_are_trimmed_and_a_position_is_one_point(reader):
    assert reader.graph.texts[reader.graph.numbers[PERTH]] == {
        EX + "altName": ("Fair City",),
        EX + "name": ("Peairt", "Perth (city), Scotland"),
        f"{EX}office {EX}street": ("High Street",),
        EX + "population": ("47350",),
        EX + "status": ("burgh",),
        POINT: ("56.4 -3.4",),
    }


def test_a_name_gives_qualifiers_and_years(reader):
    graph = reader.graph
    assert [graph.label(node) for node in graph.along(graph.numbers[PERTH], QUALIFIER)] == [
        "city",
        "Scotland",
    ]
    assert [graph.values(graph.numbers[ADA], path) for path in ("(born)", "(died)")] == [("1815",), ("1852",)]


def test_a_registrys_iri_is_a_neighbour_only_within_that_registry(reader):
    graph = reader.graph
    assert graph.values(graph.numbers[ADA], EX + "orcid") == ("0000-0002-1825-0097",)
    assert EX + "orcid" not in near(graph, ADA)
    assert graph.values(graph.numbers[UNIVERSITY], OWN_IDENTIFIER) == ("02mhbdp94",)
    assert near(graph, UNIVERSITY) == {EX + "parent": ["https://ror.org/05dxps055"]}


def test_depth_two_adds_what_lies_past_a_nameless_neighbour(reader):
    graph, perth = reader.graph, reader.graph.numbers[PERTH]
    texts, neighbours = dict(graph.texts[perth]), near(graph, PERTH)
    assert neighbours[EX + "twin"] == [ADA]
    reader.deepen([perth])
    assert graph.texts[perth] == texts | {f"{EX}hosts {EX}year": ("1210",)}
    assert near(graph, PERTH) == neighbours | {f"{EX}hosts {EX}by": [ADA]}


def test_a_long_column_is_what_each_entity_gives(reader):
    graph, entities = reader.graph, list(reader.graph.texts) * 40
    for most in (1, 5):
        expected = [graph.values(entity, EX + "name")[:most] for entity in entities]
        assert graph.column(entities, EX + "name", most) == expected


def test_an_edge_is_read_backwards_along_the_inverse_of_its_path():
    graph = Graph()
    # The first path is its own inverse.
    for description in ({"a:w": {"^a:p a:p": ["a:x"]}}, {"a:y": {"a:q": ["a:z"]}}):
        nodes = EdgeTable.of(description)
        graph.add(nodes.only([]), nodes)
    edges = {
        (graph.iris[a], graph.paths[path], graph.iris[b]) for a, b, path in zip(*graph.edges(), strict=True)
    }
    assert edges == {("a:w", "^a:p a:p", "a:x"), ("a:y", "a:q", "a:z"), ("a:z", backwards("a:q"), "a:y")}


def test_only_rows_that_repeat_each_other_share_a_fingerprint():
    rows = [("Ada", "Byron"), ("ADA", "byron"), ("Byron", "Ada"), ("Ada", "Ada")]
    table = EdgeTable.of({f"a:{n}": {"a:given": [a], "a:family": [b]} for n, (a, b) in enumerate(rows)})
    first, again, *others = fingerprints(table).values()
    assert first == again
    assert len({first, *others}) == 3


@pytest.mark.parametrize(("added", "qualifiers"), [("NIO", []), ("GOA", ["GOA"])])
def test_a_names_own_acronym_is_no_qualifier(session, added, qualifiers):
    data = f'<{UNIVERSITY}> <{EX}name> "National Institute of Oceanography ({added})" .'
    reader = Reader(open_dataset(rdflib.Graph().parse(data=data), session))
    reader.read([UNIVERSITY])
    graph = reader.graph
    assert [graph.label(node) for node in graph.along(graph.numbers[UNIVERSITY], QUALIFIER)] == qualifiers
