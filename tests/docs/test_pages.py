import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import textwrap
from pathlib import Path

import pytest
import typer.main

from fedlink.cli.main import app

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^( *<!-- not run: .+ -->\n+)? *```(\w*)\n((?s:.*?))^ *```$", re.MULTILINE)


def runnable_blocks(text):
    return [
        (text.count("\n", 0, block.start(3)), block[2], textwrap.dedent(block[3]))
        for block in BLOCK.finditer(text)
        if not block[1] and block[2] in ("python", "sh", "bash")
    ]


def test_only_unmarked_code_is_taken_from_a_page():
    page = "```sh\na\n```\n<!-- not run: why -->\n```sh\nb\n```\n```text\nc\n```\n```python\nd\n```\n"
    assert runnable_blocks(page) == [(1, "sh", "a\n"), (11, "python", "d\n")]


@pytest.mark.parametrize("page", [p for p in PAGES if runnable_blocks(p.read_text())], ids=lambda p: p.name)
def test_the_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    blocks = [(str(page), *block) for block in runnable_blocks(page.read_text())]
    environment = {
        **{name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")},
        "PATH": os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()]),
        "PYTHONPATH": str(HERE / "loopback_only"),
        "FEDLINK_CACHE_DIR": str(tmp_path / ".cache"),
    }
    command = [sys.executable, HERE / "run_blocks.py", json.dumps(blocks)]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout[-1500:] + done.stderr[-3000:]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_within_the_project_lead_somewhere(page):
    targets = re.findall(r"\]\((?!\w+:|#)([^)#\s]+)", BLOCK.sub("", page.read_text()))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_manual_names_every_command_and_every_flag_of_match():
    manual = (ROOT / "docs" / "cli.md").read_text()
    commands = typer.main.get_command(app).commands
    names = [*commands, *(parameter.opts[0] for parameter in commands["match"].params)]
    assert [name for name in names if f"`{name}" not in manual] == []
