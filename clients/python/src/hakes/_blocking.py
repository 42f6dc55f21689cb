"""The blocking client."""

import functools
import ssl
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any, Concatenate, ParamSpec

import httpx
from typing_extensions import Self

from hakes._collection_calls import CollectionCalls
from hakes._model import Consistency, Filter, Include, Point
from hakes._server_calls import ServerCalls
from hakes._steps import FILE_CHUNK, Request, Steps, T, http_options

P = ParamSpec("P")


def _blocking(call: Callable[Concatenate[Any, P], Steps[T]]) -> Callable[Concatenate[Any, P], T]:
    """Makes a method that carries out the steps of a call."""

    @functools.wraps(call, assigned=("__name__", "__doc__"))
    def method(self: Any, /, *args: P.args, **kwargs: P.kwargs) -> T:
        with closing(call(self._calls, *args, **kwargs)) as steps:
            outcome = None
            while True:
                try:
                    step = steps.send(outcome)
                except StopIteration as end:
                    result: T = end.value
                    return result
                outcome = _carry_out(self._http, step)

    return method


def _carry_out(http: httpx.Client, step: Request | float) -> httpx.Response | httpx.TransportError | None:
    if not isinstance(step, Request):
        time.sleep(step)
        return None
    request = step.build(http, _chunks(step.body, step.meanwhile) if step.body else None)
    try:
        with closing(http.send(request, stream=True)) as response:
            if response.is_success and step.download:
                with step.download.open("wb") as file:
                    for chunk in response.iter_bytes(FILE_CHUNK):
                        file.write(chunk)
            elif response.is_success and step.on_line:
                for line in response.iter_lines():
                    step.on_line(line)
            else:
                response.read()
            return response
    except httpx.TransportError as error:
        return error


def _chunks(body: bytes | Path, meanwhile: Callable[[], None] | None) -> Iterator[bytes]:
    if isinstance(body, bytes):
        yield body
    else:
        with body.open("rb") as file:
            while chunk := file.read(FILE_CHUNK):
                yield chunk
    if meanwhile:
        meanwhile()


class Collection:
    """A collection, by its name or an alias. It need not exist yet. With a `tenant`, it has that one's points."""

    def __init__(self, http: httpx.Client, calls: CollectionCalls) -> None:
        self.name = calls.name
        self.tenant = calls.tenant
        self._http = http
        self._calls = calls

    create = _blocking(CollectionCalls.create)
    describe = _blocking(CollectionCalls.describe)
    exists = _blocking(CollectionCalls.exists)
    change = _blocking(CollectionCalls.change)
    drop = _blocking(CollectionCalls.drop)
    upsert = _blocking(CollectionCalls.upsert)
    upsert_all = _blocking(CollectionCalls.upsert_all)
    load = _blocking(CollectionCalls.load)
    update = _blocking(CollectionCalls.update)
    update_where = _blocking(CollectionCalls.update_where)
    delete = _blocking(CollectionCalls.delete)
    delete_where = _blocking(CollectionCalls.delete_where)
    search = _blocking(CollectionCalls.search)
    search_batch = _blocking(CollectionCalls.search_batch)
    get = _blocking(CollectionCalls.get)
    count = _blocking(CollectionCalls.count)
    facets = _blocking(CollectionCalls.facets)
    page = _blocking(CollectionCalls.page)
    tenants = _blocking(CollectionCalls.tenants)
    erase = _blocking(CollectionCalls.erase)
    start_job = _blocking(CollectionCalls.start_job)
    run_job = _blocking(CollectionCalls.run_job)
    parameters = _blocking(CollectionCalls.parameters)
    activate_parameters = _blocking(CollectionCalls.activate_parameters)
    measurements = _blocking(CollectionCalls.measurements)
    traffic = _blocking(CollectionCalls.traffic)
    backup = _blocking(CollectionCalls.backup)
    restore = _blocking(CollectionCalls.restore)

    def scroll(
        self,
        filter: Filter | None = None,
        *,
        include: Include | None = None,
        order_by: Mapping[str, str] | None = None,
        page_size: int | None = None,
    ) -> Iterator[Point]:
        """Yields every point that matches, and fetches a page when the one before is used up."""
        cursor = None
        while True:
            page = self.page(filter, include=include, order_by=order_by, limit=page_size, cursor=cursor)
            yield from page.points
            if (cursor := page.next_cursor) is None:
                return


class Hakes:
    """A connection to a server, which threads may share. The URL and the key default to HAKES_URL and HAKES_API_KEY."""

    def __init__(
        self,
        url: str | None = None,
        api_key: str | None = None,
        *,
        timeout: float = 30,
        retries: int = 8,
        verify: ssl.SSLContext | bool = True,
    ) -> None:
        self._http = httpx.Client(**http_options(url, api_key, timeout, verify))
        self._calls = ServerCalls(retries)

    def collection(
        self, name: str, *, tenant: str | None = None, consistency: Consistency = "session", min_sequence: int = 0
    ) -> Collection:
        """Returns a handle, and asks the server nothing. Its reads also see the write that returned `min_sequence`."""
        return Collection(self._http, CollectionCalls(self._calls, name, consistency, min_sequence, tenant))

    collections = _blocking(ServerCalls.collections)
    aliases = _blocking(ServerCalls.aliases)
    put_alias = _blocking(ServerCalls.put_alias)
    drop_alias = _blocking(ServerCalls.drop_alias)
    cluster = _blocking(ServerCalls.cluster)
    embedders = _blocking(ServerCalls.embedders)
    jobs = _blocking(ServerCalls.jobs)
    job = _blocking(ServerCalls.job)
    cancel_job = _blocking(ServerCalls.cancel_job)
    wait_for_job = _blocking(ServerCalls.wait_for_job)
    watch_job = _blocking(ServerCalls.watch_job)
    create_key = _blocking(ServerCalls.create_key)
    list_keys = _blocking(ServerCalls.list_keys)
    own_key = _blocking(ServerCalls.own_key)
    revoke_key = _blocking(ServerCalls.revoke_key)
    backup_keys = _blocking(ServerCalls.backup_keys)
    restore_keys = _blocking(ServerCalls.restore_keys)

    def close(self) -> None:
        """Closes the connections."""
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()
