"""`fedlink profile`: which properties tell a dataset's entities apart, and the keys learnt from that."""

from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated

import typer

from fedlink.api.options import DatasetOptions
from fedlink.cli import common, flags
from fedlink.cli.common import say, show_table, warn
from fedlink.core.terms import Path, short_path

if TYPE_CHECKING:
    from fedlink.api.profile import DatasetProfile
    from fedlink.candidates.keys import Key

_MOST_KEYS = 5


@flags.with_flags(DatasetOptions)
def command(
    options: DatasetOptions,
    source: Annotated[str, typer.Argument(help="An endpoint's name or address, or a file.")],
    source_class: Annotated[
        str | None, typer.Option("--class", "--source-class", help="Profile the members of this class.")
    ] = None,
    top: Annotated[int, typer.Option(min=1, help="The most properties to show in each direction.")] = 25,
    iris: Annotated[bool, typer.Option("--iris", help="Show whole IRIs, not short names.")] = False,
) -> None:
    """Show each property's discriminability and coverage in a sample, and the keys learnt from them."""
    from fedlink.api.profile import profile as profile_of

    profile = profile_of(source, source_class=source_class, **options)
    cls, keys = profile.entity_class, list(profile.keys[:_MOST_KEYS])
    say(
        f"{profile.name}: a sample of {profile.size:,} " + (f"members of {cls}" if cls else "entities"),
        "bold",
    )
    names = _names([*profile.properties, *(path for key in keys for path in key.paths)], whole=iris)
    _show_properties(profile, names, top, backward=False)
    _show_properties(profile, names, top, backward=True)
    _show_keys(keys, names)
    for notice in profile.notices:
        warn(f"Note: {notice}")
    if failures := profile.failures:
        warn(f"The keys are incomplete: {len(failures):,} entities could not be fetched.", style="red")
        raise typer.Exit(common.EXIT_INCOMPLETE)


def _names(paths: Iterable[Path], *, whole: bool) -> dict[Path, str]:
    """Short names, but not for paths that would share one."""
    short = {path: short_path(path) for path in paths}
    uses = Counter(short.values())
    return {path: path if whole or uses[name] > 1 else name for path, name in short.items()}


def _show_properties(profile: "DatasetProfile", names: dict[Path, str], top: int, *, backward: bool) -> None:
    from fedlink.candidates.keys import Key

    rows = [(path, stats) for path, stats in profile.properties.items() if path.startswith("^") == backward]
    rows.sort(key=lambda row: -Key((), row[1].discriminability, row[1].coverage).score)
    title = "Incoming" if backward else "Outgoing"
    say()
    if not rows:
        say(f"No {title.lower()} properties.")
        return
    show_table(
        (title, "Discriminability", "Coverage", "Triples", "Literals"),
        [
            (
                names[path],
                f"{s.discriminability:.2f}",
                f"{s.coverage:.2f}",
                f"{s.triples:,}",
                f"{s.literals:,}",
            )
            for path, s in rows[:top]
        ],
    )
    if len(rows) > top:
        say(f"{len(rows) - top:,} more; --top shows them.")


def _show_keys(keys: "list[Key]", names: dict[Path, str]) -> None:
    say()
    if not keys:
        say("No key: no property with literal values tells these entities apart.")
        return
    show_table(
        ("Key", "Discriminability", "Coverage", "Score"),
        [
            (
                " + ".join(names[p] for p in key.paths),
                *(f"{x:.2f}" for x in (key.discriminability, key.coverage, key.score)),
            )
            for key in keys
        ],
    )
