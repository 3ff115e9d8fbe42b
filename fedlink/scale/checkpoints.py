"""What an unfinished job has finished: compressed JSON, one file a step, never a pickle."""

import gzip
import hashlib
import secrets
import shutil
import time
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import orjson
from pydantic import ConfigDict, TypeAdapter

from fedlink.core.errors import OutputError
from fedlink.kinds.kind import Kind

T = TypeVar("T")

# Raise it when a step's layout changes, or the model whose scores it holds.
FORMAT_VERSION = 7
FOLDER = "segments"


class Checkpoints:
    """The steps of the job with this key, in the cache's folder. With no key, nothing is kept."""

    def __init__(self, cache_dir: Path, key: str | None, max_age_days: float) -> None:
        self._folder = cache_dir / FOLDER / f"v{FORMAT_VERSION}-{key}" if key else None
        self._oldest = time.time() - max_age_days * 86_400
        # The steps that an earlier run saved. A run can also meet a step of its own again.
        self.resumed: set[str] = set()
        self._written: set[str] = set()
        for folder in (cache_dir / FOLDER).glob("v*-*"):
            with suppress(OSError):
                if folder.stat().st_mtime < self._oldest:
                    shutil.rmtree(folder)

    def read(self, name: str, kind: type[T]) -> T | None:
        """None if the step is missing, damaged or older than the cache's answers may be."""
        if self._folder is None:
            return None
        file = self._folder / f"{name}.json.gz"
        try:
            if file.stat().st_mtime < self._oldest:
                return None
            [value] = _adapter(kind).validate_json(gzip.decompress(file.read_bytes()))
        except (OSError, EOFError, ValueError, zlib.error):
            return None
        self.resumed |= {name} - self._written
        return value  # type: ignore[no-any-return]

    @property
    def are_kept(self) -> bool:
        return self._folder is not None

    def write(self, name: str, content: bytes) -> None:
        """`content` comes from `packed`."""
        if self._folder is None:
            return
        self._written.add(name)
        draft = self._folder / f"{secrets.token_hex(6)}.tmp"
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            draft.write_bytes(content)
            draft.replace(self._folder / f"{name}.json.gz")
        except OSError as error:
            raise OutputError(
                f"A finished segment cannot be saved in {self._folder}: {error.strerror or error}.",
                "Free some space and run the same command: the segments that were saved are kept.",
            ) from None

    def discard(self) -> None:
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)


def packed(kind: type[T], value: T) -> bytes:
    return gzip.compress(_adapter(kind).dump_json((value,)), compresslevel=1)


def fingerprint(value: object) -> str:
    """The same for equal dataclasses and containers, whatever the order of their sets."""
    plain = orjson.dumps(value, default=_plain, option=orjson.OPT_NON_STR_KEYS)
    return hashlib.blake2b(plain, digest_size=12).hexdigest()


def _plain(value: Any) -> Any:
    if isinstance(value, Kind):
        return repr(value)
    return sorted(value) if isinstance(value, frozenset | set) else value.tolist()


def _adapter(kind: Any) -> TypeAdapter[Any]:
    # In a tuple, since pydantic takes no settings for a bare dataclass.
    return TypeAdapter(tuple[kind], config=ConfigDict(ser_json_inf_nan="constants"))
