"""What the calls take and return."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal, TypedDict

from numpy.typing import ArrayLike

Json = dict[str, Any]
Filter = Mapping[str, Any]
Id = str | int
Consistency = Literal["session", "strong", "eventual"]
Include = Sequence[Literal["metadata", "document", "vector"]]


class HakesError(Exception):
    """A failed call. `code` is the server's, or `unreachable`, `no_answer`, `bad_answer` or `job_failed`.

    After `no_answer` or `bad_answer`, a write may or may not have been applied. `status` is 0 if nothing answered.
    """

    def __init__(self, code: str, detail: str, status: int = 0) -> None:
        super().__init__(code, detail, status)
        self.code = code
        self.detail = detail
        self.status = status

    def __str__(self) -> str:
        return f"{self.detail} ({self.code})"


@dataclass(eq=False, slots=True)
class Point:
    """A point. One that is read has its id as a string, and its vector as a NumPy array of float32.

    One that is written to a collection with an embedder needs no vector if it has a document.
    """

    id: Id
    vector: ArrayLike | None = None
    metadata: Mapping[str, Any] = field(default_factory=dict)
    document: str | None = None
    expires_at: datetime | None = None


@dataclass(eq=False, slots=True, kw_only=True)
class Hit(Point):
    """A point that a search found. In a hybrid search, `score` is fused from the scores of the two sides."""

    score: float
    vector_score: float | None = None
    keyword_score: float | None = None


class Hits(list[Hit]):
    """The answer to a search, best first. It is `partial` if a node was left out, as `allow_partial` permits."""

    def __init__(self, hits: Iterable[Hit] = (), partial: bool = False, explanation: Json | None = None) -> None:
        super().__init__(hits)
        self.partial = partial
        self.explanation = explanation


@dataclass(frozen=True)
class Page:
    """A page of a scroll. The last one has no cursor."""

    points: list[Point]
    next_cursor: str | None


@dataclass(frozen=True)
class WriteResult:
    """A write's number in its collection's log, and those counts of points that the server gave."""

    sequence: int
    upserted: int | None = None
    updated: int | None = None
    deleted: int | None = None


class SearchOptions(TypedDict, total=False):
    """The fields of the REST API's search, in snake case. `after` is the last hit of the page before."""

    text: str | None
    id: Id | None
    k: int
    filter: Filter | None
    include: Include
    mode: Literal["vector", "keyword", "hybrid"] | None
    fusion: Mapping[str, Any] | None
    group_by: Mapping[str, Any] | None
    diversity: float | None
    offset: int | None
    after: Hit | None
    score_threshold: float | None
    recall: float | None
    exact: bool
    tuning: Mapping[str, Any] | None
    explain: bool


class Search(SearchOptions, total=False):
    """One search of a batch. Its `tenant` takes the place of the handle's."""

    vector: ArrayLike | None
    tenant: str | None
