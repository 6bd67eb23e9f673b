"""The loop that drives one display, in a process or a thread of its own.

gpiod gives up the interpreter's lock at every edge, so beside a busy event loop a thread would wait
milliseconds to get it back, in the middle of a pulse. A process has the lock to itself.
"""

import gc
import pickle
import select
import signal
import socket
import sys
import time
from contextlib import suppress
from math import inf
from typing import Any

from lcdd.displays.hardware import Hardware
from lcdd.displays.messages import LENGTH, Assignment, Report, Request, encode


def serve(connection: socket.socket) -> None:
    """Work until told to stop, or until the daemon is gone. Then the glass is left as it is."""
    with connection, suppress(EOFError, ConnectionError):
        assignment: Assignment = _receive(connection)
        driver = assignment.driver(assignment.settings)
        hardware = Hardware(driver, assignment.settings, time.monotonic)
        _work(connection, hardware)
        hardware.close()


def _work(connection: socket.socket, hardware: Hardware) -> None:
    request: Request | None = _receive(connection)
    wants_view, previous = False, None
    while True:
        if request:
            hardware.frame = request.frame or hardware.frame
            hardware.beep, wants_view = request.beep, request.wants_view
        hardware.serve()
        if request and request.last:
            return
        keys = hardware.take_keys()
        state = hardware.fault(), hardware.counters(), hardware.view() if wants_view else None
        if request or keys or state != previous:
            fault, counters, view = previous = state
            connection.sendall(encode(Report(request is not None, fault, counters, keys, view)))
        request = _receive(connection) if _wait(connection, hardware) else None


def _wait(connection: socket.socket, hardware: Hardware) -> bool:
    """Sleep until there is work. True if it is a request."""
    poller = select.poll()
    poller.register(connection, select.POLLIN)
    if (keys := hardware.key_descriptor()) is not None:
        poller.register(keys, select.POLLIN)
    due = hardware.due()
    timeout_ms = None if due == inf else min(max(due - time.monotonic(), 0), 86400) * 1000
    return any(descriptor == connection.fileno() for descriptor, _ in poller.poll(timeout_ms))


def _receive(connection: socket.socket) -> Any:
    (size,) = LENGTH.unpack(_read(connection, LENGTH.size))
    return pickle.loads(_read(connection, size))


def _read(connection: socket.socket, size: int) -> bytes:
    data = b""
    while len(data) < size:
        if not (more := connection.recv(size - len(data))):
            raise EOFError
        data += more
    return data


if __name__ == "__main__":
    # The daemon says when to stop, so that no byte is left half sent and the goodbye is shown.
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    gc.freeze()  # a collection can fall inside a pulse, so keep it short
    serve(socket.socket(fileno=int(sys.argv[1])))
