"""Loads any number of points, one batch after another, so that the last point of a repeated id wins."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from tqdm.auto import tqdm

from hakes import _wire
from hakes._model import HakesError, Id, Point
from hakes._steps import Steps

_BATCH_POINTS = 5000
_BATCH_BYTES = 4 << 20
# The server embeds a batch of texts before it answers, which can take a tenth of a second for each long one.
_BATCH_TEXTS = 128


_Upsert = Callable[[list[bytes], Callable[[], None]], Steps[object]]
"""Writes encoded points, and calls its second argument while the server works on them."""


class _Lookahead:
    """Encodes the next batch while the server writes the one before. An error in that waits until the batch is due."""

    def __init__(self, points: Iterable[Point]) -> None:
        self._batches = _batches(points)
        self._next: list[bytes] | Exception | None = None

    def prepare(self) -> None:
        if self._next is None:
            try:
                self._next = next(self._batches, [])
            except Exception as error:
                self._next = error

    def take(self) -> list[bytes]:
        """Returns the next batch, which is empty at the end."""
        self.prepare()
        batch, self._next = self._next, None
        if isinstance(batch, Exception):
            raise batch
        return batch or []


def load(points: Iterable[Point], total: int | None, progress: bool | None, upsert: _Upsert) -> Steps[int]:
    """Returns the number of points written. Batches shrink if the server's limits are lower than ours."""
    written = 0
    limit = _BATCH_POINTS
    batches = _Lookahead(points)
    with tqdm(total=total, unit=" points", disable=None if progress is None else not progress) as bar:
        while batch := batches.take():
            while part := batch[:limit]:
                try:
                    yield from upsert(part, batches.prepare)
                except HakesError as error:
                    if error.code not in ("limit_exceeded", "body_too_large") or len(part) == 1:
                        detail = f"{error.detail}; {written} points were written before this batch"
                        raise HakesError(error.code, detail, error.status) from None
                    limit = len(part) // 2
                    continue
                del batch[: len(part)]
                written += len(part)
                bar.update(len(part))
    return written


def _batches(points: Iterable[Point]) -> Iterator[list[bytes]]:
    batch: list[bytes] = []
    size = texts = 0
    for point in points:
        encoded = _wire.point(point)
        if batch and (len(batch) == _BATCH_POINTS or texts == _BATCH_TEXTS or size + len(encoded) > _BATCH_BYTES):
            yield batch
            batch, size, texts = [], 0, 0
        batch.append(encoded)
        size += len(encoded)
        texts += point.vector is None
    yield batch


def rows(
    ids: Iterable[Id],
    vectors: ArrayLike | None,
    metadata: Iterable[Mapping[str, Any]] | None,
    documents: Iterable[str | None] | None,
) -> tuple[int, Iterator[Point]]:
    """Returns the number of rows in columns of equal length, and the rows as points."""
    if isinstance(ids, str) or isinstance(documents, str):
        raise TypeError("ids and documents are lists, with one entry for each point")
    # A data frame's column is indexed by its labels, so the columns are iterated and never indexed.
    matrix = vectors if vectors is None or isinstance(vectors, Sized) else np.asarray(vectors)
    given: dict[str, Any] = {"ids": ids, "vectors": matrix, "metadata": metadata, "documents": documents}
    columns = {
        name: np.asarray(column) if getattr(column, "ndim", 1) > 1 else list(column)
        for name, column in given.items()
        if column is not None
    }
    count = len(columns["ids"])
    for name, column in columns.items():
        if len(column) != count:
            raise ValueError(f"there are {count} ids, and {name} has {len(column)} entries")
    cells = zip(*(columns.get(name, [None] * count) for name in given), strict=True)
    return count, (Point(id, vector, fields or {}, document) for id, vector, fields, document in cells)
