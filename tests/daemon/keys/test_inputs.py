import asyncio
import logging
import os
import struct

from lcdd.keys.inputs import Input
from lcdd_drivers import DeviceError
from lcdd_drivers.keypads import linux_input
from lcdd_drivers.keypads.linux_input import LinuxInputSettings


async def test_a_replugged_device_is_heard_and_only_its_lasting_fault_is_logged(
    tmp_path, monkeypatch, caplog
):
    causes = ["no such device", "absent", "absent", "permission denied"]

    def find_input(device):
        if causes:
            raise DeviceError("remote", causes.pop(0))
        return device

    monkeypatch.setattr(linux_input, "find_input", find_input)
    caplog.set_level(logging.INFO, "lcdd")
    os.mkfifo(tmp_path / "fifo")
    events = asyncio.Queue()
    with (tmp_path / "fifo").open("r+b", buffering=0) as fifo:
        fifo.write(struct.pack("llHHi", 0, 0, 1, 28, 1))
        source = Input("ir", LinuxInputSettings(device=fifo.name), events.put_nowait)
        assert await events.get() == ("Enter", "press")
        source.stop()
    assert caplog.messages == [
        "input ir: remote: absent (trying again until it works)",
        "input ir is working again",
    ]
