"""What each part of the default method contributes: F1 with that part switched off.

    python benchmarks/ablations.py FOLDER...

The parts that users cannot switch off are patched out, in a run of this same script.
"""

import argparse
import sys
from pathlib import Path
from unittest.mock import patch

from cases import find_cases
from trial import FEDLINK, served, table_head, table_row

PATCHED = "--patched"


def without_rounds():
    """Neighbours agree only by IRI or name, never because they were linked."""
    return patch("fedlink.model.scoring.counterparts", lambda source, target, named, *links: named)


def without_counts():
    """Nothing is known of the target's size, its namesakes or how often its values repeat."""
    from fedlink.model.background import Background

    return patch("fedlink.candidates.plan.measure_background", lambda *arguments: Background())


def without_kinds():
    return patch("fedlink.model.traits.Traits.weigh", lambda self, confidence: 0 * confidence)


PATCHES = {
    "collective rounds": without_rounds,
    "sampled counts": without_counts,
    "kind of thing": without_kinds,
}


def run_patched() -> None:
    from fedlink.cli.main import main

    with PATCHES[sys.argv[2]]():
        del sys.argv[1:3]
        main()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folders", nargs="+", type=Path)
    print(table_head(["Case", "All", "No depth 2", *(f"No {part}" for part in PATCHES)]))
    for case in find_cases(parser.parse_args().folders):
        if case.task != "match":
            continue
        with served(case, "oxigraph") as trial:
            whole = trial.fedlink([])
            patched = ([sys.executable, __file__, PATCHED, part, *whole[len(FEDLINK) :]] for part in PATCHES)
            runs = [trial.run(program)[1] for program in (whole, trial.fedlink(["--depth=1"]), *patched)]
        scores = (f"{case.score(set(links), case.gold())['f1']:.4f}" for links in runs)
        print(table_row([case.name, *scores]), flush=True)


if __name__ == "__main__":
    run_patched() if PATCHED in sys.argv else main()
