"""Loaded into the daemon through PYTHONPATH: a GPIO chip for a machine that has none.

gpiod's own Python layer still runs, and each call still makes one system call. A write adds its
time to the file `writes`; every line reads as the first byte of the file `level`.
"""

import os
import time
from pathlib import Path
from types import SimpleNamespace

import gpiod
from gpiod.line import Value


class Kernel:
    def __init__(self, folder):
        self._writes = os.open(folder / "writes", os.O_WRONLY | os.O_APPEND | os.O_CREAT)
        self._level = os.open(folder / "level", os.O_RDONLY | os.O_CREAT)

    def set_values(self, _values):
        os.write(self._writes, time.monotonic_ns().to_bytes(8))

    def get_values(self, offsets, values):
        high = os.pread(self._level, 1, 0) == b"1"
        values[:] = [Value.ACTIVE if high else Value.INACTIVE] * len(offsets)

    def release(self):
        os.close(self._writes)
        os.close(self._level)


class Chip:
    def __init__(self, path):
        self._folder = Path(path).parent

    def __enter__(self):
        return self

    def __exit__(self, *_):
        pass

    def get_info(self):
        return SimpleNamespace(num_lines=32)

    def get_line_info(self, _offset):
        return SimpleNamespace(used=False)

    def request_lines(self, config, **_):
        request = gpiod.LineRequest(Kernel(self._folder))
        request._offsets = request._lines = list(config)
        return request


gpiod.Chip = Chip
