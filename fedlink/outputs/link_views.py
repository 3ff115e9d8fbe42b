"""A run's links in a notebook: as a data frame, and as a table of HTML."""

from collections.abc import Sequence
from html import escape
from typing import Any

from fedlink.core.results import Link, Run
from fedlink.core.terms import Iri
from fedlink.files.tables.lines import Grid, Line
from fedlink.files.tables.sheet import Sheet
from fedlink.outputs import provenance
from fedlink.outputs.frames import frame_of_table

_HEADERS = ["source", "target", "confidence", "source_label", "target_label", "predicate"]
_SHOWN_LINKS = 20


def frame_of_links(links: Sequence[Link], predicate: Iri) -> Any:
    header = Line(1, _HEADERS)
    rows = [
        Line(
            number,
            [
                *(link.source, link.target, f"{link.confidence:.6f}"),
                *(link.source_label, link.target_label, link.predicate or predicate),
            ],
            {_HEADERS.index("confidence"): float(link.confidence)},
        )
        for number, link in enumerate(links, 2)
    ]
    return frame_of_table(Sheet(Grid([header, *rows]), "", header, rows, rows, _HEADERS), [])


def html_of(run: Run) -> str:
    links = run.findings.links
    rows = [
        (
            link.source_label or link.source,
            link.target_label,
            link.target_id or link.target,
            f"{link.confidence:.3f}",
        )
        for link in links[:_SHOWN_LINKS]
    ]
    caption = f"{provenance.title(run)}: {len(links):,} for {len(run.entities):,} entities"
    caption += f", the first {len(rows)} shown" * (len(rows) < len(links))
    notes = filter(None, [provenance.incompleteness(run), *map(provenance.public_text, run.notices)])
    return "".join(
        [
            # Notebooks would take what stands between two dollar signs for a formula.
            f'<div class="tex2jax_ignore mathjax_ignore"><table><caption>{escape(caption)}</caption>',
            f"<thead>{_row('th', ('Source', 'Partner', 'Link', 'Confidence'))}</thead><tbody>",
            *(_row("td", row) for row in rows),
            "</tbody></table>",
            *(f"<p>{escape(note)}</p>" for note in notes),
            "</div>",
        ]
    )


def _row(tag: str, cells: Sequence[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
