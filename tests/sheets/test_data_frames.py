import subprocess
import sys

import pandas as pd
import polars as pl
import pytest

import fedlink
from tests.support.examples import authority
from tests.support.tables import rows_of

READERS = [
    lambda name: pd.read_csv(name, dtype={"Number": str}),
    lambda name: pl.read_csv(name, infer_schema=False),
]


@pytest.mark.parametrize("read", READERS)
def test_a_frame_comes_back_in_its_own_type_with_the_columns_of_the_table(read):
    options = {"link": ["Artist", "Place made"], "fetch": ["birthDate"]}
    fedlink.match("works.csv", "authority.ttl", **options).write_table("out.csv")
    source = read("works.csv")
    frame = fedlink.match(source, "authority.ttl", **options).to_frame()
    assert type(frame) is type(source) and len(source.columns) == 7
    assert list(frame.columns) == list(rows_of("out.csv")[0])
    assert [x if isinstance(x, str) else "" for x in frame["Artist_link"]] == [
        row["Artist_link"] for row in rows_of("out.csv")
    ]
    assert fedlink.match(frame, "authority.ttl", **options).to_frame().equals(frame)


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame])
def test_a_link_to_a_frames_row_gives_that_rows_id(make):
    ours = make({"id": [1, 2], "name": ["Lucie Rie", "Eileen Gray"], "born": [1902, 1878]})
    theirs = make(
        {"id": ["p 7", "1"], "name": ["Eileen Gray", "Lucie Rie"], "born": [1878, 1902], "x": ["a", "b"]}
    )
    linkset = fedlink.match(ours, theirs, fetch="x")
    assert [link.target_id for link in linkset] == ["1", "p 7"]
    assert (list(linkset.to_frame()["link_id"]), list(linkset.to_frame()["link_x"])) == (
        ["1", "p 7"],
        ["b", "a"],
    )
    linkset.write("page.html")
    linkset.write_table("out.xlsx")


def test_a_frame_keeps_its_index_and_may_be_sorted_after_the_run():
    frame = pd.read_csv("works.csv", dtype=str).sample(frac=1, random_state=1)
    linkset = fedlink.match(frame, "authority.ttl", link="Artist")
    frame.iloc[:] = frame.iloc[::-1].to_numpy()
    assert linkset.to_frame().loc[0, "Artist_link"] == authority("A101")


def test_dedupe_of_a_frame_adds_a_cluster_column():
    frame = pd.read_csv("works.csv", dtype=str)
    clusters = fedlink.dedupe(pd.concat([frame, frame[8:9]], ignore_index=True)).to_frame()["cluster"]
    assert clusters[8] == clusters[36] != clusters[20]


def test_a_source_that_is_no_table_gives_a_frame_of_links():
    frame = fedlink.match("authority.ttl", "works.csv", source_class="schema:Country").to_frame()
    assert list(frame.columns)[:5] == ["source", "target", "confidence", "source_label", "target_label"]


def test_a_notebook_shows_a_table_in_which_text_stays_text():
    frame = pd.DataFrame({"name": ["<b>Lucie Rie</b>", "Eileen Gray"]})
    html = fedlink.match(frame, frame.copy())._repr_html_()
    assert "<td>&lt;b&gt;Lucie Rie&lt;/b&gt;</td>" in html and "<b>" not in html


def test_an_empty_frame_is_refused():
    with pytest.raises(fedlink.InputError, match="no columns"):
        fedlink.match(pd.DataFrame(), "authority.ttl")


def test_a_sheet_is_linked_without_either_library():
    script = (
        "import sys, fedlink; sys.modules.update(pandas=None, polars=None, pyarrow=None);"
        "fedlink.match('works.csv', 'authority.ttl', link='Artist').write_table('out.xlsx')"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
