"""Answers on disk, in diskcache: JSON under the hashes of their keys, never pickled."""

from fedlink.sparql.cache.folder import FOLDER, Cache
from fedlink.sparql.cache.packing import digest
from fedlink.sparql.cache.shelf import Shelf, Store

__all__ = ["FOLDER", "Cache", "Shelf", "Store", "digest"]
