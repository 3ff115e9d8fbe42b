import asyncio
import threading
from types import SimpleNamespace

import pytest

from fedlink.service.refusals import Busy
from fedlink.service.worker import Worker
from tests.service.people import RARE
from tests.support.replay import HANG_UP, Reply

BATCH = {"q0": {"query": "Xaver Quillfeldt"}}
CATALOGUE = SimpleNamespace(scorer=SimpleNamespace(check=lambda: None))


def test_a_slow_target_holds_up_neither_the_manifest_nor_a_refusal(start, endpoint):
    service, release = start(endpoint.url, patience=0.2), threading.Event()
    endpoint.rule = lambda request: release.wait() and None
    try:
        slow = service.post(queries=BATCH)
        assert (slow.status, slow.headers["Retry-After"]) == (503, "2")
        assert service.get().json["versions"] == ["0.2"]
        assert service.post(queries={str(n): BATCH["q0"] for n in range(999)}).status == 413
    finally:
        release.set()
    retries = (service.post(queries=BATCH) for _ in range(500))
    assert next(one for one in retries if one.status != 503).json["q0"]["result"][0]["id"] == RARE


def test_a_retry_collects_the_work_that_went_on():
    worker, release, calls = Worker(CATALOGUE, patience=0.05), threading.Event(), []

    def work(_):
        calls.append(release.wait())
        return "answer"

    async def ask():
        for asking in (
            worker.answer_or_keep("a", work),
            worker.answer_or_keep("a", work),
            worker.answer(work),
        ):
            with pytest.raises(Busy):
                await asking
        release.set()
        worker.start(lambda _: None).result()
        return await worker.answer_or_keep("a", work)

    assert (asyncio.run(ask()), calls) == ("answer", [True])
    worker.close()


def test_only_so_many_requests_wait():
    worker, release = Worker(CATALOGUE), threading.Event()
    with pytest.raises(Busy, match="Too many"):
        for _ in range(1000):
            worker.start(lambda _: release.wait())
    release.set()
    worker.close()


@pytest.mark.parametrize("fault", [Reply(500, b"broken"), Reply(200, b"<html>"), HANG_UP], ids=str)
def test_a_failing_target_gives_an_error_and_then_recovers(start, endpoint, fault):
    service = start(endpoint.url, scan="never")
    assert service.candidates("Tilda Marrow")
    endpoint.rule = fault
    answers = [
        service.post(queries=BATCH),
        service.post(extend={"ids": ["http://example.org/new"], "properties": [{"id": "rdfs:label"}]}),
        service.get("/suggest/entity", prefix="Nobody Known"),
        service.get("/preview", id="http://example.org/new"),
    ]
    assert [answer.status for answer in answers] == [503] * 4
    assert answers[0].json["message"] in service.warnings[0]
    endpoint.rule = None
    assert service.matched("Xaver Quillfeldt") == [RARE]


def test_one_name_that_always_fails_is_no_empty_result(start, endpoint):
    endpoint.rule = lambda request: Reply(500, b"broken") if "Cursed" in request.query else None
    service = start(endpoint.url, scan="never")
    assert service.post(queries=BATCH | {"q1": {"query": "Cursed Name"}}).status == 503
    assert service.matched("Xaver Quillfeldt") == [RARE]


def test_a_spent_budget_is_told_and_not_retried(start, endpoint):
    answer = start(endpoint.url, max_requests=2).post(queries=BATCH)
    assert answer.status == 502
    assert "--max-requests" in answer.json["message"]
