"""The daemon's side of MQTT."""

from typing import Protocol

from lcdd.hub import Hub


class TopicFeed(Protocol):
    """Someone else who wants messages from the broker."""

    def topics(self) -> set[str]: ...

    def receive(self, topic: str, payload: bytes) -> None:
        """Raises `ValueError`, with a reason, for a payload that it cannot use."""


class MqttService:
    def __init__(self, hub: Hub, feed: TopicFeed) -> None:
        self._hub = hub
        self._feed = feed

    async def apply(self) -> None:
        """Come in line with `hub.config.mqtt`, without waiting for the broker."""

    async def stop(self) -> None:
        """Say `offline` and take the screens away, within half a second."""
