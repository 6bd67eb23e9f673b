"""What tests need from the machine."""

import os
import shutil
import socket
import time

import pytest


def program(name, package):
    """The path of a program. Skips the test, naming the Debian package, if it is absent."""
    path = shutil.which(name, path=os.environ["PATH"] + ":/usr/sbin")
    if path is None:
        pytest.skip(f"needs the system package {package}")
    return path


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def eventually(condition, timeout=15):
    """The first true result of `condition`. The time-out only ends a test that has failed."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.01)
    return result
