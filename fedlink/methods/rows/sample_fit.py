"""The plan and the model for rows of one shape, from the target alone.

One row teaches nothing. So the target's own sample plays the source, which shows how names are written,
how many namesakes and look-alikes they have, and how often values agree by chance. The priors do the rest.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from fedlink.alignment.comparisons import Comparison
from fedlink.alignment.composition import Key, align
from fedlink.alignment.paths import Sample
from fedlink.alignment.single_rows import NAME_COLUMN, Column, comparisons_for
from fedlink.candidates.job import Job, MatchSettings
from fedlink.candidates.look_ups import LookUp
from fedlink.candidates.plan import Plan, make_plan
from fedlink.candidates.scanning import NameIndex, scan_budget, within_budget
from fedlink.candidates.survey import Survey
from fedlink.core.terms import Description, Iri, Path, Term, is_literal, literal, text_of
from fedlink.core.tfidf import Corpus
from fedlink.datasets.dataset import Dataset
from fedlink.files.minting import MINTED
from fedlink.graph.graph import POINT
from fedlink.graph.reading import AS_WRITTEN
from fedlink.graph.roles import name_parts, naming_rank
from fedlink.kinds.code import CODE
from fedlink.kinds.habits import Habits
from fedlink.kinds.name import NAME
from fedlink.kinds.parsers.identifiers import ADDRESS_LAYOUTS, layouts_of
from fedlink.methods.match.linker import Linker, Origin
from fedlink.model.parameters import Model

Triple: TypeAlias = tuple[Iri, Iri, Term]
# Makes a dataset in memory.
Hold: TypeAlias = Callable[[Iterable[Triple]], Dataset]


@dataclass(frozen=True)
class SampleFit:
    plan: Plan
    model: Model
    corpora: Mapping[Comparison, Corpus]


def fit_on_target_sample(
    target: Dataset,
    sample: Survey,
    columns: Sequence[Column],
    settings: MatchSettings,
    hold: Hold,
    indexes: dict[object, NameIndex],
) -> SampleFit:
    stated = comparisons_for(columns, sample)
    partners = {f"{MINTED}sample/{number}": iri for number, iri in enumerate(sorted(sample.descriptions))}
    source = hold(
        triple
        for row, partner in partners.items()
        for triple in _as_row(row, sample.descriptions[partner], _naming(sample), stated)
    )
    # What may be scanned is what a single row may have scanned.
    if not within_budget(
        target, settings.target_class, sample.keys[:1], scan_budget(Job(source, target, [""], settings))
    ):
        settings = replace(settings, scan="never")
    job = Job(source, target, sorted(partners), settings)
    plan = make_plan(job)
    by_name = [one for one in plan.look_ups if one.paths == (NAME_COLUMN,)]
    plan = replace(
        plan, source_keys=(NAME_COLUMN,), look_ups=(*by_name, *_by_code(stated, sample)), reading=AS_WRITTEN
    )
    linker = Linker(job, plan, Model())
    # A search for each of the sample would cost a public service too much.
    linker.searches, linker.indexes = False, indexes
    linker.find_look_alikes()
    ours, theirs = linker.source.graph, linker.target.graph
    linker.target.read(partners.values())
    if settings.depth > 1 and any(" " in path for one in stated for path in one.target.paths):
        linker.target.deepen(theirs.entities().tolist())
    ends = [(ours.numbers[a], theirs.numbers[b]) for a, b in partners.items() if a in ours.numbers]
    left, right = np.array(ends, np.int64).reshape(-1, 2).T
    key = Key(
        (NAME_COLUMN,),
        [one.predicate for one in by_name] or plan.target_keys[:1],
        by_name[0].kind if by_name else NAME,
    )
    aligned = align(Sample(ours, theirs, left, right, np.zeros(len(left))), key=key)
    names = [one for one in aligned if one.source.paths == [NAME_COLUMN] and (one.key or one.is_part)]
    linker.scoring.add(left, right, Origin.STATED)
    # Parts come after every whole value.
    linker.scoring.assume([*names[:1], *stated, *names[1:]], (left, right))
    model, values = linker.scoring.model, linker.scoring.values
    # All that the sample has to say is now in these, so a row need not read it again.
    plan = replace(plan, background=replace(plan.background, sample=()))
    return SampleFit(plan, model, {one: values.columns(one).corpus for one in model.comparisons})


def _naming(sample: Survey) -> tuple[Path, ...]:
    named = [key for key in sample.keys if naming_rank(key) is not None or key in sample.stated_names]
    return (
        tuple(named[:1])
        or name_parts(sample.texts)
        or tuple([key for key in sample.keys if key in sample.words][:1])
    )


def _as_row(
    row: Iri, description: Description, naming: Sequence[Path], stated: Sequence[Comparison]
) -> Iterable[Triple]:
    parts = [text_of(values[0]) for path in naming if (values := description.get(path))]
    yield row, NAME_COLUMN, literal(" ".join(parts) or "?")
    for comparison in stated:
        held = (value for path in comparison.target.paths for value in description.get(path, ()))
        if comparison.source.paths != [POINT] and (value := next(filter(is_literal, held), None)):
            yield row, comparison.source.paths[0], literal(text_of(value))


def _by_code(stated: Sequence[Comparison], sample: Survey) -> list[LookUp]:
    addresses = tuple(layout for layouts in ADDRESS_LAYOUTS.values() for layout in layouts)
    return [
        LookUp(
            tuple(comparison.source.paths),
            path,
            tuple(sorted(sample.code_forms)),
            kind=CODE,
            habits=Habits(layouts=layouts_of(sample.texts[path]) if path in sample.texts else addresses),
        )
        for comparison in stated
        if comparison.kind.is_code
        for path in comparison.target.paths
        if " " not in path
    ]
