"""What a run takes a table's columns for, and how the user corrects it."""

from pathlib import Path

import pytest
from typer.testing import CliRunner

import fedlink
from fedlink.alignment.column_uses import stated_pairs
from fedlink.cli.main import app
from fedlink.datasets.opening import open_dataset
from tests.support.services import Service
from tests.support.worlds import pairs

NAME = "<http://example.org/name>"


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(service, **options):
    Path("target.ttl").write_text(service.turtle)
    return fedlink.match(service.write_table("table.csv"), "target.ttl", cache_dir="cache", **options)


def uses(linkset):
    return {use.header: (use.kind, use.compared_with) for use in linkset.run.columns}


@pytest.fixture
def towns():
    towns = Service()
    for region in "ABC":
        towns.add(f"dbr:{region}", f'rdfs:label "{towns.word()}"')
    for number in range(30):
        name, year, at = towns.word(), towns.year(), [round(towns.random.uniform(-50, 50), 3) for _ in "xy"]
        facts = f'rdfs:label "{name}"', f'dbo:founded "{year}"', f"geo:lat {at[0]}", f"geo:long {at[1]}"
        town = towns.add(f"dbr:T{number}", *facts, f"dbo:region dbr:{'ABC'[number % 3]}")
        towns.row(town, town=name, since=year, lat=at[0], lon=at[1], remark=towns.word(), spare="")
    return towns


def test_a_run_says_what_each_column_was_taken_for_and_compared_with(towns):
    assert uses(run(towns)) == {
        "id": ("the rows' ids", None),
        "town": ("name", ("label",)),
        "since": ("date", ("founded",)),
        "lat": ("position", ("(point)",)),
        "lon": ("position", ("(point)",)),
        "remark": ("name", ()),
        "spare": ("empty", None),
    }
    flags = ["--column", "remark=ignore", "--column", "Since=number", "--compare", "since=founded"]
    command = ["--source", "table.csv", "--cache-dir", "cache"]
    output = CliRunner().invoke(app, ["match", *command, "--target", "target.ttl", *flags]).output
    assert "since: number, compared with founded" in output
    assert "remark (ignored)" in output
    assert "since: date\n" in CliRunner().invoke(app, ["dedupe", *command]).output


@pytest.mark.parametrize("written", ["dbo:region", "region", "http://dbpedia.org/ontology/region"])
def test_a_stated_pair_is_compared_without_becoming_the_key(towns, written):
    linkset = run(towns, compare={"Remark": written}, columns={"town": "name"})
    assert uses(linkset)["remark"] == ("name", ("region/(name)",))
    assert linkset.run.findings.keys[0] == "town"
    assert pairs(linkset) == towns.gold


@pytest.mark.parametrize("written", ["dbo:region rdfs:label", "dbo:region/rdfs:label", "region/label"])
def test_a_stated_path_is_written_as_for_fetching(towns, written, session):
    run(towns)
    source, target = (open_dataset(name, session) for name in ("table.csv", "target.ttl"))
    [(_, path)] = stated_pairs({"remark": written}, source, target, None, session.config)
    assert path == "http://dbpedia.org/ontology/region http://www.w3.org/2000/01/rdf-schema#label"


def test_a_mistyped_pair_is_named(towns):
    with pytest.raises(fedlink.InputError, match="Did you mean 'since'"):
        run(towns, compare={"sinse": "founded"})
    with pytest.raises(fedlink.SettingsError, match="Did you mean 'founded'"):
        run(towns, compare={"since": "foundet"})
    assert "since was not compared with foundet" in run(towns, compare={"since": "dbo:foundet"}).notices[0]


def test_a_kind_for_a_column_needs_a_table(towns):
    run(towns)
    with pytest.raises(fedlink.SettingsError, match="reads none"):
        fedlink.dedupe("target.ttl", columns={"town": "name"}, cache_dir="cache")


def test_the_column_that_is_marked_as_a_person_is_looked_up():
    people = Service()
    for number in range(30):
        given, surname = people.given_name(), people.word()
        person = people.add(f"dbr:P{number}", f'rdfs:label "{surname}, {given}"')
        people.row(person, title=people.word(), sitter=f"{given} {surname}")
    linkset = run(people, columns={"sitter": "person"}, scan="never")
    assert pairs(linkset) == people.gold
    assert uses(linkset)["sitter"] == ("person", ("label",))


@pytest.mark.parametrize("segments", [1, 2])
@pytest.mark.parametrize(
    ("header", "columns", "own", "other"),
    [
        ("accession", {}, "19{}.10", "19{}.1"),
        ("accession", {}, "19{}.5.12", "19{}.51.2"),
        ("shelf", {"shelf": "code"}, "{}.50", "{}.5"),
    ],
)
def test_a_column_of_codes_makes_codes_of_the_targets_values(header, columns, own, other, segments):
    prints = Service()
    for number in range(20, 50):
        title = prints.word()
        prints.add(f"dbr:O{number}", f'{NAME} "{title}"', f'dbo:mark "{other.format(number)}"')
        partner = prints.add(f"dbr:P{number}", f'{NAME} "{title}"', f'dbo:mark "{own.format(number)}"')
        prints.row(partner, title=title, **{header: own.format(number)})
    assert pairs(run(prints, columns=columns, segments=segments)) == prints.gold
