"""Loaded by each Python that an example starts, so that none reaches beyond this machine."""

import sys


def refuse_other_hosts(event, arguments):
    if event == "socket.getaddrinfo":
        host = arguments[0]
    elif event == "socket.connect" and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    if host not in (None, "localhost", "127.0.0.1", "::1"):
        raise RuntimeError(f"An example tried to reach {host}. Put <!-- not run: reason --> before it.")


sys.addaudithook(refuse_other_hosts)
