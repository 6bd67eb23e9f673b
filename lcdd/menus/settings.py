"""The `[menu]` table."""

from collections.abc import Container
from typing import Self

from msgspec.structs import replace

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

    def fitted_to(self, panel_keys: Container[str]) -> Self:
        """Without the keys that the panel lacks, provided that it has enough to work the menu."""
        moves = self.up_key in panel_keys or self.down_key in panel_keys
        if not (moves and self.enter_key in panel_keys):
            return self
        roles = (role for role in self.__struct_fields__ if role.endswith("_key"))
        return replace(
            self, **{role: "" for role in roles if getattr(self, role) not in panel_keys}
        )
