"""The entities of a target that the texts in a column of links stand for."""

import re
from collections.abc import Collection, Iterator
from functools import cached_property
from urllib.parse import urlsplit

from fedlink.config import Config
from fedlink.core.errors import SettingsError
from fedlink.core.sampling import hashed_sample
from fedlink.core.terms import Iri, is_literal, text_of
from fedlink.core.text import tokens
from fedlink.review.fetched_values import bare_id
from fedlink.review.locating import Locator, Place
from fedlink.review.refinding import End
from fedlink.sheets.written_links import WrittenLinks

_CHECKED_LINKS = 20


class TypedLinks:
    """Finds the entities of one target by what people type: an IRI, `wd:Q90`, `Q90` or a page's address."""

    def __init__(self, target: Locator, config: Config, cls: Iri | None) -> None:
        self.target, self._config, self._cls = target, config, cls

    def entities(self, texts: Collection[str]) -> dict[str, Place]:
        """For those that name one."""
        readings = {text: list(dict.fromkeys(self._readings(text))) for text in texts}
        places = self.target.locate({End(iri) for own in readings.values() for iri in own})
        found = ((text, places[End(iri)]) for text, own in readings.items() for iri in reversed(own))
        return {text: place for text, place in found if not place.lacks}

    def _readings(self, text: str) -> Iterator[str]:
        try:
            iri = self._config.expand(text)
        except SettingsError:
            iri = ""
        yield iri or text
        is_bare = not iri and re.fullmatch(r"\S+", text)
        if self._example and (is_bare or _site(iri) == _site(self._example)):
            start, _, end = self._example.rpartition(bare_id(self._example))
            yield start + (text if is_bare else bare_id(iri)) + end

    @cached_property
    def _example(self) -> Iri:
        return next(iter(self.target.dataset.sample(cls=self._cls)), "")

    def labels_fit(self, labelled: Collection[tuple[Iri, str]]) -> set[tuple[Iri, str]]:
        """Those pairs of entity and label in which the entity has all the words of the label."""
        described = self.target.dataset.describe({iri for iri, _ in labelled}, incoming=False)
        words = {
            iri: {w for values in own.values() for v in values if is_literal(v) for w in tokens(text_of(v))}
            for iri, own in described.items()
        }
        return {(iri, label) for iri, label in labelled if words.get(iri, set()).issuperset(tokens(label))}

    def lead_here(self, written: WrittenLinks) -> bool:
        """Whether the links with a confidence are to this target, and not to another."""
        labels = {each.link: each.label for each in written.entries}
        sample = hashed_sample(written.with_confidence, _CHECKED_LINKS)
        places = self.entities(sample)
        # Any two tables may number their rows alike.
        by_id = [(place.iri, labels[text]) for text, place in places.items() if place.by == "id"]
        return 2 * (len(places) - len(by_id) + len(self.labels_fit(by_id))) >= len(sample)


def _site(iri: Iri) -> list[str]:
    try:
        return (urlsplit(iri).hostname or "").split(".")[-2:]
    except ValueError:
        return []
