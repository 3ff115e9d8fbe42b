"""The errors that fedlink raises on purpose, shaped by what a caller would catch."""


class FedlinkError(Exception):
    """Says what went wrong and what to do about it."""

    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.cause} {self.remedy}".strip()


class SettingsError(FedlinkError):
    """An option, a name or a settings file is wrong."""


class InputError(FedlinkError):
    """A file cannot be read, or a selection holds no entity."""


class EndpointError(FedlinkError):
    """An endpoint gave no complete answer."""


class BudgetError(FedlinkError):
    """The run needs a request that it may not send: it is offline, or its budget is spent."""


class OutputError(FedlinkError):
    """A result, or the cache, cannot be written."""
