"""How far things have scrolled, and when they next move."""

from math import inf

from lcdd.screens.screen import TICK_S

# A timer can fire a hair early; without this it would find that nothing has moved yet.
_SLACK_TICKS = 1e-3


class Motion:
    """One frame's clock. Everything asked of it brings `next_change` forward as needed."""

    def __init__(self, now: float, shown_at: float) -> None:
        self._now = now
        self._shown_at = shown_at
        self.next_change = inf

    def changes_at(self, moment: float) -> None:
        self.next_change = min(self.next_change, moment)

    def steps(self, ticks_per_step: int, since: float = 0) -> int:
        """Whole steps since the screen appeared or, if that is later, `since`."""
        start = max(since, self._shown_at)
        step_s = ticks_per_step * TICK_S
        steps = max(0, int((self._now - start) / step_s + _SLACK_TICKS / ticks_per_step))
        self.changes_at(start + (steps + 1) * step_s)
        return steps

    def wrap(self, period: int, speed: int, since: float = 0) -> int:
        """0 up to `period` - 1, and round again."""
        if period <= 1 or not speed:
            return 0
        return self.steps(max(speed, 1), since) * max(-speed, 1) % period

    def bounce(self, last: int, speed: int, since: float = 0) -> int:
        """0 up to `last`, and back."""
        if last <= 0 or not speed:
            return 0
        stride = max(-speed, 1)
        stops = max((last + 1) // stride, 1)
        going_back, stop = divmod(self.steps(max(speed, 1), since) % (2 * stops), stops)
        return last - stop * stride if going_back else stop * stride

    def shuttle(self, last: int, ticks_per_step: int, rest_steps: int, since: float) -> int:
        """As `bounce`, with a rest at each end."""
        leg = last + rest_steps
        going_back, step = divmod(self.steps(ticks_per_step, since) % (2 * leg), leg)
        travelled = max(0, step - rest_steps)
        return last - travelled if going_back else travelled

    def pattern(self, beats: str) -> bool:
        """Whether the present tick is a `#` in `beats`, which repeats."""
        tick = int((self._now - self._shown_at) / TICK_S + _SLACK_TICKS)
        ahead = beats[tick % len(beats) :] + beats
        unchanged = len(ahead) - len(ahead.lstrip(ahead[0]))
        self.changes_at(self._shown_at + (tick + unchanged) * TICK_S)
        return ahead[0] == "#"
