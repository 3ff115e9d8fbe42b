"""A relay on loopback that counts the traffic to one endpoint, and can delay it."""

import asyncio
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import aiohttp
from aiohttp import web

_NOT_RELAYED = {
    "content-length",
    "content-encoding",
    "transfer-encoding",
    "connection",
    "host",
    "accept-encoding",
}


@dataclass
class Meter:
    url: str = ""
    latency: float = 0.0
    requests: int = 0


@contextmanager
def metered(endpoint: str) -> Iterator[Meter]:
    meter = Meter()

    async def relay(request: web.Request) -> web.Response:
        meter.requests += 1
        await asyncio.sleep(meter.latency)
        headers = {k: v for k, v in request.headers.items() if k.lower() not in _NOT_RELAYED}
        body = await request.read() or None
        async with client.request(
            request.method, endpoint, params=request.query, data=body, headers=headers
        ) as answer:
            headers = {k: v for k, v in answer.headers.items() if k.lower() not in _NOT_RELAYED}
            return web.Response(status=answer.status, headers=headers, body=await answer.read())

    async def start() -> tuple[aiohttp.ClientSession, web.AppRunner]:
        app = web.Application(client_max_size=2**28)
        app.router.add_route("*", "/sparql", relay)
        runner = web.AppRunner(app, access_log=None)
        await runner.setup()
        await web.TCPSite(runner, "127.0.0.1", 0).start()
        return aiohttp.ClientSession(headers={"Accept-Encoding": "identity"}), runner

    loop = asyncio.new_event_loop()
    client, runner = loop.run_until_complete(start())
    meter.url = f"http://127.0.0.1:{runner.addresses[0][1]}/sparql"
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    try:
        yield meter
    finally:
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.run_until_complete(runner.cleanup())
        loop.run_until_complete(client.close())
        loop.close()
