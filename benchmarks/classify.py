"""Accuracy of `fedlink classify`, for each similarity and vote. It needs scikit-learn, for its data.

    python benchmarks/classify.py AIFB_FOLDER

The folder holds source.nt.gz, case.json with the source_class, and two tables of entity and label:
train.tsv is given, and gold.tsv is asked. Ten-fold figures are means over several seeds.
"""

import argparse
import csv
import json
import tempfile
from itertools import product
from pathlib import Path
from statistics import mean

from servers import oxigraph
from sklearn import datasets
from trial import table_head, table_row

import fedlink
from fedlink.files import read_rows

TABLES = {"Breast cancer": datasets.load_breast_cancer, "Wine": datasets.load_wine}
SIMILARITIES = ("weighted", "song")
VOTES = ("nearest", "cluster", "average", "max")


def write_table(data, path: Path) -> Path:
    with path.open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["id", *data.feature_names, "class"])
        for number, (values, label) in enumerate(zip(data.data.tolist(), data.target, strict=True)):
            rows.writerow([number, *values, data.target_names[label]])
    return path


def in_folds(source: Path, seeds: int, **options) -> float:
    runs = (fedlink.classify(source, folds=10, seed=seed, **options) for seed in range(seeds))
    return mean(run.validation.accuracy for run in runs)


def on_gold(source: Path | str, gold: Path, **options) -> float:
    found = {prediction.entity: prediction.label for prediction in fedlink.classify(source, **options)}
    return mean(found.get(entity) == label for entity, label in read_rows(gold))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("aifb", type=Path)
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    folder, seeds = arguments.aifb, arguments.seeds
    source, gold = folder / "source.nt.gz", folder / "gold.tsv"
    cls = json.loads((folder / "case.json").read_text())["source_class"]
    with tempfile.TemporaryDirectory() as scratch:
        tables = [write_table(load(), Path(scratch, f"{name}.csv")) for name, load in TABLES.items()]
        aifb = {"source_class": cls, "labels": folder / "train.tsv"}
        print(table_head(["Similarity", "Vote", "AIFB, test", "AIFB, ten folds", *TABLES]))
        for similarity, vote in product(SIMILARITIES, VOTES):
            how = {"similarity": similarity, "vote": vote, "cache_dir": Path(scratch, "cache")}
            figures = [on_gold(source, gold, **aifb, **how), in_folds(source, seeds, **aifb, **how)]
            figures += [in_folds(table, seeds, property="class", **how) for table in tables]
            print(table_row([similarity, vote, *(f"{figure:.3f}" for figure in figures)]), flush=True)
        with oxigraph(source) as url:
            accuracy = on_gold(url, gold, cache_dir=Path(scratch, "cache"), **aifb)
        print(f"\nAIFB, test, with the defaults through Oxigraph: {accuracy:.3f}")


if __name__ == "__main__":
    main()
