"""What every kind of value can do. A kind overrides only what differs from these defaults."""

from collections.abc import Callable, Sequence
from itertools import filterfalse, islice
from typing import Annotated, Any, ClassVar

from fedlink.core.arrays import Floats, Indices
from fedlink.core.tfidf import Corpus
from fedlink.kinds.habits import Facts, Habits
from fedlink.kinds.parsers import names
from fedlink.kinds.priors import Priors

MOSTLY = 0.8


class Kind:
    """Each kind has one instance, which `registry.KINDS` lists."""

    # As outputs and `--column` spell it, and as a summary says it if that differs.
    name: ClassVar[str]
    description: ClassVar[str] = ""
    can_be_stated: ClassVar[bool] = False
    # Words that hint at the kind in the name of a property. The values have the last say.
    header_words: ClassVar[frozenset[str]] = frozenset()
    priors: ClassVar[Priors] = Priors()

    # Free text, which other free text can be compared with.
    is_words: ClassVar[bool] = False
    # It names the entity, so all holders of a value are wanted, however many.
    is_name: ClassVar[bool] = False
    is_personal: ClassVar[bool] = False
    # A longer text, of which the name is one phrase.
    holds_name: ClassVar[bool] = False
    # A name of which the target holds the parts, each under a property of its own.
    is_split_in_target: ClassVar[bool] = False
    is_code: ClassVar[bool] = False
    # Each value is issued to one entity.
    is_unique: ClassVar[bool] = False
    is_quantity: ClassVar[bool] = False
    # Whether a few equal values in unrelated properties are likely to be an accident.
    agrees_by_chance: ClassVar[bool] = False
    # Whether an entity has several such values that must not be mixed up, as birth and death.
    has_roles: ClassVar[bool] = False
    # Whether a value that does not agree says something else, and is not merely left out.
    can_contradict: ClassVar[bool] = True
    is_position: ClassVar[bool] = False
    # A country or a region, in which something lies.
    is_an_area: ClassVar[bool] = False
    # Whether an entity may be looked up by such a value.
    can_be_key: ClassVar[bool] = True
    # Whether `values` turns the texts into something else before they are compared.
    is_parsed: ClassVar[bool] = False
    # Whether no two different texts are more similar than two equal ones, which spares comparing them.
    equal_is_best: ClassVar[bool] = False

    @property
    def is_plain_words(self) -> bool:
        """Text that is compared as it stands, not by a person's name parts or by its phrases."""
        return self.is_words and not (self.is_personal or self.holds_name)

    @property
    def is_whole_name(self) -> bool:
        """A name that is looked up whole."""
        return self.is_name and not (self.holds_name or self.is_split_in_target)

    # --- Reading

    def fits(self, values: Sequence[str]) -> bool:
        """Whether these values of one property are of this kind."""
        return False

    def accepts(self, values: Sequence[str]) -> bool:
        """Whether they can be of this kind, given that their property has one of its `header_words`."""
        return self.fits(values)

    def sorts(self, values: Sequence[str]) -> frozenset[str]:
        """For a kind whose sorts cannot be compared with each other: those among the values."""
        return frozenset({""})

    def values(self, texts: Sequence[str]) -> Sequence[str]:
        """What is compared of one entity's texts."""
        return texts

    def quantity(self, text: str) -> float | None:
        """The value's place on a line, if the kind has one."""
        return None

    # --- Comparing

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        """From 0 to 1, for `texts[left[i]]` and `texts[right[i]]`. NaN if either is unreadable."""
        raise NotImplementedError

    @property
    def broader(self) -> "Kind":
        """The kind as which it is compared with values of another."""
        return self

    @property
    def across_datasets(self) -> "Kind":
        """The kind as which it is compared between two datasets, if that differs from within one."""
        return self

    def meets(self, other: "Kind") -> "Kind | None":
        """The kind as which it is compared with this other one, where that is not the `broader` of both."""
        return None

    def parsers_for(self, kind: "Kind") -> "list[Kind | None]":
        """How its values may be read for a comparison as this kind, the narrowest first. None is as text."""
        return [kind if kind.is_parsed else None]

    def fitted_to(self, look: "Kind") -> "Kind":
        """The kind as which names are compared, if their values look like this other kind."""
        return self

    def means_the_same(self, named_alike: bool, same_role: bool) -> bool:
        """Whether two properties of this kind state one fact, to judge by what they are called."""
        return True

    def exclusive_values(self, values: Sequence[str]) -> Sequence[tuple[str, str]]:
        """Those of which an entity has only one of each sort, such as its ISBN, each after its sort."""
        return ()

    def blocking_key(self, values: Sequence[str]) -> str:
        """A text that duplicates are likely to share exactly, or nothing."""
        return ""

    # --- Looking up

    def usual_spellings(self, text: str, habits: Habits) -> list[str]:
        """The value as it stands, and as a target with these habits mostly writes it."""
        return [text] if text.isdigit() else names.plain_variants(text)

    def other_spellings(self, text: str, habits: Habits, facts: Facts) -> list[dict[str, list[str]]]:
        """How else the target may write each name in the value, by the rule that gives the spelling."""
        return []

    def standard_names(self, text: str) -> list[str]:
        """The names that a standard gives to what the value stands for."""
        return []

    def plain_spellings(self, text: str) -> list[str]:
        """What a target's own value is asked for as, to count its namesakes."""
        return [text]

    def bare_name(self, text: str, habits: Habits) -> str:
        """The name alone, from which decoys are made. Nothing if the kind has no decoys."""
        return ""

    def search_text(self, text: str, habits: Habits) -> str:
        """The words to give a text search."""
        return names.words_to_search(text)

    def index_texts(self, text: str) -> list[str]:
        """What a local index of names holds for the value."""
        return names.full_names(text)

    def likely_names(self, text: str, habits: Habits) -> list[str]:
        """The names that a longer text may hold, the likeliest first."""
        return []

    # --- Storing. Plans and models hold kinds, and are sent to workers and saved as JSON.

    def __repr__(self) -> str:
        return type(self).__name__

    def __reduce__(self) -> tuple[Callable[[str], "Kind"], tuple[str]]:
        return _restored, (repr(self),)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: object, handler: Any) -> Any:
        from pydantic import PlainSerializer, PlainValidator

        return handler.generate_schema(Annotated[Any, PlainValidator(_restored), PlainSerializer(_stored)])


def _stored(kind: Kind) -> str:
    return repr(kind)


def _restored(stored: str) -> Kind:
    from fedlink.kinds.registry import KINDS

    for kind in KINDS:
        if repr(kind) == stored:
            return kind
    raise ValueError(f"{stored!r} is no kind of value")


def mostly(test: Callable[[str], object], values: Sequence[str], share: float = MOSTLY) -> bool:
    """Whether this share of the values passes. It stops as soon as too many have failed."""
    allowed = int((1 - share) * len(values) + 1e-9)
    return next(islice(filterfalse(test, values), allowed, None), None) is None
