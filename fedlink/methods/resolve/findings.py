"""The IRIs of one thing as links from the first of them."""

from fedlink.core.results import Evidence, Findings, Link, Unmatched
from fedlink.core.terms import Description, Iri, is_literal, local_name, text_of
from fedlink.methods.resolve.found import Found
from fedlink.methods.resolve.web import Web

_ALONE = (
    "No dataset states another IRI for it, and learning needs two. "
    "Name one with --same-as, give --seeds, or use `fedlink match`."
)


def to_findings(web: Web, iri: Iri, found: Found) -> Findings:
    labels = {member: _label(description) for member, description in web.describe(found.members).items()}
    links = [
        Link(iri, other, how.confidence, labels[iri], labels[other], known=how.step in ("given", "same-as"))
        for other, how in sorted(found.members.items())
        if other != iri
    ]
    best_first = sorted(links, key=lambda link: -link.confidence)

    def evidence(source: Iri, target: Iri) -> list[Evidence]:
        how = found.members.get(target) if source == iri else None
        return [Evidence(how.confidence, how.step, how.step, (how.via,), (how.reason,))] if how else []

    return Findings(
        links=links,
        threshold=0.0,
        candidates=lambda source: best_first if source == iri else (),
        evidence=evidence,
        unmatched=[] if links else [Unmatched(iri, labels[iri], _ALONE)],
        dry_stage="" if links else _ALONE,
    )


def _label(description: Description) -> str:
    naming = (path for path in description if local_name(path).lower().endswith(("label", "name", "title")))
    by_plainness = sorted(naming, key=lambda path: len(local_name(path)))
    return next(
        (text_of(value) for path in by_plainness for value in description[path] if is_literal(value)), ""
    )
