"""Turns Python's values into the REST API's JSON and paths, and back."""

import base64
import json
import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import Any
from urllib.parse import quote
from uuid import UUID

import numpy as np
from numpy.typing import ArrayLike

from hakes._model import Hit, Hits, Json, Point

_FLOAT32 = np.dtype("<f4")


def _plain(value: object) -> object:
    """Returns what JSON has in place of a value that it lacks."""
    if isinstance(value, datetime) and value.utcoffset() is None:
        raise ValueError(f"the time {value} has no time zone, so it names no instant")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, np.datetime64 | np.timedelta64):
        raise TypeError(f"{value!r} has no time zone; use a datetime that has one")
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray | set | frozenset):
        return list(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, UUID):
        return str(value)
    raise TypeError(f"JSON cannot hold {value!r}, which is a {type(value).__name__}")


_ENCODER = json.JSONEncoder(separators=(",", ":"), ensure_ascii=False, allow_nan=False, default=_plain)


def encode(value: object) -> bytes:
    return _ENCODER.encode(value).encode()


def fields(**values: object) -> Json:
    """Returns the values that are not None under their names in camel case, which the keys of a filter never get."""
    return {
        re.sub("_(.)", lambda match: match[1].upper(), name): value
        for name, value in values.items()
        if value is not None
    }


def options(values: Mapping[str, Any] | None) -> Json | None:
    """Returns an object of options, whose keys may be in either case, as the server spells it."""
    return None if values is None else fields(**values)


def listed(name: str, values: Iterable[object]) -> list[object]:
    """Returns an argument as a list. A lone string is refused, since it would pass for a list of its characters."""
    if isinstance(values, str | bytes):
        raise TypeError(f"{name} is a list, as in [{values!r}]")
    return list(values)


def segment(name: str) -> str:
    """Returns a name as one segment of a path."""
    if name in ("", ".", ".."):
        raise ValueError(f"{name!r} is not a name")
    return quote(name, safe="")


def vector(values: ArrayLike) -> bytes:
    """Returns a vector as base64 of float32, which is much quicker to write and to parse than numbers."""
    array = np.asarray(values, dtype=_FLOAT32)
    if array.ndim != 1:
        raise ValueError(f"a vector has one axis, and this one has the shape {array.shape}")
    return base64.b64encode(array.tobytes())


def point(source: Point) -> bytes:
    """Returns a point of an upsert. The vector is most of it, and is spared the JSON encoder's search for escapes."""
    rest: Json = {"id": source.id}
    if source.metadata:
        rest["metadata"] = source.metadata
    if source.document is not None:
        rest["document"] = source.document
    if source.expires_at is not None:
        rest["expiresAt"] = source.expires_at
    try:
        if source.vector is None:
            return encode(rest)
        return b'{"vector":"%b",%b' % (vector(source.vector), encode(rest)[1:])
    except (TypeError, ValueError) as error:
        raise ValueError(f"point {source.id!r}: {error}") from error


def search(request: Mapping[str, Any]) -> Json:
    body = fields(**request)
    if "vector" in body:
        body["vector"] = vector(body["vector"]).decode()
    if "after" in body:
        body["after"] = {"score": body["after"].score, "id": body["after"].id}
    for name in body.keys() & {"fusion", "groupBy", "tuning"}:
        body[name] = options(body[name])
    return body


def read_point(answer: Json) -> Point:
    return Point(**_point_fields(answer))


def read_hits(answer: Json, partial: bool = False) -> Hits:
    hits = (
        Hit(
            **_point_fields(hit),
            score=hit["score"],
            vector_score=hit.get("vectorScore"),
            keyword_score=hit.get("keywordScore"),
        )
        for hit in answer["hits"]
    )
    return Hits(hits, partial or answer.get("partial", False), answer.get("explanation"))


def _point_fields(answer: Json) -> Json:
    return {
        "id": answer["id"],
        "vector": np.array(answer["vector"], dtype=np.float32) if "vector" in answer else None,
        "metadata": answer.get("metadata", {}),
        "document": answer.get("document"),
        "expires_at": _instant(answer["expiresAt"]) if "expiresAt" in answer else None,
    }


def _instant(text: str) -> datetime:
    # Python 3.10 does not read the Z.
    return datetime.fromisoformat(text.replace("Z", "+00:00"))
