"""`fedlink resolve` from 20 seed links, as in the benchmark test of Hu, Chen and Qu (2011).

    python benchmarks/resolve.py CASE_FOLDER...

Every source entity is resolved against both sides, and the pairs that reach the target class are
scored. The seeds are drawn at random from the gold links, several times, and are not scored.
"""

import argparse
import random
import tempfile
from pathlib import Path
from statistics import mean

from cases import Case
from servers import oxigraph
from trial import table_head, table_row

from fedlink.api.runs import open_session
from fedlink.core.terms import local_name
from fedlink.datasets.dataset import Selection
from fedlink.datasets.opening import open_dataset
from fedlink.methods.resolve import Coreferent, Found, ResolveSettings, Web
from fedlink.methods.resolve.seeded import apply_rules, learn_rules

SEEDS = 20


def trial(web: Web, case: Case, draw: int) -> tuple[float, float, float, list[str]]:
    """Precision, recall, F1 and the properties learnt, for one draw of seeds."""
    sources, targets = (
        dataset.select(Selection(classes=(case.facts[f"{side}_class"],)))
        for dataset, side in zip(web.datasets, case.files, strict=True)
    )
    gold = case.gold()
    seeds = set(random.Random(draw).sample(sorted(gold), SEEDS))
    rules = learn_rules(web, seeds)
    things = [Found(ResolveSettings.max_iris, {iri: Coreferent(iri, "given")}) for iri in sources]
    apply_rules(web, rules, things)
    in_target = set(targets)
    links = {
        (iri, other)
        for iri, thing in zip(sources, things, strict=True)
        for other in thing.members.keys() & in_target
    }
    links, gold = links - seeds, gold - seeds
    right = len(links & gold)
    learnt = [local_name(rule.predicates[0]) for rule in rules]
    return right / max(len(links), 1), right / len(gold), 2 * right / (len(links) + len(gold)), learnt


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", nargs="+", type=Path)
    parser.add_argument("--draws", type=int, default=10)
    arguments = parser.parse_args()
    print(table_head(["Case", "Precision", "Recall", "F1", "Lowest F1", "Properties learnt"]))
    scores = []
    for case in map(Case.from_folder, arguments.cases):
        with (
            oxigraph(case.files["source"]) as source,
            oxigraph(case.files["target"]) as target,
            tempfile.TemporaryDirectory() as cache,
            open_session(cache_dir=cache) as session,
        ):
            web = Web([open_dataset(url, session) for url in (source, target)])
            trials = [trial(web, case, draw) for draw in range(arguments.draws)]
        precision, recall, f1, learnt = zip(*trials, strict=True)
        scores.append(mean(f1))
        figures = (f"{figure:.3f}" for figure in (mean(precision), mean(recall), mean(f1), min(f1)))
        print(
            table_row([case.name, *figures, ", ".join(sorted({name for names in learnt for name in names}))])
        )
    print(f"\nMean F1: {mean(scores):.3f}")


if __name__ == "__main__":
    main()
