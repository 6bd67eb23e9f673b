"""Whether cost grows faster than the work. Each figure is the daemon's CPU time."""

import time

from tests.benchmarks.measure import cpu_s, running
from tests.support.daemon import TEXT_DISPLAY


def figures():
    for count in (20, 200):
        yield f"a command among {count} clients (us)", _per_command(count)
    for count in (100, 1000):
        yield f"a frame of {count} widgets (us)", _per_frame(count, 1)
    for count in (1, 10):
        yield f"a frame on {count} display{'s' * (count > 1)} (us)", _per_frame(1, count)


def _per_command(count, commands=20_000):
    with running() as daemon:
        clients = [daemon.client() for _ in range(count)]
        for client in clients:
            client.show("ready")
        time.sleep(0.5)
        before = cpu_s(daemon)
        for turn in range(commands // count):
            for client in clients:
                client.send(f"widget_set s w 1 1 {turn}")
                assert client.line() == "success"
        return (cpu_s(daemon) - before) / commands * 1e6


def _per_frame(widgets, displays, frames=60):
    with running("".join(TEXT_DISPLAY.replace("main", f"d{n}") for n in range(displays))) as daemon:
        client = daemon.client()
        client.show("ready")
        for n in range(1, widgets):
            client.do(f"widget_add s {n} string", f"widget_set s {n} {n % 20 + 1} {n % 3 + 2} x")
        time.sleep(0.5)
        before = cpu_s(daemon)
        for number in range(frames):
            client.do(f"widget_set s w 1 1 {number}")
            time.sleep(0.05)
        return (cpu_s(daemon) - before) / frames * 1e6
