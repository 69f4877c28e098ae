"""The asyncio interface.

>>> async with segpanel.aio.connect() as panel:
...     await panel.text("12.34")
"""

from collections.abc import Coroutine, Generator
from typing import Any

from . import _ctrl_c
from ._connecting import open_panel, panel_names
from ._display import Field
from ._events import Events
from ._layer import Layer
from ._panel import Panel
from ._question import Question

__all__ = ["Events", "Field", "Layer", "Panel", "Question", "connect", "panels"]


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
    name: str | None = None,
    *,
    session: bool = False,
    address: str | None = None,
    timeout: float = 5,
    status_events: bool = False,
) -> _Connecting:
    """Opens the panel called `name`, or else by SEGPANEL_PANEL, or else the only one. The bus is the one
    given, or else at SEGPANEL_ADDRESS, or else the system's. This and every later call waits up to `timeout`
    seconds for a daemon that is not running. With `status_events`, `StatusChanged` comes among the events,
    and no write raises `NoResponse`.

    Returns the panel, for `with`. Under asyncio, use `async with` or `await`.
    Raises `InvalidArgument` if there is no such panel or it has to be named, `AccessDenied` or `Unavailable`.
    """

    async def opening() -> Panel:
        return Panel(await open_panel(name, session, address, timeout, bool(status_events)))

    _ctrl_c.end_quietly()
    return _Connecting(opening())


async def panels(*, session: bool = False, address: str | None = None, timeout: float = 5) -> list[str]:
    """Lists the panels of the daemon that `connect` would reach.

    Returns their names, in order.
    Raises `AccessDenied` or `Unavailable`.
    """
    return await panel_names(session, address, timeout)
