"""Candidates for rows that come a few at a time. No row's answer depends on another row."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from fedlink.alignment.single_rows import NAME_COLUMN, Column, Row, columns_of
from fedlink.candidates.job import Job, MatchSettings
from fedlink.candidates.scanning import NameIndex
from fedlink.candidates.survey import Survey, survey
from fedlink.core.errors import EndpointError
from fedlink.core.results import Evidence
from fedlink.core.terms import Iri, literal
from fedlink.datasets.dataset import Dataset
from fedlink.files.minting import MINTED
from fedlink.methods.match.findings import findings_of
from fedlink.methods.match.linker import Linker
from fedlink.methods.rows.sample_fit import Hold, SampleFit, Triple, fit_on_target_sample

_MOST_SHAPES = 200
# The cache keeps what is dropped from memory.
_ROWS_IN_MEMORY = 5_000


@dataclass(frozen=True)
class Scored:
    """A candidate. It `is_match` if `match` would link the row to it."""

    entity: Iri
    label: str
    confidence: float
    is_match: bool
    evidence: Sequence[Evidence]


class RowScorer:
    """For one thread at a time. `open_target` gives a fresh dataset, since one remembers its failures."""

    def __init__(self, open_target: Callable[[], Dataset], settings: MatchSettings, hold: Hold) -> None:
        self._open_target, self._settings, self._hold = open_target, settings, hold
        self.target = open_target()
        self._samples: dict[Iri | None, Survey] = {}
        self._fits: dict[tuple[Iri | None, tuple[Column, ...]], SampleFit] = {}
        self._indexes: dict[object, NameIndex] = {}
        self._rows = 0

    def sample(self, cls: Iri | None) -> Survey:
        """What some members of the class look like."""
        if cls not in self._samples:
            found = survey(self.target, self.target.sample(cls=cls))
            self.check()
            self._samples[cls] = found
        return self._samples[cls]

    def check(self) -> None:
        """Raise if anything could not be fetched, since a missing candidate would look like "no match"."""
        target = self.target
        if target.endpoint.failures or target.search_fault:
            cause = next(iter(target.endpoint.failures.values()), None) or str(target.search_fault)
            self.target = self._open_target()
            raise EndpointError(f"{target.name} gave no complete answer: {cause}")

    def score(self, rows: Sequence[Row], limit: int) -> list[list[Scored]]:
        """Each row's best candidates, best first."""
        self._rows += len(rows)
        if self._rows > _ROWS_IN_MEMORY or len(self._fits) + len(self._samples) > _MOST_SHAPES:
            self._forget()
        try:
            found = self._score(rows, limit)
        except EndpointError:
            self.target = self._open_target()
            raise
        self.check()
        return found

    def _forget(self) -> None:
        self._rows = 0
        self.target.forget()
        if len(self._fits) + len(self._samples) > _MOST_SHAPES:
            self._fits, self._samples, self._indexes = {}, {}, {}

    def _score(self, rows: Sequence[Row], limit: int) -> list[list[Scored]]:
        entities = [f"{MINTED}row/{number}" for number in range(len(rows))]
        source = self._hold(triple for pair in zip(entities, rows, strict=True) for triple in _triples(*pair))
        shapes: dict[tuple[Iri | None, tuple[Column, ...]], list[Iri]] = defaultdict(list)
        for entity, row in zip(entities, rows, strict=True):
            shapes[row.cls or self._settings.target_class, tuple(sorted(columns_of(row), key=repr))].append(
                entity
            )
        found: dict[Iri, list[Scored]] = {}
        for (cls, columns), own in shapes.items():
            if not self.sample(cls).descriptions:
                continue
            settings, fit = replace(self._settings, target_class=cls), self._fit_for(cls, columns)
            job = Job(source, self.target, own, settings)
            saves_requests = len(own) > 1 and self.target.settings.url
            for entity in self._with_candidates(job, fit) if saves_requests else own:
                alone = self._link(replace(job, entities=[entity]), fit)
                if len(alone.scoring.left):
                    found[entity] = _best(alone, entity, limit)
        return [found.get(entity, []) for entity in entities]

    def _with_candidates(self, job: Job, fit: SampleFit) -> set[Iri]:
        """Linking the rows together batches their requests, and each then finds its answers in memory."""
        together = self._link(job, fit)
        return {together.source.graph.iris[node] for node in together.scoring.left.tolist()}

    def _fit_for(self, cls: Iri | None, columns: tuple[Column, ...]) -> SampleFit:
        if (cls, columns) not in self._fits:
            settings = replace(self._settings, target_class=cls)
            fit = fit_on_target_sample(
                self.target, self.sample(cls), columns, settings, self._hold, self._indexes
            )
            self.check()
            self._fits[cls, columns] = fit
        return self._fits[cls, columns]

    def _link(self, job: Job, fit: SampleFit) -> Linker:
        linker = Linker(job, fit.plan, fit.model)
        linker.indexes, linker.scoring.values.corpora = self._indexes, fit.corpora
        linker.link()
        return linker


def _triples(entity: Iri, row: Row) -> Iterator[Triple]:
    if row.name.strip():
        yield entity, NAME_COLUMN, literal(row.name.strip())
    for column, terms in columns_of(row).items():
        yield from ((entity, column.predicate, term) for term in terms)


def _best(linker: Linker, entity: Iri, limit: int) -> list[Scored]:
    findings = findings_of(linker)
    linked = {link.target for link in findings.links}
    return [
        Scored(
            pair.target,
            pair.target_label,
            pair.confidence,
            pair.target in linked,
            findings.evidence(entity, pair.target),
        )
        for pair in findings.candidates(entity)[:limit]
    ]
