"""The rounds of a job: find candidates, fetch, weigh, decide, and go on where there is doubt."""

from collections.abc import Iterable
from dataclasses import replace
from enum import IntEnum

import numpy as np

from fedlink.alignment.composition import Key, align
from fedlink.alignment.first_guess import first_scores, likely_links
from fedlink.alignment.paths import Sample
from fedlink.candidates.finder import Finder
from fedlink.candidates.job import Job, MatchSettings, Pairs
from fedlink.candidates.plan import Plan, make_plan
from fedlink.candidates.scanning import NameIndex
from fedlink.candidates.stand_ins import past_stand_ins
from fedlink.candidates.stated import IDENTITY, host_of, stated_differences, stated_links
from fedlink.core.arrays import Flags, Floats, Indices, maxima, pair_keys, ranks
from fedlink.core.terms import Iri
from fedlink.core.threads import together
from fedlink.datasets.lookup import MOST_HITS
from fedlink.graph.fingerprints import fingerprints
from fedlink.graph.graph import POINT, QUALIFIER
from fedlink.graph.reader import Reader
from fedlink.graph.roles import naming_rank
from fedlink.kinds.parsers.positions import parse_point
from fedlink.model import priors
from fedlink.model.decisions import decide, originals
from fedlink.model.parameters import Model
from fedlink.model.scoring import Scoring
from fedlink.model.structure import near_partners, unrelated_share

LEARNING_SAMPLE = 1000
_SETTLED = 0.99
_GOOD = 0.5
_SCANNED_SAMPLE = 3000
_LEAST_ROUNDS = 2
_MOST_ROUNDS = 12
_MOST_STEPS = 5
_LITTLE_CHANGE = 0.003
_LITTLE_GAIN = 0.01
_CONTENDERS = 6
_NEAR_CANDIDATES = 3


class Origin(IntEnum):
    """How a candidate was found."""

    EXACT = 0
    SCAN = 1
    SEARCH = 2
    NEIGHBOURS = 3
    STATED = 4
    RESPELT = 5
    POSITION = 6


class Linker:
    """Given a plan and a model, it applies them; otherwise it learns them."""

    def __init__(self, job: Job, plan: Plan | None = None, model: Model | None = None) -> None:
        self.job = job
        self.plan = plan = plan or make_plan(job)
        job.target.use_languages(plan.languages)
        hidden = IDENTITY if job.settings.ignore_existing else ()
        of_persons = any(one.kind.is_personal for one in plan.look_ups)
        self.source = Reader(
            job.source, [*naming_keys(plan.source_keys), *_found_by(plan)], hidden, of_persons, plan.reading
        )
        self.target = Reader(
            job.target, naming_keys(plan.target_keys), hidden, of_persons, plan.target_reading
        )
        self.scoring = Scoring(self.source.graph, self.target.graph, plan.background)
        self.scoring.cardinality = job.settings.cardinality
        self.known: set[tuple[Iri, Iri]] = set()
        self.fingerprints: dict[Iri, int] = {}
        self.rounds = 0
        self._scanned: set[Iri] = set()
        # Without searches, `unsearched` gathers the entities that would have got one.
        self.searches = True
        self.unsearched: set[Iri] = set()
        self.indexes: dict[object, NameIndex] | None = {} if job.is_large else None
        self._stand_ins: dict[Iri, list[Iri] | None] = {}
        self._boxed: set[Iri] = set()
        self._learning = model is None
        self.scoring.model = model or Model()

    @property
    def scanned(self) -> bool:
        return bool(self._scanned)

    def known_pairs(self) -> Flags:
        """Those that the data states, or that the user accepted."""
        scoring = self.scoring
        return np.isin(pair_keys(scoring.left, scoring.right), pair_keys(*self._numbers(list(self.known))))

    def link(self) -> None:
        self._first_candidates()
        scoring = self.scoring
        if not len(scoring.left):
            return
        if self._learning:
            self._first_guess()
        else:
            scoring.gather()
            scoring.weigh()
            scoring.decide()
        self._run_rounds()
        if self._learning:
            scoring.finish()

    def _run_rounds(self) -> None:
        scoring = self.scoring
        while self.rounds < _MOST_ROUNDS:
            self.job.progress("Weighing evidence", self.rounds, None)
            before = scoring.confidence.sum()
            scoring.settle(_MOST_STEPS, self._learning)
            self.rounds += 1
            # In a large job there is always something more to fetch, long after it has ceased to matter.
            gain = abs(scoring.confidence.sum() - before) / len(self.job.entities)
            if self.rounds >= _LEAST_ROUNDS and self.job.is_large and gain < _LITTLE_GAIN:
                return
            more = self._widen() + self._deepen(self._doubtful())
            if self._learning and (self.rounds == 1 or (self.rounds == 2 and more)):
                self._align(0.9)
            elif more <= _LITTLE_CHANGE * len(self.job.entities):
                break
        if more:
            scoring.settle(_MOST_STEPS, self._learning)

    def find_look_alikes(self) -> None:
        """Gather every entity's candidates, as if none had a good one, and weigh nothing."""
        self._first_candidates()
        self._look_further(list(self.job.entities))

    def _first_candidates(self) -> None:
        job, settings = self.job, self.job.settings
        # Keys are outgoing, so the target can be asked while the rest of the source comes in.
        sources = job.source.edges(job.entities, incoming=False)
        self.finder = Finder(job, self.plan, sources, self.indexes)
        exact, described = together(self._exact_candidates, lambda: self.source.read(job.entities))
        self.fingerprints = fingerprints(described)
        if settings.cardinality is None:
            self.scoring.originals = originals(
                [self.fingerprints.get(iri, -1) for iri in self.source.graph.iris]
            )
        self._add(exact, Origin.EXACT)
        fetched = set(sources.entities.tolist())
        missing = sorted(fetched - {source for source, _ in exact})
        if missing:
            self._look_further(missing)
        if not settings.ignore_existing:
            hosts = set(map(host_of, [*job.target.sample(cls=settings.target_class), *(t for _, t in exact)]))
            stated = stated_links(job, described, self.plan.target_properties, hosts)
            self.known.update(self.finder.in_class(stated))
        accepted = sorted(pair for pair in settings.accepted if pair[0] in fetched)
        self._add([*self.known, *accepted], Origin.STATED)
        self.scoring.state(*self._numbers(sorted(self.known)), priors.STATED_WEIGHT)
        self.known.update(accepted)
        self._verdicts = accepted, [*stated_differences(sources), *settings.rejected]
        self._apply_verdicts()
        if job.is_large:
            # The graphs hold all that is needed of the answers so far.
            job.source.forget()
            job.target.forget()

    def _exact_candidates(self) -> Pairs:
        exact = self.finder.exact()
        self.job.target.prefetch({target for _, target in exact})
        self.target.read(self.plan.background.sample)
        return exact

    def _apply_verdicts(self) -> None:
        for pairs, weight in zip(
            self._verdicts, (priors.VERDICT_WEIGHT, -priors.VERDICT_WEIGHT), strict=True
        ):
            self.scoring.state(*self._numbers(pairs), weight)

    def _first_guess(self) -> None:
        scoring, graph = self.scoring, self.source.graph
        entities = graph.find(self.job.shuffled)
        sampled = np.isin(scoring.left, entities[np.isin(entities, scoring.left)][:LEARNING_SAMPLE])
        left, right = scoring.left[sampled], scoring.right[sampled]
        guess = first_scores(graph, self.target.graph, left, right)
        contenders = sampled.copy()
        contenders[sampled] = ranks(left, guess) < _CONTENDERS
        if self._deepen(contenders):
            guess = first_scores(graph, self.target.graph, left, right)
        scores = np.full(len(sampled), -20.0)
        scores[sampled] = guess
        scoring.decided = decide(
            scoring.left, scoring.right, scores + scoring.stated, "1:1", scoring.claimants
        )
        self._align(0.5)
        scoring.gather()
        scoring.learn(self.job.settings.cardinality or "1:1", among=sampled)
        scoring.decide()

    def _align(self, least: float) -> None:
        scoring = self.scoring
        deep = np.isin(scoring.left, list(self.source.deepened)) & np.isin(
            scoring.right, list(self.target.deepened)
        )
        usable = np.flatnonzero((deep | (self.job.settings.depth == 1)) & (scoring.stated >= 0))
        seeds = usable[
            likely_links(scoring.left[usable], scoring.right[usable], scoring.confidence[usable], least)
        ]
        if len(seeds):
            # The first guess is by likeness alone, which makes no link sure.
            sure = scoring.without_strict()[seeds] if scoring.model.weights else np.zeros(len(seeds))
            sample = Sample(
                self.source.graph, self.target.graph, scoring.left[seeds], scoring.right[seeds], sure
            )
            main = self.plan.main_look_ups
            predicates = [one.predicate for one in main]
            key = Key(main[0].paths, predicates, main[0].kind, self.plan.reading) if main else None
            scoring.use(align(sample, self.job.settings.property_pairs, key, scoring.model.comparisons))
        else:
            scoring.use(scoring.model.comparisons)

    def _best(self) -> Floats:
        return maxima(self.scoring.left, self.scoring.confidence, len(self.source.graph.iris))

    def _doubtful(self) -> Flags:
        scoring = self.scoring
        contender = ranks(scoring.left, scoring.scores) < _CONTENDERS
        return contender & (self._best()[scoring.left] < _SETTLED) & (scoring.scores > -9)

    def _deepen(self, pairs: Flags) -> int:
        """Fetch depth 2 for these pairs, and count the entities that lacked it."""
        if self.job.settings.depth < 2:
            return 0
        targets, sources = together(
            lambda: self.target.deepen(self.scoring.right[pairs].tolist()),
            lambda: self.source.deepen(self.scoring.left[pairs].tolist()),
        )
        if sources or targets:
            self.scoring.note_change(sources, targets)
        return len(sources) + len(targets)

    def _widen(self) -> int:
        """Look further for the entities that have no good candidate, and count those that got a new one."""
        scoring, source = self.scoring, self.source.graph
        entities = source.entities()
        wanting = entities[self._best()[entities] < _GOOD]
        before = len(scoring.left)
        if len(wanting):
            self._look_further([source.iris[entity] for entity in wanting.tolist()])
            self._by_neighbours(wanting)
            self._apply_verdicts()
        return len(np.unique(scoring.left[before:]))

    def _by_neighbours(self, wanting: Indices) -> None:
        scoring, source, target = self.scoring, self.source.graph, self.target.graph
        a, b, same = scoring.neighbourhoods()
        links = scoring.left[scoring.confidence > _GOOD], scoring.right[scoring.confidence > _GOOD]
        if self._learning and self.rounds == 1:
            by_name = scoring.left, scoring.right
            scoring.model = replace(scoring.model, unrelated_keys=unrelated_share(a, b, same, links, by_name))
        free = np.ones(b.size, dtype=bool)
        free[links[1]] = not scoring.model.cardinality.startswith("1")
        left, right, _ = near_partners(a, b, same, wanting, free, _NEAR_CANDIDATES)
        ends = zip(left.tolist(), right.tolist(), strict=True)
        pairs = [
            (source.iris[s], target.iris[t]) for s, t in ends if not target.iris[t].startswith(QUALIFIER)
        ]
        self._add(self.finder.in_class(pairs), Origin.NEIGHBOURS)
        if scoring.model.unrelated_keys:
            # Structure must then decide alone, so it is shown how alike non-partners can look.
            scoring.add(
                *near_partners(a, b, same, source.entities(), b.fetched > 0, _NEAR_CANDIDATES)[:2],
                Origin.NEIGHBOURS,
            )

    def _look_further(self, entities: list[Iri]) -> None:
        """Where the keys are few enough to scan, that takes fewer requests than searching, and finds more."""
        finder, graph = self.finder, self.source.graph
        self._add(finder.respelt(entities), Origin.RESPELT)
        if finder.scannable and (unscanned := self._to_scan(entities) - self._scanned):
            self._scanned |= unscanned
            self._add(finder.scan(unscanned), Origin.SCAN)
        if not (finder.scannable or self.searches):
            self.unsearched.update(entities)
        elif not finder.scannable:
            self._add(finder.search(entities), Origin.SEARCH)
        unboxed = graph.find(sorted(set(entities) - self._boxed))
        self._boxed.update(entities)
        nodes = unboxed[unboxed >= 0].tolist()
        points = zip(nodes, graph.column(nodes, POINT, 1), strict=True)
        positions = {
            graph.iris[node]: at for node, texts in points if texts and (at := parse_point(texts[0]))
        }
        self._add(finder.nearby(positions), Origin.POSITION)

    def _to_scan(self, wanting: list[Iri]) -> set[Iri]:
        """One with a good candidate seldom has a better, but a sample's near names show what chance is."""
        entities, size = self.job.entities, self.job.size
        if not self.job.is_large:
            return {*wanting, *entities}
        return {*wanting, *self.job.shuffled[: _SCANNED_SAMPLE * len(entities) // size]}

    def _add(self, pairs: Pairs, origin: Origin) -> None:
        if origin != Origin.STATED:
            pairs, followed = past_stand_ins(self.job, pairs, self._stand_ins)
            pairs += self.finder.in_class(followed)
        self.target.read(target for _, target in pairs)
        self.scoring.add(*self._numbers(pairs), origin)
        self.scoring.values.common_names = dict.fromkeys(self.finder.common_names, MOST_HITS)

    def _numbers(self, pairs: Pairs) -> tuple[Indices, Indices]:
        """The pairs of which both ends have been read."""
        left = self.source.graph.find(source for source, _ in pairs)
        right = self.target.graph.find(target for _, target in pairs)
        read = (left >= 0) & (right >= 0)
        return left[read], right[read]


def threshold_of(settings: MatchSettings) -> float:
    return priors.THRESHOLD if settings.threshold is None else settings.threshold


def naming_keys(keys: Iterable[Iri]) -> list[Iri]:
    return [key for key in keys if naming_rank(key) is not None]


def _found_by(plan: Plan) -> list[Iri]:
    """The column whose values were found as names, whatever its header."""
    return [one.paths[0] for one in plan.look_ups[:1] if one.kind.is_name and len(one.paths) == 1]
