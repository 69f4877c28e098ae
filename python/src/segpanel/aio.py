"""The asyncio interface.

>>> async with await segpanel.aio.connect() as panel:
...     await panel.text("12.34")
"""

import asyncio
import contextlib
from collections.abc import Callable, Iterable
from typing import Self, Unpack

from dbus_fast import Message

from ._bus import Bus
from ._display import Display
from ._errors import Error, InvalidArgument
from ._keys import Callback, Events, Keys
from ._layer import Layer
from ._request import NAME
from ._types import Kind, Status, TextOptions, status_from, variants

__all__ = ["Events", "Layer", "Panel", "connect", "panels"]

_ROOT = "/io/segpanel1"


async def connect(
    name: str | None = None, *, session: bool = False, address: str | None = None, timeout: float = 5
) -> "Panel":
    """Opens the panel called `name`, or else the only one.

    This and every later call waits up to `timeout` seconds for a daemon that is not running.
    """
    bus = Bus(session, address, timeout)
    try:
        paths = await _open(bus)
        if name is None and len(paths) == 1:
            [name] = paths
        if name is None or name not in paths:
            problem = "name the panel" if name is None else f"there is no panel {name!r}"
            raise InvalidArgument(f"{problem}; segpaneld has: {', '.join(paths) or 'none'}")
    except BaseException:
        await bus.close()
        raise
    return Panel(bus, name, paths[name])


async def panels(*, session: bool = False, address: str | None = None, timeout: float = 5) -> list[str]:
    """The panels' names."""
    bus = Bus(session, address, timeout)
    try:
        return list(await _open(bus))
    finally:
        await bus.close()


async def _open(bus: Bus) -> dict[str, str]:
    """Gives each panel's path by its name."""
    await bus.open()
    objects = await bus.call(_ROOT, "org.freedesktop.DBus.ObjectManager", "GetManagedObjects")
    found = ((interfaces.get(f"{NAME}.Panel"), path) for path, interfaces in objects.items())
    return dict(sorted((panel["Name"].value, path) for panel, path in found if panel))


class Panel(Display):
    """Made by `connect`. What is shown through it stays after the program has ended."""

    def __init__(self, bus: Bus, name: str, path: str) -> None:
        self.name = name
        self._bus = bus
        self._path = path
        self._keys = Keys()
        self._layers: list[Layer] = []
        self._disturbed = asyncio.Event()
        self._restorer = asyncio.create_task(self._restore_layers())
        bus.on_signal, bus.on_daemon_change = self._receive, self._daemon_changed

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        """Drops the layers, and ends the event iterators."""
        for events in list(self._keys.iterators):
            events.close()
        self._restorer.cancel()
        await asyncio.wait([self._restorer])
        await self._bus.close()

    async def status(self) -> Status:
        return status_from(
            await self._bus.call(self._path, "org.freedesktop.DBus.Properties", "GetAll", "s", "")
        )

    async def statistics(self) -> dict[str, int]:
        return dict(await self._bus.call(self._path, "Panel", "GetStatistics"))

    async def notify(self, text: str, duration_ms: int = 2000, **options: Unpack[TextOptions]) -> None:
        """Shows text above every layer for a while."""
        await self._change("Display", "Notify", "sua{sv}", text, duration_ms, variants(options))

    async def indicator(self, name: str, on: bool = True) -> None:
        """Turns a single LED or icon on or off."""
        await self._change("Panel", "SetIndicator", "sb", name, bool(on))

    async def set_brightness(self, level: int) -> None:
        """From 0, the dimmest that is still lit, to the status's `max_brightness`."""
        await self._change("Panel", "SetBrightness", "u", level)

    async def set_enabled(self, enabled: bool) -> None:
        """Off keeps the content and the keys."""
        await self._change("Panel", "SetEnabled", "b", bool(enabled))

    async def clear(self) -> None:
        """Blanks the digits and the indicators."""
        await self._change("Panel", "Clear", "")

    async def write_ram(self, data: Iterable[int], offset: int = 0) -> None:
        await self._change("Panel", "WriteRam", "uay", offset, bytes(data))

    async def read_ram(self) -> bytes:
        """The image last sent. No chip can be read back."""
        return bytes(await self._bus.call(self._path, "Panel", "ReadRam"))

    async def simulate_key(self, key: str, down: bool) -> None:
        """Closes or opens a key of a simulated panel."""
        await self._change("Simulator", "SetKey", "sb", key, down)

    async def reload(self) -> None:
        """Has the daemon read its configuration again."""
        await self._bus.call(_ROOT, "Manager", "Reload")

    def layer(self, priority: int = 0) -> Layer:
        """For `async with`. The highest layer that has content is the one shown."""
        return Layer(self._bus, self._path, priority, self._layers)

    def on_key(
        self, callback: Callback, key: str | None = None, kind: Kind | None = None
    ) -> Callable[[], None]:
        """Calls a function or coroutine function for each matching event, until the result is called."""
        return self._keys.subscribe(callback, key, kind)

    def events(self, timeout: float | None = None) -> Events:
        """For `async for`. It ends after `timeout` seconds without an event, or on `close`."""
        return Events(self._keys, timeout)

    async def _change(self, interface: str, member: str, signature: str, *body: object) -> None:
        await self._bus.call(self._path, interface, member, signature, *body)

    def _receive(self, signal: Message) -> None:
        if (signal.path, signal.interface) == (self._path, f"{NAME}.Keypad"):
            self._keys.receive(signal)
        elif signal.member == "InterfacesAdded" and signal.body[0] == self._path:
            self._disturbed.set()

    def _daemon_changed(self) -> None:
        self._keys.release_all()
        self._disturbed.set()

    async def _restore_layers(self) -> None:
        while await self._disturbed.wait():
            self._disturbed.clear()
            for layer in list(self._layers):
                # Its owner hears of a failure at the layer's next call.
                with contextlib.suppress(Error):
                    await layer._restore()
