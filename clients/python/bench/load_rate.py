"""Compares `load` with the fastest plain way to fill the same server, which HAKES_URL and HAKES_API_KEY name.

The plain way is that of `./hakes bench writes`: batches of 1,000 base64 vectors that were encoded before the clock
started, sent over one or more connections. The client's time includes its encoding. Each turn fills a new collection,
and ends when all points can be read. The ways take turns, so that a change in the machine's speed hits them alike.
"""

import base64
import json
import os
import statistics
import sys
import time
import uuid
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from http.client import HTTPConnection
from urllib.parse import urlsplit

import numpy as np
from numpy.typing import NDArray

from hakes import Collection, Hakes

POINTS = 100_000
DIMENSION = 768
BATCH = 1000
ROUNDS = 5
LEAST_RATIO = 0.5


def encode_batches(ids: list[str], vectors: NDArray[np.float32]) -> list[bytes]:
    points = [{"id": id, "vector": base64.b64encode(row.data).decode()} for id, row in zip(ids, vectors, strict=True)]
    return [json.dumps({"points": points[start : start + BATCH]}).encode() for start in range(0, POINTS, BATCH)]


def send_plainly(batches: list[bytes], connections: int, collection: Collection) -> None:
    headers = {"Content-Type": "application/json", "Authorization": f"Bearer {os.environ['HAKES_API_KEY']}"}

    def send(first: int) -> None:
        with closing(HTTPConnection(urlsplit(os.environ["HAKES_URL"]).netloc, timeout=60)) as connection:
            for batch in batches[first::connections]:
                connection.request("POST", f"/v1/collections/{collection.name}/points", batch, headers)
                response = connection.getresponse()
                answer = response.read()
                if response.status != 200:
                    raise RuntimeError(f"a batch was refused: {answer!r}")

    with ThreadPoolExecutor(connections) as threads:
        list(threads.map(send, range(connections)))


def points_a_second(client: Hakes, fill: Callable[[Collection], object]) -> float:
    collection = client.collection(f"load-rate-{uuid.uuid4()}", consistency="strong")
    collection.create(DIMENSION, index={"auto_maintain": False})
    try:
        start = time.perf_counter()
        fill(collection)
        if (count := collection.count()) != POINTS:
            raise RuntimeError(f"a load of {POINTS} points added {count}")
        return POINTS / (time.perf_counter() - start)
    finally:
        collection.drop()


def main() -> None:
    ids = [str(n) for n in range(POINTS)]
    vectors = np.random.default_rng(1).standard_normal((POINTS, DIMENSION), dtype=np.float32)
    batches = encode_batches(ids, vectors)
    ways: dict[str, Callable[[Collection], object]] = {
        "client": lambda collection: collection.load(ids, vectors, progress=False),
        **{f"plain, {n} at once": partial(send_plainly, batches, n) for n in (1, 2, 4)},
    }
    with Hakes() as client:
        # The first round only warms the server up.
        rounds = [{name: points_a_second(client, fill) for name, fill in ways.items()} for _ in range(ROUNDS + 1)][1:]
    medians = {name: statistics.median(each[name] for each in rounds) for name in ways}
    for name, median in medians.items():
        print(f"{name:<18}{median:>8,.0f} points a second")
    fastest = max(medians.keys() - {"client"}, key=medians.__getitem__)
    ratios = sorted(each["client"] / each[fastest] for each in rounds)
    ratio = statistics.median(ratios)
    print(f"The client has {ratio:.2f} of the rate of {fastest} ({ratios[0]:.2f} to {ratios[-1]:.2f} by round).")
    if ratio < LEAST_RATIO:
        sys.exit(f"That is less than {LEAST_RATIO}.")


if __name__ == "__main__":
    main()
