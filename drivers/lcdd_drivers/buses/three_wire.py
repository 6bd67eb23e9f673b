"""A bit-banged serial link: an active-low select, a clock that idles high, and a data line.

Data changes as the clock falls and counts as it rises, whichever end is sending.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import inf
from typing import NamedTuple

from lcdd_drivers.buses.wires import Wires, Wiring

SELECT, CLOCK, DATA = 1, 2, 4
IDLE = SELECT | CLOCK | DATA
ATTEMPTS = 3


def three_wiring(names: tuple[str, ...], reads: bool = False) -> Wiring:
    """`names` are those of select, clock and data. A data line that is read needs a pull-up."""
    return Wiring(names, IDLE, DATA if reads else 0)


class Pulses(NamedTuple):
    """The least time between any two edges, and the most that the clock may rest in a frame."""

    shortest_ns: int
    longest_ns: float = inf


class ThreeWire:
    word_bits = 1

    def __init__(self, wires: Wires, pulses: Pulses) -> None:
        self.overruns = 0
        """Frames in which a clock pulse may have been too long."""
        self._wires = wires
        self._pulses = pulses

    def open(self) -> None:
        self._wires.open()
        self._wires.wait_until(self._wires.now_ns() + self._pulses.shortest_ns)

    def close(self) -> None:
        self._wires.close()

    def send(self, bits: Sequence[int]) -> None:
        """One frame. If the kernel interrupts it for too long, it is sent again."""
        edges = _edges(bits)
        for _ in range(ATTEMPTS):
            self._play((CLOCK | DATA,))
            longest_ns = self._play(edges)
            self._play((IDLE,))
            if longest_ns <= self._pulses.longest_ns:
                return
            self.overruns += 1

    def ask(self, bits: Sequence[int], reply_bits: int, wanted: int = -1) -> int:
        """Send `bits`, then clock in a reply, lowest bit first. Only the `wanted` bits are read.

        Keys are scanned with this all day, so it does nothing that it can leave out.
        """
        wires, shortest_ns = self._wires, self._pulses.shortest_ns
        write, now_ns, wait_until = wires.write, wires.now_ns, wires.wait_until
        reply = 0
        for levels, reply_bit in _exchange(tuple(bits), reply_bits, wanted):
            write(levels)
            wait_until(now_ns() + shortest_ns)
            if reply_bit and wires.read() & DATA:
                reply |= reply_bit
        return reply

    def _play(self, edges: Sequence[int]) -> int:
        """Gives a bound on the longest pulse: an edge falls somewhere within its write."""
        write, now_ns, wait_until = self._wires.write, self._wires.now_ns, self._wires.wait_until
        shortest_ns = self._pulses.shortest_ns
        longest_ns = 0
        pulse_began_ns = now_ns()
        for levels in edges:
            before_ns = now_ns()
            write(levels)
            after_ns = now_ns()
            longest_ns = max(longest_ns, after_ns - pulse_began_ns)
            pulse_began_ns = before_ns
            wait_until(after_ns + shortest_ns)
        return longest_ns


def _edges(bits: Sequence[int]) -> list[int]:
    return [bit * DATA | clock for bit in bits for clock in (0, CLOCK)]


@lru_cache(maxsize=8)
def _exchange(bits: tuple[int, ...], reply_bits: int, wanted: int) -> list[tuple[int, int]]:
    """The levels of a whole frame, each with the bit of the reply to read after it, if any."""
    steps = [(levels, 0) for levels in (CLOCK | DATA, *_edges(bits))]
    for bit in range(reply_bits):
        steps += [(DATA, 0), (CLOCK | DATA, wanted & 1 << bit)]
    return [*steps, (IDLE, 0)]
