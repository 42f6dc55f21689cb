"""The client of the HAKES vector database, blocking and async."""

from hakes._async import AsyncCollection, AsyncHakes
from hakes._blocking import Collection, Hakes
from hakes._model import HakesError, Hit, Hits, Page, Point, Search, WriteResult

__all__ = [
    "AsyncCollection",
    "AsyncHakes",
    "Collection",
    "Hakes",
    "HakesError",
    "Hit",
    "Hits",
    "Page",
    "Point",
    "Search",
    "WriteResult",
]
