"""Start, move and stop the web server as the config asks."""

import logging

from aiohttp import web

from lcdd.hub import Hub

_log = logging.getLogger(__name__)


class WebService:
    def __init__(self, hub: Hub) -> None:
        self._hub = hub
        self._runner: web.AppRunner | None = None

    async def apply(self) -> None:
        await self.stop()
        if not (settings := self._hub.config.web):
            return
        self._runner = web.AppRunner(web.Application(), access_log=None)
        await self._runner.setup()
        try:
            await web.TCPSite(self._runner, "127.0.0.1", settings.port).start()
        except OSError as error:
            _log.error("no live page: port %d: %s", settings.port, error.strerror)
        else:
            _log.info("the live page is at http://127.0.0.1:%d/", settings.port)

    async def stop(self) -> None:
        if self._runner:
            await self._runner.cleanup()
            self._runner = None
