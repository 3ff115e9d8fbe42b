"""Messages about files that no option can be given for, such as seeds, gold and decisions."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from fedlink.core.errors import InputError

_OPTION = re.compile(r"(?<![^\s(])--[a-z][a-z-]+")
_END_OF_SENTENCE = re.compile(r"(?<=\.) (?=[A-Z])")
_INSTEAD = {
    "--encoding": "Save the file as UTF-8.",
    "--sheet": "To have another sheet read, save it as a file of its own.",
    "--id-column": "Name the column of ids id, and give each row its own.",
    "--decimal": "Write numbers with a decimal point, and no mark between thousands.",
    "--date-order": "Write dates as 2024-12-31.",
    "--strict": "Mend it.",
    "--output": "Give a linkset that `fedlink match` wrote, such as links.ttl.",
}


def without_options(text: str) -> str:
    """The text with each sentence that names an option replaced by what can be done to the file."""

    def instead(sentence: str) -> str:
        option = _OPTION.search(sentence)
        return _INSTEAD.get(option[0], "") if option else sentence

    return " ".join(filter(None, map(instead, _END_OF_SENTENCE.split(text))))


@contextmanager
def without_file_options() -> Iterator[None]:
    """The readers of files advise the options of a source or a target."""
    try:
        yield
    except InputError as error:
        if not _OPTION.search(error.remedy):
            raise
        raise InputError(error.cause, without_options(error.remedy) or "Mend the file.") from error
