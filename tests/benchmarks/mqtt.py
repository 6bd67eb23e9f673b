"""From a publisher, through a real mosquitto, to the frame."""

import time

from tests.benchmarks.measure import median_ms, memory_mb, painted_at, running, scratch
from tests.support.broker import Broker
from tests.support.daemon import TEXT_DISPLAY

LINE = "lcdd/test/main/line/1/set"
RATE, SECONDS = 1000, 60


def figures():
    with (
        scratch() as folder,
        Broker(folder) as broker,
        running(TEXT_DISPLAY + broker.table()) as daemon,
    ):
        peer = broker.peer("lcdd/test/status")
        peer.wait_for("lcdd/test/status", b"online")

        def publish(number):
            peer.publish(LINE, f"<{number}>", wait=False)
            return painted_at(daemon, f"<{number}>")

        publish(-1)
        yield "publish to frame (ms)", median_ms(publish)
        start = time.perf_counter()
        for number in range(RATE * SECONDS):
            time.sleep(max(0, start + number / RATE - time.perf_counter()))
            peer.publish(LINE, f"[{number}]", wait=False)
            if number == 5 * RATE:
                yield f"memory after 5 s of {RATE} messages a second (MB)", memory_mb(daemon)
        sent_at = time.perf_counter()
        shown_at = painted_at(daemon, f"[{RATE * SECONDS - 1}]")
        yield f"memory after {SECONDS} s of them (MB)", memory_mb(daemon)
        yield "the last of them to frame (ms)", max(shown_at - sent_at, 0) * 1000
