"""Every call, against a real server."""

import re
from datetime import datetime, timedelta, timezone

import httpx
import numpy as np
import pytest
from conftest import KEY, ROOT

from hakes import AsyncHakes, Hakes, HakesError, Point, _bulk


def ids(points):
    return [point.id for point in points]


def on_a_line(collection, count):
    metadata = [{"n": n, "is_even": n % 2 == 0} for n in np.arange(count)]
    return collection.load(np.arange(count), [[n, 0] for n in range(count)], metadata=metadata)


def test_a_point_comes_back_as_it_was_written(points):
    text = 'a/b?c "d" \\ %b {} 日本語 \0\n'
    when = datetime(2090, 1, 2, 3, 4, 5, 6000, timezone(timedelta(hours=2)))
    vector = np.array([0.1, -1e-30], dtype=np.float32)
    points.upsert([Point(text, vector, {text: [1, {"snake_case": 2.5}], "at": when}, text, when)])

    (point,) = points.get([text, "absent"])

    assert (point.id, point.document, point.expires_at) == (text, text, when)
    assert point.metadata == {text: [1, {"snake_case": 2.5}], "at": "2090-01-02T03:04:05.006000+02:00"}
    assert point.vector.tobytes() == vector.tobytes()
    assert points.count({"at": {"$gte": when.astimezone(timezone.utc)}}) == 1


def test_a_load_shrinks_its_batches_to_the_servers_limit_and_a_scroll_gives_all_back(points):
    assert on_a_line(points, 5500) == 5500
    assert ids(points.scroll(page_size=2000, include=[])) == [str(n) for n in range(5500)]
    ordered = points.scroll({"n": {"$lt": 3}}, order_by={"key": "n", "direction": "desc"}, page_size=2)
    assert ids(ordered) == ["2", "1", "0"]


def test_a_load_that_fails_says_how_far_it_came(points):
    source = (Point(n, [n, 0] if n != 1600 else [1]) for n in range(3000))
    with pytest.raises(HakesError, match=r"id '1600'.*; 1500 points were written"):
        points.upsert_all(source)
    assert points.count() == 1500


def test_an_error_of_a_loads_source_is_raised_as_it_is_after_the_batch_under_way(points, monkeypatch):
    monkeypatch.setattr(_bulk, "_BATCH_POINTS", 2)

    def source():
        # The third point ends the first batch. The rest is asked for once that batch has been sent.
        yield from (Point(n, [n, 0]) for n in range(3))
        raise httpx.ReadError("the source's own")

    with pytest.raises(httpx.ReadError, match="the source's own"):
        points.upsert_all(source())
    assert ids(points.scroll()) == ["0", "1"]


def test_searches_carry_their_options(points):
    on_a_line(points, 10)
    first = points.search([0, 0], k=2, explain=True)
    assert [(hit.id, hit.score) for hit in first] == [("0", 0), ("1", 1)]
    assert "filterMillis" in first.explanation
    assert ids(points.search([0, 0], k=1, after=first[-1])) == ["2"]
    assert ids(points.search([0, 0], k=9, group_by={"key": "is_even"})) == ["0", "1"]
    assert ids(points.search(id=9, filter={"is_even": False}, score_threshold=2.5)) == ["7"]
    batch = points.search_batch([{"vector": np.array([4, 0]), "k": 1}, {"id": 0, "k": 1, "offset": 1}])
    assert [ids(hits) for hits in batch] == [["4"], ["2"]]


def test_writes_count_what_they_touch(points):
    on_a_line(points, 10)
    assert points.update({0: {"n": None}, "absent": {"n": 1}}).updated == 1
    assert points.update_where({"n": {"$gte": 7}}, {"late": True}).updated == 3
    assert points.upsert([Point(9, [9, 9])], replace={"late": True}).deleted == 2
    assert points.delete([1]).deleted == 1
    assert points.facets("is_even") == [(True, 4), (False, 2)]
    assert points.delete_where({"is_even": True}).deleted == 4
    assert points.count() == 3


def test_settings_change(points):
    changed = points.change(ttl_seconds=600, target_recall=0.9, auto_maintain=False)
    assert (changed["ttlSeconds"], changed["targetRecall"], changed["index"]["autoMaintain"]) == (600, 0.9, False)
    assert points.change(ttl_seconds="never").get("ttlSeconds") is None


def test_a_client_goes_on_reading_when_another_makes_the_collection_anew(points, hakes, url):
    with Hakes(url, KEY) as writer:
        theirs = writer.collection(points.name)
        for n in range(5):
            theirs.upsert([Point(n, [n, 0])])
        points.drop()
        assert not points.exists()
        points.create(2)
        assert theirs.count() == 0


def test_aliases_and_lists(points, hakes):
    hakes.put_alias("latest", points.name)
    hakes.collection("latest").upsert([Point("a", [1, 2])])
    assert hakes.aliases() == {"latest": points.name}
    assert hakes.collection(points.name, consistency="strong").count() == 1
    hakes.drop_alias("latest")
    assert hakes.aliases() == {}
    assert hakes.collections(prefix=points.name)[0]["name"] == points.name
    assert "local" in [embedder["name"] for embedder in hakes.embedders()]


def test_health_and_traffic(points, hakes):
    before = hakes.cluster()["traffic"]
    points.upsert([Point("a", [1, 2])])
    points.search([1, 2])
    points.search([2, 1])
    cluster = hakes.cluster()
    assert (cluster["status"], cluster["problems"]) == ("healthy", [])
    assert cluster["nodes"]
    assert cluster["traffic"]["searches"] == before["searches"] + 2
    assert (points.traffic()["searches"], points.traffic()["writes"]) == (2, 1)


def test_jobs_are_awaited_and_watched(absent, hakes):
    absent.create(16, index={"auto_maintain": False})
    absent.load(range(1500), np.random.default_rng(1).normal(size=(1500, 16)))
    job = absent.start_job("build", train=False)
    states = []
    hakes.watch_job(job["id"], lambda now: states.append(now["state"]))
    assert states[-1] == "succeeded"
    assert hakes.cancel_job(job["id"])["state"] == "succeeded"
    assert job["id"] in [each["id"] for each in hakes.jobs()]
    assert absent.run_job("checkpoint")["state"] == "succeeded"
    absent.activate_parameters(absent.parameters()[0]["version"])
    assert absent.parameters()[0]["active"]
    assert absent.measurements() == []


def test_a_backup_restores_and_a_failed_one_leaves_the_file(points, hakes, tmp_path):
    on_a_line(points, 10)
    file = tmp_path / "backup"
    points.backup(file)
    with pytest.raises(HakesError, match="collection_not_found"):
        hakes.collection("absent").backup(file)
    assert list(tmp_path.iterdir()) == [file]
    copy = hakes.collection(points.name + "-copy")
    copy.restore(file)
    assert ids(copy.scroll()) == ids(points.scroll())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda c: c.upsert([Point("a", [[1, 2]])]), r"point 'a'.*shape \(1, 2\)"),
        (lambda c: c.upsert([Point("a", [1, 2], {"x": float("nan")})]), "point 'a'"),
        (lambda c: c.upsert([Point("a", [1, 2], expires_at=datetime(2090, 1, 1))]), "no time zone"),
        (lambda c: c.upsert([Point("a", [1, float("inf")])]), "id 'a'"),
        (lambda c: c.load([1, 2], np.ones((3, 2))), "2 ids, and vectors has 3"),
        (lambda c: c.delete("abc"), "ids is a list"),
        (lambda c: c.search([1, 2], top_k=3), "topK"),
    ],
)
def test_bad_input_names_its_cause(points, call, message):
    with pytest.raises((HakesError, TypeError, ValueError), match=message):
        call(points)
    assert points.count() == 0


def test_a_name_cannot_reach_another_path(hakes, points):
    with pytest.raises(ValueError, match="not a name"):
        hakes.collection("..")
    with pytest.raises(HakesError):
        hakes.collection(f"x/../{points.name}").drop()
    assert points.exists()


def test_a_wrong_key_is_refused(url):
    with Hakes(url, "wrong") as client, pytest.raises(HakesError) as refusal:
        client.cluster()
    assert (refusal.value.status, refusal.value.code) == (401, "unauthorized")


async def test_the_async_client_makes_the_same_calls(url, absent, tmp_path):
    async with AsyncHakes(url, KEY) as client:
        points = client.collection(absent.name)
        await points.create(2, "l2")
        assert await on_a_line(points, 5) == 5
        assert ids(await points.search([4, 0], k=2)) == ["4", "3"]
        states = []
        await client.watch_job((await points.start_job("checkpoint"))["id"], lambda job: states.append(job["state"]))
        assert states[-1] == "succeeded"
        await points.backup(tmp_path / "backup")
        await points.drop()
        await points.restore(tmp_path / "backup")
        assert [point.id async for point in points.scroll(page_size=2)] == list("01234")


def test_the_manuals_examples_run(url, monkeypatch, capsys):
    monkeypatch.setenv("HAKES_URL", url)
    monkeypatch.setenv("HAKES_API_KEY", KEY)
    code = "\n".join(re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", code)
