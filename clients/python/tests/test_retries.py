"""The rules for repeating a request, against a server on loopback that fails as it is told."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from conftest import free_port

from hakes import AsyncHakes, Hakes, HakesError


def problem(status, code, **headers):
    return status, json.dumps({"code": code, "detail": code}), headers


GOOD = (200, '{"sequence": 7, "count": 1}', {})
PROXY = (504, "<html>Gateway Timeout</html>", {})


@contextmanager
def server(*script):
    """Answers each POST by the script's next entry, or its last. Yields the URL and the bodies received."""
    received = []
    over = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            received.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            step = script[min(len(received), len(script)) - 1]
            if step == "hang":
                over.wait(30)
            elif step == "die":
                listener.shutdown()
                listener.socket.close()
            elif step != "cut":
                status, body, headers = step
                self.send_response(status)
                for name, value in (headers | {"Content-Length": len(body)}).items():
                    self.send_header(name.replace("_", "-"), value)
                self.end_headers()
                self.wfile.write(body.encode())

    listener = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=listener.serve_forever, args=(0.01,), daemon=True).start()
    try:
        yield f"http://127.0.0.1:{listener.server_port}", received
    finally:
        over.set()
        listener.shutdown()
        listener.server_close()


@pytest.mark.parametrize(
    ("failure", "code", "reads", "writes"),
    [
        (problem(429, "overloaded"), "overloaded", 4, 4),
        (problem(503, "unavailable", Retry_After="0"), "unavailable", 4, 4),
        (problem(503, "unavailable", Retry_After="61"), "unavailable", 1, 1),
        (problem(503, "unavailable"), "unavailable", 1, 1),
        (problem(507, "memory_full"), "memory_full", 1, 1),
        (PROXY, "bad_answer", 4, 1),
        ((200, "Welcome", {}), "bad_answer", 1, 1),
        ("cut", "no_answer", 4, 1),
        ("hang", "no_answer", 2, 1),
    ],
)
def test_attempts(failure, code, reads, writes):
    for call, attempts in ((lambda c: c.count(), reads), (lambda c: c.delete(["a"]), writes)):
        with server(failure) as (url, received), Hakes(url, retries=3, timeout=1) as client:
            with pytest.raises(HakesError) as error:
                call(client.collection("c"))
            assert (error.value.code, len(received)) == (code, attempts)


def test_a_read_carries_the_number_of_the_last_write():
    with server(problem(429, "overloaded"), GOOD) as (url, received), Hakes(url) as client:
        client.collection("c").delete(["a"])
        client.collection("c").count()
        client.collection("other").count()
        client.collection("c", consistency="eventual", min_sequence=3).count()
    assert received[2:] == [{"minSequence": 7}, {}, {"consistency": "eventual", "minSequence": 3}]


async def test_a_write_to_a_server_that_died_is_tried_again_and_stays_in_doubt():
    with server("die") as (url, _):
        async with AsyncHakes(url, retries=2) as client:
            sent = []

            async def note(request):
                sent.append(request.method)

            client._http.event_hooks["request"].append(note)
            with pytest.raises(HakesError, match="no_answer"):
                await client.collection("c").delete(["a"])
    assert sent == ["POST", "GET", "POST", "POST"]


def test_no_server_is_unreachable():
    with Hakes(f"http://127.0.0.1:{free_port()}", retries=1) as client, pytest.raises(HakesError, match="unreachable"):
        client.collection("c").delete(["a"])
