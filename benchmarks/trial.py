"""One case, served and ready for programs to be run on it."""

import json
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from cases import Case, Pair
from measure import measure
from meter import Meter, metered
from servers import SERVERS

FEDLINK = [sys.executable, "-m", "fedlink"]


@dataclass(frozen=True)
class Trial:
    case: Case
    folder: Path
    flags: Sequence[str]
    meters: Sequence[Meter]

    def run(self, program: Sequence[str], latency: float = 0.0) -> tuple[dict[str, float], dict[Pair, float]]:
        """What a program cost, and the confidence of each of its links."""
        for meter in self.meters:
            meter.requests, meter.latency = 0, latency
        output = self.folder / "links.jsonl"
        cost = measure([*program, *self.flags, f"--output={output}"], self.folder / "log")
        with output.open(encoding="utf-8") as lines:
            links = {(each["source"], each["target"]): each["confidence"] for each in map(json.loads, lines)}
        return {"requests": sum(meter.requests for meter in self.meters), **cost}, links

    def fedlink(self, options: Sequence[str], cache: str = "cache") -> list[str]:
        """The command for this case. It is cold the first time that it runs with a cache of that name."""
        return [*FEDLINK, self.case.task, f"--cache-dir={self.folder / cache}", *options]


@contextmanager
def served(case: Case, engine: str) -> Iterator[Trial]:
    """Serve each side on the engine; with the engine "files", hand the files to fedlink as they are."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="fedlink-trial-")))
        flags, meters = case.class_flags, []
        for side, file in case.files.items():
            if engine == "files":
                flags.append(f"--{side}={file}")
            else:
                meters.append(stack.enter_context(metered(stack.enter_context(SERVERS[engine](file)))))
                flags.append(f"--{side}={meters[-1].url}")
        yield Trial(case, folder, flags, meters)


def split_arguments() -> tuple[list[str], list[str]]:
    """The script's own arguments, and those after `--`, which are for fedlink."""
    cut = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    return sys.argv[1:cut], sys.argv[cut + 1 :]


def table_row(cells: Sequence[object]) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def table_head(titles: Sequence[str]) -> str:
    return table_row(titles) + "\n|---|" + "--:|" * (len(titles) - 1)
