"""Writes to one address on an I2C bus, through /dev/i2c-N."""

import errno
import fcntl
import os
import time
from contextlib import suppress
from pathlib import Path

from lcdd_drivers.buses.wires import wait_until
from lcdd_drivers.errors import DeviceError, device_error

_I2C_SLAVE = 0x0703
_CLOCKS_PER_BYTE = 9
_ASSUMED_HZ = 400_000
_LONGEST_TRANSFER = 256
"""Other devices get their turn, and a slow clock stays inside the kernel's time-out."""
_NO_ANSWER = (errno.ENXIO, errno.EREMOTEIO, errno.EIO, errno.ETIMEDOUT)
_ENABLE_IT = "enable I2C (dtparam=i2c_arm=on on a Raspberry Pi) and load the module i2c-dev"


def bus_path(device: str) -> str:
    """The path for a path, a name in /dev, or a bus's number."""
    return str(Path("/dev", f"i2c-{device}" if device.isdecimal() else device))


class I2cDevice:
    def __init__(self, device: str, address: int) -> None:
        self._path = bus_path(device)
        self._address = address
        self._fd: int | None = None
        self._longest = _LONGEST_TRANSFER
        self.byte_ns = 0
        """The least time that a byte takes on this bus; known once it is open."""

    def open(self) -> None:
        try:
            self._fd = os.open(self._path, os.O_RDWR)
            fcntl.ioctl(self._fd, _I2C_SLAVE, self._address)
        except OSError as error:
            self.close()
            raise self._explain(error) from error
        self.byte_ns = _CLOCKS_PER_BYTE * 10**9 // clock_hz(self._path)

    def close(self) -> None:
        if self._fd is not None:
            with suppress(OSError):
                os.close(self._fd)
            self._fd = None

    def write(self, data: bytes, register: int | None = None) -> None:
        """Send `data` in as few transfers as the adapter allows, each starting with `register`."""
        head = b"" if register is None else bytes([register])
        while data:
            part = data[: self._longest]
            try:
                os.write(self._descriptor(), head + part)
            except OSError as error:
                # USB adapters refuse a long transfer, before any of it is sent.
                if error.errno not in (errno.EOPNOTSUPP, errno.EINVAL) or len(part) == 1:
                    raise self._explain(error) from error
                self._longest = len(part) // 2
            else:
                data = data[len(part) :]

    def probe(self) -> None:
        """Fails unless something answers. Reading a byte changes none of an expander's outputs."""
        try:
            os.read(self._descriptor(), 1)
        except OSError as error:
            raise self._explain(error) from error

    def pause(self, duration_ns: int) -> None:
        wait_until(time.monotonic_ns() + duration_ns)

    def _descriptor(self) -> int:
        if self._fd is None:
            raise DeviceError(self._path, "is not open")
        return self._fd

    def _explain(self, error: OSError) -> DeviceError:
        address = f"address {self._address:#04x}"
        if error.errno in _NO_ANSWER:
            fix = "check the cable and `address`, which is usually 0x27, 0x3f or 0x20"
            return DeviceError(self._path, f"nothing answers at {address}", fix)
        if error.errno == errno.EBUSY:
            fix = "remove its overlay or unbind it"
            return DeviceError(self._path, f"a kernel driver holds {address}", fix)
        if error.errno == errno.ENOTTY:
            return DeviceError(self._path, "not an I2C bus", "`lcdd doctor` lists the buses")
        if error.errno == errno.EOPNOTSUPP:
            return DeviceError(self._path, "this adapter speaks only SMBus", "use another bus")
        return device_error(self._path, error, _ENABLE_IT)


def clock_hz(path: str, adapters: Path = Path("/sys/class/i2c-dev")) -> int:
    """The bus's clock from the device tree, or else the fastest that is usual."""
    node = adapters / Path(path).resolve().name / "device/of_node/clock-frequency"
    try:
        return int.from_bytes(node.read_bytes()[:4], "big") or _ASSUMED_HZ
    except OSError:
        return _ASSUMED_HZ
