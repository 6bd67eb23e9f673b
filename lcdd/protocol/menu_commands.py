"""The `menu_*` commands."""

from lcdd.protocol.session import Handler

COMMANDS: dict[bytes, Handler] = {}
