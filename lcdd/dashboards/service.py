"""Keep the config's screens and the built-in ones on the stages."""

from lcdd.hub import Hub


class Dashboards:
    def __init__(self, hub: Hub) -> None:
        self._hub = hub

    def apply(self) -> None:
        """Bring the screens in line with the hub, keeping received values and unchanged screens."""

    def stop(self) -> None:
        """Take every screen down."""

    def topics(self) -> set[str]:
        """The topics to subscribe to. None has a wildcard."""
        return {topic for screen in self._hub.config.screen.values() for topic in screen.topics()}

    def receive(self, topic: str, payload: bytes) -> None:
        """Raises `ValueError` with a short reason if the payload cannot be used."""
