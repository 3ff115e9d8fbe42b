"""A person's name within one dataset, where `A. Byron` is as good as `Ada Byron` (Guo 2010, section 3.4)."""

from collections.abc import Sequence

from fedlink.core.arrays import Floats, Indices
from fedlink.core.tfidf import Corpus
from fedlink.kinds import measures
from fedlink.kinds.kind import Kind
from fedlink.kinds.parsers import persons
from fedlink.kinds.personal_name import PERSONAL_NAME


class Person(Kind):
    name = "person"
    can_be_stated = is_words = is_name = is_personal = True

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        return measures.as_persons(texts, left, right)

    @property
    def across_datasets(self) -> Kind:
        return PERSONAL_NAME

    def blocking_key(self, values: Sequence[str]) -> str:
        return persons.parse_name(values[0]).key if values else ""


PERSON = Person()
