"""Wires that end at a model of a chip, on a clock of their own."""

from typing import Protocol

from lcdd_drivers.buses.wires import Wiring


class PinModel(Protocol):
    """A chip as its pins see it. Levels are bits in the order of the wiring it was built for."""

    def sense(self, now_ns: int, levels: int, floating: int) -> None:
        """The host has set `levels`, except on the `floating` lines, which it does not drive."""

    def output(self, now_ns: int, levels: int) -> int:
        """`levels`, with the lines that the chip drives at this moment replaced."""


class SimWires:
    """Waits take no real time, and a write takes `write_ns`, so a model sees exact timing."""

    def __init__(self, wiring: Wiring, model: PinModel, write_ns: int = 10) -> None:
        self.wiring = wiring
        self.write_ns = write_ns
        self._model = model
        self._now_ns = 0
        self._levels = wiring.idle
        self._inputs = 0

    def open(self) -> None:
        self._inputs = 0
        self.write(self.wiring.idle)

    def close(self) -> None:
        """There is nothing to release."""

    def write(self, levels: int) -> None:
        self._now_ns += self.write_ns
        self._levels = levels
        self._model.sense(self._now_ns, levels, self._inputs | levels & self.wiring.open_drain)

    def read(self) -> int:
        self._now_ns += self.write_ns
        return self._model.output(self._now_ns, self._levels)

    def listen(self, inputs: int) -> None:
        self._inputs = inputs
        self.write(self._levels)

    def now_ns(self) -> int:
        return self._now_ns

    def wait_until(self, deadline_ns: int) -> None:
        self._now_ns = max(self._now_ns, deadline_ns)
