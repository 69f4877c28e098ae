"""The asyncio interface.

>>> async with segpanel.aio.connect() as panel:
...     await panel.text("12.34")
"""

import os
from collections.abc import Coroutine, Generator
from typing import Any

from . import _input
from ._board import Board
from ._bus import PANEL_VARIABLE, Bus
from ._display import Field
from ._errors import InvalidArgument
from ._events import Events
from ._layer import Layer
from ._panel import Panel
from ._request import NAME, ROOT, Call

__all__ = ["Events", "Field", "Layer", "Panel", "connect", "panels"]


class _Connecting(Coroutine[Any, Any, Panel]):
    """A coroutine that `async with` takes too."""

    def __init__(self, opening: Coroutine[Any, Any, Panel]) -> None:
        self._opening = opening

    def __await__(self) -> Generator[Any, None, Panel]:
        return self._opening.__await__()

    def send(self, value: Any) -> Any:
        return self._opening.send(value)

    def throw(self, *error: Any) -> Any:
        return self._opening.throw(*error)

    def close(self) -> None:
        self._opening.close()

    async def __aenter__(self) -> Panel:
        self._panel = await self._opening
        return self._panel

    async def __aexit__(self, *_: object) -> None:
        await self._panel.close()


def connect(
    name: str | None = None, *, session: bool = False, address: str | None = None, timeout: float = 5
) -> _Connecting:
    """Opens the panel called `name`, or else by SEGPANEL_PANEL, or else the only one.

    The bus is the one given, or else at SEGPANEL_ADDRESS, or else the system's. This and every later
    call waits up to `timeout` seconds for a daemon that is not running. Use it with `async with`, or
    `await` it.
    """
    return _Connecting(_connect(name, session, address, timeout))


async def _connect(name: str | None, session: bool, address: str | None, timeout: float) -> Panel:
    bus = Bus(session, address, _input.timeout(timeout))
    try:
        paths = await _open(bus)
        name = _choose(name, list(paths))
        board = Board(bus, name, paths[name])
        await bus.listen_to(board.panel_path)
        await board.refresh()
    except BaseException:
        await bus.close()
        raise
    return Panel(board)


async def panels(*, session: bool = False, address: str | None = None, timeout: float = 5) -> list[str]:
    """The panels' names."""
    bus = Bus(session, address, _input.timeout(timeout))
    try:
        return list(await _open(bus))
    finally:
        await bus.close()


async def _open(bus: Bus) -> dict[str, str]:
    """Gives each panel's path by its name, in the order of the names."""
    deadline = bus.deadline()
    await bus.open(deadline)
    list_objects = Call("org.freedesktop.DBus.ObjectManager", "GetManagedObjects")
    reply = await bus.with_retries(lambda: bus.send(ROOT, list_objects), deadline)
    paths = {}
    for path, interfaces in reply.value.items():
        if panel := interfaces.get(f"{NAME}.Panel"):
            paths[panel["Name"].value] = path
    return dict(sorted(paths.items()))


def _choose(name: str | None, names: list[str]) -> str:
    if name is None:
        name = os.environ.get(PANEL_VARIABLE) or None
    if name is not None:
        return _input.name("panel", name, names)
    if len(names) != 1:
        raise InvalidArgument(f"name the panel; segpaneld has: {', '.join(names) or 'none'}")
    return names[0]
