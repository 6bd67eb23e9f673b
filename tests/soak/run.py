"""A long, rough run on loopback: `make soak`. It fails on a lost reply, or on a leak."""

import asyncio
import random
import sys
import threading
import time
from collections import Counter
from itertools import cycle

from tests.benchmarks.buses import stand_in_i2c_bus
from tests.benchmarks.measure import family, memory_mb, running, scratch
from tests.support.broker import Broker
from tests.support.daemon import TEXT_DISPLAY
from tests.support.system import eventually

CLIENTS = 200
ROUNDS = 10
COMMANDS_A_ROUND = 100_000
LONGEST_ROUND_S = 120
ALLOWED_GROWTH_MB = 1
SERVER = "duration = 0.25"
SET_UP = [
    "hello",
    "client_set -name soak",
    "client_add_key Up",
    "screen_add s",
    "widget_add s w string",
    "widget_add s b hbar",
    "widget_add s m scroller",
    'menu_add_item "" go action Go',
]
EVENTS = (b"listen ", b"ignore ", b"key ", b"menuevent ")


def command(number):
    return random.choice(
        [
            f"widget_set s w 1 1 {{café {number}}}",
            f"widget_set s b 1 2 {number % 100}",
            f"widget_set s m 1 3 20 3 m 1 {{{'news ' * (number % 40)}}}",
            f"screen_set s -priority {random.choice(['info', 'background', 'foreground'])}",
            f"backlight {random.choice(['on', 'off', 'blink'])}",
            "noop",
            "nonsense",
        ]
    )


async def visit(port, tally):
    """One client's life. Each of its commands has exactly one reply."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    batches = [[command(n) for n in range(random.randint(1, 20))] for _ in range(10)]
    for batch in [SET_UP, *batches[: random.randint(1, 10)]]:
        writer.write("".join(f"{line}\n" for line in batch).encode())
        for line in batch:
            while (reply := await reader.readline()).startswith(EVENTS):
                pass
            wanted = {"hello": b"connect", "noop": b"noop", "nonsense": b"huh?"}.get(line)
            assert reply.startswith(wanted or b"success"), (line, reply)
        tally["commands"] += len(batch)
        await asyncio.sleep(random.uniform(0, 0.5))
    tally["connections"] += 1
    random.choice([writer.close, writer.transport.abort])()


async def crowd(port, tally, until):
    async def come_and_go():
        while tally["commands"] < until:
            await visit(port, tally)

    async with asyncio.timeout(LONGEST_ROUND_S):
        await asyncio.gather(*(come_and_go() for _ in range(CLIENTS)))


class Trouble:
    """Everything else that happens to a daemon, one thing after another."""

    def __init__(self, daemon, broker, bus, tally):
        self._daemon, self._broker, self._bus, self._tally = daemon, broker, bus, tally
        self._peer = broker.peer("lcdd/test/status")
        self._sizes = cycle(["16x2", "20x4"])
        self.over = threading.Event()

    def make(self):
        while not self.over.is_set():
            for event in (self.bus_faults, self.broker_restarts, self.reloads, self.key_sequences):
                event()
                self._tally[event.__name__.replace("_", " ")] += 1
                self._messages()

    def bus_faults(self):
        self._bus.unlink()
        time.sleep(1)
        self._bus.touch()
        eventually(lambda: self._bus.stat().st_size)

    def broker_restarts(self):
        self._broker.stop()
        self._peer.messages.clear()
        self._broker.start()
        self._peer.wait_for("lcdd/test/status", b"online")

    def reloads(self):
        self._daemon.write_config(tables(self._broker, self._bus, next(self._sizes)), SERVER)
        assert self._daemon.reload()

    def key_sequences(self):
        self._daemon.press("Up", "Right", "Escape", "Down", "Escape")

    def _messages(self):
        for number in range(100):
            screen = {"lines": [str(number)], "ttl": 1}
            self._peer.publish(f"lcdd/test/main/screen/s{number}/set", screen, wait=False)
        self._peer.publish("lcdd/test/main/notify", {"text": "ding", "duration": 0.1})
        self._tally["MQTT messages"] += 101


def tables(broker, bus, size):
    backpack = f'driver = "hd44780"\nbus = "i2c"\ndevice = "{bus}"\nrepair_interval = 1\n'
    return f'{TEXT_DISPLAY}[display.panel]\n{backpack}size = "{size}"\n{broker.table()}'


def one_round(daemon, trouble, tally, until):
    async def both():
        trouble.over.clear()
        troubled = asyncio.create_task(asyncio.to_thread(trouble.make))
        try:
            await crowd(daemon.port, tally, until)
        finally:
            trouble.over.set()
            await troubled

    asyncio.run(both())
    time.sleep(3)
    daemon.frames.clear()
    return memory_mb(daemon), sum(process.num_fds() for process in family(daemon))


def main():
    random.seed(0)
    tally, samples = Counter(), []
    with scratch() as folder, Broker(folder) as broker:
        bus, env = stand_in_i2c_bus(folder)
        with running(tables(broker, bus, "20x4"), SERVER, env=env) as daemon:
            trouble = Trouble(daemon, broker, bus, tally)
            for number in range(1, ROUNDS + 1):
                samples.append(one_round(daemon, trouble, tally, number * COMMANDS_A_ROUND))
                memory, descriptors = samples[-1]
                print(f"round {number}: {memory:.1f} MB, {descriptors} descriptors", flush=True)
            assert daemon.stop() == 0
    print(", ".join(f"{count:,} {name}" for name, count in tally.items()), "and no reply lost")
    # Memory rises and falls between garbage collections, so the peaks of the halves are compared.
    memory, descriptors = zip(*samples, strict=True)
    growth_mb = max(memory[ROUNDS // 2 :]) - max(memory[: ROUNDS // 2])
    if growth_mb > ALLOWED_GROWTH_MB or descriptors[-1] > descriptors[0]:
        sys.exit("memory or descriptors grew")


if __name__ == "__main__":
    main()
