"""A large file's index of names, kept beside its store so that it is built once."""

import secrets
from contextlib import suppress
from pathlib import Path
from zipfile import BadZipFile

import numpy as np
import orjson
from scipy.sparse import csr_matrix

from fedlink.candidates.index import TextIndex
from fedlink.core.terms import Iri
from fedlink.sparql.cache import digest

# Raise it also when names come to be indexed in other spellings.
FORMAT_VERSION = 1


def path_in(folder: Path, key: object) -> Path:
    return folder / f"names-v{FORMAT_VERSION}-{digest(key)}.npz"


def read(path: Path) -> tuple[list[Iri], TextIndex] | None:
    """The holder of each text, and the index. None if it is missing or damaged."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as saved:
            holders, texts = orjson.loads(saved["words"].tobytes())
            cells = saved["data"], saved["indices"], saved["indptr"]
            postings = csr_matrix(cells, (len(cells[2]) - 1, len(texts)))
            return holders, TextIndex(texts, saved["runs"], saved["idf"], postings)
    except (OSError, EOFError, ValueError, KeyError, BadZipFile):
        return None


def write(path: Path, holders: list[Iri], index: TextIndex) -> None:
    """If it cannot be written, the next run builds it again."""
    draft, postings = path.with_suffix(f".{secrets.token_hex(6)}.tmp"), index.postings
    try:
        with suppress(OSError, orjson.JSONEncodeError), draft.open("wb") as file:
            words = np.frombuffer(orjson.dumps([holders, index.texts]), np.uint8)
            np.savez(
                file,
                words=words,
                runs=index.runs,
                idf=index.idf,
                data=postings.data,
                indices=postings.indices,
                indptr=postings.indptr,
            )
            file.flush()
            draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink(missing_ok=True)
