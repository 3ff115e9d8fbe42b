"""How time, memory and accuracy change with the size of a job, on synthetic data served by Oxigraph.

    python benchmarks/scale.py [--entities 100000 1000000] [--dedupe] [--keep FOLDER] [-- FEDLINK OPTIONS]

Each run starts from an empty cache. Memory is the peak of fedlink's processes taken together.
`--dedupe` runs on the source alone. It has no duplicates, so every link is false.
"""

import argparse
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
from cases import Case
from generate import generate
from servers import oxigraph
from trial import FEDLINK, split_arguments, table_head, table_row

SEED = 1
COLUMNS = {
    "Entities a side (synthetic)": "{entities:,}",
    "Seconds": "{seconds:,.0f}",
    "fedlink CPU seconds": "{own_seconds:,.0f}",
    "Of those, the first process's": "{first_share:.1%}",
    "Servers' CPU seconds": "{server_seconds:,.0f}",
    "Memory (MB)": "{megabytes:,.0f}",
}
SCORES = {"P": "{precision:.4f}", "R": "{recall:.4f}", "F1": "{f1:.4f}"}
FALSE_LINKS = {"False links": "{links:,}"}


def watched(command: list[str], log: Path) -> dict[str, float]:
    """Run the command, and look at its processes a few times a second."""
    started, peak, cpu = time.perf_counter(), 0, {}
    with log.open("w") as file:
        process = psutil.Popen(command, stdin=subprocess.DEVNULL, stdout=file, stderr=file)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
                cpu.update({member.pid: sum(member.cpu_times()[:2]) for member in family})
            time.sleep(0.2)
    if process.returncode:
        raise SystemExit(f"{log.read_text()[-3000:]}\nfedlink ended with status {process.returncode}.")
    return {
        "seconds": time.perf_counter() - started,
        "own_seconds": sum(cpu.values()),
        "first_share": cpu[process.pid] / sum(cpu.values()),
        "megabytes": peak / 10**6,
    }


def run(entities: int, parent: Path, dedupe: bool, options: list[str]) -> dict[str, float]:
    folder = parent / f"synthetic-{entities}"
    if not (folder / "case.json").exists():
        generate(folder, entities, SEED)
    case = Case.from_folder(folder)
    with (
        oxigraph(case.files["source"]) as source,
        oxigraph(case.files["target"]) as target,
        tempfile.TemporaryDirectory(prefix="fedlink-scale-") as scratch,
    ):
        servers, output = psutil.Process().children(recursive=True), Path(scratch, "links.nt")
        task = ["dedupe"] if dedupe else ["match", f"--target={target}"]
        flags = [f"--source={source}", f"--cache-dir={scratch}", f"--output={output}"]
        cost = watched([*FEDLINK, *task, *flags, *options], folder / "log")
        cost["server_seconds"] = sum(sum(server.cpu_times()[:2]) for server in servers)
        with output.open() as lines:
            links = {(terms[0][1:-1], terms[2][1:-1]) for terms in map(str.split, lines) if terms[0] != "#"}
    return {
        "entities": entities,
        **cost,
        **({"links": len(links)} if dedupe else case.score(links, case.gold())),
    }


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--entities", type=int, nargs="+", default=[100_000, 1_000_000], help="on each side")
    parser.add_argument(
        "--keep", type=Path, help="keep the data and the logs in this folder, for the next run"
    )
    parser.add_argument("--dedupe", action="store_true", help="find duplicates in the source")
    own, options = split_arguments()
    arguments = parser.parse_args(own)
    columns = COLUMNS | (FALSE_LINKS if arguments.dedupe else SCORES)
    print(table_head(list(columns)), flush=True)
    results = []
    with tempfile.TemporaryDirectory(prefix="fedlink-cases-") as scratch:
        for entities in arguments.entities:
            results.append(
                result := run(entities, arguments.keep or Path(scratch), arguments.dedupe, options)
            )
            print(table_row([cell.format(**result) for cell in columns.values()]), flush=True)
    first, last = results[0], results[-1]
    sizes, times = (last[measure] / first[measure] for measure in ("entities", "seconds"))
    print(f"\nFor {sizes:g} times the entities: {times:.1f} times the time.")


if __name__ == "__main__":
    main()
