"""What can be set, and which values are valid."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Literal, Self, TypeAlias
from urllib.parse import urlsplit

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    model_validator,
)

from fedlink.config import names
from fedlink.core import terms
from fedlink.core.errors import SettingsError
from fedlink.core.resources import shipped

FORMAT_VERSION = 1

_INDEXED_ENGINES = ("blazegraph", "fuseki", "graphdb", "qlever", "stardog", "virtuoso")
ENGINES = ("auto", "oxigraph", *_INDEXED_ENGINES)
TEXT_SEARCHES = ("auto", "none", "wikidata", "getty", *_INDEXED_ENGINES)

# What Wikimedia's APIs allow a client that names no contact.
_WIKIMEDIA_HOST = re.compile(r"(.*\.)?wiki(data|media|pedia)\.org")
_WIKIMEDIA_SEARCHES_A_MINUTE = 10.0


def _one_of(known: Callable[[], tuple[str, ...]]) -> AfterValidator:
    def check(name: str) -> str:
        choices = known()
        if name.lower() not in choices:
            raise ValueError(f"It should be one of: {', '.join(choices)}.{names.did_you_mean(name, choices)}")
        return name.lower()

    return AfterValidator(check)


def kind_names() -> tuple[str, ...]:
    # Imported late, so that a run which states no kind starts without the numerical libraries.
    from fedlink.kinds.registry import stated_kinds

    return tuple(stated_kinds())


def _expand(name: str, info: ValidationInfo) -> str:
    return names.expand(name, (info.context or {}).get("prefixes", names.COMMON_PREFIXES))


def _expand_if_given(name: str, info: ValidationInfo) -> str:
    return name and _expand(name, info)


def _expand_path(path: str, info: ValidationInfo) -> str:
    steps = path.split() or [path]
    return terms.join(*("^" * step.startswith("^") + _expand(step.lstrip("^"), info) for step in steps))


def _language(tag: str) -> str:
    if not re.fullmatch("[A-Za-z]{2,3}(-[A-Za-z0-9]{1,8})*", tag):
        raise ValueError(f"{tag!r} is not a language tag such as 'en' or 'pt-BR'.")
    return tag.lower()


def _variable(name: str) -> str:
    if name and not re.fullmatch("[A-Za-z_][A-Za-z0-9_]*", name):
        raise ValueError("Give the name of an environment variable, without $, and never the secret itself.")
    return name


def _template_file(path: Path, info: ValidationInfo) -> Path:
    found: Path = (info.context or {}).get("folder", Path.cwd()) / path.expanduser()
    if not found.is_file():
        raise ValueError(f"There is no file {found}.")
    return found


def _template_name(name: str, info: ValidationInfo) -> str:
    """In a file, a name that replaces no template is a typing error, which would else go unnoticed."""
    folder = shipped("queries")
    known = [path.stem for path in folder.glob("*.rq")]
    if info.context and name.removesuffix(".rq") not in known:
        raise ValueError(f"{folder} holds no such template.{names.did_you_mean(name, known)}")
    return name


_LoneValueAsList = BeforeValidator(lambda value: [value] if isinstance(value, str) else value)
_Iri: TypeAlias = Annotated[str, AfterValidator(_expand)]
_Iris: TypeAlias = Annotated[tuple[_Iri, ...], _LoneValueAsList]
_OptionalIris: TypeAlias = Annotated[_Iris, BeforeValidator(lambda value: value or ())]
_IriOrEmpty: TypeAlias = Annotated[str, AfterValidator(_expand_if_given)]
_Path: TypeAlias = Annotated[str, AfterValidator(_expand_path)]
_Url: TypeAlias = Annotated[str, AfterValidator(lambda url: url and names.check_url(url))]
_Variable: TypeAlias = Annotated[str, AfterValidator(_variable)]
_TemplateName: TypeAlias = Annotated[str, AfterValidator(_template_name)]
_TemplateFile: TypeAlias = Annotated[Path, AfterValidator(_template_file)]


class _Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", str_strip_whitespace=True, allow_inf_nan=False)


class EndpointSettings(_Table):
    """One `[endpoints.NAME]` table, with its prefixed names expanded."""

    name: str
    url: _Url = ""
    graph: _IriOrEmpty = ""
    engine: Annotated[str, _one_of(lambda: ENGINES)] = "auto"
    text_search: Annotated[str, _one_of(lambda: TEXT_SEARCHES)] = "auto"
    search_url: _Url = ""
    searches_a_minute_without_contact: float | None = Field(default=None, gt=0)
    templates: dict[_TemplateName, _TemplateFile] = {}

    label_properties: _Iris = ()
    identifier_properties: dict[_Iri, Annotated[str, AfterValidator(str.lower)]] = {}
    look_up_notices: dict[_Iri, str] = {}
    kinds: dict[_Iri, Annotated[str, _one_of(kind_names)]] = {}
    paths: Annotated[tuple[_Path, ...], _LoneValueAsList] = ()
    type_property: _Iri = terms.TYPE
    subclasses: dict[_Iri, _Iris] = {}
    excluded_classes: _Iris = ()
    redirect_properties: _Iris = (names.COMMON_PREFIXES["dbo"] + "wikiPageRedirects",)
    noise_properties: _Iris = ()
    noise_values: _Iris = ()
    languages: Annotated[tuple[Annotated[str, AfterValidator(_language)], ...], _LoneValueAsList] = ()
    learn_languages: bool = False
    size: int | None = Field(default=None, ge=1, strict=True)
    default_limit: int | None = Field(default=None, ge=0, strict=True)
    default_class: _OptionalIris = ()
    example: _IriOrEmpty = ""
    dataset_iri: _IriOrEmpty = ""
    homepage: _IriOrEmpty = ""

    # None stands for the default, which depends on whether the host is this machine.
    concurrency: int | None = Field(default=None, ge=1, le=64, strict=True)
    requests_per_second: float | None = Field(default=None, gt=0)
    timeout: float = Field(default=60.0, gt=0)
    row_cap: int | None = Field(default=None, ge=2, strict=True)
    max_answer_mb: float = Field(default=32.0, gt=0)

    login: Literal["basic", "digest", "bearer"] | None = None
    user_env: _Variable = ""
    password_env: _Variable = ""
    token_env: _Variable = ""

    @model_validator(mode="after")
    def _check_login(self) -> Self:
        if self.login_scheme == "bearer":
            if not self.token_env:
                raise ValueError("A bearer login needs token_env.")
        elif self.login_scheme and not (self.user_env and self.password_env):
            raise ValueError(f"A {self.login_scheme} login needs both user_env and password_env.")
        return self

    @property
    def subclass_property(self) -> terms.Iri:
        is_wikidata = self.type_property == terms.INSTANCE_OF
        return names.COMMON_PREFIXES["wdt"] + "P279" if is_wikidata else terms.RDFS + "subClassOf"

    def searches_a_minute(self, contact: str) -> float | None:
        """The lower pace that the search API sets for a client with no contact, if that applies."""
        if contact or not self.search_url or self.text_search not in ("auto", "wikidata"):
            return None
        is_wikimedia = _WIKIMEDIA_HOST.fullmatch(urlsplit(self.search_url).hostname or "")
        return self.searches_a_minute_without_contact or (
            _WIKIMEDIA_SEARCHES_A_MINUTE if is_wikimedia else None
        )

    @property
    def login_scheme(self) -> str:
        """`login`, or else what the variables that are named imply; empty for no login."""
        implied = "bearer" if self.token_env else "basic" if self.user_env or self.password_env else ""
        return self.login or implied


class LinksetSettings(_Table):
    """What a linkset says about itself."""

    license: _IriOrEmpty = ""
    creator: str = ""
    dump: _IriOrEmpty = ""


class CacheSettings(_Table):
    max_age_days: float = Field(default=30.0, gt=0)
    size_limit_mb: float = Field(default=2048.0, gt=0)


class Config(_Table):
    """A whole settings file."""

    version: int = FORMAT_VERSION
    contact: str = ""
    prefixes: dict[str, _Iri] = Field(default_factory=lambda: dict(names.COMMON_PREFIXES))
    property_pairs: tuple[tuple[_Path, _Path], ...] = ()
    inverse_functional: _Iris = ()
    linkset: LinksetSettings = LinksetSettings()
    cache: CacheSettings = CacheSettings()
    endpoints: dict[str, EndpointSettings] = {}

    def endpoint(self, name_or_url: str) -> EndpointSettings:
        """The settings of that name, or for that address: those of a table that has it, else the defaults."""
        wanted = name_or_url.strip()
        for name in (wanted, wanted.lower()):
            if name in self.endpoints:
                return self.endpoints[name]
        if "://" not in wanted:
            raise _unknown_endpoint(wanted, self.endpoints)
        try:
            url = names.check_url(wanted)
        except ValueError as error:
            raise SettingsError(str(error)) from None
        known = [settings for settings in self.endpoints.values() if settings.url == url]
        if len(known) == 1:
            return known[0]
        return EndpointSettings(name=urlsplit(url).netloc, url=url)

    def expand(self, name: str) -> terms.Iri:
        """The IRI meant by a prefixed name, an `<IRI>` or a bare IRI."""
        try:
            return names.expand(name, self.prefixes)
        except ValueError as error:
            raise SettingsError(str(error)) from None


def _unknown_endpoint(name: str, known: Iterable[str]) -> SettingsError:
    return SettingsError(
        f"No endpoint or file is named {name!r}.{names.did_you_mean(name, known)}",
        f"Give a file, an address that starts with https://, or one of: {', '.join(sorted(known))}.",
    )
