"""Write a file completely or not at all."""

import contextlib
import io
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, TextIO

from fedlink.core.errors import OutputError


@contextlib.contextmanager
def atomic_write(path: Path | str) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` only if the block ends without an error."""
    destination = Path(os.path.realpath(path))  # Write through a symbolic link, not over it.
    draft = destination.with_name(f".fedlink-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            yield file
        with draft.open("rb+") as written:  # Opened anew, since a writer may close what it is given.
            os.fsync(written.fileno())
        if destination.exists():
            shutil.copymode(destination, draft)
        draft.replace(destination)
    except OSError as error:
        raise OutputError(
            f"Cannot write {path}: {error.strerror or error}.",
            "Check the folder, its permissions and the free space, and that no program holds the file open.",
        ) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


@contextlib.contextmanager
def atomic_text(path: Path | str, encoding: str = "utf-8") -> Iterator[TextIO]:
    """The same for text, with line ends written as they are given."""
    with atomic_write(path) as file, io.TextIOWrapper(file, encoding, "replace", newline="") as text:
        yield text
