"""List the machine's devices. All but the GPIO chips are read from sysfs, and none is opened."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from lcdd.doctor import gpio
from lcdd_drivers.backlights.devices import LED_CLASS
from lcdd_drivers.backlights.pwm import PWM_CLASS
from lcdd_drivers.buses import lcd2usb
from lcdd_drivers.keypads.linux_input import input_devices

DEVICES = Path("/dev")
BUSES = Path("/sys/bus")

_USB_HUB_CLASS = "09"


def inventory() -> dict[str, list[str]]:
    """Lines under a heading for each kind of device."""
    on_a_pi = "none; on a Raspberry Pi, {} in config.txt turns it on".format
    return {
        "GPIO": list(gpio.listing()) or ["none"],
        "SPI": list(_spi()) or [on_a_pi("dtparam=spi=on")],
        "I2C": list(_i2c()) or [on_a_pi("dtparam=i2c_arm=on")],
        "PWM": list(_pwm()) or [on_a_pi("dtoverlay=pwm")],
        "LEDs": list(_leds()) or ["none"],
        "USB": list(_usb()) or ["none"],
        "Input": list(_inputs()) or ["none"],
    }


def led_trigger(folder: Path) -> str | None:
    """What makes the kernel itself switch an LED."""
    match = re.search(r"\[(.+?)\]", _text(folder / "trigger"))
    return match[1] if match and match[1] != "none" else None


def _spi() -> Iterator[str]:
    for node in _in_order(DEVICES.glob("spidev*")):
        yield f"{node}{_access(node)}"


def _i2c() -> Iterator[str]:
    known = BUSES / "i2c/devices"
    names = {path.name for folder in (known, DEVICES) for path in folder.glob("i2c-[0-9]*")}
    for node in _in_order(DEVICES / name for name in names):
        access = _access(node) if node.exists() else " (absent: run sudo modprobe i2c-dev)"
        yield f"{node}: {_text(known / node.name / 'name') or 'an I2C bus'}{access}"
        for client in sorted(known.glob(f"{node.name.removeprefix('i2c-')}-00??")):
            if (client / "driver").exists():
                driver = (client / "driver").resolve().name
                yield f"  address 0x{client.name[-2:]}: held by the kernel's {driver} driver"


def _pwm() -> Iterator[str]:
    for chip in _in_order(PWM_CLASS.glob("pwmchip*")):
        device, channels = (chip / "device").resolve().name, _text(chip / "npwm")
        plural = "s" * (channels != "1")
        yield f"{chip}: {device}, {channels} channel{plural}{_access(chip / 'export')}"
        for channel in _in_order(chip.glob("pwm[0-9]*")):
            duty, period = _text(channel / "duty_cycle"), _text(channel / "period")
            state = f"high for {duty} of {period} ns" if _text(channel / "enable") == "1" else "off"
            yield f"  channel {channel.name.removeprefix('pwm')}: exported, {state}"


def _leds() -> Iterator[str]:
    for led in _in_order(LED_CLASS.glob("*")):
        level = f"{_text(led / 'brightness')} of {_text(led / 'max_brightness')}"
        trigger = f", trigger {name}" if (name := led_trigger(led)) else ""
        yield f"{led.name}: at {level}{trigger}{_access(led / 'brightness')}"


def _usb() -> Iterator[str]:
    for device in _in_order(path.parent for path in BUSES.glob("usb/devices/*/idVendor")):
        code = f"{_text(device / 'idVendor')}:{_text(device / 'idProduct')}"
        name = f"{_text(device / 'manufacturer')} {_text(device / 'product')}".strip()
        if code == f"{lcd2usb.VENDOR:04x}:{lcd2usb.PRODUCT:04x}":
            bus, number = (_text(device / file).zfill(3) for file in ("busnum", "devnum"))
            access = _access(DEVICES / "bus/usb" / bus / number)
            yield f'{device.name}: {code}, an LCD2USB, for bus = "usb"{access}'
        elif _text(device / "bDeviceClass") != _USB_HUB_CLASS:
            yield f"{device.name}: {code}, {name or 'no name'}"


def _inputs() -> Iterator[str]:
    for path, name in input_devices().items():
        yield f"{path}: {name}{_access(Path(path), os.R_OK)}"


def _access(path: Path, mode: int = os.W_OK) -> str:
    return "" if os.access(path, mode) else " (no permission)"


def _in_order(paths: Iterable[Path]) -> list[Path]:
    """With i2c-2 before i2c-10."""
    return sorted(paths, key=lambda path: re.sub(r"\d+", lambda n: n[0].zfill(9), path.name))


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace").strip()
    except OSError:
        return ""
