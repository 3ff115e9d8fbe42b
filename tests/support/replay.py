"""A loopback endpoint that answers from a real store, and misbehaves as it is told to."""

import json
import threading
import time
import urllib.error
import urllib.request
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlencode

import pyoxigraph


@dataclass
class Request:
    method: str
    path: str
    headers: object
    form: dict
    time: float

    @property
    def query(self):
        return self.form.get("query", [""])[0]


@dataclass
class Reply:
    status: int = 200
    body: bytes = b""
    headers: dict = field(default_factory=dict)


HANG_UP = Reply(0)


def forwarding_to(url):
    """A rule for Replay that lets a real server answer."""
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def forward(request):
        form = urlencode(request.form, doseq=True).encode()
        try:
            response = direct.open(urllib.request.Request(url, form, {"Accept": request.headers["Accept"]}))
        except urllib.error.HTTPError as error:
            response = error
        with response:
            return Reply(response.status, response.read())

    return forward


class Replay(ThreadingHTTPServer):
    """A context manager. `script` holds replies for the next requests; `rule` then sees every request.

    Each is a Reply, or a function of the request that returns one, or None for the true answer.
    """

    daemon_threads = True

    def __init__(self, turtle="", *, script=(), rule=None, row_cap=None):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.store = pyoxigraph.Store()
        self.store.load(turtle, pyoxigraph.RdfFormat.TURTLE)
        self.script, self.rule, self.row_cap = list(script), rule, row_cap
        self.url = f"http://127.0.0.1:{self.server_port}/sparql"
        self.requests = []
        self.rows_sent = self.active = self.peak = 0
        self.lock = threading.Lock()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def handle_error(self, request, client_address):
        """Clients hang up on purpose in these tests."""

    def true_answer(self, request):
        try:
            body = self.store.query(request.query).serialize(format=pyoxigraph.QueryResultsFormat.JSON)
        except SyntaxError as error:
            return Reply(400, str(error).encode())
        document = json.loads(body)
        rows = document["results"]["bindings"] = document["results"]["bindings"][: self.row_cap]
        with self.lock:
            self.rows_sent += len(rows)
        return Reply(200, json.dumps(document).encode(), {"Server": "Replay/1"})

    def reply_to(self, request):
        with self.lock:
            self.requests.append(request)
            self.active += 1
            self.peak = max(self.peak, self.active)
            step = self.script.pop(0) if self.script else self.rule
        try:
            return (step(request) if callable(step) else step) or self.true_answer(request)
        finally:
            with self.lock:
                self.active -= 1


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def log_message(self, *_):
        pass

    def do_POST(self):
        form = parse_qs(self.rfile.read(int(self.headers.get("Content-Length", 0))).decode())
        reply = self.server.reply_to(Request(self.command, self.path, self.headers, form, time.monotonic()))
        self.close_connection = reply is HANG_UP or "Content-Length" in reply.headers
        if reply is not HANG_UP:
            self.send_response_only(reply.status)
            for name, value in {"Content-Length": len(reply.body), **reply.headers}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(reply.body)

    do_GET = do_CONNECT = do_POST
