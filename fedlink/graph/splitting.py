"""The parts that a column's values show it to have, before any target is asked."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from fedlink.core.terms import Path
from fedlink.graph.reading import Split
from fedlink.graph.roles import header_words, kind_at
from fedlink.kinds.life_span import LIFE_SPAN
from fedlink.kinds.registry import cell_parts


def splits_of(path: Path, texts: Sequence[str]) -> Iterator[Split]:
    """The parts that most of these cells have, in the order in which they are taken off."""
    hints = header_words(path)
    for kind in cell_parts():
        cuts = list(filter(None, map(kind.cut, texts)))
        if cuts and kind.is_in_column(texts, cuts, hints):
            yield Split(path, kind)
            texts = [
                rest for text in texts if (rest := cut.rest if (cut := kind.cut_in_column(text)) else text)
            ]
            # What has been found hints at the rest: a name with a year is likely a work's.
            hints = [*hints, kind.name]


def splits_without_names(texts: Mapping[Path, Sequence[str]], stated: Collection[Path]) -> tuple[Split, ...]:
    """Those that leave nothing of their cells, such as a column of life spans. Stated paths stay whole."""
    return tuple(
        split
        for path, own in texts.items()
        if " " not in path and path not in stated
        for split in splits_of(path, own)
        if not any((cut := split.cut(text)) and cut.rest for text in own)
    )


def splits_among_duplicates(
    texts: Mapping[Path, Sequence[str]], stated: Mapping[Path, str]
) -> tuple[Split, ...]:
    """Also the life spans of headings. Left on, they make the names of any two contemporaries look alike."""
    of_headings = (
        split
        for path, own in texts.items()
        if " " not in path and (path not in stated or kind_at(path, own, stated).is_name)
        for split in splits_of(path, own)
        if split.kind is LIFE_SPAN
    )
    return tuple(dict.fromkeys([*splits_without_names(texts, stated), *of_headings]))
