"""Real SPARQL servers on loopback, each holding one N-Triples file."""

import gzip
import hashlib
import os
import shutil
import socket
import subprocess
import sysconfig
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import blazegraph_server
from filelock import FileLock

# Loaded Oxigraph stores are kept here between runs. The folder can be deleted at any time.
STORES = Path(tempfile.gettempdir()) / "fedlink-benchmark-stores"
_SECONDS_TO_START = 120
_GRAPH = "urn:benchmark"

# The row cap and the time limit are those of DBpedia's public endpoint.
_VIRTUOSO_SETTINGS = """\
[Database]
DatabaseFile = virtuoso.db
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
DirsAllowed = {folder}
CaseMode = 2
NumberOfBuffers = 80000
MaxDirtyBuffers = 60000
MaxSortedTopRows = 40000
[HTTPServer]
ServerPort = 127.0.0.1:{http_port}
ServerThreads = 10
[SPARQL]
ResultSetMaxRows = 10000
MaxQueryExecutionTime = 120
"""
_VIRTUOSO_LOAD = """\
DB.DBA.TTLP_MT(gz_file_open('{file}'), '', '{graph}', 255);
DB.DBA.RDF_OBJ_FT_RULE_ADD(null, null, 'benchmark');
DB.DBA.VT_INC_INDEX_DB_DBA_RDF_OBJ();
checkpoint;
"""


@contextmanager
def oxigraph(data: Path) -> Iterator[str]:
    program, port = _program("oxigraph", "pip install oxigraph"), _free_port()
    with data.open("rb") as file:
        store = STORES / hashlib.file_digest(file, "sha256").hexdigest()[:20]
    STORES.mkdir(exist_ok=True)
    with FileLock(f"{store}.lock"):
        if not store.exists():
            with tempfile.TemporaryDirectory(dir=STORES) as scratch:
                _call([program, "load", "--lenient", "--location", f"{scratch}/store", "--file", str(data)])
                _call([program, "optimize", "--location", f"{scratch}/store"])
                Path(scratch, "store").rename(store)
    with _running(
        [program, "serve-read-only", "--location", str(store), "--bind", f"127.0.0.1:{port}"], [port]
    ):
        yield f"http://127.0.0.1:{port}/query"


@contextmanager
def virtuoso(data: Path) -> Iterator[str]:
    remedy = "apt-get install virtuoso-opensource-7-bin"
    server, shell = _program("virtuoso-t", remedy), _program("isql-vt", remedy)
    sql_port, http_port = _free_port(), _free_port()
    with tempfile.TemporaryDirectory(prefix="fedlink-virtuoso-") as folder:
        settings = _VIRTUOSO_SETTINGS.format(folder=folder, sql_port=sql_port, http_port=http_port)
        Path(folder, "virtuoso.ini").write_text(settings)
        copy = shutil.copyfile(data, Path(folder, "data.nt.gz"))
        with _running([server, "+foreground", "+configfile", "virtuoso.ini"], [sql_port, http_port], folder):
            # A new database has the login dba. The shell reports errors only in what it prints.
            said = _call(
                [shell, f"127.0.0.1:{sql_port}", "dba", "dba"], _VIRTUOSO_LOAD.format(file=copy, graph=_GRAPH)
            )
            if "*** Error" in said:
                raise SystemExit(f"Virtuoso could not load {data}:\n{said}")
            yield f"http://127.0.0.1:{http_port}/sparql?default-graph-uri={_GRAPH}"


@contextmanager
def blazegraph(data: Path) -> Iterator[str]:
    if not blazegraph_server.is_installed():
        raise SystemExit(f"Blazegraph needs Java: apt-get install {blazegraph_server.DEBIAN_PACKAGES}")
    port = _free_port()
    with (
        tempfile.TemporaryDirectory(prefix="fedlink-blazegraph-") as folder,
        _running(blazegraph_server.command(Path(folder), port), [port], folder),
    ):
        yield blazegraph_server.add_dataset(port, "benchmark", gzip.decompress(data.read_bytes()))


SERVERS = {"oxigraph": oxigraph, "virtuoso": virtuoso, "blazegraph": blazegraph}


def _program(name: str, remedy: str) -> str:
    search_path = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    if found := shutil.which(name, path=search_path):
        return found
    raise SystemExit(f"{name} is not installed: {remedy}")


def _call(command: list[str], text: str = "") -> str:
    done = subprocess.run(command, input=text, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if done.returncode:
        raise SystemExit(f"{' '.join(command)} failed:\n{done.stdout[-2000:]}")
    return done.stdout


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def _is_open(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def _running(command: list[str], ports: list[int], folder: str | None = None) -> Iterator[None]:
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, cwd=folder, stdin=quiet, stdout=quiet, stderr=quiet) as process:
        try:
            deadline = time.monotonic() + _SECONDS_TO_START
            while not all(map(_is_open, ports)):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise SystemExit(f"This server did not start: {' '.join(command)}")
                time.sleep(0.05)
            yield
        finally:
            process.kill()
