"""What Python and asyncio cost on this machine before lcdd does anything."""

import asyncio
import socket
import statistics
import subprocess
import sys
import time
from types import SimpleNamespace

from tests.benchmarks.measure import cpu_s, median_ms, per_second

STEP_S = 1 / 8


def figures():
    imports = (_import_ms() for _ in range(9))
    yield '`python -c "import asyncio"` (ms)', statistics.median(imports)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        client = socket.create_connection(listener.getsockname())
        served, _ = listener.accept()
    with served:
        process = subprocess.Popen([sys.executable, "-m", __name__], stdin=served)
    with process, client:

        def reply(_):
            client.sendall(b"noop\n")
            assert client.recv(100) == b"success\n"

        reply(None)
        yield "a bare loop's reply (ms)", median_ms(reply)
        client.sendall(b"tick\n")
        cost = per_second(cpu_s, SimpleNamespace(process=process), 10)
        yield "a bare loop that wakes 8 times a second (% of a core)", cost * 100


def _import_ms():
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", "import asyncio"], check=True)
    return (time.perf_counter() - start) * 1000


def _bare_loop(connection):
    loop = asyncio.new_event_loop()

    def tick():
        loop.call_later(STEP_S, tick)

    def read():
        match connection.recv(100):
            case b"noop\n":
                connection.send(b"success\n")
            case b"tick\n":
                tick()
            case _:
                loop.stop()

    loop.add_reader(connection, read)
    loop.run_forever()


if __name__ == "__main__":
    _bare_loop(socket.socket(fileno=sys.stdin.fileno()))
