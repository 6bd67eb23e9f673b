"""Choose the screen on show.

The highest priority wins, and equals take turns in the order in which they were added. Edits only
record what is wanted: `update` makes the switch, so that edits which arrive together count as one.
"""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from lcdd.screens.screen import Priority, Screen


class _Entry(NamedTuple):
    rank: int
    ready_at: float


class Scheduler:
    def __init__(self, duration_s: float = 4, rotate: bool = True) -> None:
        self.duration_s = duration_s
        self.rotate = rotate
        self.current: Screen | None = None
        self.shown_at = 0.0
        self._entries: dict[Screen, _Entry] = {}
        self._added = 0
        self._expires_at = inf
        self._steps = 0
        self._picked: Screen | None = None
        # Where each priority's round had got to, so that an interrupted screen comes back.
        self._places: dict[Priority, int] = {}

    def __iter__(self) -> Iterator[Screen]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def add(self, screen: Screen, ready_at: float) -> None:
        self._added += 1
        self._entries[screen] = _Entry(self._added, ready_at)

    def remove(self, screen: Screen, now: float) -> None:
        self._entries.pop(screen, None)
        if screen is self._picked:
            self._picked = None
        if screen is self.current:
            self._switch(None, now)

    def set_timeout(self, screen: Screen, timeout_s: float, now: float) -> None:
        screen.timeout_s = timeout_s
        if screen is self.current:
            self._expires_at = now + timeout_s

    def step(self, direction: int) -> None:
        """Go to the next (1) or the previous (-1) screen of the priority on show."""
        self._steps += direction
        self._picked = None

    def pick(self, screen: Screen) -> None:
        """Give `screen` a turn now, whatever its priority, unless an alert outranks it."""
        if screen in self._entries:
            self._picked = screen

    def update(self, now: float) -> float:
        """Put the right screen on show. Gives the time at which to call again, or infinity."""
        if self.current and now >= self._expires_at:
            expired = self.current
            self.remove(expired, now)
            expired.owner.screen_expired(expired)
        ready = [screen for screen, entry in self._entries.items() if entry.ready_at <= now]
        top = max((screen.priority for screen in ready), default=Priority.HIDDEN)
        rivals = [screen for screen in ready if screen.priority == top != Priority.HIDDEN]
        self._switch(self._choose(rivals, top, now), now)
        if self.current:
            self._places[self.current.priority] = self._entries[self.current].rank
        turn_ends = self._turn_ends() if len(rivals) > 1 or self.current not in rivals else inf
        arrivals = (entry.ready_at for entry in self._entries.values() if entry.ready_at > now)
        return min(turn_ends, self._expires_at, *arrivals)

    def _choose(self, rivals: list[Screen], top: Priority, now: float) -> Screen | None:
        steps, self._steps = self._steps, 0
        turn_over = now >= self._turn_ends()
        if picked := self._picked:
            outranked = picked.priority < top >= Priority.ALERT
            if picked.priority and not outranked and not (picked is self.current and turn_over):
                return picked
            self._picked = None
        if not rivals:
            return None
        if self.current in rivals:
            return rivals[(rivals.index(self.current) + (steps or turn_over)) % len(rivals)]
        place = self._places.get(top, 0)
        return next((s for s in rivals if self._entries[s].rank >= place), rivals[0])

    def _turn_ends(self) -> float:
        if not (self.current and self.rotate):
            return inf
        return self.shown_at + (self.current.duration_s or self.duration_s)

    def _switch(self, screen: Screen | None, now: float) -> None:
        previous = self.current
        if screen is previous:
            return
        if previous and previous.timeout_s is not None:
            previous.timeout_s = self._expires_at - now
        self.current, self.shown_at = screen, now
        self._expires_at = inf if not screen or screen.timeout_s is None else now + screen.timeout_s
        if previous:
            previous.owner.screen_left(previous)
        if screen:
            screen.owner.screen_shown(screen)
