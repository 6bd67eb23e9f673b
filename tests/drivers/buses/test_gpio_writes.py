import errno
import subprocess
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcdd_drivers import DeviceError
from lcdd_drivers.buses import gpio
from lcdd_drivers.buses.gpio import GET_VALUES, LEVELS_AND_MASK, SET_VALUES, GpioWires
from lcdd_drivers.buses.wires import Wiring
from tests.support.system import program


class Kernel:
    """Eight lines that keep what is written to them."""

    def __init__(self, patch):
        self.levels, self.masks, self.error = 0, [], None
        request = SimpleNamespace(fd=99, reconfigure_lines=lambda _: None)
        patch.setattr(gpio, "request_lines", lambda *_: ("/dev/chip", request, list(range(8))))
        patch.setattr(gpio, "ioctl", self._ioctl)
        self.wires = GpioWires(Wiring(tuple("abcdefgh")), None, dict.fromkeys("abcdefgh", 0))
        self.wires.open()

    def _ioctl(self, _descriptor, call, argument):
        if self.error:
            raise self.error
        levels, mask = LEVELS_AND_MASK.unpack(argument)
        if call == SET_VALUES:
            self.levels = self.levels & ~mask | levels & mask
            self.masks.append(mask)
        return LEVELS_AND_MASK.pack(self.levels & mask, mask)


@given(st.lists(st.integers(0, 255)))
def test_the_lines_always_have_the_levels_last_written(sequence):
    with pytest.MonkeyPatch.context() as patch:
        kernel = Kernel(patch)
        for levels in sequence:
            kernel.wires.write(levels)
            assert kernel.levels == kernel.wires.read() == levels


def test_a_write_names_what_changes_and_never_an_input(monkeypatch):
    kernel = Kernel(monkeypatch)
    kernel.wires.write(0b10)
    kernel.wires.listen(0b1)
    kernel.wires.write(0b11)
    kernel.wires.write(0xFF)
    assert kernel.masks == [0b10, 0xFC]


def test_a_chip_that_has_gone_is_named(monkeypatch):
    kernel = Kernel(monkeypatch)
    kernel.error = OSError(errno.ENODEV, "No such device")
    for use in (kernel.wires.read, lambda: kernel.wires.write(1)):
        with pytest.raises(DeviceError, match="/dev/chip"):
            use()


def test_the_calls_are_those_of_the_kernels_header():
    source = f"""
        #include <stddef.h>
        #include <linux/gpio.h>
        _Static_assert(GPIO_V2_LINE_GET_VALUES_IOCTL == {GET_VALUES}, "get");
        _Static_assert(GPIO_V2_LINE_SET_VALUES_IOCTL == {SET_VALUES}, "set");
        _Static_assert(sizeof(struct gpio_v2_line_values) == {LEVELS_AND_MASK.size}, "size");
        _Static_assert(offsetof(struct gpio_v2_line_values, mask) == 8, "order");
    """
    check = [program("gcc", "gcc"), "-fsyntax-only", "-xc", "-"]
    assert subprocess.run(check, input=source, text=True).returncode == 0
