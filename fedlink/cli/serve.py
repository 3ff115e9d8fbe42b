"""`fedlink serve`: a reconciliation service for OpenRefine."""

import signal
from contextlib import suppress
from typing import Annotated

import typer

from fedlink.api.options import TargetOptions
from fedlink.cli import common, flags


@flags.with_flags(TargetOptions)
def command(
    options: TargetOptions,
    target: flags.Target,
    port: Annotated[int, typer.Option(help="0 takes any free port.", min=0, max=65535, metavar="N")] = 8765,
    host: Annotated[str, typer.Option(help="The address to listen on.", metavar="ADDRESS")] = "127.0.0.1",
    allow_origin: Annotated[
        list[str] | None,
        typer.Option(
            help="Let web pages of this origin read the service; '*' lets all. Repeatable.",
            show_default="those of this machine; any for a public preset; none with a login",
            metavar="ORIGIN",
        ),
    ] = None,
) -> None:
    """Let OpenRefine reconcile against an endpoint or a file."""
    import asyncio

    from fedlink.service.server import Service, open_port, open_service

    async def listen(service: Service) -> None:
        stopped = asyncio.Event()
        # Windows has no such handlers, and raises KeyboardInterrupt.
        with suppress(NotImplementedError):
            for number in (signal.SIGINT, signal.SIGTERM):
                asyncio.get_running_loop().add_signal_handler(number, stopped.set)
        async with service.listening(host, port) as address:
            common.say(f"Serving {target}, which {service.pages.in_words()} may read, at {address}")
            if service.pages.origins and not service.pages.are_all:
                common.say(f"Allowed origins: {', '.join(sorted(service.pages.origins))}")
            common.say("Add this address in OpenRefine as a standard service. Ctrl-C stops it.")
            await stopped.wait()

    # A port in use should be told before a large file has been read.
    open_port(host, port).close()
    with open_service(target, options, allow_origin or (), common.warn) as service:
        asyncio.run(listen(service))
    common.say("Stopped.")
