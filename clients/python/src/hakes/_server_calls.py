"""The calls that are about no one collection."""

import json
import time
from collections.abc import Callable, Iterable
from datetime import datetime
from typing import Literal

from hakes import _wire
from hakes._model import HakesError, Json
from hakes._session import Session
from hakes._steps import Request, Steps, send

_ENTRIES_PER_PAGE = 1000
_POLL_SECONDS = 0.2


class ServerCalls:
    """What `Hakes` and `AsyncHakes` share."""

    def __init__(self, retries: int) -> None:
        self.retries = retries
        self.session = Session()

    def call(self, method: str, path: str, body: Json | None = None) -> Steps[Json]:
        content = None if body is None else _wire.encode(body)
        return send(Request(method, path, content, changes=method != "GET"), self.retries)

    def all_pages(self, path: str, field: str, prefix: str | None = None) -> Steps[list[Json]]:
        """Follows a list's cursor to its end, and returns the entries that the pages have under `field`."""
        found: list[Json] = []
        cursor = None
        while True:
            query = _wire.fields(limit=_ENTRIES_PER_PAGE, prefix=prefix, cursor=cursor)
            page = yield from send(Request("GET", path, query=query), self.retries)
            found += page[field]
            if (cursor := page.get("nextCursor")) is None:
                return found

    def collections(self, prefix: str | None = None) -> Steps[list[Json]]:
        """Describes the collections, in the order of their names."""
        return self.all_pages("/collections", "collections", prefix)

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
        """Returns the service's `status` and `problems`, its `nodes`, and this gateway's `traffic`."""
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

    def create_key(
        self,
        name: str,
        access: Literal["read", "write", "admin"],
        *,
        collections: Iterable[str] | None = None,
        tenant: str | None = None,
        expires_at: datetime | None = None,
        requests_per_second: int | None = None,
    ) -> Steps[Json]:
        """Makes a key. Its secret is the answer's `key`, which the server never shows again."""
        body = _wire.fields(
            name=name,
            access=access,
            collections=None if collections is None else _wire.listed("collections", collections),
            tenant=tenant,
            expires_at=expires_at,
            requests_per_second=requests_per_second,
        )
        return self.call("POST", "/keys", body)

    def list_keys(self) -> Steps[list[Json]]:
        """Describes the keys that `create_key` has made, without their secrets."""
        return list((yield from self.call("GET", "/keys"))["keys"])

    def own_key(self) -> Steps[Json]:
        """Describes what this client's key may do."""
        return self.call("GET", "/keys/self")

    def revoke_key(self, id: str) -> Steps[None]:
        """Revokes a key by its `id`. Other gateways refuse it within five seconds."""
        yield from self.call("DELETE", f"/keys/{_wire.segment(id)}")

    def backup_keys(self) -> Steps[list[Json]]:
        """Returns the keys with the hashes of their secrets, for `restore_keys`."""
        return list((yield from self.call("GET", "/keys/backup"))["keys"])

    def restore_keys(self, keys: Iterable[Json]) -> Steps[int]:
        """Adds those keys of a backup that are absent, also any that were revoked since, and counts them."""
        return int((yield from self.call("POST", "/keys/restore", {"keys": list(keys)}))["restored"])
