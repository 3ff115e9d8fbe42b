"""Finds the property, or the path of properties, that a person means by a name."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches
from urllib.parse import unquote

from fedlink.config import Config
from fedlink.config.names import COMMON_PREFIXES
from fedlink.core.errors import SettingsError
from fedlink.core.sampling import hashed_sample
from fedlink.core.terms import LABEL, Description, Iri, Path, is_iri, join, literal, local_name, steps
from fedlink.core.text import squash
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.labelling import labelled_property, term_names
from fedlink.datasets.typed_paths import TypedStep, quoted, typed_steps
from fedlink.sparql.serialise import is_sendable

_MOST_NAMESPACES = 4
_MOST_NEIGHBOURS = 50
_MOST_LISTED = 30
_WIKIBASE_NUMBER = re.compile(r"(?i)P[0-9]+")
_WIKIBASE_NAMESPACE = "/prop/direct/"
# DBpedia keeps the raw fields of infoboxes beside the tidy properties of the same names.
_RAW_FIELDS = COMMON_PREFIXES["dbp"]


class UnknownProperty(SettingsError):
    """The dataset has no property of this name, or has several."""


class Properties:
    """The properties of a dataset, above all those that members of `cls` have. `flag` is for messages.

    With `checks_iris`, an IRI that no triple has is refused. Of several properties with one name,
    the commonest is taken with `takes_commonest`; otherwise the user must choose.
    """

    def __init__(
        self,
        dataset: Dataset,
        config: Config,
        cls: Iri | None,
        flag: str,
        *,
        checks_iris: bool = False,
        takes_commonest: bool = False,
    ) -> None:
        self._dataset, self._config, self._cls, self._flag = dataset, config, cls, flag
        self._checks_iris, self._takes_commonest = checks_iris, takes_commonest
        settings = dataset.settings
        # The settings vouch for these, so they need no request.
        self._stated = [*settings.label_properties, *settings.identifier_properties]

    def path_called(self, name: str) -> Path:
        first, *later = typed_steps(name)
        # A slash may also be part of one name, as in dbo:Person/height or the label "start/end".
        may_be_one = bool(later) and all(step.is_word and not step.is_backward for step in later)
        if may_be_one and not first.is_word and not first.text.startswith("<"):
            whole = "/".join([first.iri(self._config), *(step.text for step in later)])
            if self._is_used(whole):
                return "^" * first.is_backward + whole
        try:
            return self.path_of([first, *later])
        except UnknownProperty:
            if may_be_one and first.is_word and (found := self._sampled(name, [], first.is_backward)):
                return found[0]
            raise

    def path_of(self, typed: Sequence[TypedStep]) -> Path:
        path: list[Path] = []
        for step in typed:
            path += steps(self._by_word(step, path) if step.is_word else self._by_iri(step))
        return join(*path)

    def _by_iri(self, step: TypedStep) -> Path:
        iri = step.iri(self._config)
        if not self._checks_iris or iri in self._stated or self._is_used(iri):
            return "^" * step.is_backward + iri
        word = re.split("[/#:]", iri.rstrip("/#"))[-1]
        same = self._candidates(word, [], step.is_backward)
        guess = (
            f" Did you mean {self._written(same[0])}?" if same else self._guess(word, [], step.is_backward)
        )
        raise UnknownProperty(
            f"{self._dataset.name} does not use the property {quoted(step.text)}.{guess}",
            f"Check its spelling, or give {self._flag} only its label or the last part of its IRI.",
        )

    def _by_word(self, step: TypedStep, before: list[Path]) -> Path:
        found = self._candidates(step.text, before, step.is_backward)
        if found and self._takes_commonest:
            return found[0]
        found = [path for path in found if not path.lstrip("^").startswith(_RAW_FIELDS)] or found
        if len(found) == 1:
            return found[0]
        where = f"{self._dataset.name}{f' after {self._written(join(*before))}' * bool(before)}"
        if found:
            raise UnknownProperty(
                f"Several properties of {where} are called {quoted(step.text)}.",
                f"Give {self._flag} one of: {', '.join(map(self._written, found[:_MOST_LISTED]))}.",
            )
        known = list(dict.fromkeys(self._names(before, step.is_backward).values()))
        choices = f", or one of: {', '.join(known[:_MOST_LISTED])}" if known else ""
        raise UnknownProperty(
            f"No property of {where} that is called {quoted(step.text)} was found."
            f"{self._guess(step.text, before, step.is_backward)}",
            f"Give {self._flag} an IRI or a prefixed name{choices}.",
        )

    def _candidates(self, word: str, before: list[Path], is_backward: bool) -> list[Path]:
        """What the word may mean, commonest first. The cheapest way to tell is tried first."""
        mark, settings = "^" * is_backward, self._dataset.settings
        namespace = _namespace(settings.type_property)
        stated = _called(word, self._stated) or [
            iri for iri, scheme in settings.identifier_properties.items() if scheme == word.casefold()
        ]
        if stated:
            return [mark + iri for iri in stated]
        if self._checks_iris and namespace.endswith(_WIKIBASE_NAMESPACE) and _WIKIBASE_NUMBER.fullmatch(word):
            return [mark + iri for iri in filter(self._is_used, [namespace + word.upper()])]
        if found := self._sampled(word, before, is_backward):
            return found
        if word.casefold() == "name" and settings.label_properties:
            return [mark + settings.label_properties[0]]
        return [mark + iri for iri in self._rare(word, before, is_backward)]

    def _sampled(self, word: str, before: list[Path], is_backward: bool) -> list[Path]:
        if found := _called(word, paths := self._paths(before, is_backward)):
            # A property of the entity itself goes before one of a blank node.
            return [path for path in found if " " not in path] or found
        names = self._names(before, is_backward)
        return [path for path in paths if squash(names[path]) == squash(word)]

    def _rare(self, word: str, before: list[Path], is_backward: bool) -> list[Iri]:
        """Among the properties that the sample lacks, or that are left out of it as noise."""
        if not self._dataset.settings.url:
            names = term_names(self._dataset, self._dataset.predicates())
            return _called(word, names) or [
                iri for iri, name in names.items() if squash(name) == squash(word)
            ]
        seen = [*self._paths(before, is_backward), *self._paths([], is_backward=False)]
        counts = Counter(_namespace(steps(path)[-1].lstrip("^")) for path in seen)
        for guesses in self._guesses(word, [namespace for namespace, _ in counts.most_common()]):
            if found := list(filter(self._is_used, guesses[:_MOST_NAMESPACES])):
                return found
        return []

    def _guesses(self, word: str, namespaces: list[Iri]) -> Iterator[list[Iri]]:
        """IRIs that an endpoint may have for the word. It cannot be asked to list its properties."""
        settings = self._dataset.settings
        yield _called(word, (iri for iri in settings.noise_properties if not iri.endswith("*")))
        yield [namespace + word for namespace in namespaces]
        labels = {literal(word, language) for language in ("", *(settings.languages or ("en",)))}
        hits = self._dataset.look_up(set(filter(is_sendable, labels)), predicate=LABEL)
        labelled = {labelled_property(hit.entity) for some in hits.values() for hit in some}
        yield sorted(iri for iri in labelled if _namespace(iri) in namespaces)

    def _is_used(self, iri: Iri) -> bool:
        return is_sendable(iri) and bool(self._dataset.count(iri, at_most=1))

    def _paths(self, before: list[Path], is_backward: bool) -> list[Path]:
        """Those by which the sample goes on after some steps, commonest first."""
        counts = Counter(
            each
            for description in self._described(before, is_backward)
            for each in {start for path in description for start in (path, steps(path)[0])}
            if each.startswith("^") == is_backward
        )
        return sorted(counts, key=lambda path: (-counts[path], path))

    def _described(self, before: list[Path], incoming: bool) -> list[Description]:
        """The sample, or some of the entities and blank nodes that it reaches by these steps."""
        if not before:
            return list(
                self._dataset.describe(self._dataset.sample(cls=self._cls), incoming=incoming).values()
            )
        *earlier, last = before
        holders = self._described(earlier, last.startswith("^"))
        blanks = [
            {path.partition(" ")[2]: values for path, values in each.items() if path.startswith(last + " ")}
            for each in holders
        ]
        reached = {value for each in holders for value in each.get(last, ()) if is_iri(value)}
        described = self._dataset.describe(hashed_sample(reached, _MOST_NEIGHBOURS), incoming=incoming)
        return [*blanks, *described.values()]

    def _names(self, before: list[Path], is_backward: bool) -> dict[Path, str]:
        ends = {path: steps(path)[-1].lstrip("^") for path in self._paths(before, is_backward)}
        names = term_names(self._dataset, ends.values())
        return {path: names[end] for path, end in ends.items()}

    def _guess(self, word: str, before: list[Path], is_backward: bool) -> str:
        """A sentence with a space before it, or nothing."""
        names = self._names(before, is_backward)
        known = {name.casefold(): name for name in (*names.values(), *map(_last_part, names))}
        close = [repr(known[name]) for name in get_close_matches(word.casefold(), sorted(known))]
        return f" Did you mean {' or '.join(close)}?" if close else ""

    def _written(self, path: Path) -> str:
        """As the user can type it."""
        prefixes = {namespace: prefix for prefix, namespace in self._config.prefixes.items()}

        def written(iri: Iri) -> str:
            prefix = prefixes.get(_namespace(iri))
            return f"{prefix}:{local_name(iri)}" if prefix else f"<{iri}>"

        return "/".join("^" * step.startswith("^") + written(step.lstrip("^")) for step in steps(path))


def _called(word: str, paths: Iterable[Path]) -> list[Path]:
    """Those that end in the word, or else in one that differs only in case, spaces and punctuation."""
    parts = {path: _last_part(path) for path in paths}
    return [path for path, part in parts.items() if part == word] or [
        path for path, part in parts.items() if squash(part) == squash(word)
    ]


def _last_part(path: Path) -> str:
    return unquote(local_name(steps(path)[-1]))


def _namespace(iri: Iri) -> Iri:
    return iri.removesuffix(local_name(iri))
