"""What a short review is worth: F1 on the other pairs, before and after deciding the first on the page.

    python benchmarks/review.py FOLDER... [--decisions 20]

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
from fedlink.review.ordering import most_telling_first, reason_for_doubt
from fedlink.review.page.choice import DOUBTFUL_MARGIN, margin


def review(case: Case, count: int, scratch: Path) -> list[str]:
    flags = dict(
        flag.removeprefix("--").replace("-class=", "_class=").split("=", 1) for flag in case.class_flags
    )
    sides, gold = case.files.values(), case.gold()
    before = fedlink.match(*sides, cache_dir=scratch, **flags)
    findings = before.run.findings
    best = [candidates[0] for entity in before.run.entities if (candidates := findings.candidates(entity))]
    safety = {pair: margin(pair, pair.confidence >= findings.threshold, findings.threshold) for pair in best}
    doubtful = [pair for pair in sorted(best, key=safety.get) if safety[pair] < DOUBTFUL_MARGIN]
    reasons = {pair: reason_for_doubt(findings.evidence(pair.source, pair.target)) for pair in doubtful}
    decided = {(link.source, link.target) for link in most_telling_first(reasons)[:count]}
    file = scratch / "decisions.json"
    file.write_text(json.dumps(decisions_document(decided & gold, decided - gold)))
    after = fedlink.match(*sides, cache_dir=scratch, decisions=file, **flags)
    others = [{(link.source, link.target) for link in run.links} - decided for run in (before, after)]
    scores = (f"{case.score(links, gold - decided)['f1']:.4f}" for links in others)
    changed = others[0] ^ others[1]
    mended = sum((pair in gold) == (pair in others[1]) for pair in changed)
    return [case.name, *scores, str(mended), str(len(changed) - mended)]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--decisions", type=int, default=20)
    arguments = parser.parse_args()
    print(table_head(["Case", "Before", "After", "Other pairs mended", "Spoilt"]))
    for case in find_cases(arguments.folders):
        with tempfile.TemporaryDirectory() as scratch:
            print(table_row(review(case, arguments.decisions, Path(scratch))), flush=True)


if __name__ == "__main__":
    main()
