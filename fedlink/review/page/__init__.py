"""The review page: one HTML file that holds its data, style and script."""

import base64
import hashlib
import json
from importlib import resources
from pathlib import Path

import jinja2

from fedlink.core.results import Run
from fedlink.outputs.atomic import atomic_text
from fedlink.outputs.provenance import title
from fedlink.review.page.content import page_content

# Joined in this order into one script.
_SCRIPTS = ("model.js", "decisions.js", "rules.js", "views.js", "candidates.js", "actions.js", "page.js")


def write(run: Run, path: Path) -> None:
    style = _asset("page.css")
    script = '"use strict";\n' + "\n".join(map(_asset, _SCRIPTS))
    # With no "<" left, no text in the data can end the element that holds it.
    content = json.dumps(page_content(run), ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
    page = jinja2.Template(_asset("page.html"), autoescape=True, keep_trailing_newline=True)
    with atomic_text(path) as file:
        file.writelines(
            page.generate(
                title=title(run),
                style=style,
                style_hash=_digest(style),
                script=script,
                script_hash=_digest(script),
                content=content,
            )
        )


def _asset(name: str) -> str:
    return resources.files(__name__).joinpath(name).read_text("utf-8")


def _digest(text: str) -> str:
    return base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
