"""Fits the weights in fedlink/model/fitted.toml to labelled jobs.

    python benchmarks/fit_priors.py FOLDER...            print the table, and the figures to expect of it
    python benchmarks/fit_priors.py --write FOLDER...    replace the shipped table too

Each job is run once, on its files. A logistic regression then finds the weights that best correct its scores.
The figures are of each family of jobs under a table that was fitted without it. A family is the cases whose
names begin with one word. A job learns under the shipped table's costs, so fit again if those move far.
"""

import argparse
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

import numpy as np
from cases import Case, find_cases
from scipy.special import expit
from trial import table_head, table_row

import fedlink
from fedlink.alignment.differences import Difference
from fedlink.methods import match
from fedlink.model import priors
from fedlink.model.corrections import FITTED, Corrections, Fitted, beside
from fedlink.model.decisions import choose, decide
from fedlink.model.fitting import minimum
from fedlink.model.relatives import Rule, doubt

# A false pair of unequal names counts so many times a true one. The bonuses apply to such pairs, and a wrong
# link harms more than a missing one.
COST_OF_A_FALSE_PAIR = 2.0
# A job with more gold links than this, and a family with more jobs, counts for no more.
MOST_LINKS, MOST_JOBS = 300, 3
# Pairs whose log-odds lie beyond this teach nothing.
FARTHEST = 14.0
# How far from 0 a cost, a share and a weight are expected to lie.
SPREADS = (2.0, 0.3, 2.0)
# Set by hand. The labelled jobs hold few relatives a letter apart, so the fit would forgive those in full.
# And unrelated names must not overtake names that share a word.
NEVER_FORGIVEN = (Difference.TELLING_SPELLING, Difference.UNRELATED)
HEADER = """\
# Written by benchmarks/fit_priors.py. docs/matching.md explains each weight.

lead = {lead:.2f}
unconfirmed = {unconfirmed:.2f}

# The cost, the share of the key's loss that is forgiven, and the further cost of a rare word.
[differences]
"""


@dataclass(frozen=True)
class Job:
    """The candidate pairs of one run, with their scores before any correction."""

    case: Case
    gold_links: int
    ends: tuple[np.ndarray, np.ndarray, np.ndarray]
    is_true: np.ndarray
    is_judged: np.ndarray
    scores: np.ndarray
    rivalry: np.ndarray
    surroundings: np.ndarray
    corrections: Corrections
    rules: list[Rule]
    looseness: float
    unconfirmed_shift: float
    cardinality: str

    @property
    def family(self) -> str:
        return self.case.folder.name.split("-")[0].rstrip("0123456789")

    def figures(self, fitted: Fitted) -> tuple[float, float]:
        """F1 and precision under this table."""
        left, right, claimants = self.ends
        scores = self.scores + beside(self.corrections.of_names(fitted, self.looseness), self.surroundings)
        scores += self.corrections.of_values(fitted, self.looseness)
        scores += self.corrections.unconfirmed * self.unconfirmed_shift
        scores += doubt(scores, self.rules)
        confidence = decide(left, right, scores, self.cardinality, claimants).confidence
        links = (
            choose(left, right, confidence, priors.THRESHOLD, self.cardinality, claimants) & self.is_judged
        )
        right_links = (links & self.is_true).sum()
        return 2 * right_links / (links.sum() + self.gold_links), right_links / max(links.sum(), 1)


def run(case: Case) -> Job:
    classes = {key: case.facts[key] for key in ("source_class", "target_class") if key in case.facts}
    with (
        tempfile.TemporaryDirectory() as cache,
        patch.object(match, "findings_of", side_effect=match.findings_of) as finish,
    ):
        fedlink.match(case.files["source"], case.files["target"], cache_dir=cache, **classes)
    scoring = finish.call_args.args[0].scoring
    ends = zip(scoring.left.tolist(), scoring.right.tolist(), strict=True)
    pairs = [(scoring.source.iris[a], scoring.target.iris[b]) for a, b in ends]
    gold, model, weighed = case.gold(), scoring.model, scoring.weighed
    verdicts = case.verdicts(set(pairs), gold)
    return Job(
        case,
        len(gold),
        (scoring.left, scoring.right, scoring.claimants),
        np.array([pair in gold for pair in pairs]),
        np.array([pair in verdicts for pair in pairs]),
        scoring.scores - scoring.doubt - weighed.difference - weighed.unconfirmed,
        scoring.decided.source_rivalry + scoring.decided.target_rivalry,
        scoring.surroundings(),
        scoring.evidence.corrections(model),
        scoring.rules,
        model.looseness,
        model.unconfirmed_shift,
        model.cardinality,
    )


def training_rows(job: Job, jobs_of_its_family: int) -> np.ndarray:
    """For each pair: its class, its truth, its score, its weight, and the five terms."""
    found, scores = job.corrections, job.scores + job.rivalry
    is_corrected = (found.classes != Difference.NONE) | found.unconfirmed
    weight = min(MOST_LINKS / job.gold_links, 1) * min(MOST_JOBS / jobs_of_its_family, 1)
    weights = weight * np.where(job.is_true | (found.gap == 0), 1, COST_OF_A_FALSE_PAIR)
    by_class = found.class_terms(job.looseness) * (found.classes != Difference.NONE)[:, None]
    columns = [
        found.classes,
        job.is_true,
        scores,
        weights,
        by_class,
        job.looseness * found.lead,
        found.unconfirmed,
    ]
    return np.column_stack(columns)[job.is_judged & is_corrected & (np.abs(scores) < FARTHEST)]


def fit(jobs: list[Job]) -> Fitted:
    sizes = Counter(job.family for job in jobs)
    rows = np.concatenate([training_rows(job, sizes[job.family]) for job in jobs])
    classes, (truth, scores, weights) = rows[:, 0].astype(int), rows[:, 1:4].T
    by_class, shared, count = rows[:, 4:7], rows[:, 7:], len(Difference)
    spreads = np.array([*SPREADS * count, SPREADS[0], SPREADS[0]])

    def loss(scaled: np.ndarray) -> tuple[float, np.ndarray]:
        at = scaled * spreads
        odds = scores + (at[:-2].reshape(count, 3)[classes] * by_class).sum(axis=1) + shared @ at[-2:]
        errors = weights * (expit(odds) - truth)
        slopes = np.column_stack([np.bincount(classes, errors * term, count) for term in by_class.T])
        value = weights @ (np.logaddexp(0, odds) - truth * odds) + scaled @ scaled / 2
        return value, np.append(slopes, errors @ shared) * spreads + scaled

    # A cost is never a bonus, and no more is forgiven than was lost.
    bounds = [*[(None, 0), (0, 1 / SPREADS[1]), (None, 0)] * count, (0, None), (None, 0)]
    for difference in NEVER_FORGIVEN:
        bounds[3 * difference + 1] = (0, 0)
    at = (minimum(loss, np.zeros(len(spreads)), bounds, jac=True) * spreads).round(2) + 0.0
    return Fitted(at[:-2].reshape(count, 3), *at[-2:])


def as_toml(fitted: Fitted) -> str:
    rows = (f'"{one.label}" = {fitted.by_class[one].tolist()}\n' for one in Difference if one)
    return HEADER.format(lead=fitted.lead, unconfirmed=fitted.unconfirmed) + "".join(rows)


def report(jobs: list[Job], fitted: Fitted) -> None:
    nothing = Fitted(0 * fitted.by_class, 0.0, 0.0)
    families = {job.family for job in jobs}
    without = {
        name: fit([job for job in jobs if job.family != name]) for name in families if len(families) > 1
    }
    print(table_head(["Case (F1, precision)", "No table", "Fitted to all", "Its family left out"]))
    figures = [
        [job.figures(each) for each in (nothing, fitted, without.get(job.family, nothing))] for job in jobs
    ]
    names = [job.case.name for job in jobs]
    for name, row in zip([*names, "Mean"], [*figures, np.mean(figures, axis=0)], strict=True):
        print(table_row([name, *(f"{f1:.3f}, {precision:.3f}" for f1, precision in row)]))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    cases = [case for case in find_cases(options.folders) if case.task == "match"]
    with ProcessPoolExecutor() as pool:
        jobs = list(pool.map(run, cases))
    fitted = fit(jobs)
    print(as_toml(fitted))
    if options.write:
        FITTED.write_text(as_toml(fitted), encoding="utf-8")
    report(jobs, fitted)


if __name__ == "__main__":
    main()
