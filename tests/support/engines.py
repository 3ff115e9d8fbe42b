"""Real SPARQL servers on loopback. Each starts once, and holds every test's data apart."""

import hashlib
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

import pyoxigraph
import pytest

from benchmarks import blazegraph_server

VIRTUOSO_ROW_CAP = 10_000
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


class Engine:
    path = ""

    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"http://127.0.0.1:{self.port}{self.path}"
        self._graphs = set()
        with (folder / "log").open("w") as log:
            self._process = subprocess.Popen(
                self.command(), cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )
        deadline = time.monotonic() + 180
        while not self.is_up():
            if self._process.poll() is not None or time.monotonic() > deadline:
                self.stop()
                pytest.fail(f"{type(self).__name__} did not start: {(folder / 'log').read_text()[-500:]}")
            time.sleep(0.05)

    def serve(self, turtle):
        """The address of an endpoint whose default graph holds this Turtle."""
        data = turtle.encode() if isinstance(turtle, str) else turtle
        graph = f"urn:test:{hashlib.sha1(data).hexdigest()[:16]}"
        if graph not in self._graphs:
            self.load(data, graph)
            self._graphs.add(graph)
        return f"{self.url}?default-graph-uri={graph}"

    def stop(self):
        self._process.kill()
        self._process.wait()


class Oxigraph(Engine):
    path = "/query"

    def command(self):
        program = shutil.which("oxigraph", path=Path(sys.executable).parent) or shutil.which("oxigraph")
        if not program:
            pytest.fail("The Oxigraph server is missing: pip install oxigraph")
        return [program, "serve", "--bind", f"127.0.0.1:{self.port}"]

    def is_up(self):
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", self.port)) == 0

    def load(self, data, graph):
        url = f"http://127.0.0.1:{self.port}/store?graph={graph}&lenient"
        _DIRECT.open(urllib.request.Request(url, data, {"Content-Type": "text/turtle"}, method="PUT")).close()


class Virtuoso(Engine):
    path = "/sparql"

    def __init__(self, folder):
        super().__init__(folder)
        # 7.2.5 cannot read back a language tag that a query named before any data had it.
        tags = ("de", "en", "es", "fr", "it", "mul", "nl")
        self.serve("".join(f'[] <urn:test:tag> "{tag}"@{tag} .' for tag in tags))

    def command(self):
        self._sql_port = free_port()
        (self.folder / "virtuoso.ini").write_text(
            f"[Database]\nDatabaseFile = {self.folder}/data.db\n"
            f"[Parameters]\nServerPort = 127.0.0.1:{self._sql_port}\nDisableUnixSocket = 1\n"
            f"DirsAllowed = {self.folder}\nNumberOfBuffers = 10000\nCheckpointInterval = 0\nCaseMode = 2\n"
            "MaxSortedTopRows = 40000\n"
            f"[HTTPServer]\nServerPort = 127.0.0.1:{self.port}\nServerRoot = {self.folder}\n"
            "MaxClientConnections = 10\nMaxKeepAlives = 10\nEnabledGzipContent = 1\nCharset = UTF-8\n"
            f"[SPARQL]\nResultSetMaxRows = {VIRTUOSO_ROW_CAP}\nMaxQueryExecutionTime = 60\n"
        )
        return ["virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"]

    def is_up(self):
        return "Server online at" in (self.folder / "log").read_text()

    def load(self, data, graph):
        file = self.folder / "load.nt"
        file.write_bytes(_as_ntriples(data))
        self.sql(
            f"DB.DBA.TTLP(file_to_string_output('{file}'), '', '{graph}', 255);\n"
            f"DB.DBA.RDF_OBJ_FT_RULE_ADD('{graph}', null, 'tests');\n"
            "DB.DBA.VT_INC_INDEX_DB_DBA_RDF_OBJ();\n"
        )

    def sql(self, statements):
        """Run statements under the login that every new database has."""
        command = ["isql-vt", f"127.0.0.1:{self._sql_port}", "dba", "dba"]
        done = subprocess.run(command, input=statements, capture_output=True, text=True, check=True)
        assert "*** Error" not in done.stdout + done.stderr, done.stdout + done.stderr


class Blazegraph(Engine):
    """Like Wikidata's, each dataset has no named graphs."""

    def __init__(self, folder):
        self._urls = {}
        super().__init__(folder)

    def command(self):
        return blazegraph_server.command(self.folder, self.port)

    def is_up(self):
        return blazegraph_server.READY in (self.folder / "log").read_text()

    def serve(self, turtle, named_graphs=False):
        data = turtle.encode() if isinstance(turtle, str) else turtle
        if (data, named_graphs) not in self._urls:
            self._urls[data, named_graphs] = blazegraph_server.add_dataset(
                self.port, f"data{len(self._urls)}", _as_ntriples(data), named_graphs=named_graphs
            )
        return self._urls[data, named_graphs]


def _as_ntriples(turtle):
    """So that all engines hold what one parser read."""
    triples = pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE, lenient=True)
    return pyoxigraph.serialize(triples, format=pyoxigraph.RdfFormat.N_TRIPLES)
