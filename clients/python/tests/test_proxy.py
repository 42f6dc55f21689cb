"""Both clients through a real nginx that ends TLS and strips a prefix, configured as docs/deploy.md says."""

import os
import re
import shutil
import ssl
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from conftest import KEY, ROOT, free_port

from hakes import AsyncHakes, Hakes, HakesError


@pytest.fixture(scope="module")
def proxy(url, tmp_path_factory):
    """Yields the URL with the prefix, and a context that trusts the proxy's certificate."""
    nginx = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
    if not nginx:
        assert "HAKES_REQUIRE_PROGRAMS" not in os.environ, "nginx is not installed"
        pytest.skip("nginx is not installed")
    folder = tmp_path_factory.mktemp("nginx")
    port = free_port()
    request = "req -x509 -noenc -subj /CN=proxy -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem"
    subprocess.run([Path(sys.executable).with_name("openssl"), *request.split()], cwd=folder, check=True)
    (documented,) = re.findall(r"```nginx\n(.*?)```", (ROOT / "docs/deploy.md").read_text(), re.DOTALL)
    (folder / "hakes.conf").write_text(
        documented.replace("127.0.0.1:8080", url.removeprefix("http://"))
        .replace("listen 443", f"listen 127.0.0.1:{port}")
        .replace("/etc/nginx/tls", str(folder))
    )
    shutil.copy(ROOT / "hakes-server/src/test/resources/nginx.conf", folder)
    with subprocess.Popen([nginx, "-p", f"{folder}/", "-c", "nginx.conf", "-e", "stderr"]) as process:
        try:
            while not (folder / "nginx.pid").exists():
                assert process.poll() is None
                time.sleep(0.02)
            yield f"https://127.0.0.1:{port}/hakes", ssl.create_default_context(cafile=folder / "cert.pem")
        finally:
            process.terminate()


def test_large_bodies_and_streams_pass(proxy, absent, tmp_path):
    # The batch and the backup are both above the 1 MB that nginx takes by default.
    vectors = np.random.default_rng(1).normal(size=(1000, 512))
    with Hakes(proxy[0], KEY, verify=proxy[1]) as client:
        points = client.collection(absent.name)
        points.create(512)
        points.load(range(1000), vectors)
        states = []
        client.watch_job(points.start_job("checkpoint")["id"], lambda job: states.append(job["state"]))
        assert states[-1] == "succeeded"
        points.backup(tmp_path / "backup")
        points.drop()
        points.restore(tmp_path / "backup")
        assert points.search(vectors[7], k=1)[0].id == "7"


async def test_the_async_client_passes(proxy, points):
    async with AsyncHakes(proxy[0] + "/", KEY, verify=proxy[1]) as client:
        await client.collection(points.name).load(["a"], [[1, 2]])
        assert (await client.collections(prefix=points.name))[0]["name"] == points.name
    assert points.count() == 1


def test_a_certificate_that_is_not_trusted_is_named(proxy):
    with Hakes(proxy[0], KEY, retries=0) as client, pytest.raises(HakesError, match="CERTIFICATE_VERIFY_FAILED"):
        client.cluster()
