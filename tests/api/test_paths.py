import pytest

from fedlink.api.paths import check_outputs, short_names
from fedlink.core.errors import OutputError


def test_names_are_short_distinct_and_hold_no_login_or_query():
    names = {
        "dbpedia": "dbpedia",
        "data/my places.nt.gz": "my-places",
        "other/My Places.csv": "My-Places-3",
        "https://me:secret@www.example.org/sparql?key=secret": "example.org",
        "https://example.org/other": "example.org-5",
        "http://localhost:7878/query": "localhost-7878",
        "..": "data",
    }
    assert short_names(list(names)) == list(names.values())


@pytest.mark.parametrize("alias", ["symlink_to", "hardlink_to"])
def test_an_input_is_recognised_under_another_name(tmp_path, alias):
    data, output = tmp_path / "data.ttl", tmp_path / "links.ttl"
    data.touch()
    getattr(output, alias)(data)
    for name in (data, data.as_uri()):
        with pytest.raises(OutputError, match="is an input"):
            check_outputs([output], [name])


def test_the_description_beside_ntriples_counts_as_an_output(tmp_path):
    with pytest.raises(OutputError, match="is an input"):
        check_outputs([tmp_path / "x.nt"], [tmp_path / "x.void.ttl"])
    with pytest.raises(OutputError, match="written twice"):
        check_outputs([tmp_path / "x.nt", tmp_path / "x.void.ttl"], [])
