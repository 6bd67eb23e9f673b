"""What the benchmarks have in common."""

import random
import shutil
import statistics
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import psutil

from tests.support.daemon import Daemon

SAMPLES = 40
# LCDd buffers a pipe, so its frames would otherwise be timed late.
REAL_LCDD = ["stdbuf", "-oL", shutil.which("LCDd") or "/usr/sbin/LCDd"]
HAS_REAL_LCDD = Path(REAL_LCDD[-1]).exists()
DRIVER_PATH = next(Path("/usr/lib").glob("*/lcdproc"), "/usr/lib/lcdproc")


def lcdd_conf(driver, section):
    """A config that both daemons run unchanged."""
    return (
        f"[server]\nDriverPath={DRIVER_PATH}/\nDriver={driver}\nDriver=linux_input\nPort={{port}}\n"
        "ServerScreen=blank\nHeartbeat=off\nWaitTime=600\nReportToSyslog=no\n"
        f"[linux_input]\nDevice={{keys}}\n[{driver}]\nSize=20x4\n{section}"
    )


@contextmanager
def scratch():
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o755)  # LCDd gives up root
        yield Path(name)


@contextmanager
def running(*arguments, command=None, **options):
    with scratch() as folder:
        daemon = Daemon(folder, *arguments, **options)
        daemon.command = command or daemon.command
        with daemon:
            yield daemon


def median_ms(action, samples=SAMPLES):
    """`action(n)` gives the time at which it was done, or None for now.

    Each comes at a random moment, so that a daemon which polls is not caught at a lucky phase.
    """
    delays = []
    for number in range(samples):
        time.sleep(random.uniform(0.04, 0.16))
        start = time.perf_counter()
        delays.append((action(number) or time.perf_counter()) - start)
    return statistics.median(delays) * 1000


def painted_at(daemon, text):
    with daemon.painted:
        assert daemon.painted.wait_for(lambda: text in "".join(daemon.frame), 10), text
        return daemon.painted_at


def family(daemon):
    process = psutil.Process(daemon.process.pid)
    return [process, *process.children()]


def memory_mb(daemon):
    return sum(process.memory_info().rss for process in family(daemon)) / 2**20


def _threads(daemon):
    return [task for p in family(daemon) for task in Path(f"/proc/{p.pid}/task").iterdir()]


def cpu_s(daemon):
    return sum(int((task / "schedstat").read_text().split()[0]) for task in _threads(daemon)) / 1e9


def wake_ups(daemon):
    statuses = ((task / "status").read_text() for task in _threads(daemon))
    return sum(int(s.split("\nvoluntary_ctxt_switches:")[1].split()[0]) for s in statuses)


def per_second(counter, daemon, seconds=5):
    time.sleep(1)
    before = counter(daemon)
    time.sleep(seconds)
    return (counter(daemon) - before) / seconds


def scrolling_percent(daemon, client):
    """The cost of a 20-cell marquee at eight steps a second."""
    client.do("widget_add s m scroller", f"widget_set s m 1 2 20 2 m 1 {{{'ticker ' * 9}}}")
    return per_second(cpu_s, daemon, 10) * 100


def repaint_commands(salt):
    """Every cell of a 20x4 differs from the one for any other `salt` below 26."""
    rows = ("".join(chr(65 + (salt + x + 7 * y) % 26) for x in range(20)) for y in range(4))
    return [f"widget_set s {y} 1 {y} {row}" for y, row in enumerate(rows, 1)]


def four_rows(daemon):
    client = daemon.client()
    client.do("screen_add s", *(f"widget_add s {y} string" for y in range(1, 5)))
    client.do(*repaint_commands(25))
    time.sleep(1.5)
    return client
