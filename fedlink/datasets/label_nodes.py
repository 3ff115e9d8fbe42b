"""SKOS-XL keeps each label on a node of its own. Here a label is a literal of its concept, as elsewhere."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeAlias

from fedlink.core.terms import Iri, Path, Term, is_iri
from fedlink.datasets.edge_table import EdgeTable
from fedlink.datasets.hits import Hit

_XL = "http://www.w3.org/2008/05/skos-xl#"
LITERAL_FORM = _XL + "literalForm"
LABELS = (_XL + "prefLabel", _XL + "altLabel", _XL + "hiddenLabel")

Values: TypeAlias = Callable[[Iterable[Iri], Path], Mapping[Iri, Sequence[Term]]]


def holding(predicate: Iri) -> Iri:
    """The predicate that holds the texts of this one."""
    return LITERAL_FORM if predicate in LABELS else predicate


def with_label_texts(table: EdgeTable, values: Values) -> EdgeTable:
    """Each label node replaced by its text. A label node's own description is empty."""
    if not any(path.startswith(_XL) for path in table.paths.used):
        return table
    chosen = table.holders(table.paths.test(lambda path: path.startswith(_XL)))
    descriptions = table.of_those(chosen).descriptions()
    nodes = {
        node for d in descriptions.values() for label in LABELS for node in d.get(label, ()) if is_iri(node)
    }
    texts = values(nodes, LITERAL_FORM) if nodes else {}
    for description in descriptions.values():
        if LITERAL_FORM in description:
            description.clear()
        for label in LABELS:
            # A blank label node was folded into a path.
            found = [*description.pop(f"{label} {LITERAL_FORM}", ())]
            found += [text for node in description.pop(label, ()) for text in texts.get(node, ())]
            if found:
                description[label] = tuple(sorted(set(found)))
    return table.updated(chosen, descriptions)


def at_concepts(found: dict[str, list[Hit]], labels: Sequence[Iri], values: Values) -> dict[str, list[Hit]]:
    """Each hit on a label node replaced by one on the concept that has it as one of these labels."""
    nodes = {hit.entity for hits in found.values() for hit in hits if hit.predicate == LITERAL_FORM}
    if not nodes:
        return found
    owners = {label: values(nodes, "^" + label) for label in labels}

    def concepts(hit: Hit) -> list[Hit]:
        if hit.predicate != LITERAL_FORM:
            return [hit]
        return [
            Hit(concept, label, hit.value)
            for label in labels
            for concept in owners[label].get(hit.entity, ())
        ]

    return {key: sorted({each for hit in hits for each in concepts(hit)}) for key, hits in found.items()}
