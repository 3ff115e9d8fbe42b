import pyoxigraph
import pytest
import rdflib
from hypothesis import example, given
from hypothesis import strategies as st

from fedlink.core.errors import InputError, SettingsError
from fedlink.core.terms import XSD, literal
from fedlink.sparql.answers import parse_rows
from fedlink.sparql.serialise import serialise
from fedlink.sparql.templates import Pattern, Templates, is_sendable
from tests.support.client import EX, TEMPLATES

PIECES = [
    '"',
    "\\",
    "\n",
    "\r",
    "u0022",
    "\\u0022",
    "\\U00000022",
    "}",
    "{{x}}",
    "#",
    "'",
    ">",
    " ",
    "%",
    "é",
]
awkward = st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=8).map("".join)


def echo(term):
    return f"SELECT ?x {{ VALUES ?x {{ {serialise(term)} }} }}"


@pytest.fixture
def render(tmp_path):
    def render(text, **bindings):
        (tmp_path / "own.rq").write_text(text, encoding="utf-16")
        return Templates({"own": tmp_path / "own.rq"}).render("own", **bindings)

    return render


@given(awkward)
@example("\\u00220022")
def test_any_label_reads_back_the_same_whenever_escapes_are_decoded(text):
    assert is_sendable(literal(text)) == ("\0" not in text)
    if "\0" not in text:
        assert [row[0].value for row in pyoxigraph.Store().query(echo(literal(text)))] == [text]
        # rdflib decodes \u before it parses.
        assert [str(row[0]) for row in rdflib.Graph().query(echo(literal(text)))] == [text]


@given(awkward, st.sampled_from([EX, '"x"@', '"x"^^' + EX, '"', ""]))
def test_any_term_is_one_term_in_the_query_or_is_refused(text, start):
    term = start + text
    if is_sendable(term):
        assert len(list(pyoxigraph.Store().query(echo(term)))) == 1
    else:
        with pytest.raises(InputError):
            serialise(term)


def test_slots_loops_blocks_and_comments(render):
    text = """## {{ not a slot }}
{{terms}} | {{terms|commas}} | {{count}} |{% for term in terms %} {{term}}{% endfor %}"""
    text += "{% if absent %}!{% endif %}"
    typed = f'"x"^^<{XSD}string>'
    assert render(text, terms=[EX, f'"x"^^{XSD}string'], count=3, absent=None) == (
        f"<{EX}> {typed} | <{EX}>, {typed} | 3 | <{EX}> {typed}"
    )


def test_a_set_is_written_in_one_order(render):
    assert render("{{terms}}", terms={literal(c) for c in "dcba"}) == '"a" "b" "c" "d"'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{{ limt }}", "'limt' is undefined.*limit"),
        ("## a\n{% if %}", "line 2"),
        ("{{ limit.__class__ }}", "unsafe"),
    ],
)
def test_a_broken_template_is_explained(render, text, message):
    with pytest.raises(SettingsError, match=message):
        render(text, limit=1)


@pytest.mark.parametrize(
    "text",
    [
        "?s a",
        "?s ?p ?o } LIMIT 1 #",
        "} UNION {",
        r"?s ?p ?o \u007D \u007B",
        r'?s ?p "\u0022 } #"',
        "SERVICE <urn:x> {?s ?p ?o}",
    ],
)
def test_a_pattern_must_be_one_local_group(text):
    with pytest.raises(InputError):
        Pattern(text)


def test_a_prefix_is_declared_once_and_must_be_known(render):
    pattern = Pattern("?s a foaf:Person ; rdfs:label ?name")
    query = render("PREFIX foaf: <http://xmlns.com/foaf/0.1/>\nSELECT * { {{pattern}} }", pattern=pattern)
    assert (query.count("PREFIX foaf:"), query.count("PREFIX rdfs:")) == (1, 1)
    with pytest.raises(InputError, match="Did you mean 'foaf'"):
        Templates(TEMPLATES).render("matching", pattern=Pattern("?s a faof:Person"), limit=1)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (rb"\U0001F600", "😀"),
        (b"a\x01b", "a\x01b"),
        (rb"\ud83d \\U0001F600", "\ufffd \\U0001F600"),
        (b"\xff", "\ufffd"),
    ],
)
def test_one_odd_literal_does_not_cost_the_answer(value, text):
    body = b'{"head":{"vars":["x"]},"results":{"bindings":[{"x":{"type":"literal","value":"%b"}}]}}' % value
    assert parse_rows(body) == [(literal(text),)]
