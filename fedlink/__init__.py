"""Find owl:sameAs links between Linked Data sets by asking their SPARQL endpoints."""

from importlib import import_module
from typing import TYPE_CHECKING

from fedlink.core.errors import (
    BudgetError,
    EndpointError,
    FedlinkError,
    InputError,
    OutputError,
    SettingsError,
)
from fedlink.core.results import Evidence, Link
from fedlink.methods.published.epwng.options import EpwngOptions

# Imported on first use, so that `fedlink --help` loads no numerical, RDF or HTTP library.
_MODULES = {
    "Explanation": "linkset",
    "Linkset": "linkset",
    "audit": "audit",
    "classify": "classify",
    "dedupe": "dedupe",
    "evaluate": "links",
    "match": "match",
    "profile": "profile",
    "resolve": "resolve",
}

__all__ = [
    "BudgetError",
    "EndpointError",
    "EpwngOptions",
    "Evidence",
    "Explanation",
    "FedlinkError",
    "InputError",
    "Link",
    "Linkset",
    "OutputError",
    "SettingsError",
    "audit",
    "classify",
    "dedupe",
    "evaluate",
    "match",
    "profile",
    "resolve",
]

if TYPE_CHECKING:
    from fedlink.api.audit import audit
    from fedlink.api.classify import classify
    from fedlink.api.dedupe import dedupe
    from fedlink.api.links import evaluate
    from fedlink.api.linkset import Explanation, Linkset
    from fedlink.api.match import match
    from fedlink.api.profile import profile
    from fedlink.api.resolve import resolve
else:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'fedlink' has no attribute {name!r}")
        return getattr(import_module(f"fedlink.api.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return list(__all__)
