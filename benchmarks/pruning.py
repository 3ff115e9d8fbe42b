"""What each pruning mode of `--method epwng` saves and loses, with candidate selection off.

    python benchmarks/pruning.py FOLDER [--links 1000] [--repeat 3]

The case is cut down to the two ends of some of its gold links, and every pair of those is scored.
Time is the CPU time of scoring alone, a mode's own sampling and sorting included. The modes take
turns, and each figure is a median. F1 is at each mode's best threshold.
"""

import argparse
import random
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import get_args

from cases import Case, Pair

from fedlink.candidates.job import Job, MatchSettings
from fedlink.config import load_config
from fedlink.core.results import Link
from fedlink.datasets.opening import open_dataset
from fedlink.evaluation.scores import sweep
from fedlink.methods.published.epwng.method import Prepared, prepare, score_pairs
from fedlink.methods.published.epwng.options import EpwngOptions, Prune
from fedlink.sparql.session import Session

LOWEST_THRESHOLD = 0.1


def prepare_subset(case: Case, gold: list[Pair]) -> Prepared:
    entities = sorted({source for source, _ in gold})
    settings = MatchSettings(target_class=case.facts["target_class"])
    with tempfile.TemporaryDirectory() as cache, Session(load_config(None), cache_dir=Path(cache)) as session:
        source, target = (open_dataset(file, session) for file in case.files.values())
        prepared = prepare(Job(source, target, entities, settings), EpwngOptions(candidates="all"))
    partners = sorted({partner for _, partner in gold})
    targets = {partner: prepared.targets[partner] for partner in partners}
    return replace(prepared, targets=targets, candidates=dict.fromkeys(entities, partners))


def measure(prepared: Prepared, mode: Prune, gold: list[Pair]) -> tuple[int, float, float]:
    """Path comparisons, CPU seconds and the best F1."""
    prepared.scorer.comparisons = 0
    started = time.process_time()
    rows = list(score_pairs(prepared, mode))
    seconds = time.process_time() - started
    pairs = (
        Link(source, target, score)
        for source, scores in rows
        for target, score in zip(prepared.candidates[source], scores, strict=True)
        if score >= LOWEST_THRESHOLD
    )
    return prepared.scorer.comparisons, seconds, max((s.f1 for _, s in sweep(pairs, gold)), default=0.0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--links", type=int, default=1000, help="how many gold links to keep")
    parser.add_argument("--repeat", type=int, default=3)
    arguments = parser.parse_args()
    case = Case.from_folder(arguments.folder)
    if "target_class" not in case.facts:
        parser.error("scoring every pair needs a case with a target class")
    gold = sorted(case.gold())
    gold = random.Random(0).sample(gold, min(arguments.links, len(gold)))
    prepared = prepare_subset(case, gold)
    runs: dict[Prune, list[tuple[int, float, float]]] = {mode: [] for mode in get_args(Prune)}
    for _ in range(arguments.repeat):
        for mode, results in runs.items():
            results.append(measure(prepared, mode, gold))
    medians = {mode: [median(column) for column in zip(*rows, strict=True)] for mode, rows in runs.items()}
    all_comparisons, all_seconds, _ = medians["none"]
    print(f"{case.name}: {len(prepared.candidates):,} × {len(prepared.targets):,} entities\n")
    print("| `--prune` | Path comparisons | Times fewer | CPU seconds | Times faster | Best F1 |")
    print("|---|---|---|---|---|---|")
    for mode, (comparisons, seconds, f1) in medians.items():
        fewer, faster = all_comparisons / max(comparisons, 1), all_seconds / max(seconds, 1e-9)
        print(f"| `{mode}` | {comparisons:,.0f} | {fewer:.1f} | {seconds:.1f} | {faster:.1f} | {f1:.4f} |")


if __name__ == "__main__":
    main()
