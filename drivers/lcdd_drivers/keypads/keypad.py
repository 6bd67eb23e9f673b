"""A source of keys that is a device of its own: an `[input]` table."""

from abc import ABC, abstractmethod

from lcdd_drivers.keypads.names import names_sent_by
from lcdd_drivers.keypads.source import KeyChange, KeyTiming


class Keypad(ABC):
    """A `KeySource` that never blocks, so it can be read on an event loop."""

    bounces = True

    @abstractmethod
    def open(self) -> None: ...

    @abstractmethod
    def close(self) -> None:
        """Harmless when not open."""

    @abstractmethod
    def fileno(self) -> int: ...

    @abstractmethod
    def read(self) -> list[KeyChange]: ...

    def scan_interval_s(self) -> float | None:
        return None


class KeypadSettings(KeyTiming, frozen=True, kw_only=True):
    type: str = ""
    display: str | None = None
    """Whose keys these are; by default the first display's."""

    def key_names(self) -> list[str]:
        return names_sent_by(self, self)

    def create(self) -> Keypad:
        raise NotImplementedError
