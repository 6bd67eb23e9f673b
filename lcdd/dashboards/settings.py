"""The `[screen]` tables."""

from lcdd_drivers.settings import Settings, Verbatim


class ScreenSettings(Settings, frozen=True, kw_only=True):
    lines: tuple[Verbatim, ...]
    display: str | None = None

    def topics(self) -> set[str]:
        return set()
