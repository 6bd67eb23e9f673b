"""Wires on a GPIO chip.

gpiod takes and configures the lines. Levels go straight to the descriptor that it holds, since its
dicts and enums would nearly double the length of every pulse.
"""

import struct
import time
from collections.abc import Mapping
from contextlib import suppress
from fcntl import ioctl
from typing import TYPE_CHECKING

from lcdd_drivers.buses.gpio_chips import GPIOD_ERRORS, explained, gpio_error, request_lines
from lcdd_drivers.buses.wires import Wiring, wait_until

if TYPE_CHECKING:
    import gpiod

# From linux/gpio.h. Bit n of the levels and of the mask is the request's line n, as in `Wiring`.
GET_VALUES, SET_VALUES = 0xC010B40E, 0xC010B40F
LEVELS_AND_MASK = struct.Struct("=QQ")


class GpioWires:
    now_ns = staticmethod(time.monotonic_ns)
    wait_until = staticmethod(wait_until)

    _request: "gpiod.LineRequest"

    def __init__(self, wiring: Wiring, chip: str | None, pins: Mapping[str, int | str]) -> None:
        self.wiring = wiring
        self._chip = chip
        self._pins = [pins[name] for name in wiring.names]
        self._all_lines = self._outputs = wiring.mask(*wiring.names)
        self._path = ""
        self._offsets: list[int] = []
        self._descriptor = -1
        self._levels = wiring.idle

    def open(self) -> None:
        self._levels, self._outputs = self.wiring.idle, self._all_lines
        lines = [(pin, self._line_settings(bit)) for bit, pin in enumerate(self._pins)]
        self._path, self._request, self._offsets = request_lines(self._chip, lines)
        self._descriptor = self._request.fd

    def close(self) -> None:
        if self._descriptor >= 0:
            self._descriptor = -1
            with suppress(*GPIOD_ERRORS):
                self._request.release()

    def write(self, levels: int) -> None:
        # The kernel's time goes by the line, so only those that change are named.
        changed = (levels ^ self._levels) & self._outputs
        self._levels = levels
        if changed:
            try:
                ioctl(self._descriptor, SET_VALUES, LEVELS_AND_MASK.pack(levels, changed))
            except GPIOD_ERRORS as error:
                raise gpio_error(self._path, error) from error

    def read(self) -> int:
        try:
            answer = ioctl(self._descriptor, GET_VALUES, LEVELS_AND_MASK.pack(0, self._all_lines))
        except GPIOD_ERRORS as error:
            raise gpio_error(self._path, error) from error
        levels: int = LEVELS_AND_MASK.unpack(answer)[0]
        return levels

    def listen(self, inputs: int) -> None:
        self._outputs = self._all_lines & ~inputs
        # Every line is listed: older kernels reset those that are not.
        with explained(self._path):
            self._request.reconfigure_lines(
                {offset: self._line_settings(bit) for bit, offset in enumerate(self._offsets)}
            )

    def _line_settings(self, bit: int) -> "gpiod.LineSettings":
        import gpiod
        from gpiod.line import Direction, Drive, Value

        if not self._outputs >> bit & 1:
            return gpiod.LineSettings(direction=Direction.INPUT)
        return gpiod.LineSettings(
            direction=Direction.OUTPUT,
            drive=Drive.OPEN_DRAIN if self.wiring.open_drain >> bit & 1 else Drive.PUSH_PULL,
            output_value=Value(self._levels >> bit & 1),
        )
