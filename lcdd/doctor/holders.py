"""Which process holds a GPIO line or a port. Only root is told of other users' processes."""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

PROCESSES = Path("/proc")


class Process(NamedTuple):
    pid: int
    name: str

    def __str__(self) -> str:
        return f"{self.name}, process {self.pid}"


def line_holders() -> dict[tuple[str, int], Process]:
    """By the chip's name and the line's offset. Older kernels do not say."""
    holders: dict[tuple[str, int], Process] = {}
    for pid in psutil.pids():
        folder = PROCESSES / str(pid)
        with suppress(OSError):
            for descriptor in (folder / "fd").iterdir():
                with suppress(OSError, psutil.Error):
                    if descriptor.readlink().name == "anon_inode:gpio-line":
                        facts = (folder / "fdinfo" / descriptor.name).read_text()
                        holders |= dict.fromkeys(_lines(facts), _process(pid))
    return holders


def port_holder(port: int) -> Process | None:
    with suppress(psutil.Error, OSError):
        for each in psutil.net_connections("tcp"):
            if each.status == psutil.CONN_LISTEN and each.pid and each.laddr[1:] == (port,):
                return _process(each.pid)
    return None


def _lines(facts: str) -> list[tuple[str, int]]:
    chips, offsets = (re.findall(rf"gpio-{word}:\s*(\S+)", facts) for word in ("chip", "line"))
    return [(chip, int(offset)) for chip in chips for offset in offsets]


def _process(pid: int) -> Process:
    process = psutil.Process(pid)
    name = process.name()
    if name.startswith("python"):
        # Its script or module says more. Later arguments may be secrets.
        words = (word for word in process.cmdline()[1:] if word == "-c" or word[:1] != "-")
        if (script := next(words, "-c")) != "-c":
            name = "lcdd" if script.startswith("lcdd.displays.") else Path(script).name
    return Process(pid, name)
