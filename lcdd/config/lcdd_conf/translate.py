"""Translate an LCDd.conf into the tables of lcdd's own config."""

import re

from lcdd.config.lcdd_conf.drivers import Device, translate_driver
from lcdd.config.lcdd_conf.section import Section, Translation, UnsupportedError, present
from lcdd.config.lcdd_conf.server import apply_to_displays, keys_table, menu_table, server_table
from lcdd.config.lcdd_conf.syntax import Entry, read_sections
from lcdd_drivers.errors import Problem
from lcdd_drivers.validation import closest

_DEFAULT_DRIVER = "curses"
_USUAL_KEYS = ("Up", "Down", "Left", "Right", "Enter", "Escape")


def translate(text: str, drivers: tuple[str, ...]) -> Translation:
    """`drivers` are those of LCDd's `-d`, which replace the file's."""
    result = Translation({}, {}, [], [])
    file = _File(read_sections(text), result)
    server, menu = file.section("server"), file.section("menu")
    if not drivers and not any(server.texts("Driver")):
        server.warn("Driver", f"is not given, so {_DEFAULT_DRIVER} is used")
    labels = list(filter(None, drivers or server.texts("Driver"))) or [_DEFAULT_DRIVER]
    devices = file.devices(labels, "-d" if drivers else server.name("Driver"))
    displays = {name: it.table for name, it in devices.items() if it.kind == "display"}
    apply_to_displays(server, list(displays.values()))
    charset = next((device.charset for device in devices.values() if device.charset), None)
    key_names = [*_USUAL_KEYS, *(name for it in devices.values() for name in it.key_names())]
    result.table.update(
        present(
            server=server_table(server, charset),
            keys=keys_table(server, key_names),
            menu=menu_table(menu, key_names),
            display=displays,
            input={name: it.table for name, it in devices.items() if it.kind == "input"},
        )
    )
    server.note_origins("server")
    server.warn_of_strangers()
    menu.warn_of_strangers()
    return result


class _File:
    def __init__(self, sections: dict[str, list[Entry]], result: Translation) -> None:
        self._sections = sections
        self._result = result
        for entry in sections.pop("")[:1]:
            result.warnings.append(f"line {entry.line}: what is above every [section] is not used")

    def section(self, label: str) -> Section:
        entries = self._sections.pop(label.lower(), None)
        if entries is None and (near := closest(label, self._sections, cutoff=0.75)):
            self._result.warnings.append(f"[{near}] is passed over; did you mean [{label}]?")
        return Section(label, entries or [], self._result)

    def devices(self, labels: list[str], origin: str) -> dict[str, Device]:
        """By the names of their tables. One that lcdd lacks is an error if no display is left."""
        devices: dict[str, Device] = {}
        lacking = []
        for label in dict.fromkeys(label.strip().lower() for label in labels):
            section = self.section(label)
            try:
                device = translate_driver(section)
            except UnsupportedError as error:
                lacking.append(Problem(origin, str(error)))
                continue
            is_first_display = device.kind == "display" and "main" not in devices
            name = "main" if is_first_display else _free_name(label, devices)
            devices[name] = device
            section.note_origins(f"{device.kind}.{name}")
            section.warn_of_strangers()
        if "main" in devices:
            self._result.warnings.extend(map(str, lacking))
        else:
            self._result.problems.extend(
                lacking or [Problem(origin, "names no display; add one, such as hd44780")]
            )
        return devices


def _free_name(label: str, taken: dict[str, Device]) -> str:
    stem = re.sub(r"[^a-z0-9_-]", "_", label)[:48] or "driver"
    return f"{stem}_{len(taken) + 1}" if stem == "main" or stem in taken else stem
