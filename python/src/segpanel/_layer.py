"""A layer that comes back with a restarted daemon."""

import asyncio
import contextlib
from collections.abc import Awaitable, Callable
from typing import Self

from ._bus import Bus
from ._display import Display
from ._errors import InvalidArgument, NoResponse, Unavailable
from ._request import request

_Call = tuple[str, str, str, tuple[object, ...]]


class Layer(Display):
    """Covers the panel's own content, and lower layers, for the length of an `async with`."""

    def __init__(self, bus: Bus, panel_path: str, priority: int, held: list["Layer"]) -> None:
        self._bus = bus
        self._panel_path = panel_path
        self._priority = priority
        self._held = held
        # The connection, the daemon's unique name and the path: a new daemon reuses the paths, and a
        # new bus the names.
        self._address: tuple[int, str, str] | None = None
        # What would draw the layer again, oldest first, by what each call overwrites.
        self._content: dict[object, _Call] = {}
        self._indicators: dict[object, _Call] = {}
        self._turn = asyncio.Lock()

    async def __aenter__(self) -> Self:
        await self._with_layer(lambda: asyncio.sleep(0))
        self._held.append(self)
        return self

    async def __aexit__(self, *_: object) -> None:
        self._held.remove(self)
        async with self._turn:
            with contextlib.suppress(Unavailable, NoResponse):
                await self._send(("Layer", "Release", "", ()))
            self._address, self._content, self._indicators = None, {}, {}

    async def indicator(self, name: str, on: bool = True) -> None:
        """Overrides a single LED or icon while the layer lasts."""
        await self._change("Layer", "SetIndicator", "sb", name, bool(on))

    async def _change(self, interface: str, member: str, signature: str, *body: object) -> None:
        if self not in self._held:
            raise InvalidArgument("a layer can be used only inside its `with` block")
        call = (interface, member, signature, body)
        try:
            await self._with_layer(lambda: self._send(call))
        except NoResponse:
            self._remember(call)
            raise
        self._remember(call)

    async def _restore(self) -> None:
        """Makes the layer anew if the daemon no longer has it."""
        if self in self._held:
            await self._with_layer(
                lambda: self._send(("org.freedesktop.DBus.Properties", "GetAll", "s", ("",)))
            )

    def _remember(self, call: _Call) -> None:
        match call:
            case (_, "SetIndicator", _, (str(name), _)):
                self._indicators[name.lower()] = call
            case (_, "SetSegments", _, (first, bytes(segments))):
                self._content.pop((first, len(segments)), None)
                self._content[first, len(segments)] = call
            case _:
                self._content = {None: call}

    async def _with_layer(self, action: Callable[[], Awaitable[None]]) -> None:
        async def attempt() -> None:
            if self._address:
                with contextlib.suppress(Unavailable):
                    await action()
                    return
            reply = await self._bus.send(
                request(self._panel_path, "Panel", "AcquireLayer", "i", self._priority)
            )
            self._address = (self._bus.connections_made, reply.sender or "", reply.body[0])
            for call in [*self._content.values(), *self._indicators.values()]:
                with contextlib.suppress(NoResponse):
                    await self._send(call)
            await action()

        async with self._turn:
            await self._bus.patiently(attempt)

    async def _send(self, call: _Call) -> None:
        if not self._address or self._address[0] != self._bus.connections_made:
            raise Unavailable("the layer went with the bus")
        (_, daemon, path), (interface, member, signature, body) = self._address, call
        await self._bus.send(request(path, interface, member, signature, *body, to=daemon))
