"""What a job would cost from an empty cache, worked out from a sample of it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from fedlink.candidates.finder import Finder
from fedlink.candidates.job import Job
from fedlink.candidates.look_ups import key_texts
from fedlink.candidates.plan import make_plan
from fedlink.candidates.scanning import NAMES_AN_ENTITY, scan_budget, within_budget
from fedlink.config.names import is_loopback
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.search import SUBQUERIES
from fedlink.methods.match.linker import Linker
from fedlink.sparql.dialects import ENTITY_SEARCH
from fedlink.sparql.hosts import HostLimits
from fedlink.sparql.sizing import aimed_rows
from fedlink.terms import Description, Iri

# Measured with the benchmarks, but for a remote server's time, which is a guess.
_SECONDS_AN_ENTITY = 0.001
_SECONDS_A_LOCAL_REQUEST = 0.05
_SECONDS_A_REMOTE_REQUEST = 1.0
_REQUESTS_TO_PLAN = 18
_KEYS_A_REQUEST = 1000
# Candidates that no exact look-up finds, neighbours and other spellings: the share that they add.
_LATER_READS = 0.5


@dataclass(frozen=True)
class Cost:
    """`requests` has the number for each of the job's datasets; a file needs none."""

    requests: tuple[int, ...]
    seconds: float


def of_match(sample: Job, entities: int, contact: str) -> Cost:
    source, target, times = sample.source, sample.target, entities / len(sample.entities)
    plan = make_plan(sample)
    sources = source.describe(sample.entities)
    finder = Finder(sample, plan, sources)
    found = finder.exact()
    targets = target.describe(sorted({partner for _, partner in found}))
    texts = sum(
        len(key_texts(d, one.paths)) * len(one.forms) for d in sources.values() for one in plan.look_ups
    )
    look_ups = times * texts * (1 + _LATER_READS) / _KEYS_A_REQUEST
    reading = _to_describe(target, targets or sources, max(times * len(targets), entities))
    budget = scan_budget(sample, round(NAMES_AN_ENTITY * times))
    searches = 0.0
    if (
        not within_budget(target, sample.settings.target_class, plan.target_keys, budget)
        and finder.can_search
    ):
        rehearsal = Linker(sample, plan)
        rehearsal.searches = False
        rehearsal.link()
        searches = times * len(rehearsal.unsearched)
    if target.search_dialect != ENTITY_SEARCH:
        # Each is asked under two properties, and many again with fewer words.
        look_ups, searches = look_ups + 3 * searches / SUBQUERIES, 0
    cost = _cost([source, target], [_to_describe(source, sources, entities), reading + look_ups], entities)
    if not searches:
        return cost
    # An API takes one name a request, and one request at a time.
    limits = replace(HostLimits.of_search(target.settings, contact), concurrency=1)
    return Cost(
        (cost.requests[0], cost.requests[1] + math.ceil(searches)),
        cost.seconds + searches * _seconds_a_request(target.settings.search_url, limits),
    )


def of_dedupe(dataset: Dataset, sample: Sequence[Iri], entities: int) -> Cost:
    return _cost([dataset], [_to_describe(dataset, dataset.describe(sample), entities)], entities)


def _to_describe(dataset: Dataset, sample: Mapping[Iri, Description], entities: float) -> float:
    """Each direction is asked in batches, which are bounded both in keys and in rows."""
    requests = 0.0
    for incoming in (False, True):
        rows = sum(len(vs) for d in sample.values() for p, vs in d.items() if p.startswith("^") == incoming)
        by_rows = rows / max(len(sample), 1) / aimed_rows(dataset.endpoint.row_cap)
        requests += entities * max(by_rows, 1 / _KEYS_A_REQUEST)
    return requests * (1 + _LATER_READS)


def _cost(datasets: Sequence[Dataset], batches: Sequence[float], entities: int) -> Cost:
    requests, seconds = [], entities * _SECONDS_AN_ENTITY
    for dataset, count in zip(datasets, batches, strict=True):
        settings = dataset.settings
        each = (
            _seconds_a_request(settings.url, HostLimits.of(settings))
            if settings.url
            else _SECONDS_A_LOCAL_REQUEST
        )
        requests.append(math.ceil(count + _REQUESTS_TO_PLAN) if settings.url else 0)
        seconds += each * (count + _REQUESTS_TO_PLAN)
    return Cost(tuple(requests), seconds)


def _seconds_a_request(url: str, limits: HostLimits) -> float:
    answering = (
        _SECONDS_A_LOCAL_REQUEST if is_loopback(url) else _SECONDS_A_REMOTE_REQUEST / limits.concurrency
    )
    return max(answering, 1 / limits.requests_per_second)
