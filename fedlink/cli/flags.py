"""The commands' flags, made from the options that `api/options.py` declares."""

import functools
import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any, TypeAlias, get_args

import typer

from fedlink.api.options import (
    ENDPOINTS,
    EPWNG,
    EVERYDAY,
    FILES,
    HOW,
    LARGE,
    OUTPUTS,
    WHAT,
    Option,
    SessionOptions,
    declared,
)
from fedlink.methods.published.epwng.options import EpwngOptions

Command: TypeAlias = Callable[..., None]

_PANELS = (EVERYDAY, WHAT, OUTPUTS, HOW, ENDPOINTS, LARGE, FILES, EPWNG)
# A command with few options of its own lists those without a heading.
SHARED_PANELS = (ENDPOINTS, LARGE, FILES)

# Flags that several commands share, and that are no keywords of the API.
Source: TypeAlias = Annotated[
    str, Option(EVERYDAY, "A name from endpoints.toml, an endpoint's URL, or a file.", metavar="DATASET")
]
Target: TypeAlias = Annotated[
    str, Option(EVERYDAY, "A name, an endpoint's URL, or a file.", metavar="DATASET")
]
Targets: TypeAlias = Annotated[
    list[str], Option(EVERYDAY, "What to link to, named in the same way. Repeatable.", metavar="DATASET")
]
TableOutput: TypeAlias = Annotated[
    Path | None, Option(EVERYDAY, "Write the source's own table here, with links added.", metavar="FILE")
]
DryRun: TypeAlias = Annotated[bool, Option(LARGE, "Only estimate entities, requests and time.")]


def outputs(formats: str, shown: str = "") -> Option:
    return Option(EVERYDAY, f"{formats} Repeatable.", shown=shown, metavar="FILE", flags=("--output", "-o"))


LinkOutputs: TypeAlias = Annotated[
    list[Path] | None,
    outputs(
        "A .ttl, .nt, .sssom.tsv, .rdf, .csv, .jsonl, .candidates.tsv or .html file.", "SOURCE-TARGET.ttl"
    ),
]


def _flag(option: Option, *names: str, in_panel: bool = True) -> Any:
    return typer.Option(
        *(option.flags or names),
        help=option.help,
        min=option.min,
        max=option.max,
        metavar=option.metavar,
        show_default=option.shown or True,
        rich_help_panel=option.panel if in_panel else None,
    )


# For the commands that take these alone.
ConfigOption: TypeAlias = Annotated[Path | None, _flag(declared(SessionOptions)["config"][1])]
CacheDirOption: TypeAlias = Annotated[Path | None, _flag(declared(SessionOptions)["cache_dir"][1])]


def with_flags(
    kind: type, *, panels: Collection[str] = _PANELS, without: Collection[str] = ()
) -> Callable[[Command], Command]:
    """Give a command a flag for each option of this set, and their values as its parameter `options`."""
    specs = {name: spec for name, spec in declared(kind).items() if name not in without}
    of_epwng: dict[str, tuple[Any, Option]] = {
        field.name: (field.type, Option(EPWNG, field.metadata["help"], default=field.default))
        for field in fields(EpwngOptions)
        if "epwng" in kind.__annotations__
    }
    # A mapping is given as a repeated NAME=VALUE.
    paired = [name for name, (taken, _) in specs.items() if taken == Mapping[str, str]]
    specs |= {name: (list[str], specs[name][1]) for name in paired}

    def decorate(function: Command) -> Command:
        @functools.wraps(function)
        def command(**values: Any) -> None:
            options = {name: values.pop(name) for name in specs}
            options |= {name: _as_mapping(options[name], specs[name][1]) for name in paired if options[name]}
            if (epwng := EpwngOptions(**{name: values.pop(name) for name in of_epwng})) != EpwngOptions():
                options["epwng"] = epwng
            function(options=options, **values)

        own = inspect.signature(function).parameters.values()
        parameters = [_parameter(p.name, p.annotation, p.default) for p in own if p.name != "options"]
        for name, (taken, option) in (specs | of_epwng).items():
            parameters.append(_parameter(name, Annotated[taken | None, option], option.default))
        parameters = [_for_typer(parameter, panels) for parameter in sorted(parameters, key=_place)]
        # typer reads the flags from these two.
        command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        return command

    return decorate


def _as_mapping(pairs: list[str], option: Option) -> dict[str, str]:
    mapping: dict[str, str] = {}
    for pair in pairs:
        # From the right, since a column's name may hold the sign too.
        name, _, value = (part.strip() for part in pair.rpartition("="))
        if not name or not value:
            raise typer.BadParameter(f"write {pair!r} as {option.metavar}.", param_hint=option.flags)
        if mapping.setdefault(name, value) != value:
            raise typer.BadParameter(f"{name!r} is given twice. Keep one.", param_hint=option.flags)
    return mapping


def _parameter(name: str, annotation: object, default: object) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def _place(parameter: inspect.Parameter) -> int:
    _, option = get_args(parameter.annotation)
    return _PANELS.index(option.panel) if isinstance(option, Option) else -1


def _for_typer(parameter: inspect.Parameter, panels: Collection[str]) -> inspect.Parameter:
    taken, option = get_args(parameter.annotation)
    if not isinstance(option, Option):
        return parameter
    # Left unnamed, a switch gets a --no- form, which only one that is on by default needs.
    names = ["--" + parameter.name.replace("_", "-")] if parameter.default is False else []
    return parameter.replace(
        annotation=Annotated[taken, _flag(option, *names, in_panel=option.panel in panels)]
    )
