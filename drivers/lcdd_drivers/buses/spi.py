"""Write to a chip through the kernel's SPI driver."""

import errno
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from lcdd_drivers.errors import DeviceError, device_error, missing_extra

# The clock idles high, and data counts as it rises.
_MODE = 3
_IF_ABSENT = "turn SPI on (dtparam=spi=on on a Raspberry Pi); `lcdd doctor` lists the devices"


class Spi:
    word_bits = 8
    overruns = 0
    """The controller makes the pulses, so user space cannot lengthen them."""

    def __init__(self, device: str, clock_hz: int) -> None:
        self._device = device
        self._clock_hz = clock_hz
        self._spidev: Any = None

    def open(self) -> None:
        try:
            from spidev import SpiDev
        except ImportError:
            raise missing_extra(self._device, "spi") from None
        self._spidev = SpiDev()
        try:
            self._spidev.open_path(self._device)
            self._spidev.mode = _MODE
            self._spidev.bits_per_word = self.word_bits
            self._spidev.max_speed_hz = self._clock_hz
        except OSError as error:
            self.close()
            raise self._explained(error) from error

    def close(self) -> None:
        if self._spidev is not None:
            with suppress(OSError):
                self._spidev.close()
            self._spidev = None

    def send(self, bits: Sequence[int]) -> None:
        """One frame of whole bytes, the first bit first."""
        number = int("".join(map(str, bits)), 2)
        try:
            self._spidev.writebytes2(number.to_bytes(len(bits) // self.word_bits))
        except OSError as error:
            raise device_error(self._device, error) from error

    def _explained(self, error: OSError) -> DeviceError:
        if error.errno == errno.ENOTTY:
            return DeviceError(self._device, "not an SPI device", "`lcdd doctor` lists them")
        if error.errno == errno.EINVAL:
            cause = f"the controller refused SPI mode {_MODE} at {self._clock_hz} Hz"
            return DeviceError(self._device, cause, "on a Raspberry Pi use SPI0, not SPI1")
        return device_error(self._device, error, _IF_ABSENT)
