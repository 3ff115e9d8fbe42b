"""The flags of `match`, declared once for every command that runs a match."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any, cast

import typer

from fedlink.api.options import Cardinality, MatchOptions, Method
from fedlink.cli import common
from fedlink.methods.published.epwng.options import EpwngOptions
from fedlink.progress import Progress


def _flag(panel: str, help_text: str, *names: str, **settings: Any) -> Any:
    return typer.Option(*names, help=help_text, rich_help_panel=panel, **settings)


_what = functools.partial(_flag, "What to link")
_out = functools.partial(_flag, "Outputs")
_how = functools.partial(_flag, "How to decide")


@dataclass(frozen=True)
class MatchFlags:
    """Each field is a flag. Those that `MatchOptions` has too go to the API under the same name."""

    source: Annotated[
        str, _what("A name from endpoints.toml, an endpoint's URL, or a file.", metavar="DATASET")
    ]
    target: Annotated[
        list[str], _what("The same. Repeat it to get one linkset for each target.", metavar="DATASET")
    ]
    source_class: Annotated[
        str | None, _what("Take this class: an IRI or a prefixed name.", metavar="CLASS")
    ] = None
    target_class: Annotated[str | None, _what("Link only to members of this class.", metavar="CLASS")] = None
    source_pattern: Annotated[
        str | None, _what("Take each ?s of this SPARQL graph pattern.", metavar="PATTERN")
    ] = None
    source_iris: Annotated[Path | None, _what("Take the IRIs in this file, one a line.", metavar="FILE")] = (
        None
    )
    limit: Annotated[
        int | None, _what("Take at most this many; 0 lifts a preset's limit.", min=0, metavar="N")
    ] = None

    output: Annotated[
        list[Path] | None,
        _out(
            "A .ttl, .nt, .sssom.tsv, .rdf, .csv, .jsonl, .candidates.tsv or .html file. Repeatable.",
            "--output",
            "-o",
            metavar="FILE",
            show_default="SOURCE-TARGET.ttl",
        ),
    ] = None
    table_output: Annotated[
        Path | None, _out("Write the source's own table here, with links added.", metavar="FILE")
    ] = None
    predicate: Annotated[
        str | None, _out("The predicate of the links.", metavar="IRI", show_default="owl:sameAs")
    ] = None

    method: Annotated[Method, _how("fedlink's own method, or a published one.")] = "default"
    depth: Annotated[
        int, _how("How many steps from an entity evidence may lie.", metavar="N", min=1, max=2)
    ] = 2
    threshold: Annotated[
        float | None,
        _how("The least confidence of a link.", metavar="P", min=0, max=1, show_default="the method's"),
    ] = None
    cardinality: Annotated[
        Cardinality | None, _how("1:n lets a source entity have several partners.", show_default="estimated")
    ] = None
    ignore_existing: Annotated[bool, _how("Use no link that the data states.", "--ignore-existing")] = False
    seeds: Annotated[Path | None, _how("A file of links that you trust.", metavar="FILE")] = None
    decisions: Annotated[Path | None, _how("The file saved from the review page.", metavar="FILE")] = None

    config: common.ConfigOption = None
    cache_dir: common.CacheDirOption = None
    offline: common.OfflineOption = False
    refresh: common.RefreshOption = False
    max_requests: common.MaxRequestsOption = None

    memory: common.MemoryOption = None
    segments: common.SegmentsOption = None
    workers: common.WorkersOption = None
    scheduler: common.SchedulerOption = None

    strict: common.StrictOption = False
    id_column: common.IdColumnOption = None
    base_iri: common.BaseIriOption = None
    encoding: common.EncodingOption = None
    sheet: common.SheetOption = None
    date_order: common.DateOrderOption = None
    decimal: common.DecimalOption = None

    # Not a flag itself: each of its fields is one.
    epwng: EpwngOptions | None = None

    def options(self, progress: Progress) -> MatchOptions:
        shared = {name: value for name, value in vars(self).items() if name in MatchOptions.__annotations__}
        return cast(MatchOptions, {**shared, "progress": progress})


def with_match_flags(function: Callable[..., None]) -> Callable[..., None]:
    """Show typer every flag in the place of the parameter `flags`, and gather their values into it."""
    keyword = inspect.Parameter.KEYWORD_ONLY
    own = [p for p in inspect.signature(function).parameters.values() if p.name != "flags"]
    shared = [p for p in inspect.signature(MatchFlags).parameters.values() if p.name != "epwng"]
    of_epwng = [
        inspect.Parameter(
            option.name,
            keyword,
            default=option.default,
            annotation=Annotated[option.type, _flag("With --method epwng", option.metadata["help"])],
        )
        for option in fields(EpwngOptions)
    ]
    parameters = [parameter.replace(kind=keyword) for parameter in (*own, *shared, *of_epwng)]

    def command(**values: Any) -> None:
        epwng = EpwngOptions(**{parameter.name: values.pop(parameter.name) for parameter in of_epwng})
        chosen = {parameter.name: values.pop(parameter.name) for parameter in shared}
        function(flags=MatchFlags(**chosen, epwng=None if epwng == EpwngOptions() else epwng), **values)

    command.__doc__ = function.__doc__
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return command
