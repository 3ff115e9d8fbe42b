import gzip
import json

import pytest

from fedlink.core.errors import InputError
from fedlink.outputs.reading import read_links
from tests.outputs.runs import A, B, pairs
from tests.support.decisions import decided_pairs, write_decisions

GOLD = [(A + "é", B + "1"), (A + "ü", B + "2")]
ALIGNMENT = "http://knowledgeweb.semanticweb.org/heterogeneity/alignment"


def lines(pattern):
    return "".join(pattern.format(*pair) for pair in GOLD)


def alignment(namespace, doctype=""):
    cell = "<map><Cell><entity1 rdf:resource='{}'/><entity2 rdf:resource='{}'/><relation>=</relation>"
    cell += "<measure>1.0</measure></Cell></map>"
    subsumption = cell.format(A + "x", B + "x").replace(">=<", ">&lt;<")
    rdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    return (
        f"{doctype}<rdf:RDF xmlns='{namespace}' xmlns:rdf='{rdf}'><Alignment><onto1>null</onto1>"
        f"{lines(cell)}{subsumption}</Alignment></rdf:RDF>"
    )


FILES = {
    "plain.tsv": lines("{}\t{}\n"),
    "twice.tsv": lines("{}\t{}\r\n\r\n") * 2,
    "header.tsv": "# true pairs\nours\ttheirs\n" + lines("<{}>\t<{}>\t\n"),
    "triples.tsv": lines("{}\thttp://www.w3.org/2002/07/owl#sameAs\t{}\n"),
    "spaces.txt": lines("{} {}\n"),
    "commas.tsv": lines("{},{}\n"),
    "two-headers.csv": "guide,gazetteer\nsource,target\n" + lines("{},{}\n"),
    "plain.csv": lines("{},{}\n"),
    "titled.csv": "Gold standard;\nguide;gazetteer\n" + lines('"{}";"{}"\n'),
    "named.csv": "note,Target,Source\n" + lines("x,{1},{0}\n"),
    "verdicts.csv": "left,right,label\n" + lines("{},{},1\n") + f"{A}x,{B}x,0\n",
    "same-as-verdicts.csv": "ours,theirs,same as\n" + lines("{},{},yes\n") + f"{A}x,{B}x,no\n",
    "under-a-predicate.csv": "id,name,skos:closeMatch\n" + lines("{},x,{}\n"),
    "with-broader.csv": "ours,theirs,type\n" + lines("{},{},exact\n") + f"{A}x,{B}x,broad\n",
    "gold.ttl": lines("<{0}> <http://www.w3.org/2002/07/owl#sameAs> <{1}> ; a <urn:Place> .\n"),
    "hash.xml": alignment(ALIGNMENT + "#"),
    "bare.rdf": alignment(ALIGNMENT),
    "entities.rdf": alignment("&align;", f"<!DOCTYPE rdf:RDF [<!ENTITY align '{ALIGNMENT}#'>]>"),
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_gold_is_read_as_people_save_it(tmp_path, name, encoding):
    (tmp_path / name).write_bytes(FILES[name].encode(encoding))
    assert pairs(read_links(tmp_path / name)) == GOLD


def test_compressed_gold_is_read(tmp_path):
    (tmp_path / "gold.tsv.gz").write_bytes(gzip.compress(FILES["plain.tsv"].encode()))
    assert pairs(read_links(tmp_path / "gold.tsv.gz")) == GOLD


@pytest.mark.parametrize("header", ["", "idLeft,idRight\n", "book,record\n", "id1,id2\n"])
def test_a_header_over_bare_ids_is_not_a_link(tmp_path, header):
    (tmp_path / "gold.csv").write_text(header + "conf/x,007\nconf/y,8\n")
    assert pairs(read_links(tmp_path / "gold.csv")) == [("conf/x", "007"), ("conf/y", "8")]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("one.tsv", f"{A}1\n{A}2\n", "No row"),
        ("bad.csv", f"source,target,confidence\n{A}1,{B}1,high\n", "row 2"),
        ("bad.jsonl", '{"source": 1}\n', "Line 1"),
        ("data.ttl", "<urn:a> <urn:name> 'A' .", "holds no links"),
        ("cut.rdf", alignment(ALIGNMENT)[:-9], "not well-formed"),
        ("outside.rdf", alignment(ALIGNMENT, "<!DOCTYPE a [<!ENTITY x SYSTEM 'other.txt'>]>"), "entity"),
        ("nested.rdf", alignment(ALIGNMENT, "<!DOCTYPE a [<!ENTITY x 'x'><!ENTITY y '&x;&x;'>]>"), "entity"),
        ("a.sssom.tsv", "subject_id\tpredicate_id\tobject_id\nx:1\towl:sameAs\ty:1\n", "prefix"),
        ("date.sssom.tsv", "#mapping_date: 2024-13-45\nsubject_id\tpredicate_id\tobject_id\n", "metadata"),
        ("a.candidates.tsv", "# fedlink-candidates: 2\n", "Upgrade"),
    ],
)
def test_a_file_that_is_not_links_is_refused_with_the_cause(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        read_links(tmp_path / name)


def test_decisions_come_back_as_they_were_written(tmp_path):
    write_decisions(tmp_path / "decisions.json", GOLD[:1], GOLD[1:])
    assert decided_pairs(tmp_path / "decisions.json") == ({GOLD[0]}, {GOLD[1]})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3}, "version 3"),
        ({"format": "other"}, "not a decisions file"),
        ({"decisions": [{"source": A, "target": B, "decision": "maybe"}]}, "Decision 1"),
        ({"decisions": [{"source": A, "target": B, "decision": d} for d in ("accept", "reject")]}, "both"),
    ],
)
def test_decisions_that_cannot_be_obeyed_are_refused(tmp_path, change, message):
    document = {"format": "fedlink-decisions", "version": 1, "decisions": [], **change}
    (tmp_path / "decisions.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match=message):
        decided_pairs(tmp_path / "decisions.json")
