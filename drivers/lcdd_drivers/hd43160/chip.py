"""The HD43160AH's instruction set and bus timing, from Hitachi's datasheet.

E may stay high for 25 us at most, and the kernel can interrupt a process for longer at any moment.
So each pulse is timed, and one that may have been too long is made again.
"""

from contextlib import suppress
from enum import IntEnum

from lcdd_drivers.buses.parallel import ParallelBus
from lcdd_drivers.buses.wires import Wires
from lcdd_drivers.errors import DeviceError

LOWER_LINE = 0x40
RETRIES = 8
"""For each call, so that a host which is always too slow still gets through its text."""

_LONGEST_PULSE_NS = 25_000
# Table 1's times at 200 kHz, scaled to the slowest oscillator, 130 kHz.
_EXECUTION_NS = 154_000
_CLEAR_NS = 3_160_000
_BUSY_PATIENCE = 4
"""A busy flag that lasts this many times too long is taken to be a wiring fault."""


class Instruction(IntEnum):
    CLEAR = 0x01
    CURSOR_ON = 0x04
    CURSOR_OFF = 0x05
    SET_POSITION = 0x80


class Hd43160:
    def __init__(self, wires: Wires, timing_factor: float = 1) -> None:
        self.overruns = 0
        """Pulses that may have been too long."""
        self.busy_timeouts = 0
        self._wires = wires
        self._bus = ParallelBus(wires)
        self._timing_factor = timing_factor
        self._rs, self._rw, self._enable, self._selected, self._flag = (
            wires.wiring.mask(name) for name in ("rs", "rw", "e", "cs", "d7")
        )
        self._position: int | None = None
        self._give_up_at_ns = 0
        self._is_open = False

    def open(self) -> None:
        self._position = None
        self._bus.open()
        self._is_open = True
        # Taking the lines can end a pulse, and that may have been a clear.
        self._bus.hold_off(round(_CLEAR_NS * self._timing_factor))

    def close(self) -> None:
        """Deselect the chip, so that it ignores lines which are left to float."""
        if self._is_open:
            self._is_open = False
            with suppress(DeviceError):
                self._bus.set_up(0)
        self._wires.close()

    def clear(self) -> None:
        self._instruct(Instruction.CLEAR, _CLEAR_NS)

    def show_cursor(self, shown: bool) -> None:
        self._instruct(Instruction.CURSOR_ON if shown else Instruction.CURSOR_OFF)

    def move_cursor(self, position: int) -> None:
        if position != self._position and self._instruct(Instruction.SET_POSITION | position):
            self._position = position

    def write(self, position: int, codes: bytes) -> None:
        """Characters from `position` on, within one line."""
        retries = RETRIES
        for at, code in enumerate(codes, position):
            while not self._put(at, code, insist=not retries) and retries:
                retries -= 1

    def _put(self, position: int, code: int, insist: bool) -> bool:
        placed = self._position == position or self._cycle(0, Instruction.SET_POSITION | position)
        written = (placed or insist) and self._cycle(self._rs, code)
        self._position = position + 1 if placed and written else None
        return self._position is not None

    def _instruct(self, code: int, busy_ns: int = _EXECUTION_NS) -> bool:
        # Emulators disagree on where the instructions leave the cursor, so nothing is assumed.
        self._position = None
        return any(self._cycle(0, code, busy_ns) for _ in range(1 + RETRIES))

    def _cycle(self, rs: int, byte: int, busy_ns: int = _EXECUTION_NS) -> bool:
        """One write, with the data in place before E rises. False if the pulse overran."""
        bus, busy_ns = self._bus, round(busy_ns * self._timing_factor)
        if self._rw:
            self._await_ready()
        levels = self._selected | rs | bus.byte_levels[byte]
        # Setting up after the wait, not during it, leaves the caches warm for the pulse.
        self._wires.wait_until(bus.ready_at_ns)
        bus.set_up(levels)
        pulse_ns = bus.pulse(levels, self._enable, 0 if self._rw else busy_ns)
        self._give_up_at_ns = bus.ready_at_ns + _BUSY_PATIENCE * busy_ns
        return self._in_time(pulse_ns)

    def _await_ready(self) -> None:
        bus, wires = self._bus, self._wires
        wires.listen(self._flag)
        bus.set_up(bus.levels | self._selected | self._rw)
        while True:
            late = wires.now_ns() > self._give_up_at_ns
            self._in_time(bus.pulse(bus.levels, self._enable, sample=True))
            if not bus.sampled & self._flag:
                break
            if late:
                self.busy_timeouts += 1
                break
        bus.set_up(bus.levels & ~self._rw)
        wires.listen(0)

    def _in_time(self, pulse_ns: int) -> bool:
        self.overruns += pulse_ns > _LONGEST_PULSE_NS
        return pulse_ns <= _LONGEST_PULSE_NS
