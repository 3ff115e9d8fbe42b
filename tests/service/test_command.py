import json
import re
import shlex
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest
from typer.testing import CliRunner

from fedlink.cli.main import app
from tests.service.client import Client
from tests.support.examples import GAZETTEER, TABLE, guide

ROOT = Path(__file__).parents[2]


@contextmanager
def command(words, cache):
    words = [sys.executable, "-m", "fedlink", *words, "--port", "0", "--cache-dir", cache]
    with subprocess.Popen(words, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        try:
            first_line = run.stdout.readline()
            assert "only programs and web pages from this machine" in first_line
            yield Client(first_line.split()[-1])
            run.send_signal(signal.SIGINT)
            said, errors = run.communicate(timeout=120)
            assert (run.returncode, said.splitlines()[-1], errors) == (0, "Stopped.", "")
        finally:
            run.kill()


def test_the_example_in_the_manual(tmp_path):
    page = (ROOT / "docs" / "serve.md").read_text()
    words = shlex.split(re.search("^fedlink (serve .*)", page, re.MULTILINE)[1])
    with command(words, tmp_path) as service:
        assert service.address.startswith("http://127.0.0.1:")
        best = service.post(queries=re.search("'queries=(.*?)'", page, re.DOTALL)[1]).json["q0"]["result"][0]
    shown = json.loads(re.search("```json\n(.*?)```", page, re.DOTALL)[1])
    assert best | {"score": round(best["score"], 2)} == best | shown


def test_ctrl_c_does_not_wait_for_the_target(endpoint, tmp_path):
    asked, release = threading.Event(), threading.Event()
    with ThreadPoolExecutor() as pool:
        try:
            with command(["serve", "--target", endpoint.url, "--scan", "never"], tmp_path) as service:
                endpoint.rule = lambda request: asked.set() or (release.wait() and None)
                waiting = pool.submit(service.candidates, "Tilda Marrow")
                assert asked.wait(120)
        finally:
            release.set()
    assert waiting.exception()


def test_a_table_is_served(start):
    assert start(TABLE).matched("Lyon") == [guide("lyon")]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--target", "missing.ttl"], "missing.ttl"),
        (["--target", GAZETTEER, "--target-class", "foaf:Person"], "Person"),
        (["--target", GAZETTEER, "--allow-origin", "refine"], "is not an origin"),
    ],
)
def test_a_bad_start_is_a_clear_error(words, cause, tmp_path):
    done = CliRunner().invoke(app, list(map(str, ["serve", *words, "--port", 0, "--cache-dir", tmp_path])))
    assert done.exit_code == 1
    assert cause in done.output


def test_a_port_in_use_is_a_clear_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        done = CliRunner().invoke(app, ["serve", "--target", str(GAZETTEER), "--port", port])
    assert done.exit_code == 1
    assert f"Cannot listen on port {port}" in done.output
    assert "--port" in done.output
