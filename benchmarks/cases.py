"""A benchmark case on disk, how links are scored against it, and harder cases derived from it.

A case is a folder with source.nt.gz, target.nt.gz, gold.tsv and case.json. The last holds `task`
("match", or "dedupe" with no target) and may hold `source_class`, `target_class`, `synthetic`,
and `gold_is_partial` (then links of entities that the gold does not mention are not scored).
"""

import gzip
import json
import random
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

from scipy.cluster.hierarchy import DisjointSet

Pair = tuple[str, str]


@dataclass(frozen=True)
class Case:
    folder: Path
    facts: Mapping[str, Any]

    @classmethod
    def from_folder(cls, folder: Path) -> "Case":
        return cls(folder.resolve(), json.loads((folder / "case.json").read_text()))

    @property
    def name(self) -> str:
        return self.folder.name + " (synthetic)" * bool(self.facts.get("synthetic"))

    @property
    def task(self) -> str:
        return self.facts.get("task", "match")

    @property
    def files(self) -> dict[str, Path]:
        sides = ("source",) if self.task == "dedupe" else ("source", "target")
        return {side: self.folder / f"{side}.nt.gz" for side in sides}

    @property
    def class_flags(self) -> list[str]:
        return [
            f"--{side}-class={self.facts[key]}"
            for side in self.files
            if (key := f"{side}_class") in self.facts
        ]

    def gold(self) -> set[Pair]:
        with (self.folder / "gold.tsv").open(encoding="utf-8") as lines:
            pairs = {
                (cells[0], cells[1]) for line in lines if len(cells := line.rstrip("\n").split("\t")) > 1
            }
        return within_clusters(pairs) if self.task == "dedupe" else pairs

    def verdicts(self, links: set[Pair], gold: set[Pair]) -> dict[Pair, bool]:
        """Whether each link that can be judged is right."""
        if self.facts.get("gold_is_partial"):
            mentioned = {source for source, _ in gold}.union(self.facts.get("judged_sources", ()))
            links = {link for link in links if link[0] in mentioned}
        if self.task == "dedupe":
            return {link: (min(link), max(link)) in gold for link in links}
        return {link: link in gold for link in links}

    def score(self, links: set[Pair], gold: set[Pair]) -> dict[str, float]:
        """Precision, recall and F1. For duplicates, every pair within a cluster counts."""
        verdicts = self.verdicts(within_clusters(links) if self.task == "dedupe" else links, gold)
        right = sum(verdicts.values())
        return {
            "links": len(verdicts),
            "precision": right / max(len(verdicts), 1),
            "recall": right / max(len(gold), 1),
            "f1": 2 * right / max(len(verdicts) + len(gold), 1),
        }


def find_cases(folders: list[Path]) -> list[Case]:
    """Each folder is a case, or holds cases."""
    cases = []
    for folder in folders:
        found = [*folder.glob("case.json")] or sorted(folder.glob("*/case.json"))
        if not found:
            raise SystemExit(f"{folder} holds no case.json, and nor does any folder in it.")
        cases += [Case.from_folder(file.parent) for file in found]
    return cases


def within_clusters(links: set[Pair]) -> set[Pair]:
    clusters = DisjointSet(end for link in links for end in link)
    for link in links:
        clusters.merge(*link)
    return {pair for cluster in clusters.subsets() for pair in combinations(sorted(cluster), 2)}


def with_half_removed(case: Case, parent: Path, seed: int) -> Case:
    """The case without a random half of the true partners, or any triple that names one."""
    gold = sorted(case.gold())
    partners = sorted({target for _, target in gold})
    removed = set(random.Random(seed).sample(partners, len(partners) // 2))
    written = {f"<{iri}>".encode() for iri in removed}
    # The entities that lost their partner stay in the gold's scope: a link for one of them is wrong.
    scope = sorted({source for source, _ in gold}) if case.facts.get("gold_is_partial") else []
    facts = {**case.facts, "judged_sources": scope}
    derived = _derived(
        parent / f"{case.folder.name}-half-removed", facts, [p for p in gold if p[1] not in removed]
    )
    shutil.copyfile(case.files["source"], derived.files["source"])
    with (
        gzip.open(case.files["target"]) as lines,
        gzip.GzipFile(derived.files["target"], "wb", 1, mtime=0) as kept,
    ):
        kept.writelines(line for line in lines if written.isdisjoint(line.split(maxsplit=3)[:3]))
    return derived


def unrelated(first: Case, second: Case, parent: Path) -> Case:
    """One case's source against another's target, so that every link is wrong."""
    classes = {
        "source_class": first.facts.get("source_class"),
        "target_class": second.facts.get("target_class"),
    }
    facts = {"task": "match", **{name: iri for name, iri in classes.items() if iri}}
    derived = _derived(parent / f"{first.folder.name}-against-{second.folder.name}", facts, [])
    shutil.copyfile(first.files["source"], derived.files["source"])
    shutil.copyfile(second.files["target"], derived.files["target"])
    return derived


def _derived(folder: Path, facts: Mapping[str, Any], gold: list[Pair]) -> Case:
    folder.mkdir(parents=True, exist_ok=True)
    facts = {**facts, "gold_links": len(gold)}
    facts.pop("target_triples", None)
    (folder / "case.json").write_text(json.dumps(facts, indent=2) + "\n")
    (folder / "gold.tsv").write_text("".join(f"{a}\t{b}\n" for a, b in gold), encoding="utf-8")
    return Case.from_folder(folder)
