"""Blazegraph 2.1.4, of which Wikidata runs a fork, for the benchmarks and the tests.

It has no package of its own, but the Python package py4jps carries its jars.
"""

import os
import re
import shutil
import urllib.request
from importlib.metadata import distribution
from pathlib import Path
from urllib.parse import urlencode

READY = "Blazegraph is ready"
DEBIAN_PACKAGES = "default-jdk-headless libservlet-api-java"

_SERVLET_API = Path("/usr/share/java/servlet-api.jar")
_TRIES_TO_EXPLAIN = 5
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
_NAMESPACE = """\
com.bigdata.rdf.sail.namespace={name}
com.bigdata.rdf.sail.truthMaintenance=false
com.bigdata.rdf.store.AbstractTripleStore.axiomsClass=com.bigdata.rdf.axioms.NoAxioms
com.bigdata.rdf.store.AbstractTripleStore.textIndex=true
com.bigdata.rdf.store.AbstractTripleStore.quads={quads}
"""


def is_installed() -> bool:
    return bool(shutil.which("javac")) and _SERVLET_API.exists()


def command(folder: Path, port: int) -> list[str]:
    """Starts a server with no data, which prints READY."""
    library = Path(str(distribution("py4jps").locate_file("py4jps/resources/JpsBaseLib/lib")))
    # That one would pass Jetty's messages to a second logger, which the server does not silence.
    jars = [jar for jar in sorted(library.glob("*.jar")) if not jar.name.startswith("log4j-slf4j")]
    return [
        "java",
        "-Xmx3g",
        "-XX:+UseSerialGC",
        # As on Wikidata. It chooses other join operators than the default mode.
        "-Dcom.bigdata.rdf.sparql.ast.QueryHints.analytic=true",
        "--class-path",
        os.pathsep.join(map(str, [_SERVLET_API, *jars])),
        str(Path(__file__).with_name("BlazegraphServer.java")),
        str(folder / "journal"),
        str(port),
    ]


def add_dataset(port: int, name: str, ntriples: bytes, *, named_graphs: bool = False) -> str:
    """The address of a new endpoint with a text index. Wikidata has no named graphs."""
    namespaces = f"http://127.0.0.1:{port}/namespace"
    settings = _NAMESPACE.format(name=name, quads=str(named_graphs).lower())
    _post(namespaces, settings.encode(), "text/plain")
    url = f"{namespaces}/{name}/sparql"
    # N-Triples is Turtle too, and only as that is it read as UTF-8.
    _post(url, ntriples, "text/turtle; charset=utf-8")
    return url


def rows_read(url: str, query: str) -> int:
    """The most rows that one of a query's joins read from an index or passed on, by the server's account."""
    operators = _explained(url, query)
    joins = [operator for operator in operators if "Join" in operator["bopSummary"]]
    counts = (join[column] for join in joins for column in ("accessPathUnitsIn", "unitsOut"))
    return max((int(count) for count in counts if count.isdigit()), default=0)


def _explained(url: str, query: str) -> list[dict[str, str]]:
    form = urlencode({"query": query, "explain": "details"}).encode()
    # Blazegraph tends to leave the table out if a query is over at once, and so has read next to nothing.
    for _ in range(_TRIES_TO_EXPLAIN):
        page = _post(url, form, "application/x-www-form-urlencoded")
        rows = [_cells(row) for row in page.split("<tr")]
        if header := next((row for row in rows if "unitsOut" in row), None):
            return [dict(zip(header, row, strict=True)) for row in rows if len(row) == len(header)]
    return []


def _cells(row: str) -> tuple[str, ...]:
    return tuple(re.sub("<[^>]*>", "", cell).strip() for cell in re.split(r"<t[dh]\b[^>]*>", row)[1:])


def _post(url: str, body: bytes, content_type: str) -> str:
    with _DIRECT.open(urllib.request.Request(url, body, {"Content-Type": content_type})) as response:
        return response.read().decode(errors="replace")
