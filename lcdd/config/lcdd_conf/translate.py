"""Translate an LCDd.conf into the tables of lcdd's own config."""

from typing import Any, NamedTuple

from lcdd_drivers.errors import Problem

_SERVER_KEYS = {"port": "port", "bind": "bind", "waittime": "duration", "heartbeat": "heartbeat"}


class Translation(NamedTuple):
    table: dict[str, Any]
    origins: dict[str, str]
    """For a dotted key of `table`, what the user wrote, such as `[hd44780] Size`."""
    problems: list[Problem]
    warnings: list[str]


def translate(text: str, drivers: tuple[str, ...]) -> Translation:
    sections: dict[str, dict[str, list[str]]] = {}
    section: dict[str, list[str]] = {}
    for line in map(str.strip, text.split("\n")):
        if line.startswith("["):
            section = sections.setdefault(line.strip("[]").lower(), {})
        elif "=" in line and line[0] not in "#;":
            key, _, value = line.partition("=")
            section.setdefault(key.strip().lower(), []).append(value.strip().strip('"'))
    server = sections.get("server", {})
    table: dict[str, Any] = {
        "server": {new: server[old][0] for old, new in _SERVER_KEYS.items() if old in server},
        "display": {},
        "input": {},
    }
    table["server"]["builtin_screens"] = []
    if "titlespeed" in server:
        table["server"]["title_speed"] = server["titlespeed"][0]
    table["menu"] = {
        f"{name}_key": sections.get("menu", {}).get(f"{name}key", [""])[0]
        for name in ("menu", "enter", "up", "down", "left", "right")
    }
    warnings = []
    for driver in drivers or server.get("driver", []):
        own = sections.get(driver, {})
        if driver == "text":
            table["display"]["text"] = {"driver": "text", "size": own.get("size", ["20x4"])[0]}
        elif driver == "linux_input":
            keys = dict(line.split(",") for line in own.get("key", []))
            table["input"][driver] = {"type": driver, "device": own["device"][0], "keys": keys}
        else:
            warnings.append(f"lcdd has no driver {driver!r}")
    return Translation(table, {}, [], warnings)
