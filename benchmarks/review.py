"""What a short review is worth: F1 on the other pairs, before and after deciding the most doubtful ones.

    python benchmarks/review.py FOLDER... [--decisions 50]

The gold standard plays the reviewer.
"""

import argparse
import json
import tempfile
from pathlib import Path

from cases import Case, find_cases
from trial import table_head, table_row

import fedlink
from fedlink.review.decisions import decisions_document


def review(case: Case, count: int, scratch: Path) -> list[str]:
    flags = dict(
        flag.removeprefix("--").replace("-class=", "_class=").split("=", 1) for flag in case.class_flags
    )
    sides, gold = case.files.values(), case.gold()
    before = fedlink.match(*sides, cache_dir=scratch, **flags)
    findings = before.run.findings
    best = [candidates[0] for entity in before.run.entities if (candidates := findings.candidates(entity))]
    best.sort(key=lambda link: abs(link.confidence - findings.threshold))
    decided = {(link.source, link.target) for link in best[:count]}
    file = scratch / "decisions.json"
    file.write_text(json.dumps(decisions_document(decided & gold, decided - gold)))
    after = fedlink.match(*sides, cache_dir=scratch, decisions=file, **flags)
    others = ({(link.source, link.target) for link in run.links} - decided for run in (before, after))
    return [case.name, *(f"{case.score(links, gold - decided)['f1']:.4f}" for links in others)]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--decisions", type=int, default=50)
    arguments = parser.parse_args()
    print(table_head(["Case", "Before", "After"]))
    for case in find_cases(arguments.folders):
        with tempfile.TemporaryDirectory() as scratch:
            print(table_row(review(case, arguments.decisions, Path(scratch))), flush=True)


if __name__ == "__main__":
    main()
