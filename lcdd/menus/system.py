"""One display's menu."""

from lcdd.menus.controls import Client, Controls
from lcdd.menus.settings import MenuSettings
from lcdd.screens.screen import Owner, Priority, Screen


class MenuSystem:
    def __init__(self, settings: MenuSettings, controls: Controls) -> None:
        self.settings = settings
        self._controls = controls
        self.screen = Screen("_menu", Owner("menu"), Priority.HIDDEN)

    def key(self, name: str) -> bool:
        """Act on a key, and say whether it was the menu's."""
        return False

    def forget(self, client: Client) -> None:
        """Remove all that `client` put in the menu."""
