import shutil

import pytest
from SPARQLWrapper import SPARQLWrapper

from fedlink.core.errors import SettingsError
from fedlink.service.access import Access, Pages, pages_for, read_origins
from fedlink.service.refusals import Forbidden
from tests.service.people import RARE
from tests.support.replay import Replay, Reply

REFINE, OTHER = "http://127.0.0.1:3333", "https://other.example"
PATHS = ["", "/suggest/entity", "/suggest/type", "/suggest/property", "/propose", f"/preview?id={RARE}"]


def test_only_pages_from_loopback_read_a_target_of_ones_own(service):
    for path in [*PATHS, "/nowhere"]:
        for method in ("GET", "OPTIONS"):
            own, other = (service.send(method, path, headers={"Origin": each}) for each in (REFINE, OTHER))
            assert own.headers["Access-Control-Allow-Origin"] == REFINE
            assert (other.status, other.headers["Access-Control-Allow-Origin"]) == (403, None)
    assert "POST" in service.send("OPTIONS").headers["Access-Control-Allow-Methods"]
    assert service.get(callback="steal").text.startswith("{")


def test_what_counts_as_a_page_from_loopback():
    pages = Pages(from_loopback=True)
    for origin in ("http://localhost:3333", "https://localhost", "http://127.0.0.2:1", "http://[::1]:3333"):
        assert origin in pages
    for origin in (
        "null",
        "",
        "http://localhost.other.example",
        "http://127.0.0.1@other.example",
        "http://[",
    ):
        assert origin not in pages


def test_allowed_origins_are_added_and_a_star_lets_all_in(start, people_file):
    service = start(people_file, allowed=[OTHER])
    statuses = [service.get(headers={"Origin": each}).status for each in (REFINE, OTHER, "http://x.example")]
    assert statuses == [200, 200, 403]
    service = start(people_file, allowed=["*"])
    for path in PATHS:
        answer = service.get(path, {"Origin": OTHER})
        assert (answer.status, answer.headers["Access-Control-Allow-Origin"]) == (200, "*")


def test_any_page_reads_a_public_preset_but_not_its_mirror(session):
    preset = session.config.endpoint("wikidata")
    mirror = preset.model_copy(update={"url": "http://mirror.example/sparql"})
    assert OTHER in pages_for(preset, frozenset(), has_login=False)
    assert OTHER not in pages_for(mirror, frozenset(), has_login=False)
    assert OTHER not in pages_for(preset, frozenset([REFINE]), has_login=False)
    assert OTHER not in pages_for(preset, frozenset(), has_login=True)


@pytest.mark.parametrize(("host", "is_shown"), [("127.0.0.1", True), ("other.example", False)])
def test_a_browser_shows_the_preview_only_to_pages_that_may_read(start, people_file, host, is_shown):
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    program = shutil.which("chromium") or pytest.skip("Chromium is not on the PATH")
    address = start(people_file).address
    html = f'<iframe src="{address}/preview?id={RARE}"></iframe>'.encode()
    only_loopback = "--host-resolver-rules=MAP other.example 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with (
        Replay(rule=lambda _: Reply(200, html, {"Content-Type": "text/html"})) as site,
        playwright.sync_playwright() as driver,
    ):
        page = driver.chromium.launch(
            executable_path=program, args=[only_loopback, "--no-proxy-server"]
        ).new_page()
        page.goto(site.url.replace("127.0.0.1", host))
        assert ("Xaver Quillfeldt" in page.frames[1].content()) == is_shown
        assert page.evaluate("url => fetch(url).then(reply => reply.ok, () => false)", address) == is_shown


@pytest.mark.parametrize(
    ("host", "status"),
    [("localhost:1", 200), ("[::1]:1", 200), ("other.example", 403), ('a"b', 400), ("a@127.0.0.1", 400)],
)
def test_on_loopback_only_its_names_are_answered(service, host, status):
    assert service.get(headers={"Host": host}).status == status


def test_beyond_loopback_a_private_target_answers_only_to_its_own_names():
    access = Access(Pages(frozenset(["https://refine.example"]), True), False, "Library.example")
    for host in ("library.example:8765", "refine.example", "192.0.2.1:8765", "[2001:db8::1]", "fedlink:1"):
        assert access.check(host, None) is None
    with pytest.raises(Forbidden, match=r"--allow-origin http://other\.example:8765"):
        access.check("other.example:8765", None)
    assert Access(Pages(frozenset(["*"])), on_loopback=False).check("other.example:8765", None) is None


@pytest.fixture
def with_login(endpoint, tmp_path, monkeypatch):
    monkeypatch.setenv("TEST_TOKEN", "secret")
    config = tmp_path / "endpoints.toml"
    config.write_text(f'[endpoints.closed]\nurl = "{endpoint.url}"\ntoken_env = "TEST_TOKEN"\n')
    return config


def test_only_allowed_pages_read_a_target_with_a_login(start, with_login):
    service = start("closed", config=with_login, allowed=[REFINE + "/"])
    for path in PATHS:
        allowed, other = (service.get(path, {"Origin": origin}) for origin in (REFINE, OTHER))
        assert (allowed.status, allowed.headers["Access-Control-Allow-Origin"]) == (200, REFINE)
        assert (other.status, other.headers["Access-Control-Allow-Origin"]) == (403, None)
    assert service.matched("Xaver Quillfeldt") == [RARE]
    assert service.get(callback="steal").text.startswith("{")


def test_by_default_no_page_reads_a_target_with_a_login(start, with_login, endpoint):
    for service in (start("closed", config=with_login), start(SPARQLWrapper(endpoint.url))):
        assert service.get(headers={"Origin": REFINE}).status == 403
        assert "--allow-origin" in service.warnings[0]


@pytest.mark.parametrize(
    "text", ["localhost:3333", "null", "http://a/b", "http://", "http://a:x", "http://u@a"]
)
def test_what_is_no_origin_is_refused(text):
    with pytest.raises(SettingsError, match="is not an origin"):
        read_origins([text])


def test_origins_are_written_as_browsers_send_them():
    assert read_origins(["HTTPS://Refine.example:443/", "*"]) == {"https://refine.example", "*"}
