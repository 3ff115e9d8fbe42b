from urllib.parse import urlencode

from hypothesis import given
from hypothesis import strategies as st

from fedlink.sparql.forms import form_of


@given(st.lists(st.tuples(st.text(), st.text())))
def test_a_form_is_what_the_standard_library_writes(fields):
    assert form_of(fields) == urlencode(fields).encode()
