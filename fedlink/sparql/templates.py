"""Query templates: `queries/NAME.rq`, in Jinja, with every `{{slot}}` filled by the serialiser."""

import functools
import re
from collections.abc import Mapping
from pathlib import Path

import jinja2
from jinja2.sandbox import ImmutableSandboxedEnvironment

from fedlink.config.names import COMMON_PREFIXES
from fedlink.config.text import read_text
from fedlink.core.errors import SettingsError
from fedlink.core.resources import shipped
from fedlink.core.terms import Iri
from fedlink.sparql.patterns import Pattern
from fedlink.sparql.serialise import Sparql, commas, is_sendable, serialise

__all__ = ["Pattern", "Templates", "is_sendable", "render"]

_EARLIER = "earlier"
_COMMENT = re.compile(r"^[ \t]*##.*", re.MULTILINE)
_DECLARATION = re.compile(r"^\s*PREFIX\s+([\w.-]*):\s*<([^<>\s]*)>", re.MULTILINE | re.IGNORECASE)


class Templates:
    """The shipped templates, with one endpoint's own files in place of some."""

    def __init__(
        self,
        overrides: Mapping[str, Path] | None = None,
        prefixes: Mapping[str, Iri] = COMMON_PREFIXES,
        texts: Mapping[str, str] | None = None,
    ) -> None:
        """`texts` stand in for the files, in a process that cannot see those."""
        self._texts = texts or {}
        self._overrides = {name.removesuffix(".rq"): path for name, path in (overrides or {}).items()}
        self.prefixes = prefixes
        self.used: set[str] = set()
        self._environment = ImmutableSandboxedEnvironment(
            loader=jinja2.FunctionLoader(self._source),
            finalize=_fill,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        self._environment.filters["commas"] = commas

    def render(self, template: str, /, **bindings: object) -> str:
        try:
            query = self._environment.get_template(template).render(bindings).strip()
        except (jinja2.TemplateError, TypeError) as error:
            line = f", line {error.lineno}" if isinstance(error, jinja2.TemplateSyntaxError) else ""
            raise SettingsError(
                f"The template {self._path(template)}{line} cannot be filled: {error}.",
                f"Its slots are: {', '.join(sorted(bindings))}.",
            ) from None
        for value in bindings.values():
            if isinstance(value, Pattern):
                query = _declare(value.prefixes(self.prefixes), query)
        return query

    def is_overridden(self, template: str) -> bool:
        return template in self._overrides

    def earlier(self, template: str) -> list[str]:
        """Templates that gave the same rows in earlier releases. The cache knows a query by its text."""
        is_rewritten = template in _rewritten() and not self.is_overridden(template)
        return [f"{_EARLIER}/{template}"] if is_rewritten else []

    @property
    def unused_overrides(self) -> list[str]:
        return sorted(self._overrides.keys() - self.used)

    def texts(self) -> dict[str, str]:
        names = {path.stem for path in shipped("queries").glob("*.rq")}.union(self._overrides)
        return {name: read_text(self._path(name)) for name in names}

    def _path(self, template: str) -> Path:
        name = template.removesuffix(".rq")
        return self._overrides.get(name) or shipped("queries") / f"{name}.rq"

    def _source(self, template: str) -> str:
        self.used.add(name := template.removesuffix(".rq"))
        # An empty Jinja comment sends nothing, and keeps the line numbers right.
        return _COMMENT.sub(
            "{# #}", self._texts[name] if name in self._texts else read_text(self._path(name))
        )


def render(template: str, /, **bindings: object) -> str:
    """A shipped template, filled."""
    return _shipped_templates().render(template, **bindings)


@functools.cache
def _shipped_templates() -> Templates:
    return Templates()


@functools.cache
def _rewritten() -> frozenset[str]:
    return frozenset(path.stem for path in (shipped("queries") / _EARLIER).glob("*.rq"))


def _fill(value: object) -> str:
    if isinstance(value, jinja2.runtime.Undefined):
        return str(value)
    return serialise(Sparql(value.group) if isinstance(value, Pattern) else value)


def _declare(prefixes: Mapping[str, Iri], query: str) -> str:
    """Add the declarations that are missing; some engines refuse one that is made twice."""
    declared = dict(_DECLARATION.findall(query))
    for prefix, iri in prefixes.items():
        if prefix not in declared:
            query = f"PREFIX {prefix}: {serialise(iri)}\n{query}"
        elif declared[prefix] != iri:
            raise SettingsError(
                f"The prefix {prefix!r} means <{declared[prefix]}> in fedlink's query.",
                "Use another prefix in the pattern.",
            )
    return query
