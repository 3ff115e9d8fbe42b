"""Opens a target against which single rows are scored."""

from collections.abc import Iterable

import pyoxigraph as ox

from fedlink.api.job_settings import match_settings
from fedlink.api.options import Data, TargetOptions
from fedlink.api.sources import file_options
from fedlink.config import EndpointSettings
from fedlink.core.terms import is_iri, text_of
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.opening import open_dataset
from fedlink.methods.rows import RowScorer
from fedlink.methods.rows.sample_fit import Triple
from fedlink.sparql.session import Session


def row_scorer(target: Data, session: Session, options: TargetOptions) -> RowScorer:
    """`options` have been checked."""

    def hold(triples: Iterable[Triple]) -> Dataset:
        store = ox.Store()
        store.extend(
            ox.Quad(
                ox.NamedNode(s), ox.NamedNode(p), ox.NamedNode(o) if is_iri(o) else ox.Literal(text_of(o))
            )
            for s, p, o in triples
        )
        return Dataset(session.local(EndpointSettings(name="rows", redirect_properties=()), store))

    files = file_options(options)
    return RowScorer(
        lambda: open_dataset(target, session, files), match_settings(options, session.config), hold
    )
