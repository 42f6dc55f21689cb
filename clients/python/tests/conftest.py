import itertools
import os
import socket
import subprocess
import time
from pathlib import Path

import httpx
import pytest

from hakes import Hakes

ROOT = Path(__file__).resolve().parents[3]
KEY = "a-key-for-the-python-tests"
NUMBERS = itertools.count()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture(scope="session")
def url(tmp_path_factory):
    """A real server, which takes fewer points in a request than the client's batches have."""
    folder = tmp_path_factory.mktemp("server")
    port = free_port()
    command = [ROOT / "hakes", "serve", f"--port={port}", f"--data={folder / 'data'}", "--hakes.limits.points=2000"]
    with (folder / "log").open("w") as log:
        server = subprocess.Popen(command, env=os.environ | {"HAKES_API_KEY": KEY}, stdout=log, stderr=log)
    try:
        address = f"http://127.0.0.1:{port}"
        # The first start in a checkout builds the server.
        deadline = time.monotonic() + 600
        while not is_ready(address):
            assert server.poll() is None and time.monotonic() < deadline, (folder / "log").read_text()
            time.sleep(0.2)
        yield address
    finally:
        server.terminate()
        server.wait(60)


def is_ready(address):
    try:
        return httpx.get(address + "/actuator/health/readiness").is_success
    except httpx.TransportError:
        return False


@pytest.fixture
def hakes(url):
    with Hakes(url, KEY) as client:
        yield client


@pytest.fixture
def absent(hakes):
    return hakes.collection(f"test{next(NUMBERS)}")


@pytest.fixture
def points(absent):
    absent.create(2, "l2")
    return absent
