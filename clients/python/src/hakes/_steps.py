"""Requests and their retries, without I/O.

Each call is written once, as a generator that yields the requests and pauses that it needs. The blocking client and the
async one differ only in how they carry those out.
"""

import os
import random
from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import httpx

from hakes._model import HakesError, Json

FILE_CHUNK = 1 << 20

_FIRST_PAUSE = 0.025
_LONGEST_PAUSE = 1.0
_LONGEST_RETRY_AFTER = 60.0
_NEVER_SENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout)


@dataclass(frozen=True)
class Request:
    """A request. A successful answer goes to the file `download`, or line by line to `on_line`, or into memory.

    `meanwhile` is called once the body has been sent, so that its work overlaps with the server's.
    """

    method: str
    path: str
    body: bytes | Path | None = None
    query: Mapping[str, Any] | None = None
    changes: bool = False
    download: Path | None = None
    on_line: Callable[[str], None] | None = None
    meanwhile: Callable[[], None] | None = None

    def build(self, client: httpx.Client | httpx.AsyncClient, content: Any) -> httpx.Request:
        is_file = isinstance(self.body, Path)
        # A job's next event, and the end of a restore, may be any time away.
        patient = is_file or self.on_line is not None
        headers = {"Content-Type": "application/octet-stream" if is_file else "application/json"}
        if isinstance(self.body, bytes):
            headers["Content-Length"] = str(len(self.body))
        return client.build_request(
            self.method,
            self.path,
            params=self.query,
            content=content,
            headers=headers,
            timeout=httpx.Timeout(client.timeout.connect, read=None) if patient else client.timeout,
        )


T = TypeVar("T")

Steps = Generator[Request | float, Any, T]
"""Yields a request, and is sent its response or its `httpx.TransportError`; or yields seconds to sleep."""


def http_options(url: str | None, api_key: str | None, timeout: float, verify: Any) -> Json:
    """Returns the arguments of either of httpx's clients."""
    url = url or os.environ.get("HAKES_URL") or "http://127.0.0.1:8080"
    if not url.lower().startswith(("http://", "https://")):
        raise ValueError(f"the URL {url!r} must start with http:// or https://")
    key = (os.environ.get("HAKES_API_KEY", "") if api_key is None else api_key).strip()
    if not (key.isascii() and key.isprintable()):
        raise ValueError("the key has a character that a header cannot hold")
    return {
        "base_url": url.rstrip("/") + "/v1",
        "headers": {"Authorization": f"Bearer {key}"} if key else {},
        "timeout": timeout,
        "verify": verify,
    }


def send(request: Request, retries: int) -> Steps[Json]:
    """Returns a request's answer. A write is repeated only when its earlier attempt can no longer land."""
    timeouts = 0
    doubt: HakesError | None = None
    attempt = 0
    while True:
        outcome: httpx.Response | httpx.TransportError = yield request
        if isinstance(outcome, httpx.Response):
            if outcome.is_success:
                return _answer(request, outcome)
            error, wait = _refusal(request, outcome)
        elif isinstance(outcome, _NEVER_SENT):
            error, wait = HakesError("unreachable", f"could not connect to the server: {outcome}"), 0.0
        else:
            error = HakesError("no_answer", f"the server did not answer: {outcome!r}")
            timed_out = isinstance(outcome, httpx.TimeoutException)
            timeouts += timed_out
            if request.changes:
                doubt = error
                gone = not timed_out and _is_refused((yield Request("GET", "/cluster")))
                wait = 0.0 if gone else None
            else:
                wait = 0.0 if timeouts < 2 else None
        if wait is None or wait > _LONGEST_RETRY_AFTER or attempt >= retries:
            # Once an attempt may have been applied, no later failure may suggest that nothing was.
            raise doubt or error
        # The jitter keeps clients that failed together from coming back together.
        yield max(wait, min(_FIRST_PAUSE * 2 ** min(attempt, 16), _LONGEST_PAUSE)) * random.uniform(1, 1.25)
        attempt += 1


def _answer(request: Request, response: httpx.Response) -> Json:
    if request.download or request.on_line or response.status_code == httpx.codes.NO_CONTENT:
        return {}
    if (answer := _json_object(response)) is None:
        raise _bad_answer(response)
    return answer


def _refusal(request: Request, response: httpx.Response) -> tuple[HakesError, float | None]:
    """Returns the error, and the least seconds before the request may be repeated, if it may be."""
    status = response.status_code
    header = response.headers.get("Retry-After", "")
    asked = float(header) if header.isdecimal() else None
    problem = _json_object(response) or {}
    is_ours = "code" in problem and "detail" in problem
    error = HakesError(problem["code"], problem["detail"], status) if is_ours else _bad_answer(response)
    if status == 429:
        return error, asked or 0.0
    if status == 503 and asked is not None:
        return error, asked
    return error, 0.0 if not is_ours and status in (502, 503, 504) and not request.changes else None


def _json_object(response: httpx.Response) -> Json | None:
    try:
        value = response.json()
    except ValueError:
        return None
    return value if isinstance(value, dict) else None


def _bad_answer(response: httpx.Response) -> HakesError:
    detail = f"the answer, with status {response.status_code}, is not from HAKES: {response.text[:200]!r}"
    return HakesError("bad_answer", detail, response.status_code)


def _is_refused(outcome: object) -> bool:
    """Tells whether nothing listens at the server's address, so that no gateway still holds an earlier attempt."""
    if isinstance(outcome, ConnectionRefusedError):
        return True
    if not isinstance(outcome, BaseException):
        return False
    if group := getattr(outcome, "exceptions", None):
        return all(map(_is_refused, group))
    return _is_refused(outcome.__cause__ or outcome.__context__)
