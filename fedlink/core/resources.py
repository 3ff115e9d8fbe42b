"""Where the files that ship with fedlink are, in a checkout and in an installed wheel."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parents[1]
_IN_WHEEL = _PACKAGE / "_shipped"


def shipped(name: str) -> Path:
    """The path of `queries`, `endpoints.toml` or `examples`."""
    return (_IN_WHEEL if _IN_WHEEL.is_dir() else _PACKAGE.parent) / name


def default_cache_dir() -> Path:
    """FEDLINK_CACHE_DIR if set, `cache/` in a checkout, the platform's user cache folder otherwise."""
    if folder := os.environ.get("FEDLINK_CACHE_DIR"):
        return Path(folder).expanduser().absolute()
    return platformdirs.user_cache_path("fedlink") if _IN_WHEEL.is_dir() else _PACKAGE.parent / "cache"
