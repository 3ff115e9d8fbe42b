import subprocess
import sys

import pytest

import fedlink

PUBLIC = """BudgetError EndpointError EpwngOptions Evidence Explanation FedlinkError InputError Link Linkset
OutputError SettingsError audit classify dedupe evaluate match profile resolve"""


def test_the_public_names_are_these_and_each_is_documented():
    assert fedlink.__all__ == dir(fedlink) == PUBLIC.split()
    assert all(getattr(fedlink, name).__doc__ for name in fedlink.__all__)
    assert all(callable(getattr(fedlink, name)) for name in fedlink.__all__)
    with pytest.raises(AttributeError, match="matches"):
        fedlink.matches  # noqa: B018


@pytest.mark.parametrize("arguments", [["--help"], ["match", "--help"]], ids=" ".join)
def test_help_imports_no_heavy_library(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "fedlink", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip().split(".")[0] for line in done.stderr.splitlines()}
    heavy = {"numpy", "scipy", "rapidfuzz", "rdflib", "aiohttp", "pyoxigraph", "dask", "openpyxl"}
    assert "typer" in imported
    assert imported & heavy == set()
