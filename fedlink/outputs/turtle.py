"""Turtle: the VoID description, and then the links."""

from pathlib import Path

from fedlink.core.results import Run
from fedlink.core.terms import EXACT_MATCH, SAME_AS
from fedlink.outputs.atomic import atomic_write
from fedlink.outputs.ntriples import write_links
from fedlink.outputs.predicates import predicates_of
from fedlink.outputs.void import describe

# The description names the predicates too, and so has declared these prefixes.
_PREFIXED = {SAME_AS: "owl:sameAs", EXACT_MATCH: "skos:exactMatch"}


def write(run: Run, path: Path) -> None:
    with atomic_write(path) as file:
        describe(run, "Turtle", path.name).serialize(file, format="turtle")
        write_links(run, {each: _PREFIXED[each] for each in predicates_of(run) if each in _PREFIXED}, file)
