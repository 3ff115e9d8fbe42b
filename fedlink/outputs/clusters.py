"""Clusters: the connected components of the links, one member a row."""

import csv
from collections.abc import Iterable
from pathlib import Path

from fedlink.core.clusters import Clusters
from fedlink.core.results import Link, Run
from fedlink.core.terms import Iri
from fedlink.outputs.atomic import atomic_text
from fedlink.outputs.cells import safe_cell


def components(links: Iterable[Link]) -> list[list[Iri]]:
    """The sorted members of each cluster, largest cluster first."""
    groups = Clusters((link.source, link.target) for link in links).groups()
    return sorted(map(sorted, groups), key=lambda members: (-len(members), members[0]))


def write(run: Run, path: Path) -> None:
    labels: dict[Iri, str] = {}
    for link in run.findings.links:
        for entity, label in ((link.source, link.source_label), (link.target, link.target_label)):
            if label:
                labels.setdefault(entity, label)
    with atomic_text(path) as file:
        rows = csv.writer(file)
        rows.writerow(["cluster", "entity", "label", "size"])
        for number, members in enumerate(components(run.findings.links), 1):
            rows.writerows(
                (number, safe_cell(entity), safe_cell(labels.get(entity, "")), len(members))
                for entity in members
            )
