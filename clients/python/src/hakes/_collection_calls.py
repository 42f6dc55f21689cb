"""The calls on one collection."""

import os
from collections.abc import Callable, Iterable, Mapping, Sized
from pathlib import Path
from typing import Any, Literal

from numpy.typing import ArrayLike
from typing_extensions import Unpack

from hakes import _bulk, _wire
from hakes._model import (
    Consistency,
    Filter,
    HakesError,
    Hits,
    Id,
    Include,
    Json,
    Page,
    Point,
    Search,
    SearchOptions,
    WriteResult,
)
from hakes._server_calls import ServerCalls
from hakes._steps import Request, Steps, send


class CollectionCalls:
    """What `Collection` and `AsyncCollection` share."""

    def __init__(
        self, server: ServerCalls, name: str, consistency: Consistency, min_sequence: int, tenant: str | None
    ) -> None:
        self.name = name
        self.tenant = tenant
        self._server = server
        self._path = f"/collections/{_wire.segment(name)}"
        self._consistency = consistency
        self._min_sequence = min_sequence

    def create(
        self,
        dimension: int | None = None,
        metric: Literal["cosine", "dot", "l2"] = "cosine",
        *,
        multi_tenant: bool = False,
        embedder: str | None = None,
        language: str | None = None,
        ttl_seconds: int | None = None,
        target_recall: float | None = None,
        index: Mapping[str, Any] | None = None,
        sharding: Mapping[str, Any] | None = None,
    ) -> Steps[Json]:
        """Creates the collection, unless it exists with these settings.

        A `language` turns the text index on. A handle with a tenant always creates a multi-tenant collection.
        """
        body = _wire.fields(
            dimension=dimension,
            metric=metric,
            multi_tenant=multi_tenant or self.tenant is not None or None,
            embedder=embedder,
            text=language and {"language": language},
            ttl_seconds=ttl_seconds,
            target_recall=target_recall,
            index=_wire.options(index),
            sharding=_wire.options(sharding),
        )
        description = yield from self._server.call("PUT", self._path, body)
        self._server.session.named(self.name)
        return description

    def describe(self) -> Steps[Json]:
        """Returns the collection's settings, size and state."""
        return self._server.call("GET", self._path)

    def exists(self) -> Steps[bool]:
        """Tells whether a collection or an alias has this name."""
        try:
            yield from self.describe()
        except HakesError as error:
            if error.code != "collection_not_found":
                raise
            return False
        return True

    def change(
        self,
        *,
        language: str | None = None,
        ttl_seconds: int | Literal["never"] | None = None,
        target_recall: float | None = None,
        auto_maintain: bool | None = None,
    ) -> Steps[Json]:
        """Changes the settings that are given."""
        body = _wire.fields(
            text=language and {"language": language},
            ttl_seconds=ttl_seconds,
            target_recall=target_recall,
            index=_wire.fields(auto_maintain=auto_maintain) or None,
        )
        if ttl_seconds == "never":
            body["ttlSeconds"] = None
        return self._server.call("PATCH", self._path, body)

    def drop(self) -> Steps[None]:
        """Deletes the collection and its aliases."""
        self._require_no_tenant("drop")
        yield from self._server.call("DELETE", self._path)
        self._server.session.forget(self.name)

    def upsert(self, points: Iterable[Point], *, replace: Filter | None = None) -> Steps[WriteResult]:
        """Writes one batch, whole or not at all. In the same step it deletes the other points that match `replace`."""
        return self._upsert([_wire.point(point) for point in points], replace=replace)

    def upsert_all(self, points: Iterable[Point], *, progress: bool | None = None) -> Steps[int]:
        """Writes any number of points in batches, and counts them. By default only a terminal shows the progress."""
        return _bulk.load(points, len(points) if isinstance(points, Sized) else None, progress, self._upsert)

    def load(
        self,
        ids: Iterable[Id],
        vectors: ArrayLike | None = None,
        *,
        metadata: Iterable[Mapping[str, Any]] | None = None,
        documents: Iterable[str | None] | None = None,
        progress: bool | None = None,
    ) -> Steps[int]:
        """Does what `upsert_all` does, from columns. `vectors` has a row for each id."""
        count, points = _bulk.rows(ids, vectors, metadata, documents)
        return _bulk.load(points, count, progress, self._upsert)

    def update(self, changes: Mapping[Id, Mapping[str, Any]]) -> Steps[WriteResult]:
        """Merges metadata into the points with these ids. A value of None removes its key."""
        points = [{"id": id, "metadata": metadata} for id, metadata in changes.items()]
        return self._write("/points/update", self._body(points=points))

    def update_where(self, filter: Filter, metadata: Mapping[str, Any]) -> Steps[WriteResult]:
        """Merges metadata into every point that matches."""
        return self._write("/points/update", self._body(filter=filter, metadata=metadata))

    def delete(self, ids: Iterable[Id]) -> Steps[WriteResult]:
        """Deletes those of the points that exist."""
        return self._write("/points/delete", self._body(ids=_wire.listed("ids", ids)))

    def delete_where(self, filter: Filter) -> Steps[WriteResult]:
        """Deletes every point that matches."""
        return self._write("/points/delete", self._body(filter=filter))

    def search(
        self, vector: ArrayLike | None = None, *, allow_partial: bool = False, **options: Unpack[SearchOptions]
    ) -> Steps[Hits]:
        """Searches by a vector, a `text`, both, or the `id` of a stored point."""
        body = _wire.search({"vector": vector, "allow_partial": allow_partial or None, **options})
        return _wire.read_hits((yield from self._read("/search", body)))

    def search_batch(self, searches: Iterable[Search], *, allow_partial: bool = False) -> Steps[list[Hits]]:
        """Runs several searches in one request."""
        body = {"searches": [_wire.search(each) for each in searches], "allowPartial": allow_partial}
        answer = yield from self._read("/search/batch", body)
        return [_wire.read_hits(result, answer.get("partial", False)) for result in answer["results"]]

    def get(self, ids: Iterable[Id], *, include: Include | None = None) -> Steps[list[Point]]:
        """Returns those of the points that exist, in the order of the ids."""
        answer = yield from self._read("/points/get", _wire.fields(ids=_wire.listed("ids", ids), include=include))
        return [_wire.read_point(point) for point in answer["points"]]

    def count(self, filter: Filter | None = None) -> Steps[int]:
        """Counts the points that match."""
        return int((yield from self._read("/points/count", _wire.fields(filter=filter)))["count"])

    def facets(
        self, key: str, filter: Filter | None = None, *, limit: int | None = None
    ) -> Steps[list[tuple[str | float | bool, int]]]:
        """Returns the most frequent values of a key, each with its count."""
        answer = yield from self._read("/points/facets", _wire.fields(key=key, filter=filter, limit=limit))
        return [(facet["value"], facet["count"]) for facet in answer["values"]]

    def page(
        self,
        filter: Filter | None = None,
        *,
        include: Include | None = None,
        order_by: Mapping[str, str] | None = None,
        limit: int | None = None,
        cursor: str | None = None,
    ) -> Steps[Page]:
        """Returns one page of a scroll."""
        body = _wire.fields(filter=filter, include=include, order_by=order_by, limit=limit, cursor=cursor)
        answer = yield from self._read("/points/scroll", body)
        return Page([_wire.read_point(point) for point in answer["points"]], answer.get("nextCursor"))

    def tenants(self) -> Steps[dict[str, int]]:
        """Returns the number of points that each tenant has, in the order of their names."""
        tenants = yield from self._server.all_pages(self._path + "/tenants", "tenants")
        return {each["tenant"]: each["count"] for each in tenants}

    def erase(self, tenant: str | None = None, *, retired_nodes: Iterable[str] | None = None) -> Steps[WriteResult]:
        """Deletes the `tenant` if one is given, and waits until nothing that was deleted so far is in any file.

        The handle's own tenant is never implied. The job waits for a replica that is away, unless its address is among
        the `retired_nodes`.
        """
        retired = None if retired_nodes is None else _wire.listed("retired_nodes", retired_nodes)

        def run() -> Steps[Json]:
            return dict((yield from self.run_job("erase", tenant=tenant, retired_nodes=retired))["result"])

        result = yield from self._server.session.write(self.name, run())
        return WriteResult(result["sequence"], deleted=result.get("deleted"))

    def start_job(self, /, type: str, *, queries: Iterable[ArrayLike] | None = None, **options: Any) -> Steps[Json]:
        """Starts a job, such as `build`, and does not wait. The options are the REST API's, in snake case."""
        encoded = None if queries is None else [_wire.vector(query).decode() for query in queries]
        options["sharding"] = _wire.options(options.get("sharding"))
        return self._server.call("POST", self._path + "/jobs", _wire.fields(type=type, queries=encoded, **options))

    def run_job(self, /, type: str, **options: Any) -> Steps[Json]:
        """Starts a job, and waits until it has succeeded."""
        job = yield from self.start_job(type, **options)
        return (yield from self._server.wait_for_job(job["id"]))

    def parameters(self) -> Steps[list[Json]]:
        """Lists the versions of the index's parameters."""
        return list((yield from self._server.call("GET", self._path + "/parameters"))["parameters"])

    def activate_parameters(self, version: int) -> Steps[None]:
        """Lets searches use another version of the parameters."""
        yield from self._server.call("POST", f"{self._path}/parameters/{version:d}/activate")

    def measurements(self) -> Steps[list[Json]]:
        """Lists the recall that was measured on real searches."""
        return list((yield from self._server.call("GET", self._path + "/recall"))["measurements"])

    def traffic(self) -> Steps[Json]:
        """Returns the running totals of the searches and writes that this gateway has served for the collection."""
        return self._server.call("GET", self._path + "/traffic")

    def backup(self, file: str | os.PathLike[str]) -> Steps[None]:
        """Saves a backup. The file is replaced only once the whole of it has arrived."""
        self._require_no_tenant("backup")
        partial = Path(f"{os.fspath(file)}.partial")
        try:
            yield from send(Request("GET", self._path + "/backup", download=partial), self._server.retries)
            partial.replace(file)
        finally:
            partial.unlink(missing_ok=True)

    def restore(self, file: str | os.PathLike[str]) -> Steps[Json]:
        """Creates the collection from a backup."""
        request = Request("POST", self._path + "/restore", Path(file), changes=True)
        description = yield from send(request, self._server.retries)
        self._server.session.named(self.name)
        return description

    def _require_no_tenant(self, call: str) -> None:
        if self.tenant is not None:
            raise ValueError(f"{call} is about all tenants, so it needs a handle without the tenant {self.tenant!r}")

    def _body(self, **fields: object) -> bytes:
        """Returns the JSON of a call on points, for the handle's tenant."""
        return _wire.encode(_wire.fields(tenant=self.tenant) | fields)

    def _upsert(
        self, points: list[bytes], meanwhile: Callable[[], None] | None = None, replace: Filter | None = None
    ) -> Steps[WriteResult]:
        others = self._body(**_wire.fields(replace=replace))[1:-1]
        return self._write("/points", b'{%b"points":[%b]}' % (others and others + b",", b",".join(points)), meanwhile)

    def _write(self, route: str, body: bytes, meanwhile: Callable[[], None] | None = None) -> Steps[WriteResult]:
        request = Request("POST", self._path + route, body, changes=True, meanwhile=meanwhile)
        answer = yield from self._server.session.write(self.name, send(request, self._server.retries))
        return WriteResult(answer["sequence"], answer.get("upserted"), answer.get("updated"), answer.get("deleted"))

    def _read(self, route: str, body: Json) -> Steps[Json]:
        def read(consistency: Json) -> Steps[Json]:
            content = self._body(**(body | _wire.fields(**consistency)))
            return send(Request("POST", self._path + route, content), self._server.retries)

        if self._consistency == "session":
            return self._server.session.read(self.name, self._min_sequence, read)
        return read({"consistency": self._consistency, "minSequence": self._min_sequence or None})
