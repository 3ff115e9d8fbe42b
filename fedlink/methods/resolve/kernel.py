"""The kernel: the IRIs that OWL's semantics make the same (Hu, Chen and Qu 2011, section 3)."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from fedlink.core.terms import (
    DIFFERENT_FROM,
    FOAF,
    OWL,
    SAME_AS,
    TYPE,
    Description,
    Iri,
    Term,
    inverse,
    is_iri,
    literal,
    local_name,
    text_of,
)
from fedlink.methods.resolve.found import Coreferent, Found, Step
from fedlink.methods.resolve.web import Web, iris_among

MOST_STEPS = 6

_MBOX, _SHA1 = FOAF + "mbox", FOAF + "mbox_sha1sum"
_FOAF_KEYS = frozenset(
    {_MBOX, _SHA1, *(FOAF + name for name in ("homepage", "weblog", "openid", "isPrimaryTopicOf"))}
)
# No dataset may declare the terms of these vocabularies to be keys.
_NOT_THEIRS_TO_DEFINE = (
    "http://www.w3.org/",
    "http://purl.org/dc/",
    FOAF,
    "http://schema.org/",
    "https://schema.org/",
)
# A key that more IRIs than this share is a placeholder, or is wrongly declared.
_MOST_SHARING = 25
_MOST_HASHED = 50_000


def _sha1(text: str) -> str:
    return hashlib.sha1(text.encode(errors="replace"), usedforsecurity=False).hexdigest()


_EMPTY = frozenset({"", "mailto:", "http://", "https://", _sha1(""), _sha1("mailto:")})


def grow_kernel(web: Web, found: Found, inverse_functional: Collection[Iri] = ()) -> None:
    """Add the transitive closure of the four relations, nearest first, within the bounds."""
    frontier = list(found.members)
    for distance in range(1, MOST_STEPS + 2):
        descriptions = web.describe(frontier, incoming=True)
        for description in descriptions.values():
            found.refused.update(
                description.get(DIFFERENT_FROM, ()), description.get(inverse(DIFFERENT_FROM), ())
            )
        declared = _declarations(web, descriptions)
        keys = {*_FOAF_KEYS, *inverse_functional, *declared[OWL + "InverseFunctionalProperty"]}
        reached = [
            Coreferent(iri, step, via, reason, distance)
            for iri, step, via, reason in (
                *_same_as(web, frontier),
                *_sharing_a_key(web, descriptions, keys, found),
                *_single_valued(web, descriptions, declared[OWL + "FunctionalProperty"]),
            )
            if iri not in found.members and iri not in found.refused
        ]
        if reached and distance > MOST_STEPS:
            found.note(f"A chain of stated links goes on beyond {MOST_STEPS} steps, and was not followed.")
            return
        if not (frontier := [new.iri for new in reached if found.add(new)]):
            return


_Reached = Iterator[tuple[Iri, Step, Iri, str]]


def _declarations(web: Web, descriptions: Mapping[Iri, Description]) -> dict[Term, set[Iri]]:
    predicates = {path.removeprefix("^") for description in descriptions.values() for path in description}
    declared: dict[Term, set[Iri]] = defaultdict(set)
    for predicate, types in web.values(
        {p for p in predicates if not p.startswith(_NOT_THEIRS_TO_DEFINE)}, TYPE
    ).items():
        for type_ in types:
            declared[type_].add(predicate)
    return declared


def _same_as(web: Web, iris: Collection[Iri]) -> _Reached:
    # Asked for on their own, because a hub's description leaves out its incoming edges.
    for step in (SAME_AS, inverse(SAME_AS)):
        for iri, others in web.values(iris, step).items():
            for other in iris_among(others):
                yield other, "same-as", iri, "owl:sameAs"


def _sharing_a_key(
    web: Web, descriptions: Mapping[Iri, Description], keys: set[Iri], found: Found
) -> _Reached:
    owners: dict[Iri, dict[Term, Iri]] = defaultdict(dict)
    for iri, description in descriptions.items():
        for key in sorted(keys.intersection(description)):
            for value in (value for value in description[key] if text_of(value).strip() not in _EMPTY):
                owners[key].setdefault(value, iri)
    hashes = dict(owners[_SHA1])
    for mailbox, iri in list(owners[_MBOX].items()):
        address = "mailto:" + text_of(mailbox).strip().removeprefix("mailto:")
        owners[_SHA1].setdefault(literal(_sha1(address)), iri)
    shared = [(key, owners[key], web.look_up(owners[key], key)) for key in sorted(owners)]
    shared.append((_SHA1, hashes, {digest: _mailbox_owners(web, digest, found) for digest in hashes}))
    for key, owner, holders in shared:
        for value, iris in holders.items():
            reason = f"{local_name(key)} = {text_of(value)}"
            if len(iris) > _MOST_SHARING:
                found.note(f"Ignored {reason}, which {len(iris):,} IRIs share.")
            else:
                yield from ((iri, "inverse-functional", owner[value], reason) for iri in sorted(iris))


def _mailbox_owners(web: Web, digest: Term, found: Found) -> set[Iri]:
    """A hash cannot be undone, so the server hashes its mailboxes, if they are few enough."""
    owners: set[Iri] = set()
    for dataset in web.datasets:
        count = dataset.count(_MBOX, at_most=_MOST_HASHED + 1)
        if count > _MOST_HASHED:
            found.note(f"{dataset.name} has too many mailboxes to compare with a foaf:mbox_sha1sum.")
        elif count:
            wanted = literal(text_of(digest).strip().lower())
            owners.update(
                web.rows(dataset, "resolve_mailboxes", limit=_MOST_SHARING + 1, digest=wanted) or ()
            )
    return owners


def _single_valued(web: Web, descriptions: Mapping[Iri, Description], functional: set[Iri]) -> _Reached:
    """If a subject can have only one value, and has this IRI, then its other values are the same thing."""
    pointing: dict[Iri, dict[Iri, Iri]] = defaultdict(dict)
    for iri, description in descriptions.items():
        for path in (path for path in description if path.startswith("^")):
            for subject in filter(is_iri, description[path]):
                pointing[path[1:]].setdefault(subject, iri)
    restricted = _restricted_classes(web, pointing.keys() - functional)
    for predicate, subjects in sorted(pointing.items()):
        bound = set(subjects) if predicate in functional else set()
        for cls in sorted(restricted[predicate]):
            bound.update(*(dataset.members(subjects, cls) for dataset in web.datasets))
        step: Step = "functional" if predicate in functional else "cardinality"
        for subject, values in web.values(bound, predicate).items():
            for other in iris_among(values) if len(values) <= _MOST_SHARING else ():
                yield other, step, subjects[subject], f"the one {local_name(predicate)} of {subject}"


def _restricted_classes(web: Web, predicates: Collection[Iri]) -> dict[Iri, set[Iri]]:
    classes: dict[Iri, set[Iri]] = defaultdict(set)
    for dataset in web.datasets if predicates else ():
        answers = dataset.endpoint.select_each("resolve_cardinality", sorted(predicates), per_key=100)
        for predicate, rows in answers.items():
            classes[predicate].update(row[0] for row in rows or () if row[0])
    return classes
