"""The review page: one HTML file that holds its data, style and script."""

import base64
import hashlib
import json
from collections.abc import Sequence
from importlib import resources
from pathlib import Path

import jinja2

from fedlink.core.errors import SettingsError
from fedlink.core.results import Run
from fedlink.outputs.atomic import atomic_text
from fedlink.outputs.provenance import name_of, title
from fedlink.review.answers.words import listed
from fedlink.review.page.content import page_content

# Joined in this order into one script.
_SCRIPTS = (
    "model.js",
    "decisions.js",
    "rules.js",
    "views.js",
    "candidates.js",
    "filters.js",
    "actions.js",
    "accept_all.js",
    "page.js",
)


def write(run: Run, path: Path) -> None:
    write_several([run], path)


def write_several(runs: Sequence[Run], path: Path) -> None:
    """One page for the runs of one source against several targets. It saves one decisions file for all."""
    if not runs or len({run.source.name for run in runs}) > 1:
        raise SettingsError("A review page needs runs that have one source.", "Write a page for each source.")
    style = _asset("page.css")
    script = '"use strict";\n' + "\n".join(map(_asset, _SCRIPTS))
    # With no "<" left, no text in the data can end the element that holds it.
    content = json.dumps(page_content(runs), ensure_ascii=False, separators=(",", ":"))
    content = content.replace("<", "\\u003c")
    page = jinja2.Template(_asset("page.html"), autoescape=True, keep_trailing_newline=True)
    with atomic_text(path) as file:
        file.writelines(
            page.generate(
                title=_title(runs),
                style=style,
                style_hash=_digest(style),
                script=script,
                script_hash=_digest(script),
                content=content,
            )
        )


def _title(runs: Sequence[Run]) -> str:
    if len(runs) == 1:
        return title(runs[0])
    return f"Links from {name_of(runs[0].source)} to {listed([name_of(run.target) for run in runs])}"


def _asset(name: str) -> str:
    return resources.files(__name__).joinpath(name).read_text("utf-8")


def _digest(text: str) -> str:
    return base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
