"""The ways in which a request fails, sorted by what the client does next."""

from fedlink.core.errors import BudgetError, EndpointError

SET_CONTACT = 'Set contact = "you@example.org" at the top of endpoints.toml, or FEDLINK_CONTACT'


class NotCached(BudgetError):
    """The run is offline, and the cache lacks the answer."""


class QueryRejected(EndpointError):
    """A syntax or text-search error: the same query would always get it."""


class WordsRejected(QueryRejected):
    """The text index refuses a search string, as it does one of stop words. The template is sound."""


class RowCapped(EndpointError):
    """The server's row cap cut an answer that was needed whole."""

    def __init__(self, cause: str, remedy: str = "", cap: int = 0) -> None:
        super().__init__(cause, remedy)
        self.cap = cap


class Transient(EndpointError):
    """A server error, a hang-up or a broken body: another try may succeed."""


class TooHeavy(EndpointError):
    """The query took too long, or was too long: a smaller batch may succeed."""


class TooCostly(TooHeavy):
    """The server would not start the query, and never will."""


class TooLarge(TooHeavy):
    """The answer has more bytes than the settings allow."""


class Throttled(EndpointError):
    """The host wants a pause."""


class Unusable(EndpointError):
    """No query would do better: a wrong address, a refused login, a ban or an outage."""


class Emptied(Unusable):
    """A store that had data answers as if it had none, as it may during a reload."""


class Unreachable(Unusable):
    """No connection could be made."""
