"""A property, or a path of properties, as a person types it: `population`, `P19/P17`, `^dbo:author`."""

import re
from dataclasses import dataclass

from fedlink.config import Config
from fedlink.config.names import COMMON_PREFIXES
from fedlink.core.errors import SettingsError
from fedlink.core.terms import Iri
from fedlink.sparql.serialise import is_sendable

_MOST_STEPS = 6
_SHOWN_CHARACTERS = 100
# A bare IRI has slashes of its own, so it ends only at one after which another IRI evidently begins.
_NEXT_IRI = rf"/\^?(?:<|https?://|(?:{'|'.join(COMMON_PREFIXES)}):[^\W\d])"
_IRI = rf"<[^<>]*>|[A-Za-z][A-Za-z0-9+.-]*://(?:(?!{_NEXT_IRI})\S)+|[\w.-]*:(?!\s)[^\s/]*"
_STEP = re.compile(rf"(?P<backward>\^?)(?:(?P<iri>{_IRI})|(?P<word>[^\s/<^][^/]*))")
_BETWEEN_STEPS = re.compile(rf"\s*/\s*|\s+(?=\^?(?:{_IRI}))")


@dataclass(frozen=True)
class TypedStep:
    """`text` is an IRI or a prefixed name, unless it `is_word`: a label, or the last part of an IRI."""

    text: str
    is_word: bool
    is_backward: bool

    def iri(self, config: Config) -> Iri:
        iri = config.expand(self.text)
        if self.text.endswith(":") or not is_sendable(iri):
            raise SettingsError(
                f"{quoted(self.text)} cannot be the IRI of a property.",
                "Give a whole IRI, or a prefixed name such as dbo:birthDate.",
            )
        return iri


def typed_steps(name: str) -> list[TypedStep]:
    """Slashes separate the steps. Between IRIs and prefixed names, so do spaces."""
    rest = name.strip()
    if not rest:
        raise SettingsError("A property's name is empty.", "Give a name such as population or dbo:birthDate.")
    found: list[TypedStep] = []
    while (step := _STEP.match(rest)) and len(found) < _MOST_STEPS:
        found.append(TypedStep(step["iri"] or step["word"].strip(), not step["iri"], bool(step["backward"])))
        if not (rest := rest[step.end() :]):
            return found
        if not (between := _BETWEEN_STEPS.match(rest)):
            break
        rest = rest[between.end() :]
    raise SettingsError(
        f"{quoted(name)} is neither a property nor a path of properties.",
        f"A path has up to {_MOST_STEPS} steps with a slash between them, as in dbo:birthPlace/dbo:country. "
        "An IRI holds no spaces, and is safest between < and >.",
    )


def quoted(name: str) -> str:
    return repr(name[:_SHOWN_CHARACTERS])
