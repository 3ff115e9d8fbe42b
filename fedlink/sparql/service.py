"""A JSON service beside an endpoint, such as a search API."""

from collections.abc import Mapping

from fedlink.core.errors import EndpointError
from fedlink.sparql.cache import Shelf, digest
from fedlink.sparql.faults import QueryRejected, Unusable
from fedlink.sparql.transport import Transport, outcome

_MOST_REJECTIONS = 3


class Service:
    """One that has failed, other than by rejecting a few requests, is not asked again."""

    def __init__(self, transport: Transport, shelf: Shelf) -> None:
        self._transport, self._shelf = transport, shelf
        self._fault: EndpointError | None = None
        self._rejections_in_a_row = 0

    def get_list(self, url: str, params: Mapping[str, object], key: str) -> tuple[list[object], bool]:
        """The list under `key` in its answer, and whether the cache held that."""
        fields = {name: str(value) for name, value in sorted(params.items())}
        request = digest(url, fields)
        [entry] = self._shelf.read("json", [request])
        if (cached := _list_in((entry or {}).get("document"), key)) is not None:
            return cached, True
        if self._fault:
            raise Unusable(*self._fault.args)
        try:
            document = outcome(self._transport.get_json(url, fields))
            if (found := _list_in(document, key)) is None:
                raise Unusable(f"{url.partition('?')[0]} gave no list of results.", "Check the address.")
        except EndpointError as error:
            self._rejections_in_a_row += 1
            if not isinstance(error, QueryRejected) or self._rejections_in_a_row >= _MOST_REJECTIONS:
                self._fault = error
            raise
        self._rejections_in_a_row = 0
        self._shelf.write("json", {request: {"document": document}})
        return found, False


def _list_in(document: object, key: str) -> list[object] | None:
    return found if isinstance(document, dict) and isinstance(found := document.get(key), list) else None
