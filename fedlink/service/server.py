"""Opens the target and the port, and closes them again."""

import ipaddress
import os
import socket
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager
from dataclasses import dataclass
from pathlib import Path

from aiohttp import web
from SPARQLWrapper import SPARQLWrapper
from yarl import URL

from fedlink.api.options import Data, TargetOptions, checked
from fedlink.api.rows import row_scorer
from fedlink.api.sources import expanded, session_for, warn_of_search_pace
from fedlink.core.errors import SettingsError
from fedlink.service.access import Access, Pages, pages_for, read_origins
from fedlink.service.application import application
from fedlink.service.catalogue import Catalogue
from fedlink.service.routes import ROOT, Routes
from fedlink.service.worker import PATIENCE, Worker

# A batch may come by GET.
_LONGEST_ADDRESS = 2**16
_SECONDS_TO_STOP = 0.5


@dataclass(frozen=True)
class Service:
    """A target that is ready to be served."""

    catalogue: Catalogue
    pages: Pages
    warn: Callable[[str], None]

    @asynccontextmanager
    async def listening(self, host: str, port: int, patience: float = PATIENCE) -> AsyncIterator[str]:
        """Gives the service's address."""
        settings = self.catalogue.scorer.target.settings
        with open_port(host, port) as listener:
            address, port = listener.getsockname()[:2]
            access = Access(self.pages, ipaddress.ip_address(address).is_loopback, host)
            if not access.on_loopback:
                self.warn("Note: Whoever can reach this port can read the target through it, with no login.")
            worker = Worker(self.catalogue, patience)
            routes = Routes(worker, settings.name if settings.url else Path(settings.name).name)
            runner = web.AppRunner(
                application(routes, access, self.warn),
                handler_cancellation=True,
                shutdown_timeout=_SECONDS_TO_STOP,
                max_line_size=_LONGEST_ADDRESS,
            )
            try:
                await runner.setup()
                await web.SockSite(runner, listener).start()
                yield str(URL.build(scheme="http", host=address, port=port, path=ROOT))
            finally:
                await runner.cleanup()
                worker.close()


@contextmanager
def open_service(
    target: Data, options: TargetOptions, allowed: Sequence[str], warn: Callable[[str], None]
) -> Iterator[Service]:
    """`allowed` are the origins of web pages that may read the service, as `--allow-origin` gives them."""
    options, origins = checked(options, TargetOptions), read_origins(allowed)
    with session_for(options) as session:
        scope = expanded(options.get("target_class"), session.config)
        scorer = row_scorer(target, session, options)
        scorer.target.check(scope)
        warn_of_search_pace(scorer.target, session.config, options)
        for notice in scorer.target.notices:
            warn(f"Note: {notice}")
        # A wrapper may carry a login in any header.
        has_login = bool(scorer.target.settings.login_scheme) or isinstance(target, SPARQLWrapper)
        pages = pages_for(scorer.target.settings, origins, has_login)
        if has_login and not origins:
            warn(
                "Note: The target needs a login, so no web page may read this service. "
                "To let OpenRefine's page in, add --allow-origin http://127.0.0.1:3333."
            )
        yield Service(Catalogue(scorer, session.config, scope), pages, warn)


def open_port(host: str, port: int) -> socket.socket:
    try:
        # IPv4 first: a name such as localhost has both, and not every client tries both.
        family, *_, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        return socket.create_server(address, family=family)
    except (socket.gaierror, UnicodeError):
        raise SettingsError(
            f"No host is called {host!r}.", "Give --host an address of this machine, such as 127.0.0.1."
        ) from None
    except OSError as error:
        raise SettingsError(
            f"Cannot listen on port {port} of {host}: {os.strerror(error.errno or 0)}.",
            "Give a free --port, and a --host that is an address of this machine.",
        ) from None
