import gzip
import json
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pyoxigraph
import pytest
from rdflib import RDFS

from fedlink.alignment.differences import Difference
from fedlink.model.corrections import Fitted
from tests.support.worlds import World

SCRIPTS = Path(__file__).parents[2] / "benchmarks"


def script(name, *arguments):
    command = [sys.executable, SCRIPTS / name, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def generated(folder, entities, seed=1):
    script("generate.py", folder, "--entities", entities, "--seed", seed)
    return folder


def triples(case, side):
    data = gzip.decompress((case / f"{side}.nt.gz").read_bytes())
    return list(pyoxigraph.parse(data, pyoxigraph.RdfFormat.N_TRIPLES))


def gold(case):
    return [line.split("\t") for line in (case / "gold.tsv").read_text().splitlines()]


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    return generated(tmp_path_factory.mktemp("cases") / "small", 200)


def test_a_seed_always_gives_the_same_case(case, tmp_path):
    same, other = generated(tmp_path / "same", 200), generated(tmp_path / "other", 200, seed=2)
    for file in case.iterdir():
        assert file.read_bytes() == (same / file.name).read_bytes() != (other / file.name).read_bytes()


def test_a_tenth_of_each_side_has_no_partner(case):
    for side, partners in zip(("source", "target"), zip(*gold(case), strict=True), strict=True):
        entities = {triple.subject.value for triple in triples(case, side)}
        assert (len(entities), len(entities & set(partners))) == (200, 180)


@pytest.mark.parametrize("entities", [1000, 10_000])
def test_the_share_of_homonyms_does_not_grow(entities, tmp_path):
    source = triples(generated(tmp_path, entities), "source")
    names = Counter(triple.object.value for triple in source if triple.predicate.value.endswith("#name"))
    assert 0.11 < sum(count for count in names.values() if count > 1) / entities < 0.18


def test_a_case_runs_on_a_server_with_half_of_its_partners_removed(case, tmp_path):
    result = json.loads(
        script("run.py", case.parent, "--half", "--keep", tmp_path, "--json", "--", "--depth", 1)
    )
    half = tmp_path / "small-half-removed"
    removed = {partner for _, partner in gold(case)} - {partner for _, partner in gold(half)}
    assert len(removed) == 90
    assert not removed & {end.value for triple in triples(half, "target") for end in triple.triple}
    bands = result["calibration"].values()
    assert sum(band["links"] for band in bands) == result["links"]
    assert sum(band["right"] for band in bands) == round(result["recall"] * 90) > 45
    assert result["requests"] > 0


def test_the_fit_makes_dear_the_difference_that_only_false_pairs_have(tmp_path):
    world, ours, theirs = World(), [], []
    for number in range(90):
        name = f"{world.word()} {world.word()}"
        ours.append(f"{name} Hall" if number >= 70 else name)
        theirs.append(name)
    for side, names in (("source", ours), ("target", theirs)):
        lines = (f'<http://{side}.example/{n}> <{RDFS.label}> "{name}" .\n' for n, name in enumerate(names))
        (tmp_path / f"{side}.nt.gz").write_bytes(gzip.compress("".join(lines).encode()))
    links = (f"http://source.example/{n}\thttp://target.example/{n}\n" for n in range(70))
    (tmp_path / "gold.tsv").write_text("".join(links))
    (tmp_path / "case.json").write_text("{}")
    table, figures = script("fit_priors.py", tmp_path).split("| Case", 1)
    costs = Fitted.from_toml(table).by_class[:, 0]
    assert costs.min() == costs[Difference.SOURCE_WORDS] < 0
    assert "| Mean |" in figures
