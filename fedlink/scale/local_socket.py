"""A local socket from a worker to a job on the same machine, which spares the scheduler their traffic."""

import secrets
import socket
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import AuthenticationError
from multiprocessing.connection import Client, Connection, Listener
from typing import NamedTuple

from fedlink.core.errors import FedlinkError

_WAITING_CALLERS = 128


class SocketAddress(NamedTuple):
    """Where a server listens, and the secret that a caller must know."""

    host: str
    path: str
    secret: bytes

    def connect(self) -> Connection:
        return Client(self.path, authkey=self.secret)


class SocketServer:
    """Answers each caller on a thread of its own."""

    def __init__(self, answer: Callable[[bytes], bytes]) -> None:
        self._answer, secret = answer, secrets.token_bytes(32)
        self._listener = Listener(backlog=_WAITING_CALLERS, authkey=secret)
        self.address = SocketAddress(socket.gethostname(), str(self._listener.address), secret)
        self._closed = False
        threading.Thread(target=self._accept, name="fedlink-relay", daemon=True).start()

    def close(self) -> None:
        self._closed = True
        # Closing a listener does not wake the thread that waits on it.
        with suppress(OSError):
            Client(self.address.path).close()
        self._listener.close()

    def _accept(self) -> None:
        while not self._closed:
            with suppress(OSError, EOFError, AuthenticationError):
                caller = self._listener.accept()
                threading.Thread(target=self._serve, args=[caller], name="fedlink-relay", daemon=True).start()

    def _serve(self, caller: Connection) -> None:
        with caller, suppress(OSError, EOFError):
            while (request := caller.recv_bytes()) and not self._closed:
                caller.send_bytes(self._answer(request))


class SocketClient:
    """A worker's end, for any number of threads."""

    def __init__(self, address: SocketAddress) -> None:
        self._address = address
        self._free = [address.connect()]

    @classmethod
    def to(cls, address: SocketAddress | None) -> "SocketClient | None":
        """None if the server cannot be reached, as from another machine, user or container."""
        with suppress(OSError, EOFError, ValueError, AuthenticationError):
            if address and address.host == socket.gethostname():
                return cls(address)
        return None

    def ask(self, request: bytes) -> bytes:
        try:
            connection = self._take()
            connection.send_bytes(request)
            reply = connection.recv_bytes()
        except (OSError, EOFError):
            raise FedlinkError("The job has ended.") from None
        self._free.append(connection)
        return reply

    def _take(self) -> Connection:
        try:
            return self._free.pop()
        except IndexError:
            return self._address.connect()

    def close(self) -> None:
        for connection in self._free:
            connection.close()
