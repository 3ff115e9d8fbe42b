"""The service's addresses, and its manifest."""

from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from typing import Any, TypeAlias

from aiohttp import web

from fedlink.service import extending, preview, suggesting
from fedlink.service.catalogue import Catalogue
from fedlink.service.messages import read_batch, read_count, read_extension
from fedlink.service.reconciling import reconcile
from fedlink.service.refusals import Oversized, Refusal
from fedlink.service.worker import Worker, finishes, has_failed

Suggest: TypeAlias = Callable[[Catalogue, str, int], dict[str, Any]]

ROOT = "/reconcile"
MOST_BYTES = 2**20
# Small enough for a public endpoint to answer in time. Larger batches are accepted.
_BATCH_SIZE = 20
# Identifiers are any IRIs, which this document defines.
_IRI_SPACE = "http://www.ietf.org/rfc/rfc3987"
# Seconds. OpenRefine's page waits 5 for the manifest.
_WAIT_FOR_TYPES = 2.0
_MOST_DEFAULT_TYPES = 10
_USUAL_PROPOSALS = 50
_SUGGESTERS: dict[str, Suggest] = {
    "entity": suggesting.entities,
    "type": suggesting.types,
    "property": suggesting.properties,
}


class Routes:
    def __init__(self, worker: Worker, name: str) -> None:
        self._worker, self._name = worker, name
        self._types = worker.start(Catalogue.types)

    def table(self) -> list[web.RouteDef]:
        return [
            *(add(path, self._root) for add in (web.get, web.post) for path in (ROOT, f"{ROOT}/")),
            *(
                web.get(f"{ROOT}/suggest/{kind}", partial(self._suggest, f))
                for kind, f in _SUGGESTERS.items()
            ),
            web.get(f"{ROOT}/propose", self._propose),
            web.get(f"{ROOT}/preview", self._preview),
        ]

    async def _root(self, request: web.Request) -> web.Response:
        fields = await _fields(request)
        if "queries" in fields:
            work = partial(reconcile, batch=read_batch(fields["queries"]))
            answer = await self._worker.answer_or_keep(("queries", fields["queries"]), work)
        elif "extend" in fields:
            work = partial(extending.extend, extension=read_extension(fields["extend"]))
            answer = await self._worker.answer_or_keep(("extend", fields["extend"]), work)
        elif request.body_exists or "query" in fields:
            raise Refusal(
                "The request has neither the field queries nor the field extend.",
                "Send one of them as a form field (application/x-www-form-urlencoded) that holds JSON.",
            )
        else:
            answer = await self._manifest(f"{request.scheme}://{request.host}{ROOT}")
        return web.json_response(answer)

    async def _manifest(self, base: str) -> dict[str, Any]:
        if has_failed(self._types):
            self._types = self._worker.start(Catalogue.types)
        types = self._types
        is_known = await finishes(types, _WAIT_FOR_TYPES) and not has_failed(types)
        page = f"{base}/preview?id={{{{id}}}}"
        return {
            "versions": ["0.2"],
            "name": f"{self._name} (fedlink)",
            "serviceVersion": version("fedlink"),
            "identifierSpace": _IRI_SPACE,
            "schemaSpace": _IRI_SPACE,
            "defaultTypes": types.result()[:_MOST_DEFAULT_TYPES] if is_known else [],
            "batchSize": _BATCH_SIZE,
            # Not the IRI itself, which may lead nowhere, or be a script.
            "view": {"url": page},
            "preview": {"url": page, "width": preview.WIDTH, "height": preview.HEIGHT},
            "suggest": {
                kind: {"service_url": base, "service_path": f"/suggest/{kind}"} for kind in _SUGGESTERS
            },
            "extend": {
                "propose_properties": {"service_url": base, "service_path": "/propose"},
                "property_settings": [],
            },
        }

    async def _suggest(self, suggest: Suggest, request: web.Request) -> web.Response:
        prefix, cursor = request.query.get("prefix", ""), read_count(request.query.get("cursor"), "cursor", 0)
        return web.json_response(await self._worker.answer(lambda known: suggest(known, prefix, cursor)))

    async def _propose(self, request: web.Request) -> web.Response:
        limit = read_count(request.query.get("limit"), "limit", _USUAL_PROPOSALS)
        work = partial(extending.propose, given=request.query.get("type", ""), limit=limit)
        return web.json_response(await self._worker.answer(work))

    async def _preview(self, request: web.Request) -> web.Response:
        # All the rest is the IRI, since OpenRefine does not escape an `&` in it.
        field, _, sent = request.raw_path.partition("?")[2].partition("=")
        if field != "id" or not sent:
            raise Refusal("The request names no entity.", "End the address with ?id= and an IRI.")
        html, is_known = await self._worker.answer(partial(preview.page, sent=sent))
        return web.Response(
            text=html,
            status=200 if is_known else 404,
            content_type="text/html",
            headers={"Content-Security-Policy": preview.CONTENT_POLICY},
        )


async def _fields(request: web.Request) -> dict[str, str]:
    oversized = Oversized(f"The request has more than {MOST_BYTES:,} bytes.", "Send smaller batches.")
    if (request.content_length or 0) > MOST_BYTES:
        raise oversized
    try:
        form = await request.post()
    except web.HTTPRequestEntityTooLarge:
        raise oversized from None
    except (ValueError, LookupError, web.RequestPayloadError):
        raise Refusal("The body cannot be read as a form.", "Send form fields in UTF-8.") from None
    return {name: text for name, text in (*request.query.items(), *form.items()) if isinstance(text, str)}
