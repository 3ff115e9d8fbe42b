"""Publishing to real stores. Oxigraph has no logins, so a small gateway stands before it for those."""

import base64
import hashlib
import threading
import urllib.parse
import urllib.request
import uuid
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest
from rdflib import Graph, Literal
from rdflib.namespace import OWL, PROV, RDF, VOID
from typer.testing import CliRunner

from fedlink.cli.main import app
from fedlink.core.errors import EndpointError, InputError, SettingsError
from fedlink.core.results import Link
from fedlink.outputs import updates
from fedlink.outputs.formats import write
from fedlink.outputs.publishing import publish
from tests.outputs.runs import LINKS, A, B, make_run, pairs

USER, PASSWORD = "editor", "pass:word"


def md5(*parts):
    return hashlib.md5(":".join(parts).encode()).hexdigest()


class Gateway(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.logins.append(self.headers.get("Authorization", ""))
        headers = {"Content-Length": "0", "Location": "/elsewhere"}
        if not self.admits(self.server.logins[-1]):
            status = 401
            headers["WWW-Authenticate"] = f'{self.server.scheme} realm="shelf", nonce="n1", qop="auth"'
        elif not (status := self.server.faults.pop(0) if self.server.faults else 0):
            with urllib.request.urlopen(self.server.upstream, body) as answer:
                status = answer.status
        self.send_response_only(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()

    def admits(self, login):
        if self.server.scheme == "Basic":
            return login == "Basic " + base64.b64encode(f"{USER}:{PASSWORD}".encode()).decode()
        if not login.startswith("Digest "):
            return not self.server.scheme
        given = urllib.request.parse_keqv_list(urllib.request.parse_http_list(login[7:]))
        secret, request = md5(USER, "shelf", PASSWORD), md5("POST", self.path)
        return given["response"] == md5(secret, "n1", given["nc"], given["cnonce"], "auth", request)


@pytest.fixture
def update_url(oxigraph):
    return oxigraph.url.replace("/query", "/update")


@pytest.fixture
def gateway(update_url, monkeypatch):
    monkeypatch.setattr(updates, "_FIRST_PAUSE", 0)
    with HTTPServer(("127.0.0.1", 0), Gateway) as server:
        server.upstream, server.scheme, server.faults, server.logins = update_url, "", [], []
        server.url = f"http://127.0.0.1:{server.server_port}/update"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(autouse=True)
def log_in(monkeypatch):
    def set_login(user, password):
        monkeypatch.setenv(updates.USER_VARIABLE, user)
        monkeypatch.setenv(updates.PASSWORD_VARIABLE, password)

    set_login("", "")
    return set_login


@pytest.fixture
def graph():
    return uuid.uuid4().urn


@pytest.fixture
def linkset(tmp_path):
    return write(make_run(), tmp_path / "links.ttl")[0]


def stored(engine, graph):
    query = urllib.parse.urlencode({"query": f"CONSTRUCT {{?s ?p ?o}} {{GRAPH <{graph}> {{?s ?p ?o}}}}"})
    request = urllib.request.Request(f"{engine.url}?{query}", headers={"Accept": "text/turtle"})
    with urllib.request.urlopen(request) as answer:
        return Graph().parse(data=answer.read(), format="turtle")


def stored_links(engine, graph):
    return sorted((str(s), str(o)) for s, o in stored(engine, graph).subject_objects(OWL.sameAs))


@pytest.mark.parametrize("name", ["links.ttl", "links.nt"])
def test_publishing_twice_stores_the_linkset_once(tmp_path, oxigraph, update_url, graph, name):
    run = make_run([*LINKS, Link(A + "é#x", B + "select", 1)], creator='"} }; DROP ALL #\n')
    files = write(run, tmp_path / name)
    arguments = ["publish", str(files[0]), "--endpoint", update_url, "--graph", graph, "--batch-size", "3"]
    for _ in range(2):
        assert "Published 4 links" in CliRunner().invoke(app, arguments).stdout
        assert set(stored(oxigraph, graph)) == {triple for file in files for triple in Graph().parse(file)}


def test_a_later_run_adds_links_and_takes_over_the_description(linkset, oxigraph, update_url, graph):
    publish(linkset, update_url, graph)
    write(make_run([Link(A + "7", B + "7", 1)], settings={"depth": 1}), linkset)
    publish(linkset, update_url, graph)
    assert len(stored_links(oxigraph, graph)) == 4
    assert list(stored(oxigraph, graph).objects(None, VOID.triples)) == [Literal(1)]
    assert len(list(stored(oxigraph, graph).subjects(RDF.type, PROV.Activity))) == 1


def test_blazegraph_takes_a_linkset_and_its_replacement(linkset, blazegraph, graph):
    store = SimpleNamespace(url=blazegraph.serve("", named_graphs=True))
    for _ in range(2):
        publish(linkset, store.url, graph)
    assert set(stored(store, graph)) == set(Graph().parse(linkset))
    write(make_run(LINKS[:2]), linkset)
    publish(linkset, store.url, graph, replace=True)
    assert stored_links(store, graph) == pairs(LINKS[:2])


def test_blazegraphs_refusal_gives_its_cause_and_not_the_update(linkset, blazegraph, graph):
    with pytest.raises(EndpointError, match=r"It said: \w+Exception: .*triples") as raised:
        publish(linkset, blazegraph.serve(""), graph)
    assert "INSERT" not in str(raised.value)


def test_replacing_touches_the_graph_only_once_all_is_sent(linkset, oxigraph, gateway, graph):
    publish(linkset, gateway.url, graph)
    write(make_run(LINKS[:2]), linkset)
    gateway.faults = [0, 0, 500]
    with pytest.raises(EndpointError, match="1 of 2 links had been sent"):
        publish(linkset, gateway.url, graph, replace=True, batch_size=1)
    assert stored_links(oxigraph, graph) == pairs(LINKS)
    publish(linkset, gateway.url, graph, replace=True)
    assert set(stored(oxigraph, graph)) == set(Graph().parse(linkset))


@pytest.mark.parametrize(
    ("scheme", "auth"), [(s, a) for s in ("Basic", "Digest") for a in ("auto", s.lower())]
)
def test_the_login_comes_from_the_environment(linkset, oxigraph, gateway, graph, log_in, scheme, auth):
    gateway.scheme = scheme
    with pytest.raises(EndpointError, match=updates.PASSWORD_VARIABLE):
        publish(linkset, gateway.url, graph)
    log_in(USER, PASSWORD)
    publish(linkset, gateway.url, graph, auth=auth)
    assert stored_links(oxigraph, graph) == pairs(LINKS)
    assert {login.split(" ")[0] for login in gateway.logins} == {"", scheme}


@pytest.mark.parametrize("scheme", ["Basic", "Digest"])
def test_a_wrong_password_is_tried_once_and_not_shown(linkset, gateway, graph, log_in, scheme):
    gateway.scheme = scheme
    log_in(USER, "mistyped")
    with pytest.raises(EndpointError, match="refused the login") as refusal:
        publish(linkset, gateway.url, graph)
    assert "mistyped" not in str(refusal.value)
    assert len([login for login in gateway.logins if login]) == 1


def test_virtuoso_takes_a_linkset_with_its_own_digest_login(linkset, virtuoso, graph, log_in):
    virtuoso.sql(f"DB.DBA.USER_CREATE('{USER}', '{PASSWORD}');\nGRANT SPARQL_UPDATE TO \"{USER}\";\n")
    log_in(USER, PASSWORD)
    for _ in range(2):
        publish(linkset, virtuoso.url + "-auth", graph)
    assert stored_links(virtuoso, graph) == pairs(LINKS)
    write(make_run(LINKS[:1]), linkset)
    publish(linkset, virtuoso.url + "-auth", graph, replace=True)
    assert stored_links(virtuoso, graph) == pairs(LINKS[:1])


def test_a_passing_fault_is_retried(linkset, oxigraph, gateway, graph):
    gateway.faults = [503, 429]
    publish(linkset, gateway.url, graph)
    assert stored_links(oxigraph, graph) == pairs(LINKS)


def test_a_redirect_is_reported_and_not_followed(linkset, gateway, graph):
    gateway.faults = [302]
    with pytest.raises(EndpointError, match="redirects"):
        publish(linkset, gateway.url, graph)
    assert len(gateway.logins) == 1


def test_the_address_for_queries_is_not_taken_for_success(linkset, oxigraph, graph):
    with pytest.raises(EndpointError, match="address for updates"):
        publish(linkset, oxigraph.url, graph)


def test_bad_input_is_refused_before_anything_is_sent(linkset, gateway, graph):
    with pytest.raises(SettingsError, match="not an IRI"):
        publish(linkset, gateway.url, "my links")
    with pytest.raises(SettingsError, match="holds a login"):
        publish(linkset, gateway.url.replace("//", "//me:secret@"), graph)
    with pytest.raises(InputError, match="no links"):
        publish(write(make_run([]), linkset)[0], gateway.url, graph, replace=True)
    linkset.write_text("[] <http://www.w3.org/2002/07/owl#sameAs> <urn:a> .")
    with pytest.raises(InputError, match="blank nodes"):
        publish(linkset, gateway.url, graph)
    assert not gateway.logins
