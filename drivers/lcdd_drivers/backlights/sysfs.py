"""Read and write the one-value files of sysfs."""

import os
from pathlib import Path

from lcdd_drivers.errors import DeviceError, device_error


def read_value(path: Path, if_absent: str = "") -> str:
    try:
        return path.read_text().strip()
    except OSError as error:
        raise device_error(str(path), error, if_absent) from error


def read_number(path: Path, if_absent: str = "") -> int:
    text = read_value(path, if_absent)
    if not text.isdecimal():
        raise DeviceError(str(path), f"holds {text[:20]!r}, not a number", if_absent)
    return int(text)


def write_value(path: Path, value: object) -> None:
    try:
        # Without O_CREAT, a missing file is reported as missing and not as forbidden.
        with os.fdopen(os.open(path, os.O_WRONLY | os.O_TRUNC), "w") as file:
            file.write(f"{value}\n")
    except OSError as error:
        raise device_error(str(path), error) from error
