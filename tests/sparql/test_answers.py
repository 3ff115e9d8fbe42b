import json
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fedlink.sparql import answers

TEXTS = st.text(max_size=4) | st.sampled_from(['}},{"s":{', "}, {", "\\", '\\"},{"'])
ROWS = st.lists(st.dictionaries(st.sampled_from("so"), TEXTS))


def body_of(rows, head_last=False, indent=None):
    bindings = [{name: {"type": "literal", "value": text} for name, text in row.items()} for row in rows]
    parts = [("head", {"vars": ["s", "o"]}), ("results", {"bindings": bindings})]
    return json.dumps(dict(parts[::-1] if head_last else parts), indent=indent).encode()


@given(ROWS, st.booleans(), st.sampled_from([None, 1]), st.integers(1, 200))
def test_a_long_answer_is_read_in_parts_as_it_would_be_whole(rows, head_last, indent, part):
    with patch.object(answers, "_BYTES_A_PART", part):
        found = answers.parse_rows(body_of(rows, head_last, indent))
    assert found == [tuple(f'"{row[name]}"' if name in row else None for name in "so") for row in rows]


def test_a_long_answer_that_is_cut_anywhere_is_refused(monkeypatch):
    monkeypatch.setattr(answers, "_BYTES_A_PART", 30)
    body = body_of([{"s": "a", "o": "b"}] * 5)
    for end in range(len(body)):
        with pytest.raises(ValueError):
            answers.parse_rows(body[:end])
