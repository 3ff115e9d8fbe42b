"""Judges an HTTP reply by status, headers and body: a complete answer, or which kind of fault."""

import html
import re
import time
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC
from email.utils import parsedate_to_datetime

from fedlink.core.errors import EndpointError
from fedlink.sparql.answers import Answer, Unparsed, parse_json
from fedlink.sparql.faults import (
    SET_CONTACT,
    QueryRejected,
    Throttled,
    TooCostly,
    TooHeavy,
    Transient,
    Unusable,
    WordsRejected,
)

TRY_LATER = "Try again later: what was fetched is in the cache."
MAKE_LIGHTER = "Try again later, narrow the job, or raise `timeout` for this endpoint in endpoints.toml."
_SLOW_DOWN = "Try again later, with a lower requests_per_second in endpoints.toml."
_FIND_ADDRESS = "Give the address to which queries are sent; it often ends in /sparql or /query."
_GIVE_CONTACT = (
    f"{SET_CONTACT}, since some services require it. "
    "If you were throttled before, this may be a ban that lasts a day; or a login is needed."
)

# Engines report these as 500, so only the body tells them from a bad moment.
_REJECTED = re.compile(
    r"Error (SP0\d\d|FT\d{3}|SR353|SR468)|\b(37000|22023|22007|22005) Error|MalformedQuery"
    r"|QueryParseException|TextIndexParseException|is not supported|Not supported:"
)
_WORDS_REJECTED = re.compile(r"Error (XM02[89]|FT370)")
_TIMED_OUT = re.compile(r"S1T00|S1TAT|time-?out|timed out|took too long|cancell?ed|!!!!>>#", re.IGNORECASE)
_TOO_MANY_VALUES = re.compile(r"SP030.*too many arguments|memory pool size|text length has exceeded", re.I)
_QLEVER_ERROR = re.compile(r'"status"\s*:\s*"ERROR"')
_REFUSED_AGENT = re.compile(r"user.agent", re.IGNORECASE)
# MediaWiki's error codes that pass. Any other would come again.
_PASSING_API_ERROR = re.compile(r"maxlag|too-busy|backend-error|internal_api_error|readonly|timeout")
# Virtuoso repeats the query after its message. Blazegraph does so before its Java trace.
_VIRTUOSO_ECHO = b"SPARQL query:"
_BLAZEGRAPH_ECHO = (b"SPARQL-QUERY:", b"SPARQL-UPDATE:")
# The last of the exceptions that a trace's first line chains, with its message.
_JAVA_CAUSE = re.compile(rb"^(?:(?:[\w$]+\.)+[\w$]+: )*(?:[\w$]+\.)+([\w$]*(?:Exception|Error)\b.*)", re.M)
# A body that breaks off sooner than this is an accident, not the server's time limit.
SOONEST_TIME_LIMIT = 5.0


@dataclass(frozen=True)
class Reply:
    url: str
    status: int
    headers: Mapping[str, str]
    body: bytes
    seconds: float

    @property
    def text(self) -> str:
        return _both_ends(self.body)


def error_message(body: bytes) -> str:
    """What a server says of its error, without its copy of the query, whose words would mislead."""
    if body.startswith(_BLAZEGRAPH_ECHO) and (cause := _JAVA_CAUSE.search(body)):
        return cause[1].decode(errors="replace")
    return _both_ends(body.partition(_VIRTUOSO_ECHO)[0])


def _both_ends(body: bytes) -> str:
    """Any error is told at the start or the end."""
    ends = body if len(body) < 8000 else body[:4000] + b" ... " + body[-4000:]
    return ends.decode(errors="replace")


def check_status(reply: Reply) -> None:
    """Raise the fault that a status other than 200 stands for."""
    status = reply.status
    if status == 200:
        return
    text = error_message(reply.body)
    said = f"{reply.url} answered {status}{excerpt(text)}."
    if status == 401:
        raise Unusable(
            f"{reply.url} wants a login, or refused the one given (401).",
            "Check login, user_env and password_env, or token_env, in endpoints.toml. "
            "A login is never carried to another host: if the endpoint has moved, update its url.",
        )
    if status == 403:
        raise Unusable(f"{reply.url} refuses access (403){excerpt(text)}.", _GIVE_CONTACT)
    if status == 407:
        raise Unusable("The proxy wants a login (407).", "Put it in HTTP_PROXY or HTTPS_PROXY.")
    if status == 429 and _QLEVER_ERROR.search(text) and "Retry-After" not in reply.headers:
        raise TooHeavy(said, MAKE_LIGHTER)
    if status == 503 and _TIMED_OUT.search(text):
        raise TooHeavy(said, MAKE_LIGHTER)
    if status == 429 or (status == 503 and "Retry-After" in reply.headers):
        raise Throttled(said, _SLOW_DOWN)
    if "estimated execution time" in text or _TOO_MANY_VALUES.search(text):
        raise TooCostly(said, "Narrow the job, or use a mirror with higher limits.")
    if status in (400, 500) and _WORDS_REJECTED.search(text):
        raise WordsRejected(said, 'To do without the text index, set text_search = "none".')
    if status in (400, 422) or (status == 500 and _REJECTED.search(text)):
        raise QueryRejected(said, "Check any pattern or template of your own; --refresh asks again.")
    if status in (206, 408, 413, 414, 431, 504) or (status == 500 and _TIMED_OUT.search(text)):
        raise TooHeavy(
            f"{reply.url} sent only part of an answer (206)." if status == 206 else said, MAKE_LIGHTER
        )
    if status >= 500 and status != 501:
        raise Transient(said, TRY_LATER)
    raise Unusable(f"{reply.url} is not a SPARQL endpoint: it answered {status}.", _FIND_ADDRESS)


def read_answer(reply: Reply, *, known_to_work: bool) -> Answer:
    """The rows of a reply with status 200, unless something shows that it is partial."""
    try:
        return read_unparsed(reply, known_to_work=known_to_work).parsed()
    except ValueError:
        raise unreadable(reply, known_to_work=known_to_work) from None


def read_unparsed(reply: Reply, *, known_to_work: bool) -> Unparsed:
    """As `read_answer`, but the body is judged by its end alone."""
    if reply.headers.get("X-SQL-State", "00000") != "00000" or "X-SPARQL-Anytime" in reply.headers:
        raise TooHeavy(f"{reply.url} ran out of time and sent only part of an answer.", MAKE_LIGHTER)
    if not reply.body.rstrip().endswith(b"}"):
        raise unreadable(reply, known_to_work=known_to_work)
    cap = reply.headers.get("X-SPARQL-MaxRows", "").strip()
    announced_cap = int(cap) if re.fullmatch("[1-9][0-9]{0,9}", cap) else None
    return Unparsed(reply.body, reply.headers.get("Server", ""), announced_cap, reply.seconds)


def read_document(reply: Reply) -> object:
    """The JSON of a service beside an endpoint. MediaWiki reports its errors under status 200."""
    try:
        document: object = parse_json(reply.body)
    except (ValueError, RecursionError):
        raise unreadable(reply, known_to_work=False) from None
    if not (isinstance(document, dict) and "error" in document):
        return document
    error = document["error"]
    code = str(error.get("code", "") if isinstance(error, dict) else error)
    said = f"{reply.url} reports an error{excerpt(code or reply.text)}."
    if code == "ratelimited":
        raise Throttled(said, _SLOW_DOWN)
    raise Transient(said, TRY_LATER) if _PASSING_API_ERROR.search(code) else QueryRejected(said)


def unreadable(reply: Reply, *, known_to_work: bool) -> EndpointError:
    """The fault behind a body that does not parse."""
    start = reply.text.lstrip("\ufeff \t\r\n")
    is_trace = not start.startswith("<") and _TIMED_OUT.search(start[:200])
    if not start or start.startswith("{") or known_to_work or is_trace:
        return broken_off(reply.url, reply.seconds)
    if start.startswith("<") and "sparql-results#" in start:
        return Unusable(f"{reply.url} answers in XML, not JSON.", "Ask its operator for JSON results.")
    if _REFUSED_AGENT.search(start) and "<script" not in start.lower():
        return Unusable(f"{reply.url} refuses this client{excerpt(start)}.", _GIVE_CONTACT)
    what = "a web page" if start.startswith("<") else "something else"
    return Unusable(f"{reply.url} is not a SPARQL endpoint: it answered a query with {what}.", _FIND_ADDRESS)


def broken_off(url: str, seconds: float) -> EndpointError:
    cause = f"{url} sent an answer that breaks off or is not a result."
    return TooHeavy(cause, MAKE_LIGHTER) if seconds >= SOONEST_TIME_LIMIT else Transient(cause, TRY_LATER)


def retry_after(headers: Mapping[str, str]) -> float | None:
    """The seconds that `Retry-After` asks for. A date is read against the server's own clock."""
    value = headers.get("Retry-After", "").strip()
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", value):
        return float(value)
    until = _timestamp(value)
    return None if until is None else max(0.0, until - (_timestamp(headers.get("Date", "")) or time.time()))


def _timestamp(date: str) -> float | None:
    try:
        moment = parsedate_to_datetime(date)
    except (ValueError, OverflowError):
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def excerpt(text: str) -> str:
    """The server's own words, short and without markup or control characters."""
    if exception := re.search(r'"exception"\s*:\s*"((?:[^"\\]|\\.)*)', text):
        text = exception[1]
    elif text.lstrip().startswith("<"):
        text = html.unescape(re.sub(r"<(style|script).*?</\1>|<[^>]*>", " ", text, flags=re.DOTALL))
    words = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return f": {words[:240].rstrip('.')}" if words else ""
