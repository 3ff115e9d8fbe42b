"""A table of edges does what the same steps do to plain descriptions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fedlink.core.arrays import Numbering
from fedlink.datasets.coded import Coded
from fedlink.datasets.edge_store import EdgeStore
from fedlink.datasets.edge_table import EdgeTable

ENTITIES = ["a:x", "a:y", "a:z"]
CELLS = st.lists(st.sampled_from(['"one"', '"two"', "a:x", "a:node"]), min_size=1, max_size=3).map(tuple)
DESCRIPTION = st.dictionaries(st.sampled_from(["a:p", "a:q", "^a:p"]), CELLS)
OF_ALL = st.fixed_dictionaries(dict.fromkeys(ENTITIES, DESCRIPTION)).map(lambda d: dict(sorted(d.items())))
OF_SOME = st.dictionaries(st.sampled_from(ENTITIES), DESCRIPTION).map(lambda d: dict(sorted(d.items())))
TEXTS = st.lists(st.sampled_from(["b", "a", "B", ""]))


@given(OF_SOME)
def test_descriptions_come_back_as_they_went_in(descriptions):
    table = EdgeTable.of(descriptions)
    assert repr(table.descriptions()) == repr(descriptions)
    assert table.only(["a:p"]).column() == [own.get("a:p", ()) for own in descriptions.values()]
    assert table.among(["a:y"]).descriptions() == {e: d for e, d in descriptions.items() if e == "a:y"}
    assert table.without_repeats().descriptions() == {
        entity: {path: tuple(dict.fromkeys(values)) for path, values in own.items()}
        for entity, own in descriptions.items()
    }


@given(OF_ALL, OF_ALL)
def test_the_cells_of_an_overlay_replace_those_below(below, above):
    found = EdgeTable.of(below).overlaid(EdgeTable.of(above))
    assert found.descriptions() == {entity: below[entity] | above[entity] for entity in ENTITIES}


@given(OF_ALL, OF_SOME)
def test_an_update_replaces_whole_descriptions(descriptions, changed):
    table = EdgeTable.of(descriptions)
    assert table.updated(table.entities.test(changed.__contains__), changed).descriptions() == (
        descriptions | changed
    )


@given(st.lists(OF_SOME, max_size=4))
def test_a_store_gathers_what_is_added(additions):
    terms, expected = Numbering(), {}
    store = EdgeStore(terms, Numbering(), terms)
    for descriptions in additions:
        store.add(EdgeTable.of(descriptions))
        expected |= {entity: expected.get(entity, {}) | own for entity, own in descriptions.items()}
    numbers = terms.of(ENTITIES)
    assert store.has(numbers).tolist() == [entity in expected for entity in ENTITIES]
    assert store.get(numbers).descriptions() == {entity: expected.get(entity, {}) for entity in ENTITIES}


@given(TEXTS, TEXTS, st.sampled_from([0, 200]))
def test_a_coded_column_acts_as_its_texts_do(first, second, unused):
    numbering = Numbering()
    numbering.of(map(str, range(unused)))
    texts = first + second
    for column in Coded.of(texts, numbering), Coded.joined([Coded.of(first), Coded.of(second, numbering)]):
        assert column.map(str.lower).tolist() == [text.lower() for text in texts]
        assert column.test(str.islower).tolist() == [text.islower() for text in texts]
        assert column[np.argsort(column.ranks())].tolist() == sorted(texts)
        assert column.numbers_in(Numbering()).tolist() == Numbering().of(texts).tolist()


def test_a_text_is_numbered_only_on_request():
    numbering = Numbering()
    assert numbering.of(["b", "a", "b"]).tolist() == [0, 1, 0]
    with pytest.raises(KeyError):
        numbering["c"]
    assert numbering.texts == ["b", "a"]
