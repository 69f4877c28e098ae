"""A connection that outlasts the daemon and the bus."""

import asyncio
import contextlib
from collections.abc import Awaitable, Callable
from typing import Any, TypeVar

from dbus_fast import BusType, Message, MessageType
from dbus_fast.aio import MessageBus
from dbus_fast.errors import AuthError, InvalidAddressError

from ._errors import Unavailable, from_reply
from ._request import NAME, request

_DBUS = "org.freedesktop.DBus"
_RULES = (f"sender='{NAME}'", f"sender='{_DBUS}',member='NameOwnerChanged',arg0='{NAME}'")
_RETRY_SECONDS = 0.1
_REPLY_SECONDS = 25

T = TypeVar("T")


class Bus:
    def __init__(self, session: bool, address: str | None, timeout: float) -> None:
        self.on_signal: Callable[[Message], None] = lambda _: None
        self.on_daemon_change: Callable[[], None] = lambda: None
        self.connections_made = 0
        self._kind = BusType.SESSION if session else BusType.SYSTEM
        self._address = address
        self._timeout = timeout
        self._connection: MessageBus | None = None
        self._keeper: asyncio.Task[None] | None = None
        self._closed = False

    async def open(self) -> None:
        await self.patiently(self._connect)
        self._keeper = asyncio.create_task(self._stay_connected())

    async def close(self) -> None:
        self._closed = True
        if self._keeper:
            self._keeper.cancel()
            await asyncio.wait([self._keeper])
        if self._connection:
            self._connection.disconnect()

    async def send(self, message: Message) -> Message:
        """Tries once."""
        if self._closed or not (self._connection and self._connection.connected):
            raise Unavailable("the panel is closed" if self._closed else "the bus is down")
        try:
            async with asyncio.timeout(_REPLY_SECONDS):
                reply = await self._connection.call(message)
        except (OSError, EOFError) as error:
            raise Unavailable(f"the bus is down: {error!r}") from None
        if reply is None:
            raise Unavailable("the bus is down")
        if reply.message_type is MessageType.ERROR:
            raise from_reply(reply.error_name or "", reply.body[0] if reply.body else "")
        return reply

    async def call(self, path: str, interface: str, member: str, signature: str = "", *body: object) -> Any:
        reply = await self.patiently(lambda: self.send(request(path, interface, member, signature, *body)))
        return reply.body[0] if reply.body else None

    async def patiently(self, attempt: Callable[[], Awaitable[T]]) -> T:
        """Waits out a restart. Every call of the API can safely be made twice."""
        deadline = asyncio.get_running_loop().time() + self._timeout
        while True:
            try:
                return await attempt()
            except Unavailable:
                if self._closed or asyncio.get_running_loop().time() >= deadline:
                    raise
            await asyncio.sleep(_RETRY_SECONDS)

    async def _connect(self) -> None:
        try:
            self._connection = await MessageBus(self._address, self._kind).connect()
        except (OSError, EOFError, AuthError, InvalidAddressError) as error:
            raise Unavailable(f"cannot connect to the bus: {error}") from None
        self.connections_made += 1
        self._connection.add_message_handler(self._receive)
        for rule in _RULES:
            await self.send(
                request("/org/freedesktop/DBus", _DBUS, "AddMatch", "s", f"type='signal',{rule}", to=_DBUS)
            )

    async def _stay_connected(self) -> None:
        while self._connection:
            if self._connection.connected:
                # Shielded, as the future belongs to the connection and must outlive this task.
                with contextlib.suppress(Exception):
                    await asyncio.shield(self._connection.wait_for_disconnect())  # type: ignore[no-untyped-call]
                self.on_daemon_change()
            await asyncio.sleep(_RETRY_SECONDS)
            with contextlib.suppress(Unavailable):
                await self._connect()
                self.on_daemon_change()

    def _receive(self, message: Message) -> None:
        # Anyone can address a signal to us, but only the daemon's broadcasts match our rules.
        if message.message_type is MessageType.SIGNAL and not message.destination:
            if message.sender == _DBUS:
                self.on_daemon_change()
            else:
                self.on_signal(message)
