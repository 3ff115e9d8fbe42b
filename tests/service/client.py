"""Speaks to the service as OpenRefine does."""

import json
from dataclasses import dataclass, field
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit


@dataclass
class Answer:
    status: int
    headers: object
    text: str

    @property
    def json(self):
        return json.loads(self.text)


@dataclass
class Client:
    address: str
    warnings: list = field(default_factory=list)

    def send(self, method, path="", body=None, headers=None):
        parts = urlsplit(self.address)
        connection = HTTPConnection(parts.netloc, timeout=120)
        try:
            connection.request(method, parts.path + path, body, headers or {})
            reply = connection.getresponse()
            return Answer(reply.status, reply.headers, reply.read().decode())
        finally:
            connection.close()

    def get(self, path="", headers=None, **fields):
        return self.send("GET", path + f"?{urlencode(fields)}" * bool(fields), headers=headers)

    def post(self, headers=None, **fields):
        texts = {name: v if isinstance(v, str) else json.dumps(v) for name, v in fields.items()}
        form = {"Content-Type": "application/x-www-form-urlencoded"}
        return self.send("POST", "", urlencode(texts), form | (headers or {}))

    def candidates(self, name=None, values=None, **query):
        query |= {"query": name} if name is not None else {}
        query |= {"properties": [{"pid": pid, "v": v} for pid, v in values.items()]} if values else {}
        answer = self.post(queries={"q0": query})
        assert answer.status == 200, answer.text
        return answer.json["q0"]["result"]

    def matched(self, *arguments, **query):
        return [one["id"] for one in self.candidates(*arguments, **query) if one["match"]]

    def suggested(self, kind, prefix, **fields):
        return [one["id"] for one in self.get(f"/suggest/{kind}", prefix=prefix, **fields).json["result"]]
