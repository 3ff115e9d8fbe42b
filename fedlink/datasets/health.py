"""What an endpoint is like today: whether it answers, its engine, row cap, text search and latency."""

import time
from dataclasses import dataclass

from fedlink.datasets.dataset import Dataset
from fedlink.datasets.reader import Reader
from fedlink.errors import EndpointError
from fedlink.sparql.dialects import UNKNOWN
from fedlink.sparql.endpoint import Endpoint
from fedlink.terms import Iri

LARGEST_CAP = 10_000


@dataclass(frozen=True)
class Health:
    engine: str
    latency: float
    row_cap: str
    text_search: str
    notices: tuple[str, ...]


def examine(endpoint: Endpoint) -> Health:
    """Spend about ten small requests. An endpoint that is down or empty raises a FedlinkError."""
    started = time.perf_counter()
    detected = Reader(endpoint).detect_engine().name
    latency = time.perf_counter() - started
    dataset = Dataset(endpoint)
    dataset.check()
    if detected not in (UNKNOWN, dataset.engine):
        dataset.notices.append(
            f'{dataset.name} is set to engine = "{dataset.engine}", but answers like {detected}. '
            "Correct or remove the setting."
        )
    label = _label_property(dataset)
    text_search = dataset.search_dialect if label and dataset.can_search_by(label) else "none"
    return Health(dataset.engine, latency, _row_cap(endpoint), text_search, tuple(dataset.notices))


def _row_cap(endpoint: Endpoint) -> str:
    try:
        cap = endpoint.measure_row_cap(LARGEST_CAP + 1)
    except EndpointError:
        return "unknown"
    return f"{cap:,}" if cap else f"none up to {LARGEST_CAP:,}"


def _label_property(dataset: Dataset) -> Iri | None:
    """A property whose values a text index should know: a label, or else the most telling literal."""
    for label in dataset.settings.label_properties:
        if dataset.count(label, at_most=1):
            return label
    descriptions = dataset.describe(dataset.sample(size=20), incoming=False).values()
    texts: dict[Iri, set[str]] = {}
    for description in descriptions:
        for path, values in description.items():
            if " " not in path:
                texts.setdefault(path, set()).update(v for v in values if v[0] == '"' and v[1].isalpha())
    return max(sorted(filter(texts.get, texts)), key=lambda path: len(texts[path]), default=None)
