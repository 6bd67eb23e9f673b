"""The `[web]` table."""

from lcdd_drivers.settings import Port, Settings


class WebSettings(Settings, frozen=True, kw_only=True):
    port: Port = 13667
