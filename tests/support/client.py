"""Small templates and data for testing the client apart from the product's queries."""

from pathlib import Path

from fedlink.config import EndpointSettings

EX = "http://example.org/"
TEMPLATES = {path.stem: path for path in (Path(__file__).parent / "queries").glob("*.rq")}


def settings_for(url, **more):
    return EndpointSettings(**{"name": "test", "url": url, "templates": TEMPLATES, **more})


def entities(count):
    return [f"{EX}e{number:05}" for number in range(count)]


def turtle_with(sizes):
    """One entity for each size, with that many values."""
    return "".join(
        f'<{entity}> <{EX}p> "v{value:04}" .\n'
        for entity, size in zip(entities(len(sizes)), sizes, strict=True)
        for value in range(size)
    )


def rows_with(sizes, per_key):
    """What the template `edges` should give for `turtle_with(sizes)`."""
    return {
        entity: [(EX + "p", f'"v{value:04}"') for value in range(size)] if size <= per_key else None
        for entity, size in zip(entities(len(sizes)), sizes, strict=True)
    }
