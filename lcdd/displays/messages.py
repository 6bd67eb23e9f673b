"""What the daemon and a display's worker say to each other, over a socket that only they hold.

The daemon sends one `Request` and waits for its answer before the next, so nothing queues up behind
a slow bus and the newest frame wins.
"""

import pickle
import struct

from msgspec import Struct

from lcdd_drivers.driver import Driver, DriverSettings
from lcdd_drivers.frame import Frame
from lcdd_drivers.keypads.source import KeyChange
from lcdd_drivers.view import View

LENGTH = struct.Struct("!I")


class Assignment(Struct, frozen=True):
    """The first message to a worker."""

    driver: type[Driver]
    settings: DriverSettings


class Request(Struct):
    """An empty one just asks whether the worker is alive."""

    frame: Frame | None = None
    beep: bool = False
    wants_view: bool = False
    last: bool = False


class Report(Struct, frozen=True):
    """The answer to a request, or news."""

    answers: bool
    fault: str | None
    counters: dict[str, int]
    keys: list[KeyChange]
    view: View | None


def encode(message: Assignment | Request | Report) -> bytes:
    body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return LENGTH.pack(len(body)) + body
