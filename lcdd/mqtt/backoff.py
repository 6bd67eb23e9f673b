"""How far apart the attempts to reach the broker are. No I/O."""

import random

_FIRST_S = 0.25
_EAGER_LONGEST_S = 4.5
_LONGEST_S = 30
_EAGER_FOR_S = 60
STEADY_S = 10
"""A connection that lasted this long was a good one."""


class Backoff:
    def __init__(self, now: float) -> None:
        self._lost_at = now
        self._interval_s = _FIRST_S

    def longest_s(self, now: float) -> float:
        """Also how long an attempt may take, so that a silent broker gets as many as any other."""
        return _EAGER_LONGEST_S if now - self._lost_at < _EAGER_FOR_S else _LONGEST_S

    def lost(self, now: float, lasted_s: float) -> None:
        """Two daemons with one id throw each other out, and must not do so at full speed."""
        self._lost_at = now
        if lasted_s >= STEADY_S:
            self._interval_s = _FIRST_S

    def next_interval_s(self, now: float) -> float:
        """From the start of one attempt to the start of the next, jittered to spread a fleet."""
        interval_s = min(self._interval_s, self.longest_s(now))
        self._interval_s = 2 * interval_s
        return random.uniform(interval_s / 2, interval_s)
