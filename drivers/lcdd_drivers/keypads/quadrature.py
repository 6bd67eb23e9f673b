"""Turn the two contacts of a rotary encoder into steps."""

# Clockwise, A closes before B: the contacts (A, B) pass through these states in this order.
_PHASES = {(False, False): 0, (True, False): 1, (True, True): 2, (False, True): 3}


class Quadrature:
    """Bounce on one contact moves back and forth, and so cancels itself."""

    def __init__(self, edges_per_step: int = 4) -> None:
        self._edges_per_step = edges_per_step
        self._phase: int | None = None
        self._travel = 0

    def update(self, a: bool, b: bool) -> int:
        """1 for a step clockwise, -1 for one back, else 0. The first call sets the rest state."""
        phase = _PHASES[a, b]
        moved = 0 if self._phase is None else (phase - self._phase) % 4
        self._phase = phase
        if moved == 2:
            # A state was missed. The knob most likely kept its direction.
            self._travel += -2 if self._travel < 0 else 2 if self._travel > 0 else 0
        elif moved:
            self._travel += 1 if moved == 1 else -1
        if abs(self._travel) < self._edges_per_step:
            return 0
        step = 1 if self._travel > 0 else -1
        self._travel -= step * self._edges_per_step
        return step
