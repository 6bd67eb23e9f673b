"""A bundle of digital lines with a clock: what the bit-banged buses are built on."""

import time
from typing import NamedTuple, Protocol

# A sleep overshoots by about this much, so the end of each wait is spent spinning.
_SLEEP_OVERSHOOT_NS = 100_000


class Wiring(NamedTuple):
    """Lines are bits of an integer, in the order of `names`."""

    names: tuple[str, ...]
    idle: int = 0
    """The levels that the lines have from the moment they are taken."""
    open_drain: int = 0
    """Lines that float when set high, and so can be read."""

    def mask(self, *names: str) -> int:
        """The bits of those of `names` that are wired."""
        return sum(1 << self.names.index(name) for name in names if name in self.names)


class Wires(Protocol):
    """Any method but `close` and the clock's may raise `DeviceError`."""

    wiring: Wiring

    def open(self) -> None: ...

    def close(self) -> None: ...

    def write(self, levels: int) -> None:
        """Set every output at once."""

    def read(self) -> int: ...

    def listen(self, inputs: int) -> None:
        """Make these lines inputs, and the others outputs at the levels last written."""

    def now_ns(self) -> int: ...

    def wait_until(self, deadline_ns: int) -> None: ...


def wait_until(deadline_ns: int) -> None:
    """Wait on the clock of `time.monotonic_ns`, to within a microsecond or so."""
    spare_ns = deadline_ns - time.monotonic_ns() - _SLEEP_OVERSHOOT_NS
    if spare_ns > 0:
        time.sleep(spare_ns / 1e9)
    while time.monotonic_ns() < deadline_ns:
        pass
