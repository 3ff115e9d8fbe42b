"""Small runs, made without a matcher."""

from collections import defaultdict
from datetime import UTC, datetime

from fedlink.core.results import Evidence, Findings, Link, PropertyPair, Run, Side, Unmatched

A, B = "http://example.org/a/", "http://example.org/b/"

LINKS = [
    Link(A + "1", B + "1", 0.99, "Zürich", "Zurich"),
    Link(A + "2", B + "2", 0.55, "Springfield", "Springfield, Ohio"),
    Link(A + "3", B + "3", 0.8, "Lyon", "Lyons"),
]
OTHERS = [
    Link(A + "2", B + "9", 0.4, "Springfield", "Springfield, Maine"),
    Link(A + "4", B + "4", 0.3, "Perth", "Perth Airport"),
]


def make_run(links=LINKS, others=OTHERS, counts=None, **changes):
    scored = defaultdict(list)
    for pair in sorted([*links, *others], key=lambda pair: -pair.confidence):
        scored[pair.source].append(pair)
    entities = sorted({*scored, A + "5"})
    linked = {link.source for link in links}

    def evidence(source, target):
        pair = next(pair for pair in scored[source] if pair.target == target)
        return [
            Evidence(4.0, "name", "label", (pair.source_label,), (pair.target_label,)),
            Evidence(-1.0, "founded", "year", ("1801",), ("1810",)),
        ]

    findings = Findings(
        links=sorted(links, key=lambda link: (link.source, link.target)),
        threshold=0.5,
        candidates=lambda entity: scored.get(entity, []),
        evidence=evidence,
        unmatched=[Unmatched(entity, "", "Nothing fits.") for entity in entities if entity not in linked],
        keys=["name + founded"],
        properties=[PropertyPair(A + "name", B + "label", "text", 0.9)],
        counts=counts or {},
    )
    fields = {
        "source": Side("guide.ttl", file="guide.ttl"),
        "target": Side("gazetteer", endpoint="http://example.org/sparql"),
        "method": "match",
        "settings": {"depth": 2},
        "version": "1.2.3",
        "created": datetime(2024, 5, 6, 7, 8, 9, tzinfo=UTC),
    }
    return Run(entities=entities, findings=findings, **{**fields, **changes})


def pairs(links):
    return sorted((link.source, link.target) for link in links)
