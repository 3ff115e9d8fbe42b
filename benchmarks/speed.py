"""Time fedlink with a cold and a warm cache, as ratios to a plain label join on the same servers.

    python benchmarks/speed.py FOLDER... [--repeat 3] [--latency 0.2] [-- FEDLINK OPTIONS]

The three take turns, so that a busy machine slows them alike, and each figure is a median.
The label join never has latency added. It runs on Oxigraph, which does not cap its long answers.
"""

import argparse
import sys
from pathlib import Path
from statistics import median

from cases import Case, find_cases
from trial import served, split_arguments, table_head, table_row

LABEL_JOIN = [sys.executable, str(Path(__file__).with_name("label_join.py"))]


def time_case(case: Case, repeat: int, latency: float, options: list[str]) -> None:
    costs: dict[str, list[dict[str, float]]] = {"label join": [], "cold": [], "warm": []}
    links = {}
    with served(case, "oxigraph") as trial:
        trial.run(LABEL_JOIN)  # so that no program pays for the servers' first reads from disk
        for turn in range(repeat):
            fedlink = trial.fedlink(options, cache=f"cache-{turn}")
            programs = (LABEL_JOIN, 0.0), (fedlink, latency), (fedlink, latency)
            for name, (program, delay) in zip(costs, programs, strict=True):
                cost, links[name] = trial.run(program, delay)
                costs[name].append(cost)
    gold = case.gold()
    medians = {
        name: {key: median(run[key] for run in runs) for key in runs[0]} for name, runs in costs.items()
    }
    for name, cost in medians.items():
        cells = [
            f"{case.name}, {name}",
            f"{cost['seconds']:.2f}",
            f"{cost['seconds'] / medians['label join']['seconds']:.1f}",
            f"{cost['requests']:,.0f}",
            f"{cost['megabytes']:,.0f}",
            f"{case.score(set(links[name]), gold)['f1']:.4f}",
        ]
        print(table_row(cells), flush=True)
    if links["cold"] != links["warm"]:
        raise SystemExit(f"On {case.name}, the warm run gave other links or confidences than the cold one.")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--repeat", type=int, default=3)
    parser.add_argument("--latency", type=float, default=0.0, help="seconds added to each request of fedlink")
    own, options = split_arguments()
    arguments = parser.parse_args(own)
    cases = [case for case in find_cases(arguments.folders) if case.task == "match"]
    print(table_head(["Run", "Seconds", "Times the label join", "Requests", "Memory (MB)", "F1"]))
    for case in cases:
        time_case(case, max(arguments.repeat, 1), arguments.latency, options)


if __name__ == "__main__":
    main()
