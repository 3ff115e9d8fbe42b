"""What every request passes through: the access rules, CORS, and errors as JSON."""

import logging
from collections.abc import Callable
from http import HTTPStatus

from aiohttp import web
from aiohttp.typedefs import Handler

from fedlink.core.errors import EndpointError, FedlinkError
from fedlink.service.access import Access
from fedlink.service.refusals import Refusal
from fedlink.service.routes import MOST_BYTES, ROOT, Routes

_log = logging.getLogger(__name__)

_RETRY_SECONDS = "2"
_PREFLIGHT = {
    "Access-Control-Allow-Methods": "GET, POST, OPTIONS",
    "Access-Control-Allow-Headers": "Content-Type, X-Requested-With, *",
    "Access-Control-Max-Age": "600",
}


def application(routes: Routes, access: Access, warn: Callable[[str], None]) -> web.Application:
    """`warn` hears of each refusal, since OpenRefine tells few of them to its user."""

    async def answer(request: web.Request, handler: Handler) -> web.StreamResponse:
        try:
            access.check(request.host, request.headers.get("Origin"))
            if request.method == "OPTIONS":
                return web.Response(status=HTTPStatus.NO_CONTENT, headers=_PREFLIGHT)
            return await handler(request)
        except web.HTTPException as error:
            return _error(error.status, f"{error.reason}. The service takes GET and POST at {ROOT}.")
        except FedlinkError as error:
            warn(f"Answered {(status := _status(error))}: {error}")
            return _error(status, str(error))
        except Exception:
            _log.exception("A request met a fault in fedlink.")
            return _error(HTTPStatus.INTERNAL_SERVER_ERROR, "fedlink failed. Its terminal shows where.")

    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        response = await answer(request, handler)
        # Added, since the preview has a content policy of its own, and a browser obeys both.
        response.headers.extend(access.headers(request.headers.get("Origin")))
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response

    app = web.Application(middlewares=[guard], client_max_size=MOST_BYTES)
    app.add_routes(routes.table())
    return app


def _status(error: FedlinkError) -> int:
    if isinstance(error, Refusal):
        return error.status
    # The target may recover. A spent budget or a missing password will not, so no retry is invited.
    return HTTPStatus.SERVICE_UNAVAILABLE if isinstance(error, EndpointError) else HTTPStatus.BAD_GATEWAY


def _error(status: int, message: str) -> web.Response:
    headers = {"Retry-After": _RETRY_SECONDS} if status == HTTPStatus.SERVICE_UNAVAILABLE else {}
    return web.json_response({"status": "error", "message": message}, status=status, headers=headers)
