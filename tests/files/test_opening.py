import pytest
import rdflib
from SPARQLWrapper import SPARQLWrapper

import fedlink
from fedlink.core.errors import FedlinkError, InputError
from fedlink.datasets.dataset import Selection
from fedlink.datasets.opening import FileOptions, open_dataset
from tests.support.examples import GAZETTEER, TABLE

EX = "http://example.org/"
TURTLE = f'@prefix ex: <{EX}> . ex:a a ex:Place ; ex:name "Bath"@en .\n'


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_every_kind_of_source_gives_the_same_dataset(session, serve_oxigraph, tmp_path):
    path, url = tmp_path / "places.ttl", serve_oxigraph(TURTLE)
    path.write_text(TURTLE)
    quads = rdflib.Dataset()
    quads.graph(rdflib.URIRef(EX + "graph")).parse(data=TURTLE)
    graph = rdflib.Graph().parse(data=TURTLE)
    for spec in (path, "places.ttl", path.as_uri(), url, SPARQLWrapper(url), graph, quads):
        dataset = open_dataset(spec, session)
        assert dataset.select(Selection(classes=(EX + "Place",))) == [EX + "a"]
        assert dataset.describe([EX + "a"])[EX + "a"][EX + "name"] == ('"Bath"@en',)


def test_skipped_statements_become_notices(session, tmp_path):
    (tmp_path / "places.ttl").write_text(TURTLE + "ex:b ex:name unquoted .")
    assert "line 2" in open_dataset("places.ttl", session).notices[0]
    graph = rdflib.Graph().parse(data=TURTLE)
    graph.add((rdflib.URIRef(EX + "b c"), rdflib.RDFS.label, rdflib.Literal("x")))
    assert "b c" in open_dataset(graph, session).notices[0]


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("dbpeda", "dbpedia"),
        ("place.ttl", r"no file place.ttl\. Did you mean places.ttl"),
        ("missing/places.csv", "no file"),
        (".", "is a folder"),
        ("localhost:8890/sparql", "Start a URL with"),
        ("http://127.0.0.1/dump.nt.gz", "Download the file"),
        (42, "not a dataset"),
        (rdflib.Graph(), "no triple"),
    ],
    ids=lambda value: value if isinstance(value, str) else type(value).__name__,
)
def test_a_wrong_source_gets_one_clear_message(session, tmp_path, spec, message):
    (tmp_path / "places.ttl").write_text(TURTLE)
    with pytest.raises(FedlinkError, match=message):
        open_dataset(spec, session)


def test_a_file_of_blank_nodes_is_refused(session, tmp_path):
    (tmp_path / "blank.ttl").write_text(f'[] <{EX}name> "Bath" .')
    with pytest.raises(InputError, match="only blank nodes"):
        open_dataset("blank.ttl", session)


def test_the_rows_of_a_table_are_members_of_any_class(session, tmp_path):
    (tmp_path / "places.csv").write_text(f"id,name\n{EX}a,Bath\n")
    table, cls = open_dataset("places.csv", session), EX + "Place"
    assert table.select(Selection(classes=(cls,))) == table.sample(cls=cls) == [EX + "a"]
    assert table.members([EX + "a", EX + "other"], cls) == {EX + "a"}
    assert [hit.entity for hit in table.look_up(['"Bath"'], cls=cls)['"Bath"']] == [EX + "a"]
    assert table.count(None, cls=cls, at_most=10) == 1
    assert len(table.scan("https://fedlink.invalid/column/name", cls=cls)) == 1


@pytest.mark.parametrize("options", [FileOptions(), FileOptions(base_iri=EX)])
def test_two_tables_that_number_their_rows_alike_share_no_iri(session, tmp_path, options):
    rows = []
    for town in ("Bath", "York"):
        (tmp_path / town).mkdir()
        (tmp_path / town / "places.csv").write_text(f"id,name\n1,{town}\n")
        rows += open_dataset(f"{town}/places.csv", session, options).select(Selection())
    assert len(set(rows)) == 2


def test_an_id_column_need_only_be_in_the_first_table(session, tmp_path):
    (tmp_path / "a.csv").write_text("code,name\nx,Bath\n")
    (tmp_path / "b.csv").write_text("id,name\n1,Bath\n")
    options = FileOptions(id_column="code")
    with pytest.raises(InputError, match="no column 'code'"):
        open_dataset("b.csv", session, options)
    open_dataset("a.csv", session, options)
    assert "guessed" in open_dataset("b.csv", session, options).notices[0]


def test_a_table_is_linked_in_segments_too(tmp_path):
    assert len(fedlink.match(TABLE, GAZETTEER, segments=2, columns={"name": "name"}, cache_dir=tmp_path)) > 20
