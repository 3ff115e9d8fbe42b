"""Identifying properties learnt from seed links, as in the paper's benchmark test (section 6.1)."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from fedlink.core.terms import Description, Iri, Term, is_literal, literal, local_name, text_of
from fedlink.methods.resolve.found import Coreferent, Found
from fedlink.methods.resolve.isub import values_match
from fedlink.methods.resolve.training import MOST_NEW_PER_KNOWN, NOT_DESCRIBING
from fedlink.methods.resolve.web import Fact, Web

_MOST_SEEDS = 200
_MOST_VALUES = 20
_MOST_RULES = 2
_MOST_LAYOUTS = 3
_LEAST_MATCHING = 0.3
_LEAST_UNSHARED = 0.9
_WAVES = 3


@dataclass(frozen=True)
class Rule:
    """Two properties whose matching values identify, and the layouts that such values come in."""

    predicates: tuple[Iri, Iri]
    layouts: tuple[str, ...]
    confidence: float = 0.0

    def forms(self, value: Term) -> set[Term]:
        """A look-up is exact, so `212-555-0100` is also asked for as `212/555-0100`."""
        if not is_literal(value):
            return {value}
        signs = [sign for sign in text_of(value) if sign.isalnum()]
        fitting = (layout for layout in self.layouts if layout.count("0") == len(signs))
        relaid = {literal("".join(map(str.__add__, layout.split("0"), [*signs, ""]))) for layout in fitting}
        return {value, literal(text_of(value)), *relaid} if signs else set()


def learn_rules(web: Web, seeds: Collection[tuple[Iri, Iri]]) -> list[Rule]:
    """The most matchable property pairs whose values, tried on the seeds, find hardly anyone else."""
    pairs = sorted(seeds)[:_MOST_SEEDS]
    described = web.describe({iri for pair in pairs for iri in pair})
    matches: dict[tuple[Iri, Iri], dict[tuple[Iri, Iri], tuple[Term, Term]]] = defaultdict(dict)
    for a, b in pairs:
        for ours, theirs in product(_facts(described[a]), _facts(described[b])):
            if values_match(ours.value, theirs.value):
                matches[ours.predicate, theirs.predicate][a, b] = ours.value, theirs.value
    rules: list[Rule] = []
    for predicates in sorted(matches, key=lambda predicates: (-len(matches[predicates]), predicates)):
        matched = matches[predicates]
        if len(rules) == _MOST_RULES or len(matched) < _LEAST_MATCHING * len(pairs):
            break
        unshared = max(_unshared(web, predicates[side], matched, side) for side in (0, 1))
        if unshared >= _LEAST_UNSHARED * len(matched):
            rules.append(
                Rule(predicates, _layouts(matched.values()), round(unshared / (len(matched) + 1), 6))
            )
    return rules


def _facts(description: Description) -> list[Fact]:
    kept = (predicate for predicate in description if predicate not in NOT_DESCRIBING)
    return [Fact(predicate, value) for predicate in kept for value in description[predicate][:_MOST_VALUES]]


def _unshared(
    web: Web, predicate: Iri, matched: Mapping[tuple[Iri, Iri], tuple[Term, Term]], side: int
) -> int:
    holders = web.look_up({values[side] for values in matched.values()}, predicate)
    # A value with very many holders comes back with none.
    return sum(set() < holders[values[side]] <= set(seed) for seed, values in matched.items())


def _layouts(matched: Collection[tuple[Term, Term]]) -> tuple[str, ...]:
    differing = [text_of(value) for a, b in matched if a != b for value in (a, b) if is_literal(value)]
    seen = Counter("".join("0" if sign.isalnum() else sign for sign in text) for text in differing)
    return tuple(layout for layout, count in seen.most_common(_MOST_LAYOUTS) if count > 1)


def apply_rules(web: Web, rules: Sequence[Rule], things: Sequence[Found]) -> None:
    """Extend each thing by the values of its own IRIs. The look-ups of all things go in batches."""
    done: list[set[Iri]] = [set() for _ in things]
    for wave in range(1, _WAVES + 1):
        fresh = [sorted(thing.members.keys() - seen) for thing, seen in zip(things, done, strict=True)]
        described = web.describe({iri for iris in fresh for iri in iris})
        for rule in rules:
            holders = _holders(web, rule, described)
            for thing, iris, seen in zip(things, fresh, done, strict=True):
                seen.update(iris)
                for iri in iris:
                    for fact in (
                        fact for fact in _facts(described[iri]) if fact.predicate in rule.predicates
                    ):
                        new = sorted(holders[fact.value] - thing.members.keys())
                        reason = f"{local_name(fact.predicate)} = {text_of(fact.value)}"
                        for other in new if len(new) <= MOST_NEW_PER_KNOWN else ():
                            thing.add(Coreferent(other, "seeds", iri, reason, wave, rule.confidence))


def _holders(web: Web, rule: Rule, described: Mapping[Iri, Description]) -> dict[Term, set[Iri]]:
    facts = (fact for description in described.values() for fact in _facts(description))
    forms = {fact.value: rule.forms(fact.value) for fact in facts if fact.predicate in rule.predicates}
    wanted = set().union(*forms.values())
    answers = [web.look_up(wanted, predicate) for predicate in sorted(set(rule.predicates))]
    return {
        value: {iri for found in answers for form in forms[value] for iri in found[form]} for value in forms
    }
