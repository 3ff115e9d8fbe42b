"""A company's legal form, in a column of its own or at the end of its name."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fedlink.core.arrays import Floats, Indices
from fedlink.core.tfidf import Corpus
from fedlink.kinds.cell_part import CellPart, Cut
from fedlink.kinds.kind import Kind, mostly
from fedlink.kinds.name import NAME
from fedlink.kinds.parsers.legal_forms import is_legal_form, is_same_form, split_legal_form
from fedlink.kinds.priors import Priors


class LegalForm(CellPart):
    name = "legal form"
    header_words = frozenset({"legal", "rechtsform"})
    is_read_from_any_name = is_a_qualifier_too = True
    can_be_key = False
    # Companies change their form now and then, but a sister company or a namesake mostly has another.
    # An equal form adds nothing to an equal name.
    priors = replace(
        Priors.equal_or_not(matches=0.97, chance=0.3, look_alikes=0.3, strict=True), counts_only_against=True
    )

    def cut(self, text: str) -> Cut | None:
        rest, form = split_legal_form(text)
        return Cut(rest, {"legal_form": [form]}) if form else None

    def is_in_column(self, texts: Sequence[str], cuts: Sequence[Cut], header_words: Sequence[str]) -> bool:
        """It stays in the name, which is looked up and compared both with and without it."""
        return False

    def accepts(self, values: Sequence[str]) -> bool:
        return mostly(is_legal_form, values)

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        pairs = zip(left.tolist(), right.tolist(), strict=True)
        return np.array([is_same_form(texts[a], texts[b]) for a, b in pairs], np.float64)

    @property
    def broader(self) -> Kind:
        return NAME


LEGAL_FORM = LegalForm()
