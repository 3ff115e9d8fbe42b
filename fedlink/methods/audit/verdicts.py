"""A verdict for each link, and the linkset that follows from them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from fedlink.candidates.job import Job, Pairs
from fedlink.core.results import Findings, Link, Unmatched, Verdict
from fedlink.core.terms import Iri
from fedlink.methods.audit.stated import carriers
from fedlink.methods.match.findings import findings_of
from fedlink.methods.match.linker import Linker, Origin
from fedlink.model import priors

_WORST_FIRST = ("dead", "wrong", "moved", "doubtful", "confirmed")


class _Auditor(Linker):
    """A link under audit is a candidate like any other, with no weight for being stated."""

    def __init__(self, job: Job, pairs: Pairs) -> None:
        super().__init__(job)
        self._pairs = pairs
        self.scoring.highest_partner_odds = priors.AUDITED_PARTNER_ODDS

    def _first_candidates(self) -> None:
        super()._first_candidates()
        self._add(self._pairs, Origin.STATED)
        self._apply_verdicts()


def run(job: Job, links: Pairs, lacking: Mapping[Iri, str]) -> tuple[Findings, list[Verdict]]:
    """The mended linkset, and the verdicts, worst first.

    `lacking` has the reason for each end that does not exist. A source that is not among the job's
    entities, and exists, was found by the user to have no partner.
    """
    source, target, entities = job.source, job.target, set(job.entities)
    partners = {partner for _, partner in links} - lacking.keys()
    ends = _successors(job, partners)
    pairs = [(s, end) for s, t in links if s in entities and t in partners for end in ends.get(t, [t])]
    source.hide(carriers(source, links))
    target.hide(carriers(target, [(partner, entity) for entity, partner in pairs]))
    auditor = _Auditor(replace(job, settings=replace(job.settings, ignore_existing=True)), pairs)
    auditor.link()
    judge = _Judge(job, findings_of(auditor), links, ends, lacking)
    verdicts = worst_first(judge.verdict(*link) for link in links)
    return judge.mended(verdicts), verdicts


def worst_first(verdicts: Iterable[Verdict]) -> list[Verdict]:
    return sorted(
        verdicts,
        key=lambda each: (_WORST_FIRST.index(each.verdict), each.confidence, each.source, each.target),
    )


def kept_partner(verdict: Verdict) -> Iri:
    """Suggestions replace their links. A doubtful link with none stays: nothing speaks against it."""
    return verdict.suggestion or (verdict.target if verdict.verdict in ("confirmed", "doubtful") else "")


def _successors(job: Job, partners: Collection[Iri]) -> dict[Iri, list[Iri]]:
    """For a redirect, a replaced record or a page, the entities that it stands for."""
    moved = job.target.destinations(partners)
    others = job.target.stand_ins({moved.get(iri, iri) for iri in partners}, cls=job.settings.target_class)
    ends = {iri: others.get(moved.get(iri, iri), [moved.get(iri, iri)]) for iri in partners}
    return {iri: found for iri, found in ends.items() if found != [iri]}


class _Judge:
    def __init__(
        self,
        job: Job,
        findings: Findings,
        links: Pairs,
        ends: Mapping[Iri, list[Iri]],
        lacking: Mapping[Iri, str],
    ) -> None:
        self._job, self._findings, self._ends, self._lacking = job, findings, ends, lacking
        self._entities, self._audited = set(job.entities), set(links)
        self._found: dict[Iri, dict[Iri, Link]] = defaultdict(dict)
        for link in sorted(findings.links, key=lambda link: -link.confidence):
            self._found[link.source][link.target] = link
        cls, partners = job.settings.target_class, {t for _, t in links} - lacking.keys() - ends.keys()
        self._outside = partners - job.target.members(partners, cls) if cls else set()

    def _scored(self, source: Iri, target: Iri) -> Link | None:
        scored = (pair for pair in self._findings.candidates(source) if pair.target == target)
        return self._found[source].get(target) or next(scored, None)

    def verdict(self, source: Iri, target: Iri) -> Verdict:
        ends = self._ends.get(target, [target])
        pair = self._scored(source, ends[0]) if len(ends) == 1 else None
        better = next(
            (link for t, link in self._found[source].items() if (source, t) not in self._audited), None
        )
        verdict, reason = self._judged(source, target, pair, better)
        if verdict == "moved":
            better = pair or Link(source, ends[0], 0.0)
        elif verdict == "confirmed":
            better = None
        return Verdict(
            source,
            target,
            pair.confidence if pair else 0.0,
            verdict,
            better.target if better else "",
            reason,
            next((each.source_label for each in (pair, better) if each), ""),
            pair.target_label if pair and target not in self._ends else "",
            better.target_label if better else "",
        )

    def _judged(self, source: Iri, target: Iri, pair: Link | None, better: Link | None) -> tuple[str, str]:
        ends, failures = (
            self._ends.get(target),
            {**self._job.source.endpoint.failures, **self._job.target.endpoint.failures},
        )
        if missing := self._lacking.get(source) or self._lacking.get(target):
            return "dead", missing
        if source not in self._entities or (source, target) in self._job.settings.rejected:
            return "wrong", "You rejected it."
        if ends == []:
            return "dead", "The target is withdrawn, or is a page and no thing."
        if ends and len(ends) > 1:
            return "wrong", "The target is a page that lists several things."
        if pair is None:
            failed = source in failures or target in failures
            verdict = "moved" if ends else "doubtful"
            return verdict, "It could not be fetched." if failed else "Nothing is known of one of the two."
        is_linked = pair.target in self._found[source]
        if target in self._outside and not pair.known:
            return "wrong", "The target is not in the class."
        if not is_linked and (against := self._against(pair, better)):
            return "wrong", against
        if ends:
            return "moved", "The target is a redirect, or was replaced."
        if is_linked:
            return "confirmed", ""
        return "doubtful", "Another is likelier." if better else "There is too little evidence."

    def _against(self, pair: Link, better: Link | None) -> str:
        """Why an unlikely link is wrong. One that merely has many equal rivals is not."""
        if pair.confidence > priors.WRONG_BELOW:
            return ""
        compared = [part for part in self._findings.evidence(pair.source, pair.target) if part.target_values]
        worst = min(compared, key=lambda part: part.weight, default=None)
        if worst and worst.source_values and worst.weight < priors.CONTRADICTING_WEIGHT:
            return f"{worst.source_path} differs: {worst.source_values[0]} against {worst.target_values[0]}."
        return "Another is far likelier." if better else ""

    def mended(self, verdicts: Sequence[Verdict]) -> Findings:
        kept: dict[tuple[Iri, Iri], Link] = {}
        for each in verdicts:
            if partner := kept_partner(each):
                scored = self._scored(each.source, partner)
                kept[each.source, partner] = scored or Link(each.source, partner, each.confidence)
        linked = {source for source, _ in kept}
        dropped = {
            each.source: Unmatched(
                each.source, each.source_label, f"Its link is {each.verdict}. {each.reason}"
            )
            for each in verdicts
            if each.source not in linked
        }
        return replace(
            self._findings,
            links=[kept[pair] for pair in sorted(kept)],
            unmatched=[dropped[source] for source in sorted(dropped)],
            dry_stage="",
        )
