import json
import math

import pytest

from tests.service.people import ELDER, EX, RARE, SHIP, YOUNGER

NAME, PERSON = "Tilda Marrow", EX + "Person"


def test_the_manifest_leads_to_every_part(service):
    manifest = service.get().json
    assert manifest["versions"] == ["0.2"]
    assert manifest["name"] and "/" not in manifest["name"]
    assert manifest["identifierSpace"] and manifest["schemaSpace"]
    assert manifest["view"]["url"] == manifest["preview"]["url"] == service.address + "/preview?id={{id}}"
    for part in (*manifest["suggest"].values(), manifest["extend"]["propose_properties"]):
        assert part["service_url"] == service.address
        assert service.get(part["service_path"]).status == 200
    assert service.get().json["defaultTypes"][0] == {"id": PERSON, "name": "human being"}


def test_a_candidate_has_its_types_description_and_evidence(service):
    best = service.candidates("Quillfeldt, Xaver", {"born": "1850"})[0]
    assert (best["id"], best["name"], best["description"]) == (RARE, "Xaver Quillfeldt", "engraver")
    assert best["match"] is True
    assert best["type"][0] == {"id": PERSON, "name": "human being"}
    weights = {feature["id"]: feature["value"] for feature in best["features"]}
    assert len(weights) == len(best["features"]) > 2
    assert 1 / (1 + math.exp(-sum(weights.values()))) == pytest.approx(best["score"], abs=1e-3)


def test_namesakes_are_offered_and_none_is_matched(service):
    found = service.candidates(NAME, type=PERSON)
    assert {one["id"] for one in found[:2]} == {ELDER, YOUNGER}
    assert not any(one["match"] for one in found)
    assert len(service.candidates(NAME, limit=1)) == 1


@pytest.mark.parametrize(
    "values",
    [
        {"http://schema.org/birthDate": "1701"},
        {"schema:birthDate": 1701},
        {"birth date": 1701.0},
        {"unknown:born": ["1701", ""]},
        {"schema:birthDate": "1701-03-04", "alive": False, "notes": [], "more": [1, True, {"id": "x y"}]},
        {"schema:birthPlace": {"id": EX + "wexcombe", "name": "other words"}},
        {"schema:birthPlace": {"id": "not an IRI", "name": "Wexcombe"}},
    ],
    ids=str,
)
def test_a_property_tells_namesakes_apart(service, values):
    first, second, *_ = service.candidates(NAME, values, type=PERSON)
    assert first["id"] == ELDER
    assert first["score"] > 2 * second["score"]


def test_an_identifier_alone_finds_its_holder(service):
    assert service.matched(values={EX + "orcid": "0000-0002-1825-0097"}) == [YOUNGER]


def test_a_name_may_come_as_a_property(service):
    found = service.candidates(values={"born": 1701, "rdfs:label": NAME})
    assert found == service.candidates(NAME, {"born": 1701})
    assert found[0]["id"] == ELDER


@pytest.mark.parametrize(
    ("types", "strict", "expected"),
    [
        (EX + "Ship", "should", {SHIP}),
        ("ship", None, {SHIP}),
        ([EX + "Ship", EX + "Painter"], "any", {SHIP, ELDER}),
        ([PERSON, EX + "Painter"], "all", {ELDER}),
        ([PERSON, EX + "Ship"], "all", set()),
        (EX + "Unheard", None, set()),
    ],
)
def test_types_keep_other_candidates_out(service, types, strict, expected):
    assert {one["id"] for one in service.candidates(NAME, type=types, type_strict=strict)} == expected


def test_every_type_of_a_candidate_finds_it_again(service):
    types = [one["id"] for one in service.candidates("Xaver Quillfeldt")[0]["type"]]
    assert [service.matched("Xaver Quillfeldt", type=cls) for cls in types] == [[RARE], [RARE]]


def test_no_type_leads_out_of_the_target_class(start, people_file):
    service = start(people_file, target_class=PERSON)

    def found(**query):
        return {one["id"] for one in service.candidates(NAME, **query)} & {ELDER, YOUNGER, SHIP}

    assert found() == found(type=PERSON) == found(type=[PERSON, EX + "Ship"]) == {ELDER, YOUNGER}
    assert found(type=EX + "Painter") == {ELDER}
    assert found(type=EX + "Ship") == set()


def test_an_answer_is_the_same_alone_in_a_batch_and_by_get(service):
    queries = {
        "a": {"query": NAME, "limit": 2},
        "b": {"query": NAME, "type": [EX + "Ship", EX + "Painter"]},
        "c": {"query": NAME, "properties": [{"pid": "born", "v": 1902}]},
        "d": {"query": "Xaver Quillfeldt"},
        "e": {"query": ""},
    }
    together = service.post(queries=queries).json
    assert [bool(together[key]["result"]) for key in queries] == [True, True, True, True, False]
    for key, query in queries.items():
        assert service.get(queries=json.dumps({key: query})).json == {key: together[key]}
    assert service.post(queries={}).json == {}


@pytest.mark.parametrize(
    "text",
    ['"} ; DROP ALL #', "\\u0022 {{ 1 }}", "a\0b\n", "> . ?s ?p ?o", "_:b", "x " * 9000, "%:"],
    ids=len,
)
def test_odd_text_does_not_spoil_its_batch(service, text):
    odd = {"query": text, "properties": [{"pid": text, "v": [text, {"id": text}]}]}
    answer = service.post(queries={"odd": odd, "plain": {"query": "Xaver Quillfeldt"}}).json
    assert not any(one["match"] for one in answer["odd"]["result"])
    assert answer["plain"]["result"][0]["id"] == RARE


@pytest.mark.parametrize(
    ("queries", "status", "cause"),
    [
        ("{", 400, "Invalid JSON"),
        ("[" * 5000, 400, "Invalid JSON"),
        ([], 400, "object"),
        ({"q": {}}, 400, 'queries.q: a query needs "query"'),
        ({"q": {"query": 1}}, 400, "queries.q.query"),
        ({"q": {"query": "a", "limit": 0}}, 400, "queries.q.limit"),
        ({"q": {"query": "a", "type_strict": "no"}}, 400, "type_strict"),
        ({"q": {"query": "a", "type": "no:such"}}, 400, "No type called 'no:such'"),
        ({"q": {"properties": [{"pid": "p", "v": [[1]]}]}}, 400, "a value must be"),
        ({"q": {"properties": [{"v": 1}]}}, 400, "pid"),
        ({str(n): {"query": "a"} for n in range(201)}, 413, "at most 200"),
        ({"q": {"properties": [{"pid": "p", "v": [1] * 201}]}}, 413, "values"),
        ({"q": {"query": "a" * 2**20}}, 413, "bytes"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_batch_is_refused_with_its_cause(service, queries, status, cause):
    origin = "http://127.0.0.1:3333"
    answer = service.post(queries=queries, headers={"Origin": origin})
    assert (answer.status, answer.headers["Access-Control-Allow-Origin"]) == (status, origin)
    assert cause in answer.json["message"]


@pytest.mark.parametrize(
    ("body", "kind"),
    [
        (b'{"q0": {"query": "a"}}', "application/json"),
        (b"queries=\xff", "application/x-www-form-urlencoded"),
        (b"queries={}", "application/x-www-form-urlencoded; charset=none"),
        (b"queries={}", "multipart/form-data"),
    ],
)
def test_a_body_that_is_no_form_is_refused(service, body, kind):
    answer = service.send("POST", "", body, {"Content-Type": kind})
    assert answer.status == 400
    assert "form" in answer.json["message"]
