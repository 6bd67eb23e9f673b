"""The HD44780's instruction set.

From the instruction table of the Crystalfontz CFAH4002A's datasheet, with times at 270 kHz.
"""

from enum import IntEnum
from typing import Literal, NamedTuple

from lcdd_drivers.buses.port import Port

Controller = Literal["hd44780", "ws0010", "ks0073"]

GLYPH_SLOTS = 8
_POWER_ON_NS = 50_000_000

_EXECUTION_NS = 43_000
_CLEAR_NS = 2_200_000  # 1.53 ms, but rare enough to allow for a clock as slow as 190 kHz
# A lone first nibble may complete a "return home", on a chip whose clock has not yet settled.
_SYNC_NS = [4_100_000, 100_000, 100_000]
_WS0010_POWER_ON_NS = 500_000_000
_WS0010_CLEAR_NS = 6_200_000
_WS0010_SYNC_NS = [_WS0010_CLEAR_NS, *[_EXECUTION_NS] * 4]


class Instruction(IntEnum):
    CLEAR = 0x01
    HOME = 0x02
    ENTRY_MODE = 0x04
    DISPLAY_CONTROL = 0x08
    SHIFT = 0x10
    FUNCTION_SET = 0x20
    GLYPH_ADDRESS = 0x40
    TEXT_ADDRESS = 0x80


_INCREMENT = 0x02
_DISPLAY_ON = 0x04
_CURSORS = {None: 0, "underline": 0x02, "block": 0x01}
_EIGHT_BITS, _TWO_LINES = 0x10, 0x08

_WS0010_TEXT_MODE_POWER_ON = Instruction.SHIFT | 0x07
_WS0010_RUSSIAN = 0x02
_KS0073_EXTENSION = 0x04
_KS0073_EXTENDED_FUNCTION, _KS0073_FOUR_LINES = 0x08, 0x01


class Variant(NamedTuple):
    """How a controller differs from the plain one."""

    controller: Controller = "hd44780"
    lines: int = 2
    """4 is the KS0073's own mode."""
    russian: bool = False
    """Which of a WS0010's character tables to select."""
    timing_factor: float = 1

    @property
    def ws0010(self) -> bool:
        return self.controller == "ws0010"

    @property
    def power_on_ns(self) -> int:
        return _WS0010_POWER_ON_NS if self.ws0010 else _POWER_ON_NS


class Hd44780:
    """One controller. It follows the chip's address counter, and sets it only when it must."""

    def __init__(self, port: Port, controller: int, variant: Variant) -> None:
        self.address_cost = port.address_cost
        self._port = port
        self._controller = controller
        self._variant = variant
        self._execution_ns = self._scaled(_EXECUTION_NS)
        self._clear_ns = self._scaled(_WS0010_CLEAR_NS if variant.ws0010 else _CLEAR_NS)
        self._address: int | None = None
        """As the instruction that would set it."""
        self._control: int | None = None

    def restate(self) -> None:
        """From any state, half a byte included, to the right modes. Memory is left alone."""
        self._address = self._control = None
        variant = self._variant
        function = Instruction.FUNCTION_SET | (_EIGHT_BITS if self._port.bits == 8 else 0)
        function |= _TWO_LINES if variant.lines > 1 else 0
        self._synchronise(function)
        if variant.controller == "ks0073":
            four_lines = _KS0073_FOUR_LINES if variant.lines == 4 else 0
            self._instruct(function | _KS0073_EXTENSION)
            self._instruct(_KS0073_EXTENDED_FUNCTION | four_lines)
        self._instruct(function | (_WS0010_RUSSIAN if variant.russian else 0))
        if variant.ws0010:
            self._instruct(_WS0010_TEXT_MODE_POWER_ON)
        self._instruct(Instruction.ENTRY_MODE | _INCREMENT)

    def clear(self) -> None:
        self._address = None
        self._port.command(self._controller, Instruction.CLEAR, self._clear_ns)

    def home(self) -> None:
        """Undo any shift of the display."""
        self._address = None
        self._port.command(self._controller, Instruction.HOME, self._clear_ns)

    def display_on(self, cursor: Literal["block", "underline"] | None = None) -> None:
        control = Instruction.DISPLAY_CONTROL | _DISPLAY_ON | _CURSORS[cursor]
        if control != self._control:
            self._instruct(control)
            self._control = control

    def move_cursor(self, address: int) -> None:
        self._write(Instruction.TEXT_ADDRESS | address, b"")

    def write_text(self, address: int, codes: bytes) -> None:
        self._write(Instruction.TEXT_ADDRESS | address, codes)

    def write_glyph_rows(self, address: int, rows: bytes) -> None:
        self._write(Instruction.GLYPH_ADDRESS | address, rows)
        if self._address == Instruction.TEXT_ADDRESS:
            self._address = None  # past the last row, the counter is still in glyph RAM

    def _write(self, set_address: int, data: bytes) -> None:
        if set_address != self._address:
            self._instruct(set_address)
        self._port.data(self._controller, data, self._execution_ns)
        self._address = set_address + len(data)

    def _synchronise(self, function: int) -> None:
        port = self._port
        if self._variant.ws0010:
            # It does not go back to 8 bits as others do, but starts afresh after five zeros.
            code, waits_ns = 0x00, _WS0010_SYNC_NS
        else:
            code, waits_ns = function | _EIGHT_BITS, _SYNC_NS
        for wait_ns in map(self._scaled, waits_ns):
            if port.bits == 8:  # the line mode goes along, so that the glass never leaves it
                port.command(self._controller, code, wait_ns)
            else:
                port.strobe(self._controller, code >> 4, wait_ns)
        if port.bits == 4:
            port.strobe(self._controller, function >> 4, self._execution_ns)

    def _instruct(self, code: int) -> None:
        self._port.command(self._controller, code, self._execution_ns)

    def _scaled(self, duration_ns: int) -> int:
        return round(duration_ns * self._variant.timing_factor)
