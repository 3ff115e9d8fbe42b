"""Every option, declared once: the API's keywords and checks and the commands' flags all come from here.

Light enough for `--help` to import.
"""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Integral, Real
from pathlib import Path
from types import NoneType, UnionType
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    Literal,
    TypeAlias,
    TypedDict,
    TypeVar,
    Union,
    cast,
    get_args,
    get_origin,
)

from fedlink.core.errors import SettingsError
from fedlink.core.progress import Progress
from fedlink.core.results import Link
from fedlink.methods.published.epwng.options import EpwngOptions
from fedlink.scale.budget import DEFAULT_MEMORY, parse_memory

if TYPE_CHECKING:
    import rdflib
    from SPARQLWrapper import SPARQLWrapper

    from fedlink.core.frames import Frame

Data: TypeAlias = "str | Path | rdflib.Graph | SPARQLWrapper | Frame"
# An rdflib graph is an iterable of triples.
Links: TypeAlias = str | Path | Iterable[Link | Sequence[object]]
Options = TypeVar("Options", bound=Mapping[str, object])

# The panels of `--help`.
EVERYDAY = "Everyday options"
WHAT = "What to link"
OUTPUTS = "Outputs"
HOW = "How to decide"
ENDPOINTS = "Endpoints and cache"
LARGE = "Large jobs"
FILES = "Reading files"
EPWNG = "With --method epwng"


@dataclass(frozen=True)
class Option:
    """What an option's name and type leave unsaid. A keyword with no `Option` has no flag."""

    panel: str
    help: str
    _: KW_ONLY
    default: object = None
    # What `--help` gives as the default, where that is worked out later.
    shown: str = ""
    min: int | None = None
    max: int | None = None
    is_iri: bool = False
    metavar: str | None = None
    # Only where the flag is not the option's name with hyphens.
    flags: tuple[str, ...] = ()


class SessionOptions(TypedDict, total=False):
    """How to reach endpoints. In every set of options, None leaves the default."""

    config: Annotated[str | Path | None, Option(ENDPOINTS, "Settings file.", shown="endpoints.toml, if here")]
    cache_dir: Annotated[str | Path | None, Option(ENDPOINTS, "Where answers are kept.")]
    offline: Annotated[bool, Option(ENDPOINTS, "Send no request: use the cache alone.", default=False)]
    refresh: Annotated[bool, Option(ENDPOINTS, "Ask again for what the cache holds.", default=False)]
    max_requests: Annotated[int | None, Option(ENDPOINTS, "Stop after this many requests.", min=0)]
    progress: Progress


class ReadingOptions(TypedDict, total=False):
    """How to read files. Each becomes the field of `FileOptions` that has its name."""

    strict: Annotated[bool, Option(FILES, "Refuse a file with bad lines.", default=False)]
    id_column: Annotated[str | None, Option(FILES, "The column that identifies a row.")]
    base_iri: Annotated[str | None, Option(FILES, "Put before ids to make IRIs.")]
    encoding: Annotated[str | None, Option(FILES, "Such as cp1252.", shown="detected")]
    sheet: Annotated[str | None, Option(FILES, "The sheet of a workbook, or the array of a JSON file.")]
    date_order: Annotated[Literal["dmy", "mdy"] | None, Option(FILES, "How a table means 01/02/2003.")]
    decimal: Annotated[Literal["point", "comma"] | None, Option(FILES, "A table's decimal mark.")]
    columns: Annotated[
        Mapping[str, str] | None,
        Option(
            FILES,
            "What a column holds: name, text, person, code, identifier, number, date, country or region; "
            "or ignore. Repeatable.",
            metavar="NAME=KIND",
            flags=("--column",),
        ),
    ]


class DatasetOptions(SessionOptions, ReadingOptions, total=False):
    """All that it takes to open a dataset."""


class SourceOptions(DatasetOptions, total=False):
    """With the options that say which entities to take."""

    source_class: Annotated[
        str | None, Option(WHAT, "Take this class: an IRI or a prefixed name.", is_iri=True, metavar="CLASS")
    ]
    source_pattern: Annotated[
        str | None, Option(WHAT, "Take each ?s of this SPARQL graph pattern.", metavar="PATTERN")
    ]
    source_iris: Annotated[
        str | Path | Iterable[str] | None,
        Option(WHAT, "Take the IRIs in this file, one a line.", metavar="FILE"),
    ]
    limit: Annotated[
        int | None, Option(WHAT, "Take at most this many; 0 lifts a preset's limit.", min=0, metavar="N")
    ]


class ReviewedOptions(SourceOptions, total=False):
    decisions: Annotated[
        str | Path | None, Option(EVERYDAY, "The file saved from the review page.", metavar="FILE")
    ]


class JobOptions(ReviewedOptions, total=False):
    """What `match` and `dedupe` share."""

    memory: Annotated[
        str | None,
        Option(LARGE, "A job that needs more runs in segments.", shown=DEFAULT_MEMORY, metavar="SIZE"),
    ]
    segments: Annotated[int | None, Option(LARGE, "Cut the job into this many.", shown="by memory", min=1)]
    workers: Annotated[int | None, Option(LARGE, "Run segments in this many processes.", min=1)]
    scheduler: Annotated[str | None, Option(LARGE, "Run segments on this Dask cluster.", metavar="ADDRESS")]


class TargetOptions(DatasetOptions, total=False):
    """How to find and weigh candidates in a target."""

    target_class: Annotated[
        str | None, Option(EVERYDAY, "Link only to members of this class.", is_iri=True, metavar="CLASS")
    ]
    depth: Annotated[
        int | None,
        Option(HOW, "How many steps from an entity evidence may lie.", default=2, min=1, max=2, metavar="N"),
    ]
    threshold: Annotated[
        float | None,
        Option(EVERYDAY, "The least confidence of a link.", shown="the method's", min=0, max=1, metavar="P"),
    ]
    scan: Annotated[
        Literal["auto", "never", "always"],
        Option(HOW, "Whether to read all of the target's names, which finds any spelling.", default="auto"),
    ]


class AuditOptions(ReviewedOptions, TargetOptions, total=False):
    predicate: Annotated[
        str | None,
        Option(
            OUTPUTS,
            "The predicate of the links.",
            shown="owl:sameAs; in an audit, each link's own",
            is_iri=True,
            metavar="IRI",
        ),
    ]
    cardinality: Annotated[
        Literal["1:1", "1:n", "n:1", "n:m"] | None,
        Option(HOW, "1:n lets a source entity have several partners.", shown="estimated"),
    ]
    compare: Annotated[
        Mapping[str, str] | None,
        Option(
            HOW,
            "A column or property of the source, and the target's that holds the same. Repeatable.",
            metavar="COLUMN=PROPERTY",
            flags=("--compare",),
        ),
    ]


class MatchOptions(JobOptions, AuditOptions, total=False):
    # Python may also give one name, or a mapping from columns to classes.
    link: Annotated[
        Sequence[str],
        Option(
            EVERYDAY,
            "Link the things that this column names, and not the rows. Repeatable.",
            metavar="COLUMN[=CLASS]",
        ),
    ]
    fetch: Annotated[
        Sequence[str],
        Option(
            EVERYDAY,
            "Add a column with this property of each partner, such as population, P569 or id. Repeatable.",
            metavar="PROPERTY",
        ),
    ]
    describes: Annotated[
        Mapping[str, str] | None,
        Option(
            WHAT,
            "A column that describes the values of a linked one, such as Dates=Artist. Repeatable.",
            metavar="COLUMN=LINKED",
            flags=("--describes",),
        ),
    ]
    method: Annotated[
        Literal["default", "epwng", "serimi"],
        Option(HOW, "fedlink's own method, or a published one.", default="default"),
    ]
    ignore_existing: Annotated[bool, Option(HOW, "Use no link that the data states.", default=False)]
    seeds: Annotated[Links | None, Option(HOW, "A file of links that you trust.", metavar="FILE")]
    # Each of its fields is a flag.
    epwng: EpwngOptions | None


class DedupeOptions(JobOptions, total=False):
    source_classes: Annotated[
        Sequence[str],
        Option(WHAT, "Take this class. Repeatable.", metavar="CLASS", flags=("--source-class",)),
    ]
    threshold: Annotated[
        float | None, Option(HOW, "The least confidence of a merge.", default=0.5, min=0, max=1)
    ]
    attributes_only: Annotated[bool, Option(HOW, "Leave out the relational step.", default=False)]


class ClassifyOptions(SourceOptions, total=False):
    labels: Annotated[str | Path | None, Option(WHAT, "A table of entity and label.", metavar="FILE")]
    property: Annotated[
        str | None, Option(WHAT, "The property or column that holds the known labels.", metavar="NAME")
    ]
    folds: Annotated[int | None, Option(HOW, "Cross-validate in this many folds.", min=2, metavar="N")]
    seed: Annotated[int, Option(HOW, "Another number gives other folds.", default=0, metavar="N")]
    vote: Annotated[
        Literal["nearest", "cluster", "average", "max"],
        Option(HOW, "How the labelled entities choose a label.", default="nearest"),
    ]
    similarity: Annotated[
        Literal["weighted", "song"],
        Option(HOW, "Paths weighed by the labels, or Song's algorithm as published.", default="weighted"),
    ]
    depth: Annotated[
        int,
        Option(HOW, "How many steps from an entity evidence may lie.", default=2, min=1, max=4, metavar="N"),
    ]
    grades: Annotated[
        Mapping[str, str] | None,
        Option(
            HOW,
            "The ordered values of a column or property. Repeatable.",
            metavar="NAME=LOW,...,HIGH",
            flags=("--grades",),
        ),
    ]
    similarities: Annotated[
        str | Path | None, Option(HOW, "A table of entity, entity and similarity, to mix in.", metavar="FILE")
    ]
    alpha: Annotated[
        float | None, Option(HOW, "The data's weight against --similarities.", shown="0.5", min=0, max=1)
    ]


class ResolveOptions(SessionOptions, total=False):
    same_as: Annotated[
        Sequence[str], Option(WHAT, "An IRI that you know to be the same. Repeatable.", metavar="IRI")
    ]
    seeds: Annotated[
        Links | None, Option(WHAT, "Learn from these links between other things.", metavar="FILE")
    ]
    iterations: Annotated[
        int, Option(HOW, "Rounds of learning; 0 gives the kernel alone.", default=10, min=0)
    ]
    max_iris: Annotated[int, Option(HOW, "Stop at this many IRIs.", default=200, min=1)]
    combinations: Annotated[
        bool, Option(HOW, "Use properties that belong together only together.", default=True)
    ]


def declared(kind: type) -> dict[str, tuple[Any, Option]]:
    """Each option of a set that has a flag: the type that the flag takes, and its `Option`."""
    found = {}
    for name, annotation in kind.__annotations__.items():
        origin: object = get_origin(annotation)
        if origin is Annotated:
            hint, option = get_args(annotation)
            found[name] = _flag_type(hint), option
    return found


def _flag_type(hint: Any) -> Any:
    """What Python may give as a path or in other ways, a command line can only give as a path."""
    members = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
    if Path in members:
        return Path
    [member] = set(members) - {NoneType}
    return list[str] if member == Sequence[str] else member


def part_of(options: Mapping[str, object], kind: type) -> dict[str, Any]:
    """Those of the options that belong to this set, and are not None."""
    return {
        name: value for name, value in options.items() if name in kind.__annotations__ and value is not None
    }


def named_paths(options: Mapping[str, object], kind: type) -> list[str | Path]:
    """What the options name on disk, which no output may replace."""
    values = (options.get(name) for name, (taken, _) in declared(kind).items() if taken is Path)
    return [value for value in values if isinstance(value, str | Path)]


def checked(options: Options, kind: type[Options]) -> Options:
    """The options with their defaults. Unknown ones and impossible values are refused in one message."""
    names, specs = sorted(kind.__annotations__), declared(kind)
    faults = []
    for name, value in options.items():
        if name not in names:
            guesses = difflib.get_close_matches(name, names, n=1)
            faults.append(f"There is no option {name!r}" + "".join(f" (is it {g!r}?)" for g in guesses) + ".")
        elif value is not None and name in specs and (wanted := _unmet_need(value, *specs[name])):
            faults.append(f"The option {name} must be {wanted}, not {value!r}.")
    if faults := faults + _conflicts(options):
        raise SettingsError(" ".join(faults))
    if memory := options.get("memory"):
        parse_memory(str(memory))
    defaults = {name: option.default for name, (_, option) in specs.items() if option.default is not None}
    return cast(Options, defaults | part_of(options, kind))


def _unmet_need(value: Any, taken: Any, option: Option) -> str:
    if get_origin(taken) is Literal and value not in get_args(taken):
        return "one of " + ", ".join(map(str, get_args(taken)))
    if taken in (int, float) and not _is_within(value, Integral if taken is int else Real, option):
        number = "a whole number" if taken is int else "a number"
        if option.min is None:
            return number if option.max is None else f"{number}, {option.max} or less"
        if option.max is None:
            return f"{number}, {option.min} or more"
        return f"{number} between {option.min} and {option.max}"
    if taken == Mapping[str, str] and not _maps_words(value):
        return "a mapping from strings to strings"
    if taken == list[str] and not all(isinstance(each, str) for each in words_in(value)):
        return "a string or a list of strings"
    if option.is_iri and not (isinstance(value, str) and value):
        return "an IRI or a prefixed name"
    return ""


def words_in(value: object) -> list[Any]:
    """The items of a repeatable option, of which Python may give one by itself."""
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _maps_words(value: object) -> bool:
    return isinstance(value, Mapping) and all(
        isinstance(word, str) for pair in value.items() for word in pair
    )


def _is_within(value: Any, number: type, option: Option) -> bool:
    is_number = isinstance(value, number)
    return (
        is_number
        and (option.min is None or value >= option.min)
        and (option.max is None or value <= option.max)
    )


def _conflicts(options: Mapping[str, object]) -> list[str]:
    faults = []
    if options.get("epwng") and options.get("method") != "epwng":
        faults.append("Options of the epwng method were given without it: add --method epwng.")
    if options.get("workers") and options.get("scheduler"):
        faults.append("Give --workers to use this machine's cores or --scheduler to use a cluster, not both.")
    scaled = [name for name in ("memory", "segments", "workers", "scheduler") if options.get(name)]
    if scaled and options.get("method") in ("epwng", "serimi"):
        faults.append(f"Only the default method runs in segments: leave out --{scaled[0]}.")
    return faults
