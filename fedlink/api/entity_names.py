"""Which entities of a run a person means by an IRI, an id or a name."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from os.path import commonprefix
from urllib.parse import unquote

from rapidfuzz import fuzz, process

from fedlink.config.names import COMMON_PREFIXES, expand
from fedlink.core.errors import SettingsError
from fedlink.core.results import Run
from fedlink.core.terms import Iri, local_name
from fedlink.core.text import fold, han_characters, tokens
from fedlink.files.minting import MINTED
from fedlink.outputs.provenance import is_deduplication

_MOST_LISTED = 10
_MOST_GUESSES = 5
_CLOSE = 70
_MINTED_PREFIX = re.compile(rf"{re.escape(MINTED)}file/[^/]+/")
_BEFORE_AN_ID = tuple("/#:=_-")


class EntityNames:
    def __init__(self, run: Run, prefixes: Mapping[str, Iri] = COMMON_PREFIXES) -> None:
        self._run, self._prefixes = run, prefixes

    def find(self, text: str, most: int = 1) -> list[Iri]:
        """At least one entity, and at `most` so many. Otherwise the error says what to give instead."""
        text = str(text).strip()
        found = self._by_iri(text) or self._by_id(text, str) or self._by_name(text)
        if not found:
            raise self._unknown(text)
        if len(found) > most:
            rest = len(found) - _MOST_LISTED
            raise SettingsError(
                f"{len(found):,} entities from {self._run.source.name} are called {text!r}.",
                f"Give the id of one: {self._listed(found[:_MOST_LISTED])}"
                + (f"; and {rest:,} more." if rest > 0 else "."),
            )
        return found

    def _by_iri(self, text: str) -> list[Iri]:
        if text in self._entities:
            return [text]
        # An id such as a:1 looks like a prefixed name, and is none.
        with suppress(ValueError):
            if (iri := expand(text, self._prefixes)) in self._entities:
                return [iri]
        return []

    def _by_id(self, text: str, spelt: Callable[[str], str]) -> list[Iri]:
        wanted = spelt(text)
        if found := [iri for iri, own in self._ids.items() if spelt(own) == wanted]:
            return found
        # Where all ids start alike, as 1931.5/1 and 1931.5/2 do, their start was taken for the prefix's.
        return [
            iri
            for iri, own in self._ids.items()
            if wanted.endswith(spelt(own))
            and (whole := spelt(unquote(iri))).endswith(wanted)
            and whole.removesuffix(wanted).endswith(_BEFORE_AN_ID)
        ]

    def _by_name(self, text: str) -> list[Iri]:
        named = self._by_name_in_any_order.get(_in_any_order(text), [])
        return (
            [iri for iri in named if fold(self._names[iri]) == fold(text)]
            or self._by_id(text, str.casefold)
            or named
            or [iri for iri in self._ids if unquote(local_name(iri)).casefold() == text.casefold()]
        )

    def _unknown(self, text: str) -> SettingsError:
        run = self._run
        is_iri = "://" in text
        wanted = unquote(local_name(text)) if is_iri else text
        scores: dict[Iri, float] = defaultdict(float)
        for choices, scorer in ((self._names, fuzz.WRatio), (self._ids, fuzz.ratio)):
            close = process.extract(wanted, choices, scorer=scorer, processor=fold, score_cutoff=_CLOSE)
            for _, score, iri in close:
                scores[iri] = max(scores[iri], score)
        guesses = sorted(scores, key=lambda iri: (-scores[iri], iri))[:_MOST_GUESSES]
        remedy = f"Did you mean {self._listed(guesses)}? " if guesses else ""
        return SettingsError(
            f"{text!r} is not among the {len(run.entities):,} entities from {run.source.name}.",
            f"{remedy}Give a name, an id or an IRI, and check --source-class and --limit.",
        )

    def _listed(self, entities: Sequence[Iri]) -> str:
        return "; ".join(f"{self._names.get(iri, '')} (id {self._ids[iri]})".strip() for iri in entities)

    @cached_property
    def _entities(self) -> frozenset[Iri]:
        return frozenset(self._run.entities)

    @cached_property
    def _ids(self) -> dict[Iri, str]:
        """What is left of each IRI without the table's prefix, or else without what all IRIs start with."""
        entities = self._run.entities
        others = [iri for iri in entities if not iri.startswith(MINTED)]
        shared = commonprefix(others)  # noqa: RUF071 (these are no paths)
        shared = shared[: max(map(shared.rfind, _BEFORE_AN_ID)) + 1]

        def own(iri: Iri) -> str:
            minted = _MINTED_PREFIX.match(iri)
            return unquote(iri.removeprefix(minted[0] if minted else shared))

        return {iri: own(iri) for iri in entities}

    @cached_property
    def _names(self) -> dict[Iri, str]:
        run, findings = self._run, self._run.findings
        names = {each.source: each.label for each in findings.unmatched}
        for link in findings.links:
            names[link.source] = link.source_label
            if is_deduplication(run):
                names[link.target] = link.target_label
        # A table of codes has no names, and its rows are known by their codes.
        if run.columns and (nameless := [iri for iri in run.entities if not names.get(iri)]):
            names |= {iri: row.name for iri, row in run.review.show_sources(nameless).summaries.items()}
        return {iri: names[iri] for iri in run.entities if names.get(iri)}

    @cached_property
    def _by_name_in_any_order(self) -> dict[tuple[str, ...], list[Iri]]:
        index = defaultdict(list)
        for iri, name in self._names.items():
            index[_in_any_order(name)].append(iri)
        return index


def _in_any_order(name: str) -> tuple[str, ...]:
    """Thomas Hope is Hope, Thomas. Chinese names that merely sound alike stay apart."""
    return (*sorted(tokens(name)), han_characters(name))
