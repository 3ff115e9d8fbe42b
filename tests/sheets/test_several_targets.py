from pathlib import Path

import pytest
from typer.testing import CliRunner

import fedlink
from fedlink.cli.main import app
from tests.support.examples import authority
from tests.support.tables import rows_of
from tests.support.targets import PREFIXES, others

# No name in it is like any in the sheet.
KANA = {"A101": "ホープ", "A121": "モリス", "A138": "リー"}
OTHER = "http://t.example/"


def catalogue(statement, ours="", pattern='rdfs:label "{a} {b}"'):
    """A second target, and more of the first. Both statements may use `id` and `n`."""
    numbers = [{"id": number, "n": 50_123_400 + 7 * at} for at, number in enumerate(KANA)]
    theirs = (
        f't:{each["id"]}x rdfs:label "{KANA[each["id"]]}" {statement.format(**each)} .\n' for each in numbers
    )
    Path("other.ttl").write_text(PREFIXES + others(pattern) + "".join(theirs))
    with Path("authority.ttl").open("a") as file:
        file.writelines(ours.format(**each) + "\n" for each in numbers)


def partners(targets=("authority.ttl", "other.ttl"), **options):
    linksets = fedlink.match("works.csv", list(targets), link="Artist", **options)
    return {link.target for each in linksets for link in each if link.target.startswith(OTHER)}


ALL = {f"{OTHER}{number}x" for number in KANA}


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("; owl:sameAs <http://example.org/authority/{id}>", ""),
        ("", ":{id} <http://www.w3.org/2004/02/skos/core#exactMatch> <http://t.example/{id}x> ."),
        (
            "; owl:sameAs <http://third.example/{n}>",
            ":{id} <http://www.w3.org/2002/07/owl#sameAs> <http://third.example/{n}> .",
        ),
        ('; t:viafId "{n}"', ':{id} :viaf "{n}" .'),
        ('; t:authorityCode "PX-{n}"', ':{id} :authority_code "PX-{n}" .'),
    ],
)
def test_a_target_is_linked_through_another_in_either_order(theirs, ours):
    catalogue(
        theirs, ours, 'rdfs:label "{a} {b}"' + theirs.replace("{id}", "Z{n}").replace("{n}", "61234{n}")
    )
    assert partners(["other.ttl"]) == set()
    assert partners() == partners(["other.ttl", "authority.ttl"]) == ALL


def test_it_works_through_servers_and_is_explained(serve):
    catalogue("; owl:sameAs <http://example.org/authority/{id}>")
    urls = [serve(Path(name).read_text()) for name in ("authority.ttl", "other.ttl")]
    explanation = fedlink.match("works.csv", urls, link="Artist", scan="never")[1].explain("Lucie Rie")
    [best, *_] = explanation.candidates
    assert (best.linked, best.link.target, best.link.target_label) == (True, f"{OTHER}A138x", "リー")
    assert authority("A138") in best.evidence[0].source_values[0]


def test_numbers_that_only_happen_to_be_equal_link_nothing():
    catalogue('; t:visitors "{n}"', ':{id} :inventory "{n}" .', 'rdfs:label "{a} {b}" ; t:visitors "9{n}"')
    assert partners() == set()


def test_an_identifier_that_the_partner_shares_with_another_entity_links_nothing():
    catalogue('; t:viafId "{n}"', ':{id} :viaf "{n}" .', 'rdfs:label "{a} {b}" ; t:viafId "61234{n}"')
    with Path("authority.ttl").open("a") as file:
        file.write(':A102 :viaf "50123400" .')
    assert partners() == ALL - {f"{OTHER}A101x"}


def test_a_presets_registry_is_known_by_its_settings(serve_oxigraph):
    catalogue('; t:P227 "{n}"', ':{id} :gndIdentifier "{n}" .')
    Path("endpoints.toml").write_text(
        f'[endpoints.mine]\nurl = "{serve_oxigraph(Path("other.ttl").read_text())}"\n'
        f'identifier_properties = {{ "{OTHER}P227" = "gnd" }}\n'
    )
    assert partners(["authority.ttl", "mine"]) == ALL


def test_a_statement_that_leads_to_two_entities_links_neither():
    catalogue("; owl:sameAs <http://example.org/authority/A101>")
    assert partners() == set()


def test_stated_links_are_not_followed_if_the_user_says_so():
    catalogue("; owl:sameAs <http://example.org/authority/{id}>")
    assert partners(ignore_existing=True) == set()


def test_one_table_and_one_page_stand_beside_the_separate_files_and_are_updated():
    catalogue("; owl:sameAs <http://example.org/authority/{id}>")
    flags = ["--target", "authority.ttl", "--target", "other.ttl", "--link", "Artist", "--fetch", "birthDate"]
    for source, table in (("works.csv", "out.csv"), ("out.csv", "again.csv")):
        command = ["match", "--source", source, *flags, "--table-output", table, "--output", "page.html"]
        result = CliRunner().invoke(app, command)
        assert result.exit_code == 0 and "Replaced" not in result.output
    row = rows_of("out.csv")[0]
    assert (row["Artist_authority_link_birthDate"], row["Artist_other_link"]) == ("1769", f"{OTHER}A101x")
    assert rows_of("out-other.csv")[0]["Artist_link"] == f"{OTHER}A101x"
    assert Path("again.csv").read_bytes() == Path("out.csv").read_bytes()
    assert {path.name for path in Path().glob("*.html")} == {
        "page.html",
        "page-authority.html",
        "page-other.html",
    }
