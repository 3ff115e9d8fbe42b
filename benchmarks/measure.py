"""Time a command and read its peak memory."""

import json
import resource
import subprocess
import sys
import time
from pathlib import Path


def measure(command: list[str], log: Path) -> dict[str, float]:
    """Run the command with its output going to `log`. Any failure ends the benchmark."""
    # A child's peak memory starts at its parent's, so a small process in between starts the command.
    launcher = [sys.executable, "-S", str(Path(__file__).resolve()), str(log), *command]
    figures = json.loads(subprocess.run(launcher, stdout=subprocess.PIPE, check=True).stdout)
    if status := figures.pop("status"):
        said = log.read_text(errors="replace")
        raise SystemExit(f"{said[-3000:]}\n{' '.join(command)} ended with status {status}.")
    return figures


def _launch(log_file: str, command: list[str]) -> dict[str, float]:
    started = time.perf_counter()
    with Path(log_file).open("w") as log:
        status = subprocess.call(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return {
        "status": status,
        "seconds": time.perf_counter() - started,
        "cpu_seconds": usage.ru_utime + usage.ru_stime,
        "megabytes": usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
    }


if __name__ == "__main__":
    print(json.dumps(_launch(sys.argv[1], sys.argv[2:])))
