"""The ways in which the service declines a request."""

from http import HTTPStatus

from fedlink.core.errors import FedlinkError


class Refusal(FedlinkError):
    """The request is malformed, unless a subclass says otherwise."""

    status = HTTPStatus.BAD_REQUEST


class Forbidden(Refusal):
    status = HTTPStatus.FORBIDDEN


class Oversized(Refusal):
    status = HTTPStatus.REQUEST_ENTITY_TOO_LARGE


class Busy(Refusal):
    """OpenRefine retries this status."""

    status = HTTPStatus.SERVICE_UNAVAILABLE
