"""A local socket from a worker to a job on the same machine, which spares the scheduler their traffic."""

import secrets
import socket
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import AuthenticationError
from multiprocessing.connection import Client, Connection, Listener
from typing import NamedTuple

from fedlink.errors import FedlinkError

_WAITING_CALLERS = 128


class Number(NamedTuple):
    """Where an exchange listens, and the secret that a caller must know."""

    host: str
    address: str
    secret: bytes

    def dial(self) -> Connection:
        return Client(self.address, authkey=self.secret)


class Exchange:
    """Answers each caller on a thread of its own."""

    def __init__(self, answer: Callable[[bytes], bytes]) -> None:
        self._answer, secret = answer, secrets.token_bytes(32)
        self._listener = Listener(backlog=_WAITING_CALLERS, authkey=secret)
        self.number = Number(socket.gethostname(), str(self._listener.address), secret)
        self._closed = False
        threading.Thread(target=self._accept, name="fedlink-relay", daemon=True).start()

    def close(self) -> None:
        self._closed = True
        # Closing a listener does not wake the thread that waits on it.
        with suppress(OSError):
            Client(self.number.address).close()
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


class Line:
    """A worker's end, for any number of threads."""

    def __init__(self, number: Number) -> None:
        self._number = number
        self._free = [number.dial()]

    @classmethod
    def to(cls, number: Number | None) -> "Line | None":
        """None if the exchange cannot be reached, as from another machine, user or container."""
        with suppress(OSError, EOFError, ValueError, AuthenticationError):
            if number and number.host == socket.gethostname():
                return cls(number)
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
            return self._number.dial()

    def close(self) -> None:
        for connection in self._free:
            connection.close()
