"""One connection to the broker. Nothing else imports aiomqtt."""

import asyncio
import logging
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf
from typing import Any

import aiomqtt

from lcdd.mqtt.dial import BrokerError, Dialled
from lcdd.mqtt.outbox import Publication
from lcdd.mqtt.settings import MqttSettings

Receiver = Callable[[str, bytes, bool], None]
"""Takes a topic, a payload, and whether the broker replayed it from its retained messages."""

_LOGIN_REFUSALS = ("Bad user name or password", "Not authorized")
# In a clean session a higher level would add acknowledgements, and no safety that TCP lacks.
_QOS = 0
_UNUSED_FILTER = "lcdd/keepalive"

# Every failure reaches the log once, as a `BrokerError`.
_SILENT = logging.Logger("aiomqtt", logging.CRITICAL + 1)


class _Client(aiomqtt.Client):
    """aiomqtt on a socket that is already open, and without its wake-up each second.

    This is all that reaches past aiomqtt's public names. Its own way in connects in a thread that
    holds up the daemon's exit, and does not notice a broker that hangs up before it has answered.
    """

    async def log_in(self, connection: socket.socket, closed: asyncio.Event) -> None:
        """Raises `EOFError` if the broker hangs up, and `MqttCodeError` if it says no."""
        self._closed = closed
        for outcome in (self._connected, self._disconnected):
            # Looking at a failure keeps asyncio from logging it as forgotten.
            outcome.add_done_callback(lambda done: done.cancelled() or done.exception())
        self._client._create_socket = lambda: connection  # type: ignore[method-assign]
        self._client_connect()
        await asyncio.wait([self._connected])
        self._connected.result()

    async def log_out(self) -> None:
        self._client.disconnect()
        await asyncio.wait([self._disconnected])

    def abort(self) -> None:
        self._client._sock_close()

    async def _misc_loop(self) -> None:
        """`Session.probe` keeps the connection alive."""

    def _on_socket_close(self, client: Any, userdata: Any, sock: Any) -> None:
        super()._on_socket_close(client, userdata, sock)
        self._closed.set()
        if not self._connected.done():
            self._connected.set_exception(EOFError())

    def _on_socket_register_write(self, client: Any, userdata: Any, sock: Any) -> None:
        # aiomqtt puts this off, by when the socket may be closed and its number someone else's.
        self._loop.add_writer(sock.fileno(), client.loop_write)


class Session:
    """Messages go to `receive` as they are read, so a flood waits in the broker and not here.

    No method has a time-out, and after the login only `watch` is sure to notice a loss.
    """

    def __init__(
        self,
        settings: MqttSettings,
        identifier: str,
        dialled: Dialled,
        will: Publication | None,
        receive: Receiver,
    ) -> None:
        self._socket = dialled.socket
        self._settings = settings
        self._receive = receive
        self._closed = asyncio.Event()
        deliver = self._deliver

        class Unqueued(asyncio.Queue[aiomqtt.Message]):
            def put_nowait(self, item: aiomqtt.Message) -> None:
                deliver(item)

        self._client = _Client(
            *settings.endpoint,
            username=settings.username,
            password=dialled.password,
            identifier=identifier,
            will=aiomqtt.Will(will.topic, will.payload, 1, will.retain) if will else None,
            keepalive=settings.keepalive,
            timeout=inf,
            queue_type=Unqueued,
            logger=_SILENT,
        )

    async def log_in(self) -> None:
        try:
            await self._client.log_in(self._socket, self._closed)
        except EOFError:
            wanted = "a client certificate that it trusts" if self._settings.uses_tls else "TLS"
            raise BrokerError(f"it hung up before the login; does it want {wanted}?") from None
        except aiomqtt.MqttCodeError as error:
            if str(error.rc) not in _LOGIN_REFUSALS:
                raise BrokerError(f"it refused the connection: {error.rc}") from None
            name = self._settings.username
            advice = f"check the password of {name!r}" if name else "it wants a username"
            raise BrokerError(f"it refused the login: {advice}") from None

    async def watch(self) -> None:
        """Returns when the connection has gone."""
        await self._closed.wait()

    async def subscribe(self, filters: list[str]) -> list[str]:
        """Gives those that the broker refused."""
        with _as_broker_error():
            codes = await self._client.subscribe([(each, _QOS) for each in filters])
        return [each for each, code in zip(filters, codes, strict=False) if code != _QOS]

    async def unsubscribe(self, filters: list[str]) -> None:
        with _as_broker_error():
            await self._client.unsubscribe(filters)

    async def probe(self) -> None:
        """A round trip that changes nothing. aiomqtt has no ping, and any packet counts as one."""
        await self.unsubscribe([_UNUSED_FILTER])

    async def publish(self, message: Publication) -> None:
        with _as_broker_error():
            await self._client.publish(message.topic, message.payload, retain=message.retain)

    async def log_out(self) -> None:
        """The broker then drops the will, so first be sure that it has all that was published."""
        await self.probe()
        await self._client.log_out()

    def abort(self) -> None:
        self._client.abort()

    def _deliver(self, message: aiomqtt.Message) -> None:
        # A broker that uses Nagle's algorithm holds its next message until this one is
        # acknowledged, which Linux would put off for 40 ms.
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
        self._receive(message.topic.value, message.payload, message.retain)


@contextmanager
def _as_broker_error() -> Iterator[None]:
    try:
        yield
    except aiomqtt.MqttError:
        raise BrokerError("the connection was lost") from None
