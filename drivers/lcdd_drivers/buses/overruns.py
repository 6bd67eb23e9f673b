"""When to repair a display after a pulse that may have been too long. No I/O."""

_DELAY_S = 1


class EarlyRepair:
    """Nobody knows what a long pulse does, so sending its own data again may not undo the harm.

    The early repair's own overruns bring no other, or a slow host would never rest.
    """

    def __init__(self) -> None:
        self.due: float | None = None
        self._repaired = 0

    def note(self, overruns: int, now: float) -> None:
        """`overruns` is the bus's running total."""
        if overruns > self._repaired and self.due is None:
            self.due = now + _DELAY_S

    def done(self, overruns: int) -> None:
        self.due, self._repaired = None, overruns
