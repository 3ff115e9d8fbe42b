import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

ROOT = Path(__file__).parents[1]


def imported():
    for file in (ROOT / "fedlink").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module


def plain(name):
    return re.sub(r"[-_.]+", "-", name).lower()


def test_every_library_that_is_imported_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = {plain(re.match(r"[\w.-]+", line)[0]) for line in project["dependencies"]}
    # The extra `cluster` brings dask and distributed, and `parquet` pyarrow. Users bring their own frames.
    known = {"fedlink", "dask", "distributed", "pyarrow", "pandas", "polars", *sys.stdlib_module_names}
    libraries = {name.partition(".")[0] for name in imported()} - known
    owners = packages_distributions()
    assert "numpy" in libraries
    assert {name for name in libraries if declared.isdisjoint(map(plain, owners.get(name, [name])))} == set()
