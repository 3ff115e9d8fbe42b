import pytest
from SPARQLWrapper import SPARQLWrapper

from fedlink.core.errors import SettingsError
from fedlink.service.access import Access, read_origins
from tests.service.people import RARE

REFINE, OTHER = "http://127.0.0.1:3333", "https://other.example"
PATHS = ["", "/suggest/entity", "/suggest/type", "/suggest/property", "/propose", f"/preview?id={RARE}"]


def test_any_page_may_read_every_route_of_an_open_target(service):
    for path in [*PATHS, "/nowhere"]:
        for method in ("GET", "OPTIONS"):
            answer = service.send(method, path, headers={"Origin": OTHER})
            assert answer.headers["Access-Control-Allow-Origin"] == "*"
    assert "POST" in service.send("OPTIONS").headers["Access-Control-Allow-Methods"]


@pytest.mark.parametrize(
    ("host", "status"),
    [("localhost:1", 200), ("[::1]:1", 200), ("other.example", 403), ('a"b', 400), ("a@127.0.0.1", 400)],
)
def test_on_loopback_only_its_names_are_answered(service, host, status):
    assert service.get(headers={"Host": host}).status == status


def test_beyond_loopback_any_name_is_answered():
    assert Access(frozenset(), on_loopback=False).check("library.example:8765", None) is None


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
