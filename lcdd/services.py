"""The parts that stand around the core. Each is imported only if the config uses it."""

import asyncio

from lcdd.hub import Hub


class Services:
    """Each has `apply`, which brings it in line with `hub.config`, and `stop`."""

    def __init__(self, hub: Hub) -> None:
        self._hub = hub

    async def apply(self) -> None:
        await asyncio.sleep(0)

    async def stop(self) -> None:
        await asyncio.sleep(0)
