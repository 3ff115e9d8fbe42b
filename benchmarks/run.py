"""Run fedlink on benchmark cases, and print its accuracy, cost and calibration as Markdown tables.

    python benchmarks/run.py FOLDER... [--engine virtuoso] [--half] [--unrelated] [-- FEDLINK OPTIONS]

Each folder is a case or holds cases; cases.py describes the layout.
"""

import argparse
import json
import tempfile
from bisect import bisect_right
from pathlib import Path
from typing import Any

from cases import Case, find_cases, unrelated, with_half_removed
from servers import SERVERS
from trial import served, split_arguments, table_head, table_row

BANDS = {"under 0.6": 0.0, "0.6 to 0.8": 0.6, "0.8 to 0.95": 0.8, "0.95 and over": 0.95}
COLUMNS = {
    "Links": "{links:,}",
    "P": "{precision:.4f}",
    "R": "{recall:.4f}",
    "F1": "{f1:.4f}",
    "Requests": "{requests:,}",
    "Seconds": "{seconds:.1f}",
    "CPU seconds": "{cpu_seconds:.1f}",
    "Memory (MB)": "{megabytes:,.0f}",
}


def run_case(case: Case, engine: str, latency: float, options: list[str]) -> dict[str, Any]:
    with served(case, engine) as trial:
        cost, links = trial.run(trial.fedlink(options), latency)
    gold = case.gold()
    bands = {name: {"links": 0, "right": 0} for name in BANDS}
    names, floors = list(BANDS), list(BANDS.values())
    for link, right in case.verdicts(set(links), gold).items():
        band = bands[names[bisect_right(floors, links[link]) - 1]]
        band["links"] += 1
        band["right"] += right
    return {"case": case.name, **case.score(set(links), gold), **cost, "calibration": bands}


def show_calibration(results: list[dict[str, Any]]) -> None:
    print("\nThe share of links that are right, by confidence:\n")
    print(table_head(["Case", *BANDS]))
    for result in results:
        bands = result["calibration"].values()
        cells = [f"{b['right'] / b['links']:.3f} of {b['links']:,}" if b["links"] else "" for b in bands]
        print(table_row([result["case"], *cells]))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--engine", choices=[*SERVERS, "files"], default="oxigraph")
    parser.add_argument("--latency", type=float, default=0.0, help="seconds added to each request")
    derive = parser.add_mutually_exclusive_group()
    derive.add_argument(
        "--half", action="store_true", help="remove half of the true partners from each target"
    )
    derive.add_argument(
        "--unrelated", action="store_true", help="of two cases, one's source and the other's target"
    )
    parser.add_argument("--seed", type=int, default=1, help="of --half")
    parser.add_argument("--keep", type=Path, help="leave the derived cases in this folder")
    parser.add_argument("--json", action="store_true", help="print one JSON line a case instead of tables")
    own, options = split_arguments()
    arguments = parser.parse_args(own)
    cases = find_cases(arguments.folders)

    with tempfile.TemporaryDirectory(prefix="fedlink-cases-") as scratch:
        parent = arguments.keep or Path(scratch)
        if arguments.half:
            cases = [
                with_half_removed(case, parent, arguments.seed) for case in cases if case.task == "match"
            ]
        if arguments.unrelated:
            if len(cases) != 2 or cases[1].task != "match":
                parser.error("--unrelated takes two cases, and the second needs a target")
            cases = [unrelated(*cases, parent)]
        if not arguments.json:
            print(table_head(["Case", *COLUMNS]))
        results = []
        for case in cases:
            results.append(result := run_case(case, arguments.engine, arguments.latency, options))
            row = table_row([case.name, *(cell.format(**result) for cell in COLUMNS.values())])
            print(json.dumps(result) if arguments.json else row, flush=True)
    if not arguments.json:
        show_calibration(results)


if __name__ == "__main__":
    main()
