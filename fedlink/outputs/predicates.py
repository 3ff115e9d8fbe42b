"""A link's own predicate, as files of links give it and get it back."""

from collections.abc import Sequence
from urllib.parse import quote

from fedlink.config.names import COMMON_PREFIXES
from fedlink.core.results import Link, Run
from fedlink.core.terms import TYPE, Iri, Term, is_iri
from fedlink.files.minting import MINTED
from fedlink.files.relations import KNOWN, expanded, known_predicate
from fedlink.outputs.iris import is_absolute
from fedlink.outputs.verdicts import is_yes

_VOID, _PROV = COMMON_PREFIXES["void"], COMMON_PREFIXES["prov"]
_SIGNS = {"<": "broadMatch", ">": "narrowMatch"}
_SAYS_THE_SAME = ("", "=", "equal", "equals", "equivalent", "equivalence", "identical", "identity")


def predicates_of(run: Run) -> list[Iri]:
    """Those of the run's links. Only an audit's have their own, and a large job's are slow to go through."""
    own = {link.predicate or run.predicate for link in run.findings.links} if run.method == "audit" else ()
    return sorted(own) or [run.predicate]


def predicate_in(cell: str) -> Iri:
    """Empty if the cell says only that the two are the same. Unknown words get an IRI of their own."""
    cell = cell.strip()
    if known := known_predicate(_SIGNS.get(cell, cell)):
        return known
    if cell.casefold() in _SAYS_THE_SAME or is_yes(cell):
        return ""
    return (
        iri if is_absolute(iri := expanded(cell)) else f"{MINTED}relation/{quote(cell, '', errors='replace')}"
    )


def other_links(triples: Sequence[tuple[Term, Term, Term]], links: Sequence[Link]) -> list[Link]:
    """The triples that link things in other ways than `links` do.

    A graph may also describe itself or its entities. So a triple whose predicate is not one of the usual
    counts only if it leads from one to the other of two hosts that are linked.
    """
    taken = {link.predicate for link in links}
    rest = [Link(s, o, 1.0, predicate=p) for s, p, o in triples if p not in taken and is_iri(s) and is_iri(o)]
    provenance = {s for s, p, o in triples if p == TYPE and (o.startswith(_VOID) or o == _PROV + "Activity")}
    if not (rest := [link for link in rest if link.source not in provenance]):
        return []
    linked = set(map(_hosts, [*links, *(link for link in rest if link.predicate in KNOWN)]))
    return [link for link in rest if link.predicate != TYPE and _hosts(link) in linked]


def _hosts(link: Link) -> frozenset[str]:
    """Or for a URN, its kind."""
    ends = (link.source, link.target)
    return frozenset(end.split("/")[2] if "://" in end else ":".join(end.split(":")[:2]) for end in ends)
