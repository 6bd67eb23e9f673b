"""The `[mqtt]` table."""

from lcdd_drivers.settings import Settings


class MqttSettings(Settings, frozen=True, kw_only=True):
    host: str = "127.0.0.1"
