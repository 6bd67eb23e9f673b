"""Hand each command to its display, and decide which retained ones count."""

from collections.abc import Mapping

from lcdd.limits import Limits
from lcdd.mqtt.panel import Panel
from lcdd.mqtt.payloads import PayloadError
from lcdd.mqtt.topics import Address
from lcdd_drivers.validation import shown

_RESTORED_KINDS = ("line", "screen")
_REMEMBERED_TOPICS = 2048


class Commands:
    """The broker replays its retained messages at each subscription.

    A notice or a backlight command is an act, and is never repeated. A line or a screen is a state,
    and is restored, unless it is what its topic last said: a replay must not renew a `ttl`.
    """

    def __init__(self, panels: Mapping[str, Panel]) -> None:
        self._panels = panels
        self._last_payloads: dict[Address, int] = {}
        """Their hashes, the least recent first."""

    def forget(self, display: str) -> None:
        remembered = self._last_payloads.items()
        self._last_payloads = {at: last for at, last in remembered if at.display != display}

    def take(self, address: Address, payload: bytes, replayed: bool, limits: Limits) -> None:
        restorable = address.kind in _RESTORED_KINDS
        if replayed and (not restorable or self._last_payloads.get(address) == hash(payload)):
            return
        panel = self._panels.get(address.display)
        if not panel and (address.group or not payload):
            return  # the members of a group need not all have the same displays
        if not panel:
            names = ", ".join(self._panels)
            raise PayloadError(f"there is no display {shown(address.display)}, only {names}")
        panel.obey(address, payload, limits)
        if restorable:
            self._remember(address, payload)
        if address.kind == "line":
            for each in self._panels.values():
                each.lines_changed()

    def _remember(self, address: Address, payload: bytes) -> None:
        self._last_payloads.pop(address, None)
        self._last_payloads[address] = hash(payload)
        if len(self._last_payloads) > _REMEMBERED_TOPICS:
            del self._last_payloads[next(iter(self._last_payloads))]
