"""Wires on a GPIO chip, through gpiod."""

import time
from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

from lcdd_drivers.buses.gpio_chips import GPIOD_ERRORS, explained, gpio_error, request_lines
from lcdd_drivers.buses.wires import Wiring, wait_until

if TYPE_CHECKING:
    import gpiod
    from gpiod.line import Value

# gpiod's time goes by the line, so a small change names only its own lines. A large one names them
# all, which keeps down the number of different writes to remember.
_FEW_LINES = 3


class GpioWires:
    now_ns = staticmethod(time.monotonic_ns)
    wait_until = staticmethod(wait_until)

    _request: "gpiod.LineRequest"

    def __init__(self, wiring: Wiring, chip: str | None, pins: Mapping[str, int | str]) -> None:
        self.wiring = wiring
        self._chip = chip
        self._pins = [pins[name] for name in wiring.names]
        self._all_lines = wiring.mask(*wiring.names)
        self._path = ""
        self._offsets: list[int] = []
        self._levels = wiring.idle
        self._inputs = 0
        # gpiod wants a dict for each write; building one would lengthen every pulse.
        self._values: dict[tuple[int, int], dict[int | str, Value]] = {}

    def open(self) -> None:
        self._levels, self._inputs, self._values = self.wiring.idle, 0, {}
        lines = [(pin, self._line_settings(bit)) for bit, pin in enumerate(self._pins)]
        self._path, self._request, self._offsets = request_lines(self._chip, lines)

    def close(self) -> None:
        if self._offsets:
            self._offsets = []
            with suppress(*GPIOD_ERRORS):
                self._request.release()

    def write(self, levels: int) -> None:
        outputs = self._all_lines & ~self._inputs
        lines = (levels ^ self._levels) & outputs
        self._levels = levels
        if not lines:
            return
        if lines.bit_count() > _FEW_LINES:
            lines = outputs
        key = lines, levels & lines
        try:
            self._request.set_values(self._values.get(key) or self._remember(*key))
        except GPIOD_ERRORS as error:
            raise gpio_error(self._path, error) from error

    def read(self) -> int:
        try:
            values = self._request.get_values(self._offsets)
        except GPIOD_ERRORS as error:
            raise gpio_error(self._path, error) from error
        return sum(value.value << bit for bit, value in enumerate(values))

    def listen(self, inputs: int) -> None:
        self._inputs = inputs
        # Every line is listed: older kernels reset those that are not.
        with explained(self._path):
            self._request.reconfigure_lines(
                {offset: self._line_settings(bit) for bit, offset in enumerate(self._offsets)}
            )

    def _remember(self, lines: int, levels: int) -> "dict[int | str, Value]":
        from gpiod.line import Value

        self._values[lines, levels] = {
            offset: Value(levels >> bit & 1)
            for bit, offset in enumerate(self._offsets)
            if lines >> bit & 1
        }
        return self._values[lines, levels]

    def _line_settings(self, bit: int) -> "gpiod.LineSettings":
        import gpiod
        from gpiod.line import Direction, Drive, Value

        if self._inputs >> bit & 1:
            return gpiod.LineSettings(direction=Direction.INPUT)
        return gpiod.LineSettings(
            direction=Direction.OUTPUT,
            drive=Drive.OPEN_DRAIN if self.wiring.open_drain >> bit & 1 else Drive.PUSH_PULL,
            output_value=Value(self._levels >> bit & 1),
        )
