"""Times the import of a gigabyte in each binary format, against the server's own bulk rate.

    pip install numpy h5py pyarrow
    python hakes-transfer/src/test/time_import.py ./hakes SCRATCH_FOLDER [EXTENSION...]

The folder needs 7 GB, and keeps the files for another run. The vectors are random, since no index is built.
"""

import base64
import json
import os
import re
import subprocess
import sys
import tempfile
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import h5py
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

ROWS, DIMENSION, BATCH = 326_000, 768, 1000
launcher, folder = sys.argv[1], Path(sys.argv[2])
vectors = np.random.default_rng(1).random((ROWS, DIMENSION), dtype="f4")


def write_hdf5(path):
    with h5py.File(path, "w") as file:
        file["train"] = vectors


def write_parquet(path):
    pq.write_table(pa.table({"vector": pa.FixedSizeListArray.from_arrays(vectors.ravel(), DIMENSION)}), path)


WRITERS = {
    "npy": lambda path: np.save(path, vectors),
    "fvecs": lambda path: np.hstack([np.full((ROWS, 1), DIMENSION, "i4"), vectors.view("i4")]).tofile(path),
    "hdf5": write_hdf5,
    "parquet": write_parquet,
}


def call(method, path, body=None):
    request = urllib.request.Request(
        f"{url}/v1/collections/{path}", body, {"Content-Type": "application/json"}, method=method
    )
    with urllib.request.urlopen(request) as answer:
        return answer.read()


def seconds(name, load, rows=ROWS):
    """Runs a load into a new collection, in which no job starts."""
    call("PUT", "c", json.dumps({"dimension": DIMENSION, "metric": "cosine", "index": {"autoMaintain": False}}).encode())
    os.sync()
    start = time.monotonic()
    load()
    took = time.monotonic() - start
    assert json.loads(call("GET", "c"))["count"] == rows
    print(f"{name:8} {took:4.1f} s", flush=True)
    call("DELETE", "c")
    time.sleep(1)
    return took


def post(bodies):
    with ThreadPoolExecutor(2) as senders:
        list(senders.map(lambda body: call("POST", "c/points", body), bodies))


def run_import(path):
    options = "-Xmx256m " + os.environ.get("HAKES_JAVA_OPTS", "")
    subprocess.run(
        [launcher, "import", "c", path, "--url", url],
        env=os.environ | {"HAKES_JAVA_OPTS": options},
        capture_output=True,
        check=True,
        timeout=60,
    )


def body(first):
    point = b'{"id":"%d","vector":"%s"}'
    return b'{"points":[%s]}' % b",".join(point % (i, base64.b64encode(vectors[i])) for i in range(first, first + BATCH))


files = [folder / f"x.{extension}" for extension in sys.argv[3:] or WRITERS]
for file in files:
    if not file.exists():
        WRITERS[file.suffix[1:]](file)

with tempfile.TemporaryDirectory(dir=folder) as data:
    server = subprocess.Popen(
        [launcher, "serve", "--port", "0", "--data", data],
        env=os.environ | {"HAKES_JAVA_OPTS": "-Xmx4g"},
        stdout=subprocess.PIPE,
        text=True,
    )
    try:
        ready = [body(first) for first in range(0, ROWS, BATCH)]
        url = next(found[1] for line in server.stdout if (found := re.search(r"listening on (\S+)", line)))
        seconds("warm-up", partial(post, ready[:60]), 60 * BATCH)
        before = seconds("bulk", partial(post, ready))
        times = {file.suffix: seconds(file.suffix, partial(run_import, file)) for file in files}
        bulk = min(before, seconds("bulk", partial(post, ready)))
        for name, took in times.items():
            print(f"{name:8} {bulk / took:.2f} of the better bulk rate")
    finally:
        server.kill()
        server.wait()
