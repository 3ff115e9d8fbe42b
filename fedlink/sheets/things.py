"""Which mentions are of one thing: those of one name, unless what describes them differs."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fedlink.core.text import fold
from fedlink.files.tables.lines import BETWEEN_VALUES

# What the describing columns have for one mention, with "" where they have nothing.
Facts = tuple[str, ...]

# More variants of one name than this, as "Anonymous" has, are not set against each other.
_MOST_VARIANTS = 200


@dataclass(frozen=True)
class Thing:
    """`key` is the name, and the facts too where they tell it from a namesake. `mentions` go by number."""

    key: str
    name: str
    facts: Facts
    mentions: Sequence[int]


def things_among(names: Sequence[str], facts: Sequence[Facts]) -> list[Thing]:
    """Sorted by key, so that the order of the rows does not matter."""
    by_name: dict[str, list[int]] = defaultdict(list)
    for mention, name in enumerate(names):
        by_name[_spelling(name)].append(mention)
    things = []
    for mentions in by_name.values():
        name = _commonest([names[mention] for mention in mentions])
        groups = list(_namesakes(mentions, facts))
        for group in groups:
            own = tuple(map(_commonest, zip(*(facts[mention] for mention in group), strict=True)))
            key = BETWEEN_VALUES.join([name, *own]).strip() if len(groups) > 1 else name
            things.append(Thing(key, name, own, group))
    return sorted(things, key=lambda thing: thing.key)


def _spelling(name: str) -> str:
    """Without case and a catalogue's closing marks. Accents stay, since they may tell two names apart."""
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".,: ")


def _commonest(texts: Sequence[str]) -> str:
    """Of equally common spellings, the one that is not all in one case."""
    counts = Counter(filter(None, texts))
    return min(counts, key=lambda text: (-counts[text], text.isupper() or text.islower(), text), default="")


def _namesakes(mentions: Sequence[int], facts: Sequence[Facts]) -> Iterator[list[int]]:
    """A mention with gaps joins the one group that it fits. If it fits several, it stays apart."""
    variants: dict[Facts, list[int]] = defaultdict(list)
    for mention in mentions:
        variants[tuple(map(_comparable, facts[mention]))].append(mention)
    if len(variants) > _MOST_VARIANTS:
        yield from variants.values()
        return
    groups: list[tuple[Facts, list[int]]] = []
    for variant in sorted(variants, key=lambda variant: (variant.count(""), variant)):
        fitting = [at for at, (known, _) in enumerate(groups) if _agree(known, variant)]
        if len(fitting) == 1:
            known, members = groups[fitting[0]]
            merged = tuple(a or b for a, b in zip(known, variant, strict=True))
            groups[fitting[0]] = merged, members + variants[variant]
        else:
            groups.append((variant, variants[variant]))
    yield from (members for _, members in groups)


def _comparable(text: str) -> str:
    """Folding would drop the sign that tells north from south."""
    return "-" * text.startswith(("-", "−")) + fold(text)


def _agree(one: Facts, other: Facts) -> bool:
    return all(a == b or not (a and b) for a, b in zip(one, other, strict=True))
