"""The calls that are about no one collection."""

import json
import time
from collections.abc import Callable

from hakes import _wire
from hakes._model import HakesError, Json
from hakes._session import Session
from hakes._steps import Request, Steps, send

_COLLECTIONS_PER_PAGE = 1000
_POLL_SECONDS = 0.2


class ServerCalls:
    """What `Hakes` and `AsyncHakes` share."""

    def __init__(self, retries: int) -> None:
        self.retries = retries
        self.session = Session()

    def call(self, method: str, path: str, body: Json | None = None) -> Steps[Json]:
        content = None if body is None else _wire.encode(body)
        return send(Request(method, path, content, changes=method != "GET"), self.retries)

    def collections(self, prefix: str | None = None) -> Steps[list[Json]]:
        """Describes the collections, in the order of their names."""
        found: list[Json] = []
        cursor = None
        while True:
            query = _wire.fields(limit=_COLLECTIONS_PER_PAGE, prefix=prefix, cursor=cursor)
            page = yield from send(Request("GET", "/collections", query=query), self.retries)
            found += page["collections"]
            if (cursor := page.get("nextCursor")) is None:
                return found

    def aliases(self) -> Steps[dict[str, str]]:
        """Returns the collection that each alias leads to."""
        answer = yield from self.call("GET", "/aliases")
        return {each["alias"]: each["collection"] for each in answer["aliases"]}

    def put_alias(self, alias: str, collection: str) -> Steps[None]:
        """Makes an alias, or moves it in one step."""
        yield from self.call("PUT", f"/aliases/{_wire.segment(alias)}", {"collection": collection})
        self.session.named(alias)

    def drop_alias(self, alias: str) -> Steps[None]:
        """Removes an alias, and leaves its collection."""
        yield from self.call("DELETE", f"/aliases/{_wire.segment(alias)}")
        self.session.forget(alias)

    def cluster(self) -> Steps[Json]:
        """Describes the nodes."""
        return self.call("GET", "/cluster")

    def embedders(self) -> Steps[list[Json]]:
        """Lists the embedders that the operator has set up."""
        return list((yield from self.call("GET", "/embedders"))["embedders"])

    def jobs(self) -> Steps[list[Json]]:
        """Lists the jobs under way, and the latest that are over."""
        return list((yield from self.call("GET", "/jobs"))["jobs"])

    def job(self, id: str) -> Steps[Json]:
        """Describes a job as it is now."""
        return self.call("GET", f"/jobs/{_wire.segment(id)}")

    def cancel_job(self, id: str) -> Steps[Json]:
        """Asks a job to stop, and does not wait for it."""
        return self.call("DELETE", f"/jobs/{_wire.segment(id)}")

    def wait_for_job(self, id: str, timeout: float | None = None) -> Steps[Json]:
        """Returns a job once it has succeeded. If it fails or is cancelled, the error's code is `job_failed`."""
        start = time.monotonic()
        while (job := (yield from self.job(id)))["state"] in ("queued", "running"):
            if timeout is not None and time.monotonic() - start >= timeout:
                raise TimeoutError(f"job {id} is still {job['state']} after {timeout} seconds")
            yield _POLL_SECONDS
        if job["state"] != "succeeded":
            raise HakesError("job_failed", f"job {id} did not succeed: {job.get('error') or job['state']}")
        return job

    def watch_job(self, id: str, on_change: Callable[[Json], object]) -> Steps[None]:
        """Calls `on_change` with each state of a job, until it is over."""

        def on_line(line: str) -> None:
            if line.startswith("data:"):
                on_change(json.loads(line.removeprefix("data:")))

        yield from send(Request("GET", f"/jobs/{_wire.segment(id)}/events", on_line=on_line), self.retries)
