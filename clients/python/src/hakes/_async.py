"""The client for asyncio."""

import asyncio
import functools
import ssl
from collections.abc import AsyncIterator, Callable, Coroutine, Mapping
from contextlib import aclosing, closing
from pathlib import Path
from typing import Any, Concatenate, ParamSpec

import httpx
from typing_extensions import Self

from hakes._collection_calls import CollectionCalls
from hakes._model import Consistency, Filter, Include, Point
from hakes._server_calls import ServerCalls
from hakes._steps import FILE_CHUNK, Request, Steps, T, http_options

P = ParamSpec("P")


def _awaitable(call: Callable[Concatenate[Any, P], Steps[T]]) -> Callable[Concatenate[Any, P], Coroutine[Any, Any, T]]:
    """Makes a method that carries out the steps of a call."""

    @functools.wraps(call, assigned=("__name__", "__doc__"))
    async def method(self: Any, /, *args: P.args, **kwargs: P.kwargs) -> T:
        with closing(call(self._calls, *args, **kwargs)) as steps:
            outcome = None
            while True:
                try:
                    step = steps.send(outcome)
                except StopIteration as end:
                    result: T = end.value
                    return result
                outcome = await _carry_out(self._http, step)

    return method


async def _carry_out(http: httpx.AsyncClient, step: Request | float) -> httpx.Response | httpx.TransportError | None:
    if not isinstance(step, Request):
        await asyncio.sleep(step)
        return None
    request = step.build(http, _chunks(step.body, step.meanwhile) if step.body else None)
    try:
        async with aclosing(await http.send(request, stream=True)) as response:
            if response.is_success and step.download:
                with step.download.open("wb") as file:
                    async for chunk in response.aiter_bytes(FILE_CHUNK):
                        await asyncio.to_thread(file.write, chunk)
            elif response.is_success and step.on_line:
                async for line in response.aiter_lines():
                    step.on_line(line)
            else:
                await response.aread()
            return response
    except httpx.TransportError as error:
        return error


async def _chunks(body: bytes | Path, meanwhile: Callable[[], None] | None) -> AsyncIterator[bytes]:
    if isinstance(body, bytes):
        yield body
    else:
        with body.open("rb") as file:
            while chunk := await asyncio.to_thread(file.read, FILE_CHUNK):
                yield chunk
    if meanwhile:
        meanwhile()


class AsyncCollection:
    """A collection, by its name or an alias. It need not exist yet. With a `tenant`, it has that one's points."""

    def __init__(self, http: httpx.AsyncClient, calls: CollectionCalls) -> None:
        self.name = calls.name
        self.tenant = calls.tenant
        self._http = http
        self._calls = calls

    create = _awaitable(CollectionCalls.create)
    describe = _awaitable(CollectionCalls.describe)
    exists = _awaitable(CollectionCalls.exists)
    change = _awaitable(CollectionCalls.change)
    drop = _awaitable(CollectionCalls.drop)
    upsert = _awaitable(CollectionCalls.upsert)
    upsert_all = _awaitable(CollectionCalls.upsert_all)
    load = _awaitable(CollectionCalls.load)
    update = _awaitable(CollectionCalls.update)
    update_where = _awaitable(CollectionCalls.update_where)
    delete = _awaitable(CollectionCalls.delete)
    delete_where = _awaitable(CollectionCalls.delete_where)
    search = _awaitable(CollectionCalls.search)
    search_batch = _awaitable(CollectionCalls.search_batch)
    get = _awaitable(CollectionCalls.get)
    count = _awaitable(CollectionCalls.count)
    facets = _awaitable(CollectionCalls.facets)
    page = _awaitable(CollectionCalls.page)
    tenants = _awaitable(CollectionCalls.tenants)
    erase = _awaitable(CollectionCalls.erase)
    start_job = _awaitable(CollectionCalls.start_job)
    run_job = _awaitable(CollectionCalls.run_job)
    parameters = _awaitable(CollectionCalls.parameters)
    activate_parameters = _awaitable(CollectionCalls.activate_parameters)
    measurements = _awaitable(CollectionCalls.measurements)
    traffic = _awaitable(CollectionCalls.traffic)
    backup = _awaitable(CollectionCalls.backup)
    restore = _awaitable(CollectionCalls.restore)

    async def scroll(
        self,
        filter: Filter | None = None,
        *,
        include: Include | None = None,
        order_by: Mapping[str, str] | None = None,
        page_size: int | None = None,
    ) -> AsyncIterator[Point]:
        """Yields every point that matches, and fetches a page when the one before is used up."""
        cursor = None
        while True:
            page = await self.page(filter, include=include, order_by=order_by, limit=page_size, cursor=cursor)
            for point in page.points:
                yield point
            if (cursor := page.next_cursor) is None:
                return


class AsyncHakes:
    """`Hakes`, with calls to await."""

    def __init__(
        self,
        url: str | None = None,
        api_key: str | None = None,
        *,
        timeout: float = 30,
        retries: int = 8,
        verify: ssl.SSLContext | bool = True,
    ) -> None:
        self._http = httpx.AsyncClient(**http_options(url, api_key, timeout, verify))
        self._calls = ServerCalls(retries)

    def collection(
        self, name: str, *, tenant: str | None = None, consistency: Consistency = "session", min_sequence: int = 0
    ) -> AsyncCollection:
        """Returns a handle, and asks the server nothing. Its reads also see the write that returned `min_sequence`."""
        return AsyncCollection(self._http, CollectionCalls(self._calls, name, consistency, min_sequence, tenant))

    collections = _awaitable(ServerCalls.collections)
    aliases = _awaitable(ServerCalls.aliases)
    put_alias = _awaitable(ServerCalls.put_alias)
    drop_alias = _awaitable(ServerCalls.drop_alias)
    cluster = _awaitable(ServerCalls.cluster)
    embedders = _awaitable(ServerCalls.embedders)
    jobs = _awaitable(ServerCalls.jobs)
    job = _awaitable(ServerCalls.job)
    cancel_job = _awaitable(ServerCalls.cancel_job)
    wait_for_job = _awaitable(ServerCalls.wait_for_job)
    watch_job = _awaitable(ServerCalls.watch_job)
    create_key = _awaitable(ServerCalls.create_key)
    list_keys = _awaitable(ServerCalls.list_keys)
    own_key = _awaitable(ServerCalls.own_key)
    revoke_key = _awaitable(ServerCalls.revoke_key)
    backup_keys = _awaitable(ServerCalls.backup_keys)
    restore_keys = _awaitable(ServerCalls.restore_keys)

    async def close(self) -> None:
        """Closes the connections."""
        await self._http.aclose()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *failure: object) -> None:
        await self.close()
