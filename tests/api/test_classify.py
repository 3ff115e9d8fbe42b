import json
import random
from pathlib import Path

import openpyxl
import pytest

import fedlink
from fedlink.labels.spellings import in_one_spelling
from tests.support.datasets import EX, PREFIXES

TREES = (
    "id,height,crown,fell\na,10,full,no\nb,11,full,no\nc,30,bare,yes\nd,31,bare,yes\ne,12,full,\nf,29,bare,\n"
)
UNLABELLED = "".join(line.rpartition(",")[0] + "\n" for line in TREES.splitlines())
# People are alike only two steps away, by the topics of their papers.
PEOPLE = PREFIXES + "".join(
    f":p{n} a :Person . :paper{n} :author :p{n} ; :topic :{('stars', 'cells')[n % 2]} .\n"
    + f":p{n} :group :{('sky', 'life')[n % 2]} .\n" * (n < 6)
    for n in range(8)
)


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FEDLINK_CACHE_DIR", str(tmp_path / "cache"))


def saved(name, text):
    Path(name).write_text(text)
    return name


def labels(found):
    return {each.entity.rpartition("/")[2]: each.label for each in found}


@pytest.mark.parametrize("vote", ["nearest", "cluster", "average", "max"])
@pytest.mark.parametrize("similarity", ["weighted", "song"])
def test_a_column_is_filled_in_as_its_author_spells_it(vote, similarity):
    found = fedlink.classify(saved("trees.csv", TREES), property="Fell", vote=vote, similarity=similarity)
    assert labels(found) == {"e": "no", "f": "yes"}


@pytest.mark.parametrize("in_a_file", [False, True])
@pytest.mark.parametrize("other", ["\u00c9laguer tôt", "e\u0301laguer to\u0302t", "élaguer\u00a0 tôt\u200b"])
def test_spellings_of_a_label_are_one_label(other, in_a_file):
    known = {"a": other, "b": "élaguer tôt", "e": "élaguer tôt", "c": "FELL", "d": "fell", "f": "fell"}
    rows = [*UNLABELLED.splitlines()[1:], "g,10,full", "h,30,bare"]
    table = "id,height,crown,action\n" + "".join(f"{row},{known.get(row[0], '')}\n" for row in rows)
    listed = saved("labels.csv", "".join(f"{row},{label}\n" for row, label in known.items()))
    options = {"labels": listed, "columns": {"action": "ignore"}} if in_a_file else {"property": "action"}
    found = fedlink.classify(saved("trees.csv", table), **options)
    assert labels(found) == {"g": "élaguer tôt", "h": "fell"}
    assert set(found.labelled.values()) == {"élaguer tôt", "fell"}
    assert any("'FELL' as 'fell'" in notice for notice in found.notices)


def test_accents_and_the_case_of_iris_keep_labels_apart():
    given = {
        "a": {"keep", "Keep"},
        "b": {"côte"},
        "c": {"cote"},
        "d": {EX + "X"},
        "e": {EX + "x"},
        "f": {"keep"},
    }
    assert in_one_spelling(given, []) == given | {"a": {"keep"}}


def test_an_endpoint_gives_what_its_file_gives(serve):
    options = {"source_class": EX + "Person", "property": EX + "group", "folds": 3}
    remote, local = (fedlink.classify(s, **options) for s in (serve(PEOPLE), saved("people.ttl", PEOPLE)))
    assert labels(remote) == {"p6": EX + "sky", "p7": EX + "life"}
    assert (remote.predictions, remote.validation) == (local.predictions, local.validation)
    assert remote.validation.accuracy == 1


LEAKS = {
    "forwards": ":p{n} :group :g{g} .",
    "backwards": ":p{n} :group :g{g} . :g{g} :group :p{n} .",
    "through a neighbour": ":p{n} :group :g{g} ; :desk :d{n} . :d{n} :group :g{g} .",
    "through a blank node": ":p{n} :group :g{g} ; :desk [ :group :g{g} ] .",
    "by its inverse": ":p{n} :group :g{g} . :g{g} :member :p{n} . :member owl:inverseOf :group .",
}


@pytest.mark.parametrize("leak", LEAKS.values(), ids=LEAKS)
def test_the_property_is_never_evidence(leak):
    facts = "".join(f":p{n} a :Person . {leak.format(n=n, g=n % 2)}\n" for n in range(8))
    source = saved("p.ttl", PREFIXES + "@prefix owl: <http://www.w3.org/2002/07/owl#> .\n" + facts)
    found = fedlink.classify(source, source_class=EX + "Person", property="group", folds=4, depth=3)
    assert {each.confidence for each in found.validation.predictions} == {0.5}


def test_the_hyperlinks_of_the_labels_are_no_evidence():
    rows = "".join(f'r{n},x,"=HYPERLINK(""{EX}{n % 2}"",""{"ab"[n % 2]}"")"\n' for n in range(8))
    found = fedlink.classify(saved("t.csv", "id,same,kind\n" + rows), property="kind", folds=4)
    assert {each.confidence for each in found.validation.predictions} == {0.5}
    assert set(found.labelled.values()) == {"a", "b"}


def test_a_subclass_can_be_the_label():
    facts = ":a a :Tree, :Oak ; :leaf :lobed . :b a :Tree, :Fir ; :leaf :needle . :c a :Tree ; :leaf :lobed ."
    found = fedlink.classify(saved("t.ttl", PREFIXES + facts), source_class=EX + "Tree", property="rdf:type")
    assert labels(found) == {"c": EX + "Oak"}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("known.csv", "a,no\nb,no\nc,yes\nd,yes\n"),
        ("known.csv", "tree;verdict\na;no\nb;no\nc;yes\nd;yes\ne;\n"),
        ("known.tsv", "note\tlabel\tid\n\tno\ta\n\tno\tb\n\tyes\tc\n\tyes\td\n"),
        ("known.json", json.dumps([{"id": i, "label": "no" if i < "c" else "yes"} for i in "abcd"])),
    ],
)
def test_labels_name_rows_by_bare_ids_with_or_without_a_header(name, text):
    found = fedlink.classify(saved("trees.csv", UNLABELLED), labels=saved(name, text))
    assert (labels(found), len(found.labelled), found.notices) == ({"e": "no", "f": "yes"}, 4, ())


def test_labels_may_be_in_a_workbook():
    book = openpyxl.Workbook()
    for row in (["a", 1], ["c", 2]):
        book.active.append(row)
    book.save("known.xlsx")
    found = fedlink.classify(saved("trees.csv", UNLABELLED), labels="known.xlsx")
    assert labels(found) == {"b": "1", "d": "2", "e": "1", "f": "2"}


def test_labels_of_missing_entities_and_clashing_labels_are_counted_and_named():
    known = saved("known.csv", "zz,no\na,no\nb,no\nb,yes\nc,yes\nyy,yes\n")
    found = fedlink.classify(saved("trees.csv", UNLABELLED), labels=known)
    assert labels(found) == {"d": "yes", "e": "no", "f": "yes"}
    missing, several = found.notices
    assert (
        missing == "2 of the labelled entities in known.csv are not in trees.csv, and were left out: yy, zz."
    )
    assert several.startswith("1 with several labels") and several.endswith("/b.")


def test_examples_outside_the_selection_still_vote():
    known = saved("known.csv", f"{EX}gone,sky\n<{EX}p0>,sky\n{EX}p1,life\n")
    found = fedlink.classify(saved("people.ttl", PEOPLE), source_iris=[EX + "p7"], labels=known)
    assert labels(found) == {"p7": "life"}
    assert found.notices[-1].endswith(f"left out: {EX}gone.")


@pytest.mark.parametrize(
    ("scale", "label"), [("low,mid,x,high", "a"), ("low:0,mid:9,high:10", "b"), ("low,x,MID,high", "b")]
)
def test_grades_serve_at_the_end_of_any_path(scale, label):
    facts = """
    :a :is 'a' ; :visit [ :risk 'Low' ] .
    :b :is 'b' ; :visit [ :risk :high ] .
    :c :visit [ :risk 'mid' ] ."""
    source = saved("t.ttl", PREFIXES + facts)
    found = fedlink.classify(
        source, source_iris=[EX + e for e in "abc"], property=EX + "is", grades={"risk": scale}
    )
    assert labels(found) == {"c": label}


def test_a_value_that_the_grades_omit_is_named():
    found = fedlink.classify(saved("trees.csv", TREES), property="fell", grades={"crown": "full,thin"})
    assert found.notices[-1].endswith("only equal or not: bare.")


@pytest.mark.parametrize(("alpha", "of_a", "of_b"), [(None, 0.5, 0.65), (0.9, 0.9, 0.53), (0, None, 0.8)])
def test_equation_8_3_mixes_in_the_files_similarities(alpha, of_a, of_b):
    source = saved("t.csv", "id,size,kind\na,10,x\nb,20,y\nc,10,\n")
    given = saved("images.csv", "one,other,similarity\nb,c,0.8\nb,zz,1\n")
    found = fedlink.classify(
        source, property="kind", similarities=given, alpha=alpha, similarity="song", vote="max"
    )
    similarities = {each.label: each.similarity for each in found.predictions[0].neighbours}
    assert (similarities.get("x"), similarities["y"]) == (of_a, of_b)
    assert found.notices[-1].endswith("left out: zz.")


def test_noise_and_gaps_do_not_drown_the_one_column_that_tells():
    draw = random.Random(1)
    rows = []
    for n in range(200):
        noise = [f"{draw.gauss(0, 1):.2f}" * (draw.random() > 0.2) for _ in range(20)]
        rows.append([f"r{n}", *noise, draw.choice("xyz"), f"{draw.gauss(5 * (n % 2), 1):.2f}", "ab"[n % 2]])
    header = ["id", *(f"x{n}" for n in range(22)), "kind"]
    source = saved("t.csv", "\n".join(map(",".join, [header, *rows])))
    found = fedlink.classify(source, property="kind", folds=10).validation
    assert found.accuracy > 0.95
    saved("t.csv", "\n".join(map(",".join, [header, *reversed(rows)])))
    assert fedlink.classify(source, property="kind", folds=10).validation == found


def test_an_output_never_replaces_an_input():
    found = fedlink.classify(saved("trees.csv", UNLABELLED), labels=saved("known.csv", "a,no\nc,yes\n"))
    with pytest.raises(fedlink.OutputError, match="is an input"):
        found.write("known.csv")


def test_labels_must_be_a_file():
    with pytest.raises(fedlink.SettingsError, match="must name a file"):
        fedlink.classify(saved("trees.csv", TREES), labels={"a": "no"})
