"""A real Dask scheduler and two worker processes on loopback."""

import itertools
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

import fedlink
from fedlink.core.resources import shipped
from fedlink.scale import relay
from fedlink.sparql import answers
from tests.support.replay import Replay, Reply
from tests.support.worlds import pairs

dask, distributed = pytest.importorskip("dask"), pytest.importorskip("distributed")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A client, and the workers' processes by name. Each has a folder of its own."""
    address = f"tcp://127.0.0.1:{(port := free_port())}"
    with ExitStack() as stack:

        def start(program, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *arguments]
            command += ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
            folder = tmp_path_factory.mktemp(program)
            process = stack.enter_context(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        start("scheduler", f"--port={port}")
        workers = {
            name: start("worker", address, "--no-nanny", "--nthreads=1", f"--name={name}") for name in "ab"
        }
        client = stack.enter_context(distributed.Client(address, timeout=120, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield client, workers


@pytest.fixture(params=["one machine", "workers elsewhere"])
def anywhere(request, monkeypatch):
    """Workers elsewhere reach neither the job's cache nor its socket. Only they hand entries over."""
    if request.param == "workers elsewhere":
        monkeypatch.setattr(socket, "gethostname", lambda: "another-machine")
    handed_over, answer = [], relay.answer

    def noting(endpoints, asked):
        handed_over.extend([asked] * (asked.method == "write"))
        return answer(endpoints, asked)

    monkeypatch.setattr("fedlink.scale.cluster.answer", noting)
    yield
    assert bool(handed_over) == (request.param == "workers elsewhere")


@pytest.mark.filterwarnings("error:Sending large graph")
def test_a_large_task_brings_no_warning(cluster, endpoints, tmp_path):
    with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1kB"}):
        assert fedlink.match(
            *endpoints, cache_dir=tmp_path, segments=2, scheduler=cluster[0].scheduler.address
        )


@pytest.mark.usefixtures("anywhere")
def test_workers_parse_their_answers_and_a_later_run_finds_them(cluster, endpoints, tmp_path, monkeypatch):
    parsed, parse = [], answers.parse_rows
    monkeypatch.setattr(answers, "parse_rows", lambda body: parsed.append(len(body)) or parse(body))
    here = fedlink.match(*endpoints, cache_dir=tmp_path / "one", segments=4)
    alone = len(parsed)
    options = {"cache_dir": tmp_path / "two", "segments": 4}
    found = fedlink.match(*endpoints, scheduler=cluster[0].scheduler.address, **options)
    # This process still parses the listing and the samples of the plan.
    assert parsed[alone:] and len(parsed[alone:]) < found.run.source.requests + found.run.target.requests
    assert found.links == here.links == fedlink.match(*endpoints, offline=True, **options).links


@pytest.mark.usefixtures("anywhere")
def test_workers_use_a_login_and_a_template_that_they_cannot_see(
    cluster, turtles, endpoints, tmp_path, monkeypatch
):
    monkeypatch.setenv("TEST_SECRET", "open sesame")
    monkeypatch.chdir(tmp_path)
    Path("own.rq").write_text((shipped("queries") / "look_up.rq").read_text().replace("?o ?s", "?o  ?s"))
    with Replay(turtles[1]) as target:
        settings = f'url = "{target.url}"\ntoken_env = "TEST_SECRET"\ntemplates.look_up = "own.rq"'
        Path("own.toml").write_text(f"[endpoints.guarded]\n{settings}\n")
        options = {"config": "own.toml", "segments": 3, "scheduler": cluster[0].scheduler.address}
        found = fedlink.match(endpoints[0], "guarded", cache_dir=tmp_path, **options)
    assert len(found) > 300
    assert {request.headers["Authorization"] for request in target.requests} == {"Bearer open sesame"}
    assert {"?o  ?s" in request.query for request in target.requests if "VALUES ?o" in request.query} == {
        True
    }


def test_an_answer_that_only_looks_whole_is_asked_for_again(cluster, turtles, endpoints, library, tmp_path):
    seen = set()

    def cut_once_after_a_brace(request):
        if request.query in seen or "VALUES" not in request.query:
            return None
        seen.add(request.query)
        body = target.true_answer(request).body
        return Reply(200, body[: body.rindex(b"}", 0, -2) + 1])

    with Replay(turtles[1], rule=cut_once_after_a_brace) as target:
        options = {"segments": 3, "scheduler": cluster[0].scheduler.address}
        found = fedlink.match(endpoints[0], target.url, cache_dir=tmp_path, **options)
    assert (pairs(found), found.failures) == (library.gold, {})


@pytest.mark.usefixtures("anywhere")
def test_a_host_is_pressed_no_harder_by_a_cluster(cluster, turtles, endpoints, tmp_path):
    count, paused = itertools.count(), []

    def rule(request):
        time.sleep(0.01)
        if next(count) == 14:
            paused.append(time.monotonic())
            return Reply(429, b"", {"Retry-After": "1"})
        return None

    with Replay(turtles[1], rule=rule) as target:
        config = tmp_path / "endpoints.toml"
        config.write_text(f'[endpoints.slow]\nurl = "{target.url}"\nconcurrency = 1\n')
        options = {"config": config, "segments": 6, "scheduler": cluster[0].scheduler.address}
        found = fedlink.match(endpoints[0], "slow", cache_dir=tmp_path / "one", **options)
        assert (target.peak, found.run.target.requests) == (1, len(target.requests))
        assert target.requests[15].time >= paused[0] + 1
        budget = found.run.source.requests + found.run.target.requests - 4
        with pytest.raises(fedlink.BudgetError, match="spent"):
            fedlink.match(endpoints[0], "slow", cache_dir=tmp_path / "two", max_requests=budget, **options)


def test_a_killed_worker_changes_no_link(cluster, endpoints, tmp_path):
    client, workers = cluster
    undisturbed = fedlink.match(*endpoints, cache_dir=tmp_path / "one", segments=8)
    killed = []

    def kill_a_busy_worker(stage, done, total):
        busy = [worker for worker, tasks in client.processing().items() if tasks]
        if stage.startswith("Linking segments") and done and busy and not killed:
            killed.append(client.scheduler_info()["workers"][busy[0]]["name"])
            workers[killed[0]].kill()

    found = fedlink.match(
        *endpoints,
        cache_dir=tmp_path / "two",
        segments=8,
        scheduler=client.scheduler.address,
        progress=kill_a_busy_worker,
    )
    assert workers[killed[0]].wait() == -9
    assert found.links == undisturbed.links


def test_local_workers_link_files_as_one_process_does(turtles, tmp_path):
    files = [tmp_path / "source.nt", tmp_path / "target.nt"]
    for file, text in zip(files, turtles, strict=True):
        file.write_text(text)
    sides = [f"--source={files[0]}", f"--target={files[1]}", f"--cache-dir={tmp_path}", "--segments=3"]
    command = [sys.executable, "-m", "fedlink", "match", *sides, "--workers=2", f"-o{tmp_path}/workers.csv"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    fedlink.match(*files, cache_dir=tmp_path, segments=3).write(tmp_path / "here.csv")
    assert (tmp_path / "workers.csv").read_text() == (tmp_path / "here.csv").read_text()


def test_a_missing_scheduler_is_named(endpoints, tmp_path, monkeypatch):
    monkeypatch.setattr("fedlink.scale.cluster._SECONDS_TO_CONNECT", 0.2)
    with pytest.raises(fedlink.SettingsError, match="No Dask scheduler answers"):
        fedlink.match(*endpoints, cache_dir=tmp_path, segments=2, scheduler=f"tcp://127.0.0.1:{free_port()}")
