import bz2
import gzip
import io
import lzma
import zipfile

import pytest

from fedlink.core.errors import InputError
from fedlink.files import FileOptions, is_table, limits, read_iris, read_text, read_triples

EX = "http://example.org/"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
EXPECTED = [(EX + "a", EX + "name", '"Café Zoë"@fr')]
STATEMENT = f'<{EX}a> <{EX}name> "Café Zoë"@fr'


def xml(body, prolog=""):
    return f'{prolog}<rdf:RDF xmlns:rdf="{RDF}" xmlns:ex="{EX}">\n{body}\n</rdf:RDF>'


def described(name="Café Zoë", about=EX + "a"):
    return f'<rdf:Description rdf:about="{about}"><ex:name xml:lang="fr">{name}</ex:name></rdf:Description>'


SYNTAXES = {
    "nt": STATEMENT + " .\n",
    "nq": f"{STATEMENT} <{EX}graph> .\n",
    "ttl": f'@prefix ex: <{EX}> .\nex:a ex:name "Café Zoë"@fr .',
    "trig": f"<{EX}graph> {{ {STATEMENT} }}",
    "rdf": xml(described()),
    "jsonld": f'{{"@context": {{"@vocab": "{EX}", "@language": "fr"}}, "@id": "{EX}a", "name": "Café Zoë"}}',
}


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.fixture
def save(tmp_path):
    def save(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.mark.parametrize("suffix", SYNTAXES)
def test_every_syntax_is_read_in_every_packing_and_encoding(save, suffix):
    name, text = f"data.{suffix}", SYNTAXES[suffix]
    files = [
        (name, text),
        (name + ".gz", gzip.compress(text.encode())),
        (name + ".bz2", bz2.compress(text.encode())),
        (name + ".xz", lzma.compress(text.encode())),
        ("data.zip", zipped({name: text, "README.txt": "Hello", f"__MACOSX/._{name}": "\0"})),
        (name.upper(), text.replace("\n", "\r")),
        (name, text.replace("é ", "é\xa0")),
        (name, text.replace("é", "e\u0301")),
        *((name, text.encode(code)) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
    ]
    for file in files:
        assert list(read_triples(save(*file), notices=[])) == EXPECTED, file


@pytest.mark.parametrize("name", ["data.owl", "data.txt", "data"])
@pytest.mark.parametrize("syntax", ["nt", "ttl", "rdf", "jsonld"])
def test_the_content_tells_the_syntax_where_the_name_does_not(save, name, syntax):
    path = save(name, SYNTAXES[syntax])
    assert not is_table(path)
    assert list(read_triples(path)) == EXPECTED


def test_a_declared_encoding_is_obeyed_without_a_notice(save):
    text, notices = xml(described("Łódź"), '<?xml version="1.0" encoding="ISO-8859-2"?>'), []
    assert next(read_triples(save("a.rdf", text.encode("iso-8859-2")), notices=notices))[2] == '"Łódź"@fr'
    assert notices == []


def test_blank_nodes_of_two_files_in_an_archive_stay_apart(save):
    path = save("all.zip", zipped(dict.fromkeys(["a.nt", "b.nt"], f"<{EX}a> <{EX}p> _:x .")))
    assert len(set(read_triples(path))) == 2


@pytest.mark.parametrize("suffix", ["nt", "ttl"])
def test_a_bad_line_is_skipped_and_named_unless_strict(save, suffix):
    path, notices = save(f"a.{suffix}", f'{STATEMENT} .\n<{EX}a b> <{EX}p> "x" .\n{STATEMENT} .\n'), []
    assert list(read_triples(path, notices=notices)) == EXPECTED * 2
    assert "skipped line 2" in notices[0]
    with pytest.raises(InputError, match=r"line 2.*--strict"):
        list(read_triples(path, FileOptions(strict=True), []))


@pytest.mark.parametrize("name", ["a.nt", "a.ttl"])
def test_an_unclosed_quote_costs_only_its_own_line(save, name):
    path = save(name, f'<{EX}b> <{EX}p> "open .\n<{EX}b> <{EX}p> <{EX}open .\n{STATEMENT} .\n')
    assert list(read_triples(path, notices=[])) == EXPECTED


def test_a_bad_iri_in_rdf_xml_costs_only_its_statement(save):
    path, notices = save("a.rdf", xml(described(about=EX + "a b") + "\n" + described())), []
    assert list(read_triples(path, notices=notices)) == EXPECTED
    assert "line 2" in notices[0]


def test_entities_declared_in_the_file_are_expanded(save):
    prolog = f"<!DOCTYPE rdf:RDF [<!ENTITY ex '{EX}'> <!ENTITY a '&ex;a'>]>"
    assert list(read_triples(save("a.rdf", xml(described(about="&a;"), prolog)))) == EXPECTED


def test_an_entity_outside_the_file_is_never_read(save):
    other = save("other.txt", "kept apart")
    path = save("a.rdf", xml(described("&e;"), f'<!DOCTYPE rdf:RDF [<!ENTITY e SYSTEM "{other.as_uri()}">]>'))
    with pytest.raises(InputError, match="outside the file"):
        list(read_triples(path))


GROWING = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
REFUSED = {
    "remote context": (
        "a.jsonld",
        '{"@context": "context.jsonld"}',
        "remote JSON-LD context.*context.jsonld",
    ),
    "plain JSON": ("a.json", '{"name": "x"}', "not JSON-LD"),
    "cut JSON": ("a.jsonld", '{\n"name": ', "not valid JSON at line 2"),
    "deep JSON": ("a.jsonld", '{"a":' * 5000, "nested"),
    "deep XML": ("a.rdf", xml("<ex:T><ex:p>" * 5000), "nested"),
    "deep triple terms": ("a.nt", f"<{EX}a> <{EX}p> " + "<<( <a:a> <a:b> " * 5000, "nested"),
    "growing entities": (
        "a.rdf",
        xml(described("&e9;"), f'<!DOCTYPE rdf:RDF [<!ENTITY e0 "{"x" * 1000}">{GROWING}]>'),
        "entities expand",
    ),
    "cut XML": ("a.rdf", xml(described())[:-5], "not well-formed XML at line 3"),
    "web page": ("a.ttl", "<!DOCTYPE html><html><body>Not found</body></html>", "not RDF/XML.*html"),
    "cut archive": ("a.nt.gz", gzip.compress(SYNTAXES["nt"].encode(), mtime=0)[:-12], "cut short"),
    "mostly faults": ("a.nt", SYNTAXES["nt"] + "junk\n" * 20, "too many faults.*line 2"),
    "old workbook": ("a.xls", b"\xd0\xcf\x11\xe0\xa1\xb1" + bytes(100), "Save it as CSV or XLSX"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_what_cannot_be_read_is_refused_with_its_cause(save, case):
    name, content, message = REFUSED[case]
    with pytest.raises(InputError, match=message):
        list(read_triples(save(name, content), notices=[]))


def test_a_file_that_unpacks_beyond_reason_is_refused(save, monkeypatch):
    monkeypatch.setattr(limits, "FREELY_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to over"):
        read_text(save("a.nt.gz", gzip.compress(b" " * 2_000_000)))


def test_a_list_of_iris_may_have_a_header_brackets_and_comments(save):
    path = save("list.txt", f"iri\n# two\n<{EX}b>\n\n {EX}a,b#c \n{EX}b\n".encode("utf-16"))
    assert read_iris(path) == [EX + "b", EX + "a,b#c"]
    with pytest.raises(InputError, match="line 2"):
        read_iris(save("list.txt", f"{EX}a\nBerlin\n"))


def test_quotes_in_long_strings_comments_and_names_are_no_fault(save):
    lines = [
        f"@prefix : <{EX}o'clock#> . # it's a < b",
        ':a :p """one " <',
        'two \\""" #""", "", ',
        ":it\\'s, 'x\"', '''",
        "'''.",
    ]
    values = [value for _, _, value in read_triples(save("a.ttl", "\n".join(lines)))]
    assert values == ['"one " <\ntwo """ #"', '""', EX + "o'clock#it's", '"x""', '"\n"']


def test_an_empty_language_is_none(save):
    assert next(read_triples(save("a.rdf", xml(described().replace('"fr"', '""')))))[2] == '"Café Zoë"'
