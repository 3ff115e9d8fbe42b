from hypothesis import given
from hypothesis import strategies as st

from fedlink.core.arrays import Numbering
from fedlink.datasets.grouping import tabled, wanted

PREDICATES = st.sampled_from(["a:p", "a:q", "a:noise"])
VALUES = st.sampled_from(['"one"', '"two"@en', "_:blank", "a:node", "a:unwanted"])


def answers_of(steps):
    rows = st.none() | st.sets(st.tuples(*[PREDICATES] * steps, VALUES)).map(sorted)
    return st.dictionaries(st.sampled_from(["a:x", "a:y", "a:z"]), rows)


def path_of(predicates):
    return "" if "a:noise" in predicates else " ".join(predicates)


@given(answers_of(1) | answers_of(2))
def test_rows_are_grouped_as_a_plain_loop_would(answers):
    expected, with_blanks = {entity: {} for entity in answers}, set()
    for entity, rows in answers.items():
        for *predicates, value in rows or ():
            if (path := path_of(predicates)) and value == "_:blank":
                with_blanks.add(entity)
            elif path and value != "a:unwanted":
                expected[entity][path] = (*expected[entity].get(path, ()), value)
    table, found = wanted(tabled(answers, path_of, Numbering()), "a:unwanted".__ne__)
    assert (table.descriptions(), found) == (expected, sorted(with_blanks))
