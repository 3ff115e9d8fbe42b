"""Reads the presets and the user's file, and reports all that is wrong with it at once."""

import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from fedlink.config import names
from fedlink.config.settings import FORMAT_VERSION, CacheSettings, Config, EndpointSettings, LinksetSettings
from fedlink.config.text import read_text
from fedlink.core.errors import SettingsError
from fedlink.core.resources import shipped

FILE_NAME = "endpoints.toml"

_TABLES: dict[str, type[BaseModel]] = {
    "endpoints": EndpointSettings,
    "linkset": LinksetSettings,
    "cache": CacheSettings,
}
_SYNTAX_HINTS = (
    ("^```", "Delete the ``` lines that were copied with the example."),
    ("[“”‘’„«»]", 'Replace the typographic quotes on that line with straight ones (").'),
    (
        "[\xa0\u2000-\u200f\u202f\u3000\ufeff]",
        "Retype that line: it holds an invisible or non-breaking space.",
    ),
    (r'"[^"]*\\', "Put text with backslashes in 'single quotes', or use forward slashes."),
    (r"=\s*\d+,\d", "Write numbers with a decimal point and no thousands separator."),
    (r"=\s*[^\s\"'\[{\d]", 'Text needs quotes, as in url = "https://example.org/sparql".'),
)


def load_config(path: Path | None = None) -> Config:
    """The presets, overridden key by key from `path`, or from `endpoints.toml` in the working folder."""
    presets = _read(shipped(FILE_NAME))
    if path is None and Path(FILE_NAME).is_file():
        path = Path(FILE_NAME)
    own = _read(path) if path else {}
    if isinstance(version := own.get("version"), int) and version > FORMAT_VERSION:
        raise SettingsError(
            f"{path} has format version {version}; this fedlink reads version {FORMAT_VERSION}.",
            "Upgrade fedlink.",
        )
    merged = _merge(presets, own)
    prefixes = merged["prefixes"] if isinstance(merged["prefixes"], dict) else {}
    context = {
        "prefixes": {prefix: iri.strip("<> ") for prefix, iri in prefixes.items() if isinstance(iri, str)},
        "folder": (path or Path(FILE_NAME)).resolve().parent,
    }
    problems = list(_missing_addresses(merged["endpoints"], presets["endpoints"]))
    try:
        config = Config.model_validate(merged, context=context)
    except ValidationError as error:
        problems += map(_describe, error.errors())
    if problems:
        raise SettingsError(f"{path} cannot be used:" + "".join(f"\n  {problem}" for problem in problems))
    return config


def _read(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1 if place else -1]
        hints = (hint for sign, hint in _SYNTAX_HINTS if re.search(sign, line))
        raise SettingsError(
            f"{path} is not valid TOML: {error}.", next(hints, "Correct that line.")
        ) from None


def _merge(presets: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """Whatever is not a table where one belongs is passed on, for validation to report."""
    merged = {"prefixes": {}, **presets, **own}
    if isinstance(merged["prefixes"], dict):
        merged["prefixes"] = {**names.COMMON_PREFIXES, **merged["prefixes"]}
    if contact := os.environ.get("FEDLINK_CONTACT"):
        merged["contact"] = contact
    if isinstance(tables := own.get("endpoints", {}), dict):
        merged["endpoints"] = {
            name: {**_inherited(presets["endpoints"].get(name, {}), table), **table, "name": name}
            if isinstance(table, dict)
            else table
            for name, table in {**{name: {} for name in presets["endpoints"]}, **tables}.items()
        }
    return merged


def _inherited(preset: dict[str, Any], table: dict[str, Any]) -> dict[str, Any]:
    """A mirror holds the preset's data, but what the preset says of its server need not be true of it."""
    if table.get("languages", preset.get("languages")) != preset.get("languages"):
        # Whoever names the languages wants no others.
        preset = preset | {"learn_languages": False}
    url = table.get("url")
    if not isinstance(url, str) or url == preset.get("url"):
        return preset
    dropped = {"engine", "row_cap", "search_url", "text_search"}
    if _is_on_this_machine(url):
        dropped |= {"concurrency", "requests_per_second"}
    if "default-graph-uri=" in url:
        dropped.add("graph")
    return {key: value for key, value in preset.items() if key not in dropped}


def _is_on_this_machine(url: str) -> bool:
    try:
        return names.is_loopback(url.strip())
    except ValueError:
        return False


def _missing_addresses(tables: object, presets: dict[str, Any]) -> Iterator[str]:
    for name, table in tables.items() if isinstance(tables, dict) else ():
        if isinstance(table, dict) and not table.get("url"):
            hint = "" if name in presets else names.did_you_mean(name, presets)
            yield f'endpoints.{name}: It needs url = "https://...".{hint}'


def _describe(error: Mapping[str, Any]) -> str:
    """One problem. The value is left out, since it may be a misplaced secret."""
    place = [str(step + 1) if isinstance(step, int) else step for step in error["loc"] if step != "[key]"]
    if error["type"] == "extra_forbidden":
        message = _unknown_key(place)
    elif error["type"] == "value_error":
        message = str(error["ctx"]["error"])
    elif error["type"] == "int_type":
        message = "It should be a whole number, without quotes."
    elif error["type"] in ("model_type", "dict_type"):
        message = f"It should be a table, headed [{'.'.join(place)}]."
    else:
        message = error["msg"].replace("Input", "It").replace("valid tuple", "list in [brackets]") + "."
    return f"{'.'.join(place)}: {message}"


def _unknown_key(place: list[str]) -> str:
    key = place[-1]
    fields = _TABLES.get(place[0], Config).model_fields if len(place) > 1 else Config.model_fields
    if key in ("user", "username", "password", "token"):
        return "Logins come from environment variables: name them in user_env, password_env or token_env."
    if key in Config.model_fields:
        return "This key belongs at the top of the file, before the first [table]."
    if key in EndpointSettings.model_fields:
        return "This key belongs in a table headed [endpoints.NAME]."
    hint = names.did_you_mean(key, fields)
    if not hint and len(place) == 1:
        hint = f" An endpoint's table is headed [endpoints.{key}]."
    return f"There is no such setting.{hint}"
