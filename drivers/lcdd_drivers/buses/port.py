"""What an HD44780 asks of the way to it, be that wires, a backpack or a USB adapter."""

from typing import Protocol


class Port(Protocol):
    """Controllers count from 0. `busy_ns` is how long the chip takes over each thing written.

    Writes may be held back until `flush`. Any method but `close` may raise `DeviceError`.
    """

    bits: int
    """The width of the data bus: 4 or 8."""
    address_cost: int
    """How many unchanged bytes are cheaper to send again than to skip with a new address."""

    def open(self) -> None: ...

    def close(self) -> None: ...

    def restate(self) -> None:
        """Set up again whatever lies between the host and the chip."""

    def strobe(self, controller: int, nibble: int, busy_ns: int) -> None:
        """One lone pulse with `nibble` on D7 to D4, which is how a chip is brought into step."""

    def command(self, controller: int, code: int, busy_ns: int) -> None: ...

    def data(self, controller: int, data: bytes, busy_ns: int) -> None: ...

    def pause(self, duration_ns: int) -> None: ...

    def flush(self) -> None: ...
