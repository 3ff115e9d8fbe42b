"""A small page about one entity."""

import base64
import hashlib
import re
from importlib.resources import files
from urllib.parse import unquote

import jinja2

from fedlink.service.catalogue import Catalogue

WIDTH, HEIGHT = 420, 240

# OpenRefine leaves a `#` in an IRI as it is, so the browser keeps the rest from the service.
_RESEND_FRAGMENT = 'if (location.href.includes("#")) location.replace(location.href.replaceAll("#", "%23"));'
_SCRIPT_DIGEST = base64.b64encode(hashlib.sha256(_RESEND_FRAGMENT.encode()).digest()).decode()
CONTENT_POLICY = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{_SCRIPT_DIGEST}'"

# What a browser itself escapes in an address.
_ESCAPED_BY_BROWSER = re.compile("(?i)(%[89a-f][0-9a-f]|%2[37])+")
_PAGE = jinja2.Environment(autoescape=True, trim_blocks=True).from_string(
    files("fedlink.service").joinpath("preview.html").read_text(encoding="utf-8")
)


def page(catalogue: Catalogue, sent: str) -> tuple[str, bool]:
    """The HTML, and whether the target knows the entity. Clients escape `sent` wholly, partly or not."""
    readings = (unquote(sent), sent, _ESCAPED_BY_BROWSER.sub(lambda found: unquote(found[0]), sent))
    for iri in dict.fromkeys(filter(None, map(catalogue.iri, readings))):
        if summary := catalogue.summaries([iri]).get(iri):
            return _PAGE.render(iri=iri, summary=summary, script=_RESEND_FRAGMENT), True
    return _PAGE.render(iri=readings[0], summary=None, script=_RESEND_FRAGMENT), False
