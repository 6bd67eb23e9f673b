from types import SimpleNamespace

from hypothesis import given
from hypothesis import strategies as st

from lcdd_drivers.buses.gpio import GpioWires
from lcdd_drivers.buses.wires import Wiring


def taken(names):
    """Wires at offsets from 10 on, and the list of what they tell gpiod."""
    offsets, writes = list(range(10, 10 + len(names))), []
    wires = GpioWires(Wiring(tuple(names)), None, dict(zip(names, offsets, strict=True)))
    wires._offsets = offsets
    wires._request = SimpleNamespace(set_values=writes.append, reconfigure_lines=lambda _: None)
    return wires, writes


@given(st.lists(st.integers(0, 255)))
def test_the_lines_always_have_the_levels_last_written(sequence):
    wires, writes = taken("abcdefgh")
    for levels in sequence:
        wires.write(levels)
        lines = {offset: value for write in writes for offset, value in write.items()}
        assert sum(value.value << offset - 10 for offset, value in lines.items()) == levels


def test_an_edge_names_one_line_and_never_an_input():
    wires, writes = taken("abcdefgh")
    wires.write(0b10)
    wires.listen(0b1)
    wires.write(0b11)
    wires.write(0xFF)
    assert [list(write) for write in writes] == [[11], list(range(11, 18))]
