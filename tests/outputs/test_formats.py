import csv
import json
import subprocess
import sys
from dataclasses import replace

import pyoxigraph
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from rdflib import Graph, Literal, Namespace, URIRef
from rdflib.compare import isomorphic
from rdflib.namespace import DCTERMS, OWL, RDF, RDFS, VOID

from fedlink.core.errors import OutputError, SettingsError
from fedlink.core.results import Link, Side
from fedlink.core.terms import EXACT_MATCH, SAME_AS
from fedlink.outputs.atomic import atomic_write
from fedlink.outputs.cells import safe_cell
from fedlink.outputs.formats import FORMATS, check_output, write
from fedlink.outputs.graph import to_graph
from fedlink.outputs.reading import read_candidates, read_links
from tests.outputs.runs import LINKS, OTHERS, A, B, make_run, pairs

LINK_FORMATS = [".ttl", ".nt", ".sssom.tsv", ".candidates.tsv", ".csv", ".jsonl", ".rdf"]
AWKWARD_NAMES = [
    "Café",
    "東京",
    "Zoë_(film)",
    "a,b'c",
    "x?y=1&z=2#top",
    "12/",
    "a:b",
    "a//b",
    "%C3%A9",
    "é/é:x",
]
AWKWARD = [Link(A + name, "urn:x:" + name, 0.75, 'a "b"\tc\nd', "#=1") for name in AWKWARD_NAMES]


def description(run, tmp_path):
    write(run, tmp_path / "links.ttl")
    graph = Graph().parse(tmp_path / "links.ttl")
    return graph, graph.value(None, RDF.type, VOID.Linkset, any=False)


@pytest.mark.parametrize("suffix", LINK_FORMATS)
@pytest.mark.parametrize("links", [LINKS, AWKWARD, []], ids=["plain", "awkward", "none"])
@pytest.mark.parametrize("predicate", [SAME_AS, EXACT_MATCH, "http://example.org/sameBookAs"])
def test_links_come_back_as_they_were_written(tmp_path, suffix, links, predicate):
    written = write(make_run(links, predicate=predicate), tmp_path / f"links{suffix}")
    assert pairs(read_links(written[0])) == pairs(links)
    assert sorted(tmp_path.iterdir()) == sorted(written)


def test_the_linkset_has_two_datasets_as_targets_and_its_size(tmp_path):
    run = make_run(
        license="http://example.org/licence", creator="A library", dump="http://example.org/dumps/"
    )
    graph, linkset = description(run, tmp_path)
    subjects, objects = graph.value(linkset, VOID.subjectsTarget), graph.value(linkset, VOID.objectsTarget)
    assert isinstance(linkset, URIRef)
    assert sorted(graph.objects(linkset, VOID.target)) == sorted({subjects, objects})
    assert subjects != objects
    assert graph.value(objects, VOID.sparqlEndpoint) == URIRef("http://example.org/sparql") != objects
    assert graph.value(linkset, VOID.triples) == Literal(3)
    assert graph.value(linkset, VOID.linkPredicate) == OWL.sameAs
    assert graph.value(linkset, VOID.dataDump) == URIRef("http://example.org/dumps/links.ttl")
    assert graph.value(linkset, DCTERMS.license) == URIRef("http://example.org/licence")
    assert graph.value(linkset, DCTERMS.creator) == Literal("A library")
    assert {"depth = 2", "threshold = 0.5"} <= set(map(str, graph.objects(None, RDFS.comment)))
    assert (None, RDFS.label, Literal("fedlink 1.2.3")) in graph


def test_links_within_one_dataset_join_two_subsets_of_it(tmp_path):
    side = Side("authors", endpoint="http://example.org/sparql", dataset_iri="http://example.org/authors")
    graph, linkset = description(make_run(source=side, target=side, method="dedupe"), tmp_path)
    targets = set(graph.objects(linkset, VOID.target))
    assert len(targets) == 2
    assert set(graph.objects(URIRef(side.dataset_iri), VOID.subset)) == targets


@pytest.mark.parametrize("files", [("old/data.csv", "new/data.csv"), ("rdflib graph", "rdflib graph")])
def test_two_datasets_of_one_name_stay_two(tmp_path, files):
    source, target = (Side(file, file=file) for file in files)
    graph, linkset = description(make_run(source=source, target=target), tmp_path)
    assert len(set(graph.objects(linkset, VOID.target))) == 2
    assert (None, VOID.subset, None) not in graph


def test_n_triples_hold_only_links_and_the_description_lies_beside_them(tmp_path):
    links, beside = write(make_run(), tmp_path / "links.v2.nt")
    assert beside.name == "links.v2.void.ttl"
    assert isomorphic(Graph().parse(links), to_graph(make_run(), description=False))
    assert (None, VOID.triples, Literal(3)) in Graph().parse(beside)
    assert (None, OWL.sameAs, None) not in Graph().parse(beside)


@pytest.mark.parametrize("suffix", FORMATS)
def test_no_output_holds_a_secret_or_a_local_folder(tmp_path, suffix):
    url = "https://me:hush@example.org/sparql?key=hush&default-graph-uri=urn:g"
    run = make_run(
        source=Side("/home/hush one/a.csv", file="/home/hush one/a.csv"),
        target=Side(url, endpoint=url),
        settings={"seeds": r"C:\Users\hush\seeds.tsv", "password": "hush", "mirror": url},
        notices=[f"Skipped line 3 of /home/hush/a.csv, and {url} was slow."],
    )
    for file in write(run, tmp_path / f"out{suffix}"):
        assert "hush" not in file.read_text()


def test_an_incomplete_linkset_says_so(tmp_path):
    graph, linkset = description(make_run(failures={A + "7": "timeout"}), tmp_path)
    assert "Incomplete: 1" in graph.value(linkset, RDFS.comment)


@pytest.mark.parametrize("suffix", [".ttl", ".nt", ".rdf"])
def test_characters_that_no_iri_may_hold_cannot_break_the_file(tmp_path, suffix):
    run = make_run([Link(A + 'a b> <c> "d"\n', B + "é\\", 0.9)], predicate=EXACT_MATCH)
    path = write(run, tmp_path / f"out{suffix}")[0]
    assert list(pyoxigraph.parse(path=path))
    assert pairs(read_links(path)) == [(A + "a%20b%3E%20%3Cc%3E%20%22d%22%0A", B + "é%5C")]


def test_the_alignment_is_rdf_with_one_cell_a_link(tmp_path):
    align = Namespace("http://knowledgeweb.semanticweb.org/heterogeneity/alignment#")
    graph = Graph().parse(write(make_run(), tmp_path / "out.rdf")[0])
    assert sorted(value.toPython() for value in graph.objects(None, align.measure)) == [0.55, 0.8, 0.99]
    assert set(graph.objects(None, align.relation)) == {Literal("=")}


@pytest.mark.filterwarnings("ignore")
def test_sssom_py_reads_every_row_with_its_exact_iris(tmp_path):
    from sssom.parsers import parse_sssom_table, to_mapping_set_document

    links = [
        *LINKS,
        *AWKWARD,
        Link("http://dbpedia.org/resource/Åland", "http://x.example/a[1]", 1, known=True),
    ]
    path = write(make_run(links, creator="http://example.org/people/me"), tmp_path / "out.sssom.tsv")[0]
    table = parse_sssom_table(path)
    mappings = to_mapping_set_document(table).mapping_set.mappings
    expand = table.converter.expand
    assert sorted((expand(row.subject_id), expand(row.object_id)) for row in mappings) == pairs(links)
    lines = path.read_text().splitlines()
    metadata = yaml.safe_load("\n".join(line[1:] for line in lines if line.startswith("#")))
    assert {"curie_map", "license", "mapping_set_id", "mapping_tool_version"} <= set(metadata)


def test_tables_carry_labels_and_confidence(tmp_path):
    for name in ("out.csv", "out.jsonl", "out.sssom.tsv"):
        assert read_links(write(make_run(), tmp_path / name)[0]) == LINKS
    assert json.loads((tmp_path / "out.jsonl").read_text().splitlines()[0])["predicate"] == SAME_AS


@pytest.mark.parametrize("suffix", [".csv", ".clusters.csv", ".sssom.tsv"])
def test_no_cell_can_run_as_a_formula(tmp_path, suffix):
    path = write(make_run([Link(A + "1", B + "1", 1, "=1+1", " @SUM(A1)")]), tmp_path / f"out{suffix}")[0]
    rows = csv.reader(path.read_text().splitlines(), delimiter="\t" if "tsv" in suffix else ",")
    cells = [cell for row in rows for cell in row]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.lstrip().startswith(("=", "@"))]


@given(st.text("=+-@ \t\r\n\x00a1."))
def test_a_safe_cell_is_a_number_or_does_not_start_like_a_formula(text):
    cell = safe_cell(text)
    if cell.lstrip().startswith(("=", "+", "-", "@")):
        assert float(cell) == float(text)


def test_clusters_are_the_connected_components_largest_first(tmp_path):
    links = [Link(A + one, A + other, 0.9) for one, other in ("12", "34", "56", "46", "55")]
    path = write(make_run(links, []), tmp_path / "out.clusters.csv")[0]
    rows = [(row["cluster"], row["entity"][-1]) for row in csv.DictReader(path.read_text().splitlines())]
    assert rows == [("1", "3"), ("1", "4"), ("1", "5"), ("1", "6"), ("2", "1"), ("2", "2")]
    assert len(read_links(path)) == 6 + 1


def test_candidates_hold_every_scored_pair_and_the_sizes(tmp_path):
    found = read_candidates(
        write(make_run(counts={"target_entities": 40.0}), tmp_path / "a.candidates.tsv")[0]
    )
    assert pairs(found.pairs) == pairs(LINKS + OTHERS)
    assert (found.source_size, found.target_size) == (5, 40)


def test_a_duplicate_pair_scored_from_both_ends_is_one_candidate(tmp_path):
    others = [Link(A + "2", A + "1", 0.9), Link(A + "1", A + "3", 0.2), Link(A + "3", A + "1", 0.2)]
    run = make_run([Link(A + "1", A + "2", 0.9)], others, method="dedupe")
    found = read_candidates(write(run, tmp_path / "a.candidates.tsv")[0])
    assert pairs(found.pairs) == [(A + "1", A + "2"), (A + "1", A + "3")]
    assert found.deduplication


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_write_that_fails_leaves_the_earlier_files(tmp_path, suffix):
    class Breaking(list):
        def __iter__(self):
            yield LINKS[0]
            raise KeyboardInterrupt

    run = make_run()
    before = {file: file.read_bytes() for file in write(run, tmp_path / f"out{suffix}")}
    broken = replace(run, version="9", findings=replace(run.findings, links=Breaking(LINKS)))
    with pytest.raises(KeyboardInterrupt):
        write(broken, tmp_path / f"out{suffix}")
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_writing_keeps_a_files_mode_and_a_link_to_it(tmp_path):
    (tmp_path / "real").touch(mode=0o600)
    (tmp_path / "link").symlink_to("real")
    with atomic_write(tmp_path / "link") as file:
        file.write(b"new")
    assert (tmp_path / "real").read_bytes() == b"new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600


def test_an_output_that_cannot_be_written_is_refused_at_once(tmp_path):
    (tmp_path / "out.void.ttl").mkdir()
    with pytest.raises(SettingsError, match=r"Did you mean \.jsonl"):
        check_output(tmp_path / "out.json")
    with pytest.raises(OutputError, match="folder does not exist"):
        check_output(tmp_path / "missing" / "out.ttl")
    with pytest.raises(OutputError, match="is a folder"):
        check_output(tmp_path / "out.nt")


def test_checking_an_output_imports_no_format():
    code = "import sys, fedlink.outputs.formats as f; f.suffix_of('a.ttl'); print('rdflib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"
