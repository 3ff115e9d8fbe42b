"""What a job would cost from an empty cache, worked out from a sample of it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from fedlink.candidates.background import MOST_COUNTED
from fedlink.candidates.finder import Finder
from fedlink.candidates.job import Job
from fedlink.candidates.plan import make_plan
from fedlink.candidates.scanning import NAMES_AN_ENTITY, nearest_count, scan_budget, within_budget
from fedlink.config.names import is_loopback
from fedlink.core.sampling import hashed_sample
from fedlink.core.terms import Description, Iri
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.search import SUBQUERIES
from fedlink.graph.reader import Reader
from fedlink.methods.match.linker import LEARNING_SAMPLE, Linker, naming_keys
from fedlink.sparql.dialects import ENTITY_SEARCH
from fedlink.sparql.hosts import HostLimits
from fedlink.sparql.sizing import aimed_rows

# Measured with the benchmarks, but for a remote server's time, which is a guess.
_SECONDS_TO_START = 1.3
_SECONDS_AN_ENTITY = 0.00021
_SECONDS_A_SCANNED_NAME = 0.000035
_SECONDS_A_LOCAL_REQUEST = 0.03
_SECONDS_A_REMOTE_REQUEST = 1.0
_REQUESTS_TO_PLAN = 14, 29
_KEYS_A_REQUEST = 1000
_TRIAL_OF_DEPTH = 30
_SCANNED_NAMES_A_REQUEST = 30_000
# Other spellings, and neighbours' names: the share that they add.
_LATER_LOOK_UPS = 0.5
_LATER_READS = 0.3
# Of the near names that a scan gives, the share that no other entity is given.
_DISTINCT_NEAR_NAMES = 0.7


@dataclass(frozen=True)
class Cost:
    """`requests` has the number for each of the job's datasets; a file needs none."""

    requests: tuple[int, ...]
    seconds: float


def of_match(sample: Job, entities: int, contact: str) -> Cost:
    source, target, times = sample.source, sample.target, entities / len(sample.entities)
    plan, cls = make_plan(sample), sample.settings.target_class
    edges = source.edges(sample.entities)
    finder, sources = Finder(sample, plan, edges), plan.reading.of_table(edges).descriptions()
    targets = target.describe(sorted({partner for _, partner in finder.exact()}))
    texts = sum(len(one.usual(d)) * len(one.forms) for d in sources.values() for one in plan.look_ups)
    asking = times * texts * (1 + _LATER_LOOK_UPS) / _KEYS_A_REQUEST
    candidates = times * len(targets)
    budget = scan_budget(sample, round(NAMES_AN_ENTITY * times))
    scannable = within_budget(target, cls, plan.target_keys, budget)
    names, searches = sum(target.count(key, cls=cls, at_most=budget + 1) for key in scannable), 0.0
    if scannable:
        asking += len(scannable) * 2 + names / _SCANNED_NAMES_A_REQUEST
        candidates += entities * nearest_count(entities) * _DISTINCT_NEAR_NAMES
    elif finder.can_search:
        trial_run = Linker(sample, plan)
        trial_run.searches = False
        trial_run.link()
        searches = times * len(trial_run.unsearched)
    if target.search_dialect != ENTITY_SEARCH:
        # Each is asked under two properties, and many again with fewer words.
        asking, searches = asking + 3 * searches / SUBQUERIES, 0
    if 0 < plan.background.population < MOST_COUNTED:
        candidates = min(candidates, plan.background.population)
    reading = _to_describe(target, targets or target.describe(plan.background.sample), candidates)
    reading += _to_deepen(target, targets, plan.target_keys, candidates)
    own = _to_describe(source, sources, entities) + _to_deepen(source, sources, plan.source_keys, entities)
    cost = _cost([source, target], [own, reading + asking], entities + candidates)
    # An API takes one name a request, and one request at a time.
    limits = replace(HostLimits.of_search(target.settings, contact), concurrency=1)
    searching = searches and searches * _seconds_a_request(target.settings.search_url, limits)
    return Cost(
        (cost.requests[0], cost.requests[1] + math.ceil(searches)),
        cost.seconds + searching + names * _SECONDS_A_SCANNED_NAME,
    )


def of_dedupe(dataset: Dataset, sample: Sequence[Iri], entities: int) -> Cost:
    # Each entity is read, and then compared with its look-alikes.
    return _cost([dataset], [_to_describe(dataset, dataset.describe(sample), entities)], 4 * entities)


def _to_describe(dataset: Dataset, sample: Mapping[Iri, Description], entities: float) -> float:
    """Each direction is asked in batches, which are bounded both in keys and in rows."""
    requests = 0.0
    for incoming in (False, True):
        rows = sum(len(vs) for d in sample.values() for p, vs in d.items() if p.startswith("^") == incoming)
        by_rows = rows / max(len(sample), 1) / aimed_rows(dataset.endpoint.row_cap)
        requests += entities * max(by_rows, 1 / _KEYS_A_REQUEST)
    return requests * (1 + _LATER_READS)


def _to_deepen(dataset: Dataset, sample: Iterable[Iri], keys: Sequence[Iri], entities: float) -> float:
    """Neighbours that have no name, such as events and addresses, are read whole."""
    reader = Reader(dataset, naming_keys(keys))
    graph, trial = reader.graph, reader.read(hashed_sample(sample, _TRIAL_OF_DEPTH))
    reader.deepen(graph.entities().tolist())
    nameless = [
        graph.iris[node] for node, names in graph.names.items() if not names and node not in graph.texts
    ]
    count = len(nameless) / max(len(trial), 1) * min(entities, LEARNING_SAMPLE)
    return _to_describe(dataset, dataset.describe(nameless, incoming=False), count)


def _cost(datasets: Sequence[Dataset], batches: Sequence[float], entities: float) -> Cost:
    requests, seconds = [], _SECONDS_TO_START + entities * _SECONDS_AN_ENTITY
    for dataset, count, to_plan in zip(datasets, batches, _REQUESTS_TO_PLAN, strict=False):
        settings = dataset.settings
        each = (
            _seconds_a_request(settings.url, HostLimits.of(settings))
            if settings.url
            else _SECONDS_A_LOCAL_REQUEST
        )
        requests.append(math.ceil(count + to_plan) if settings.url else 0)
        seconds += each * (count + to_plan)
    return Cost(tuple(requests), seconds)


def _seconds_a_request(url: str, limits: HostLimits) -> float:
    answering = (
        _SECONDS_A_LOCAL_REQUEST if is_loopback(url) else _SECONDS_A_REMOTE_REQUEST / limits.concurrency
    )
    return max(answering, 1 / limits.requests_per_second)
