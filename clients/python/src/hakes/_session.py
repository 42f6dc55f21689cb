"""Lets a client read its own writes through any gateway."""

import threading
import time
from collections.abc import Callable

from hakes._model import HakesError, Json
from hakes._steps import Steps

_SETTLING_SECONDS = 3.0


class Session:
    """Remembers the sequence number of the last write to each name, to send it with each read.

    A name comes to mean another collection when that is created anew or an alias moves. On any sign of this the number
    is forgotten, and reads are strong until every gateway can be expected to have heard of the change.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._sequences: dict[str, int] = {}
        self._strong_until: dict[str, float] = {}

    def write(self, name: str, steps: Steps[Json]) -> Steps[Json]:
        before = self._sequences.get(name, 0)
        answer = yield from steps
        if answer["sequence"] < before:
            self._outdate(name, before)
        with self._lock:
            self._sequences[name] = max(self._sequences.get(name, 0), answer["sequence"])
        return answer

    def read(self, name: str, floor: int, read: Callable[[Json], Steps[Json]]) -> Steps[Json]:
        """Runs a read, given the fields to add to its request. `floor` is the caller's own least sequence number."""
        strong = {"consistency": "strong", "minSequence": floor or None}
        if time.monotonic() < self._strong_until.get(name, 0):
            return (yield from read(strong))
        sequence = self._sequences.get(name, 0)
        try:
            return (yield from read({"minSequence": max(floor, sequence) or None}))
        except HakesError as error:
            if sequence <= floor or error.code != "invalid_request":
                raise
        # A number past the end of the log is an invalid request. If it passes without the number, that was why.
        answer = yield from read(strong)
        self._outdate(name, sequence)
        return answer

    def named(self, name: str) -> None:
        """Notes that the name has just been given to a collection, which may be the one that it had."""
        self._strong_until[name] = time.monotonic() + _SETTLING_SECONDS

    def forget(self, name: str) -> None:
        with self._lock:
            self._sequences.pop(name, None)
            self._strong_until.pop(name, None)

    def _outdate(self, name: str, sequence: int) -> None:
        with self._lock:
            self.named(name)
            if self._sequences.get(name) == sequence:
                del self._sequences[name]
