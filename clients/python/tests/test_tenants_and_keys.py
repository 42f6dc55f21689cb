"""Tenants, keys and erasure, against a real server."""

from datetime import datetime, timezone

import pytest
from conftest import KEY

from hakes import AsyncHakes, Hakes, HakesError, Point, _server_calls

ODD = 'a "b"/{c}%b&日本'


def ids(points):
    return [point.id for point in points]


@pytest.fixture
def shared(absent, hakes):
    """Two tenants with the same ids, in opposite order along a line."""
    absent.create(2, "l2", multi_tenant=True)
    for tenant, step in ((ODD, 1), ("other", -1)):
        metadata = [{"owner": tenant, "n": n} for n in range(4)]
        hakes.collection(absent.name, tenant=tenant).load(
            range(4), [[n * step, 0] for n in range(4)], metadata=metadata
        )
    return absent


def test_every_call_on_points_keeps_to_the_handles_tenant(shared, hakes):
    ours = hakes.collection(shared.name, tenant=ODD)
    assert ids(ours.search([9, 0], k=1)) == ["3"]
    batch = ours.search_batch([{"vector": [9, 0], "k": 1}, {"vector": [9, 0], "k": 1, "tenant": "other"}])
    assert [ids(hits) for hits in batch] == [["3"], ["0"]]
    assert ours.facets("owner") == [(ODD, 4)]
    assert ours.update({0: {"new": True}}).updated == 1
    assert ours.update_where({"n": 1}, {"new": True}).updated == 1
    assert ours.upsert([Point("x", [0, 0])], replace={"new": True}).deleted == 2
    assert ours.delete([2]).deleted == ours.delete_where({"n": 3}).deleted == 1
    assert ids(ours.scroll()) == ids(ours.get([0, "x"])) == ["x"]
    others = hakes.collection(shared.name, tenant="other", consistency="strong").scroll()
    assert [point.metadata for point in others] == [{"owner": "other", "n": n} for n in range(4)]


def test_the_list_of_tenants_is_read_to_its_end(shared, monkeypatch):
    monkeypatch.setattr(_server_calls, "_ENTRIES_PER_PAGE", 1)
    assert shared.describe()["multiTenant"]
    assert list(shared.tenants().items()) == [(ODD, 4), ("other", 4)]


def test_a_tenant_that_is_missing_or_empty_is_an_error(shared, hakes):
    for handle in (shared, hakes.collection(shared.name, tenant="")):
        with pytest.raises(HakesError, match="tenant"):
            handle.count()


def test_a_tenants_handle_neither_drops_nor_saves_the_others(shared, hakes, tmp_path):
    ours = hakes.collection(shared.name, tenant=ODD)
    for call in (ours.drop, lambda: ours.backup(tmp_path / "backup")):
        with pytest.raises(ValueError, match="all tenants"):
            call()
    assert shared.exists()


def test_erase_deletes_only_a_tenant_that_it_is_given(shared, hakes):
    assert not hakes.collection(shared.name, tenant=ODD).erase().deleted
    assert shared.erase(ODD, retired_nodes=[]).deleted == 4
    assert shared.tenants() == {"other": 4}


def test_a_key_has_its_limits_until_it_is_revoked_and_again_once_it_is_restored(shared, hakes, url):
    expiry = datetime(2090, 1, 1, tzinfo=timezone.utc)
    made = hakes.create_key(
        "app", "read", collections=[shared.name], tenant="other", expires_at=expiry, requests_per_second=500
    )
    assert {name: value for name, value in made.items() if name != "key"} in hakes.list_keys()
    assert hakes.own_key()["managesKeys"]
    with Hakes(url, made["key"]) as app:
        own = app.own_key()
        assert (own["collections"], own["requestsPerSecond"]) == ([shared.name], 500)
        assert own["expiresAt"] == "2090-01-01T00:00:00Z"
        assert app.collection(shared.name).facets("owner") == [("other", 4)]
        with pytest.raises(HakesError, match="forbidden"):
            app.collection(shared.name).delete([0])

        saved = hakes.backup_keys()
        hakes.revoke_key(made["id"])
        with pytest.raises(HakesError, match="unauthorized"):
            app.own_key()
        with pytest.raises(HakesError, match="key_not_found"):
            hakes.revoke_key(made["id"])
        assert hakes.restore_keys(saved) == 1
        assert app.own_key() == own


def test_a_lone_name_is_not_taken_for_a_list_of_its_letters(hakes):
    with pytest.raises(TypeError, match="collections is a list"):
        hakes.create_key("app", "read", collections="team-*")


async def test_the_async_client_knows_tenants_and_keys(shared, url):
    async with AsyncHakes(url, KEY) as client:
        made = await client.create_key("async", "write", tenant="third")
        async with AsyncHakes(url, made["key"]) as app:
            await app.collection(shared.name).upsert([Point("a", [1, 1])])
        assert [point.id async for point in client.collection(shared.name, tenant="third").scroll()] == ["a"]
        assert (await client.collection(shared.name).erase("third")).deleted == 1
        await client.revoke_key(made["id"])
