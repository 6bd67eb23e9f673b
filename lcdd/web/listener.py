"""aiohttp's server, with a limit on connections and no say for outsiders in the log."""

import asyncio
import logging
import socket
from collections.abc import Awaitable, Callable, Sequence
from contextlib import ExitStack
from typing import Any, cast

from aiohttp import web
from aiohttp.http import HttpProcessingError, RawRequestMessage

from lcdd.network.sockets import Endpoint, ListenError, listen

Handler = Callable[[web.BaseRequest], Awaitable[web.StreamResponse]]

_IDLE_S = 20
_FAREWELL_S = 0.1
# A phone that leaves the network says nothing. The kernel finds out, and the daemon sleeps on.
_TCP_OPTIONS = {
    socket.TCP_KEEPIDLE: 60,
    socket.TCP_KEEPINTVL: 10,
    socket.TCP_KEEPCNT: 3,
    socket.TCP_USER_TIMEOUT: 90_000,
}


def _is_our_fault(record: logging.LogRecord) -> bool:
    """aiohttp logs a malformed request with a traceback that quotes it, token and all."""
    error = record.exc_info[1] if record.exc_info else None
    return not isinstance(error, HttpProcessingError | web.RequestPayloadError)


_log = logging.getLogger(__name__)
_log.addFilter(_is_our_fault)
# All that it ever logs is a client's choice of sub-protocols.
logging.getLogger("aiohttp.websocket").setLevel(logging.ERROR)


def _request(
    message: RawRequestMessage, payload: Any, protocol: Any, writer: Any, task: Any
) -> web.BaseRequest:
    # aiohttp would decode the host of a whole URL, and leave the connection hanging if it cannot.
    url = message.url.relative() if message.url.absolute else message.url
    loop = asyncio.get_running_loop()
    return web.BaseRequest(message._replace(url=url), payload, protocol, writer, task, loop)


class _TurnedAway(asyncio.Protocol):
    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        reply = b"HTTP/1.0 503 Too many connections\r\nContent-Length: 0\r\n\r\n"
        cast(asyncio.Transport, transport).write(reply)
        transport.close()


class Listener:
    def __init__(self, handler: Handler, max_connections: int) -> None:
        self._max_connections = max_connections
        self._servers: list[asyncio.Server] = []
        self._http = web.Server(
            handler,
            request_factory=_request,
            handler_cancellation=True,
            logger=_log,
            access_log=None,
            keepalive_timeout=_IDLE_S,
            auto_decompress=False,
        )

    async def start(self, hosts: Sequence[str], port: int) -> Endpoint:
        """Listen on all of `hosts` and give the first, or on none and raise `ListenError`."""
        has_v4 = any(":" not in host for host in hosts)
        with ExitStack() as opened:
            sockets = [
                opened.enter_context(each)
                for host in dict.fromkeys(hosts)
                for each in listen(Endpoint(host, port), only_v6=has_v4)
            ]
            if not sockets:
                raise ListenError("cannot listen on ::1: this machine has no IPv6; check `bind`")
            opened.pop_all()
        loop = asyncio.get_running_loop()
        for each in sockets:
            for option, value in _TCP_OPTIONS.items():
                each.setsockopt(socket.IPPROTO_TCP, option, value)
            self._servers.append(await loop.create_server(self._accept, sock=each))
        return Endpoint(sockets[0].getsockname()[0], port)

    async def stop(self) -> None:
        for server in self._servers:
            server.close()
        for connection in self._http.connections:
            if connection.transport:
                connection.transport.abort()
        await self._http.shutdown(_FAREWELL_S)

    def _accept(self) -> asyncio.Protocol:
        full = len(self._http.connections) >= self._max_connections
        return _TurnedAway() if full else self._http()
