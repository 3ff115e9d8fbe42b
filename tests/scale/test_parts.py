import gzip
import math
import os

import numpy as np
import pytest

from fedlink.core.errors import SettingsError
from fedlink.model.namesakes import Namesakes
from fedlink.scale.budget import Scale, parse_memory
from fedlink.scale.checkpoints import Checkpoints, fingerprint, packed
from fedlink.scale.cutting import cut, split, undirected


@pytest.mark.parametrize(("text", "amount"), [("800MB", 8e8), ("1.5 g", 1.5e9), ("2GiB", 2**31)])
def test_memory_is_read_as_people_write_it(text, amount):
    assert parse_memory(text) == amount


@pytest.mark.parametrize("text", ["4", "lots", "-1GB", "10MB"])
def test_an_unusable_amount_of_memory_is_refused(text):
    with pytest.raises(SettingsError, match="MB"):
        parse_memory(text)


def test_a_job_is_cut_by_its_size_and_the_memory_and_never_by_the_workers():
    assert Scale().count(50_000) == Scale(workers=8).count(50_000) == 1
    assert Scale().count(10**6) == Scale(workers=8).count(10**6) == 40
    assert Scale(parse_memory("1.5GB")).count(10**6) == 80
    assert Scale(segments=8).count(3) == 3


def test_related_entities_stay_in_one_segment():
    shuffled = np.random.default_rng(1).permutation(4000)
    starts, ends = shuffled, shuffled[np.arange(4000) // 10 * 10]
    segment = np.full(4000, -1)
    for number, members in enumerate(split(cut(undirected(starts, ends, 4000), 4), 4)):
        segment[members] = number
    assert np.bincount(segment).tolist() == [1000] * 4
    assert (segment[starts] == segment[ends]).mean() > 0.98


def test_a_checkpoint_is_json_and_comes_back_exactly(tmp_path):
    value = Namesakes(0.1 + 0.2, -1e-300, 1 / 3, 0.0, math.inf)
    Checkpoints(tmp_path, "job", 30).write("step", packed(Namesakes, value))
    [file] = tmp_path.rglob("*.json.gz")
    assert gzip.decompress(file.read_bytes()).startswith(b'[{"base"')
    assert Checkpoints(tmp_path, "job", 30).read("step", Namesakes) == value
    assert Checkpoints(tmp_path, "other", 30).read("step", Namesakes) is None


@pytest.mark.parametrize(
    "spoil",
    [
        lambda file: file.write_bytes(file.read_bytes()[:-9]),
        lambda file: file.write_bytes(b""),
        lambda file: file.write_bytes(gzip.compress(b'[{"later": "format"}]')),
        lambda file: os.utime(file, (0, 0)),
    ],
    ids=["cut", "empty", "other format", "expired"],
)
def test_a_spoilt_checkpoint_counts_as_missing(tmp_path, spoil):
    checkpoints = Checkpoints(tmp_path, "job", 30)
    checkpoints.write("step", packed(Namesakes, Namesakes(1.0, 0.5, 0.0, 1.0, 0.0)))
    spoil(*tmp_path.rglob("*.json.gz"))
    assert checkpoints.read("step", Namesakes) is None


def test_only_an_earlier_runs_steps_count_as_resumed(tmp_path):
    first, second = Checkpoints(tmp_path, "job", 30), Checkpoints(tmp_path, "job", 30)
    first.write("step", packed(int, 7))
    assert (first.read("step", int), second.read("step", int)) == (7, 7)
    assert (first.resumed, second.resumed) == (set(), {"step"})


def test_a_fingerprint_ignores_the_order_of_sets_only():
    assert (
        fingerprint({1: frozenset([0, 8])}) == fingerprint({1: frozenset([8, 0])}) != fingerprint({1: [8, 0]})
    )
