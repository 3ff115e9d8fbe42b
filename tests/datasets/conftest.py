import pytest

from fedlink.config import EndpointSettings
from fedlink.datasets.dataset import Dataset
from tests.support.datasets import PREFIXES


@pytest.fixture
def dataset_at(session):
    return lambda url, **settings: Dataset(session.remote(EndpointSettings(name="test", url=url, **settings)))


@pytest.fixture
def dataset_of(serve, dataset_at):
    """A function from Turtle and settings to a dataset, on each real engine in turn."""
    return lambda turtle, **settings: dataset_at(serve(PREFIXES + turtle), **settings)
