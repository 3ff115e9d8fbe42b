"""What the commands share: exit statuses, and a terminal on which data stays text."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from rich.console import Console
from rich.table import Table

from fedlink.core.results import Run, Side

EXIT_ERROR = 1
EXIT_INCOMPLETE = 3
EXIT_INTERRUPTED = 130

console = Console(markup=False, emoji=False, highlight=False)
error_console = Console(markup=False, emoji=False, highlight=False, stderr=True)

# Control characters but the line feed, marks that reorder text, and what UTF-8 cannot encode.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_MOST_LISTED = 6
_MOST_COLUMNS = 20


def printable(text: str) -> str:
    """Text that cannot steer a terminal."""
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def say(text: str = "", style: str | None = None) -> None:
    """Print a line of the result. It is never wrapped, so that IRIs and paths can be copied."""
    console.print(printable(text), style=style, soft_wrap=True)


def warn(text: str, style: str = "yellow") -> None:
    error_console.print(printable(text), style=style, soft_wrap=True)


def show_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print rows of any values as text; with no header, as a list of facts."""
    table = Table(box=None, show_header=bool(header), pad_edge=False)
    cells = [[printable(str(cell)) for cell in row] for row in rows]
    for title in header or [""] * max(map(len, cells), default=0):
        table.add_column(printable(title), overflow="fold")
    for row in cells:
        table.add_row(*row)
    console.print(table)


def show_summary(run: Run, written: Sequence[Path] = ()) -> None:
    """Say what a run found, what it cost, and whatever the user should know about it."""
    findings = run.findings
    known = findings.count_known()
    pairs = [f"{p.source_path} = {p.target_path}" for p in findings.properties]
    links = f"{len(findings.links):,} at threshold {findings.threshold:.3g}"
    sides = [run.source] if run.source == run.target else [run.source, run.target]
    facts = {
        "Values" if run.mentions else "Entities": f"{len(run.entities):,}",
        "By column": f"\n{'':14}".join(_linked_columns(run)),
        "Segments": f"{findings.counts['segments']:,.0f}" if "segments" in findings.counts else "",
        "Links": links + f", {known:,} already known" * bool(known),
        "Unmatched": f"{len(findings.unmatched):,}" * bool(findings.unmatched),
        "Partners": _partners(run),
        "Cardinality": findings.cardinality,
        "Keys": _some_of(findings.keys),
        "Scan": _scan(findings.scanned),
        "Properties": "" if run.columns else _some_of(list(dict.fromkeys(pairs))),
        "Columns": f"\n{'':14}".join(_columns(run)),
        "Requests": _by_side(sides, [side.requests for side in sides]),
        "Cache hits": _by_side(sides, [side.cache_hits for side in sides]),
        "Wrote": ", ".join(map(str, written)),
    }
    say(" to ".join(side.name for side in sides), style="bold")
    for name, value in facts.items():
        if value:
            say(f"  {name:<12}{value}")
    show_warnings(run)


def show_warnings(run: Run) -> None:
    for notice in run.notices:
        warn(f"Note: {notice}")
    if not run.findings.links and run.findings.dry_stage:
        warn(f"No links. {run.findings.dry_stage}")
    show_failures(run.failures)


def show_failures(failures: Mapping[str, str]) -> None:
    if failures:
        warn(f"The result is incomplete: {len(failures):,} could not be fetched.", style="red")
        for item in sorted(failures)[:_MOST_LISTED]:
            warn(f"  {item}: {failures[item]}")
        warn("Run the same command again to ask for only what is missing.")


def _linked_columns(run: Run) -> Iterator[str]:
    linked = {link.source for link in run.findings.links} if run.describing else set()
    for column, describing in run.describing.items():
        values = [value for value, mention in run.mentions.items() if mention.column == column]
        described = (
            f"described by {', '.join(describing)}" if describing else "no other column describes them"
        )
        yield f"{column}: {len(linked.intersection(values)):,} of {len(values):,} values linked; {described}"


def _columns(run: Run) -> list[str]:
    """A line for each column that was compared, and one for all the others."""
    is_match = run.method != "dedupe"
    used = [use for use in run.columns if use.compared_with or (use.compared_with == () and not is_match)]
    lines = [
        f"{use.header}: {use.kind}" + f", compared with {' or '.join(use.compared_with or ())}" * is_match
        for use in used
    ]
    if others := [f"{use.header} ({use.kind})" for use in run.columns if use not in used]:
        lines.append(f"not compared: {_some_of(others, _MOST_COLUMNS)}")
    remedy = "to correct this: --column NAME=KIND" + ", --compare COLUMN=PROPERTY" * is_match
    remedy += ", --describes COLUMN=LINKED" * bool(run.describing)
    return [*lines, remedy] if lines else []


def _partners(run: Run) -> str:
    rate, kind = (
        run.findings.partner_rate,
        "a duplicate" if run.method == "dedupe" else "a partner that was found",
    )
    return "" if rate is None else f"about {rate:.0%} of the entities have {kind}"


def _scan(scanned: Sequence[str] | None) -> str:
    if scanned is None:
        return ""
    return f"read every {', '.join(scanned)} of the target" if scanned else "none: names were looked up"


def _some_of(items: Sequence[str], most: int = _MOST_LISTED) -> str:
    rest = len(items) - most
    return "; ".join(items[:most]) + f"; {rest} more" * (rest > 0)


def _by_side(sides: Sequence[Side], counts: Sequence[int]) -> str:
    if len(sides) == 1 or not any(counts):
        return f"{sum(counts):,}"
    return f"{sum(counts):,} ({counts[0]:,} source, {counts[1]:,} target)"
