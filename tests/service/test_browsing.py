"""Suggestions, previews and data extension."""

import shutil
from urllib.parse import quote

import pytest

from tests.service.people import AWKWARD, ELDER, EX, MARKUP, RARE, SHIP

BORN, PLACE = "http://schema.org/birthDate", "http://schema.org/birthPlace"


@pytest.mark.parametrize("typed", ["xa", "Xaver Quillfeld", RARE])
def test_an_entity_is_suggested(service, typed):
    first = service.get("/suggest/entity", prefix=typed).json["result"][0]
    assert (first["id"], first["name"], first["description"]) == (RARE, "Xaver Quillfeldt", "engraver")
    assert first["notable"][0]["id"] == EX + "Person"


def test_types_and_properties_are_suggested_by_label_name_or_iri(service):
    assert service.suggested("type", "hum") == service.suggested("type", "Pers") == [EX + "Person"]
    assert (
        service.suggested("property", "birth") == service.suggested("property", "schema:bi") == [BORN, PLACE]
    )
    assert service.suggested("property", "foaf:nick") == ["http://xmlns.com/foaf/0.1/nick"]
    assert service.suggested("type", "zzz") == service.suggested("entity", "") == []


@pytest.mark.parametrize(("kind", "typed"), [("entity", "Tilda"), ("type", ""), ("property", "")])
def test_the_cursor_skips_suggestions(service, kind, typed):
    first = service.suggested(kind, typed)
    assert len(first) > 2
    assert service.suggested(kind, typed, cursor=2)[: len(first) - 2] == first[2:]
    assert service.get(f"/suggest/{kind}", prefix=typed, cursor="-1").status == 400


@pytest.mark.parametrize(
    "sent",
    [quote(AWKWARD, safe=""), quote(AWKWARD, safe=":/?=&+"), quote(AWKWARD, safe=":/?=&+%")],
)
def test_a_preview_shows_text_however_the_iri_was_escaped(service, sent):
    answer = service.get(f"/preview?id={sent}")
    assert (answer.status, answer.headers.get_content_type()) == (200, "text/html")
    assert "Odile &lt;script&gt;" in answer.text
    assert "1800-03-04" in answer.text
    assert MARKUP not in answer.text


def test_a_preview_of_nothing_says_so(service):
    answer = service.get("/preview", id=MARKUP)
    assert answer.status == 404
    assert "says nothing about &lt;script&gt;" in answer.text
    assert service.get("/preview").status == 400


def test_a_browser_sends_the_fragment_that_openrefine_left_bare(service):
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    program = shutil.which("chromium") or pytest.skip("Chromium is not on the PATH")
    only_the_service = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=program, args=[only_the_service]).new_page()
        page.goto(service.get().json["preview"]["url"].replace("{{id}}", AWKWARD), wait_until="commit")
        assert page.inner_text("h1") == f"Odile {MARKUP}"


def test_values_are_extended_by_their_kinds(service):
    wanted = [{"id": "schema:birthDate"}, {"id": "birth place"}, {"id": EX + "mixed", "settings": {}}]
    answer = service.post(extend={"ids": [RARE, EX + "nobody"], "properties": wanted}).json
    assert [one["id"] for one in answer["meta"]] == [one["id"] for one in wanted]
    assert [one["name"] for one in answer["meta"]] == ["birthDate", "birthPlace", "mixed"]
    born, place, mixed = answer["rows"][RARE].values()
    assert born == [{"date": "1850-03-04T00:00:00+00:00"}]
    assert place == [{"id": EX + "wexcombe", "name": "Wexcombe"}]
    texts = [{"str": text} for text in ("12345678901234567890", "1850", "INF", "true")]
    assert sorted(mixed, key=str) == [{"float": 1.5}, {"int": 7}, *texts]
    assert list(answer["rows"][EX + "nobody"].values()) == [[], [], []]


def test_noise_is_not_extended(start, endpoint, tmp_path):
    config = tmp_path / "endpoints.toml"
    config.write_text(f'[endpoints.own]\nurl = "{endpoint.url}"\nnoise_properties = ["schema:birthDate"]\n')
    answer = start("own", config=config).post(extend={"ids": [RARE], "properties": [{"id": BORN}]})
    assert answer.json["rows"] == {RARE: {BORN: []}}


def test_a_path_is_extended(service):
    answer = service.post(extend={"ids": [RARE], "properties": [{"id": "schema:birthPlace/label"}]}).json
    assert answer["meta"][0]["name"] == "birthPlace / label"
    assert list(answer["rows"][RARE].values()) == [[{"str": "Wexcombe"}]]


@pytest.mark.parametrize(
    ("extension", "status", "cause"),
    [
        ({"ids": [ELDER]}, 400, "extend.properties"),
        ({"ids": ["> ?p ?o"], "properties": []}, 400, "not an IRI"),
        ({"ids": [ELDER], "properties": [{"id": "shoe size"}]}, 400, "No property called"),
        ({"ids": [SHIP] * 1001, "properties": []}, 413, "at most 1,000"),
    ],
)
def test_a_bad_extension_is_refused(service, extension, status, cause):
    answer = service.post(extend=extension)
    assert answer.status == status
    assert cause in answer.json["message"]


def test_the_properties_of_a_type_are_proposed(service):
    def proposed(cls, **fields):
        answer = service.get("/propose", type=cls, **fields).json
        assert answer["type"] == cls
        return [one["id"] for one in answer["properties"]]

    assert BORN in proposed(EX + "Person")
    assert BORN not in proposed(EX + "Ship")
    assert EX + "mixed" in proposed("wd:Q5")
    assert len(proposed(EX + "Person", limit=2)) == 2
