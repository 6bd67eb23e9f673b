"""The page's keys: which it offers, and which it holds."""

from collections.abc import Iterator
from functools import partial
from typing import Any, get_args

from msgspec.structs import fields, replace

from lcdd.hub import Hub
from lcdd.keys.feed import KeyFeed
from lcdd.timer import Timer
from lcdd.web.state import Json
from lcdd_drivers.keypads.source import KeyChange, KeyName, KeyTiming
from lcdd_drivers.settings import Settings

HOLD_S = 3.0
"""How long a key stays down unless the page says again that it is, which it does every second."""
MAX_HELD = 8


def offered(hub: Hub, display: str) -> Json:
    """The menu's keys by their place on the keypad, and the others that the config names."""
    config, menu = hub.config, hub.config.menu
    places = {
        "up": menu.up_key,
        "down": menu.down_key,
        "left": menu.left_key,
        "right": menu.right_key,
        "enter": menu.enter_key,
        "menu": menu.menu_key,
    }
    names = [config.keys.previous, config.keys.next, config.keys.hold]
    names += _sent_by(config.display[display], config.display[display].key_timing)
    for table in config.input.values():
        if (table.display or hub.first_display) == display:
            names += _sent_by(table, table)
    return {
        "places": {place: name for place, name in places.items() if name},
        "others": [name for name in dict.fromkeys(names) if name and name not in places.values()],
    }


def _sent_by(table: Settings, timing: KeyTiming) -> list[str]:
    return [timing.rename.get(name, name) for name in _key_names(type(table), table)]


def _key_names(kind: Any, value: object) -> Iterator[str]:
    """Every setting declared as a `KeyName`, so that a plug-in driver's keys are found too."""
    inner = get_args(kind)
    if isinstance(value, str):
        yield from [value] if KeyName in (kind, *inner) else []
    elif isinstance(value, Settings):
        for field in fields(value):
            yield from _key_names(field.type, getattr(value, field.name))
    elif isinstance(value, dict) and len(inner) == 2:
        for key, entry in value.items():
            yield from _key_names(inner[0], key)
            yield from _key_names(inner[1], entry)
    elif isinstance(value, tuple) and inner:
        for entry in value:
            yield from _key_names(inner[0], entry)


class HeldKeys:
    """One page's. They repeat and count as long presses as the display's own keys do."""

    def __init__(self, hub: Hub) -> None:
        self._hub = hub
        self._feeds: dict[tuple[str, str], KeyFeed] = {}
        self._silence = Timer(self.release_all)

    def press(self, display: str, key: str) -> None:
        if (display, key) not in self._feeds and len(self._feeds) < MAX_HELD:
            own = self._hub.displays[display].settings.key_timing
            # The page has a button for each name, so no key need stand for another.
            timing = replace(own, debounce=0, rename={}, long_press_keys={})
            feed = KeyFeed(timing, partial(self._hub.key_event, display))
            self._feeds[display, key] = feed
            feed.feed([KeyChange(key, "down")])
        self._silence.set_after(HOLD_S)

    def prolong(self) -> None:
        if self._feeds:
            self._silence.set_after(HOLD_S)

    def release(self, display: str, key: str) -> None:
        if feed := self._feeds.pop((display, key), None):
            feed.release_all()
        if not self._feeds:
            self._silence.cancel()

    def release_all(self) -> None:
        for display, key in list(self._feeds):
            self.release(display, key)
