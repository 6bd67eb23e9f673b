"""The `[menu]` table."""

from lcdd_drivers.settings import Settings


class MenuSettings(Settings, frozen=True, kw_only=True):
    """An empty name says that the panel has no such key."""

    menu_key: str = "Escape"
    enter_key: str = "Enter"
    up_key: str = "Up"
    down_key: str = "Down"
    left_key: str = "Left"
    right_key: str = "Right"
    permissive_goto: bool = False
    """Whether a client may name another client's items in `menu_goto`."""
