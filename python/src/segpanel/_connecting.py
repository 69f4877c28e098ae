"""Finding a panel on a bus."""

import contextlib
import os

from . import _input
from ._board import Board
from ._bus import PANEL_VARIABLE, Bus
from ._errors import InvalidArgument, NotSupported
from ._panel_target import PanelTarget
from ._request import NAME, ROOT, Call


async def open_panel(
    name: str | None, session: bool, address: str | None, timeout: float, status_events: bool = False
) -> PanelTarget:
    bus = Bus(session, address, _input.timeout(timeout), status_events)
    try:
        paths = await _open(bus)
        name = _choose(name, list(paths))
        board = Board(bus, name, paths[name])
        await bus.listen_to(board.panel_path)
        status = await board.refresh()
    except BaseException:
        await bus.close()
        raise
    panel = PanelTarget(board, status)
    try:
        # A change that a crash keeps from being signalled is found by comparing with these.
        with contextlib.suppress(NotSupported):
            await panel.preferences()
    except BaseException:
        await panel.close()
        raise
    return panel


async def panel_names(session: bool, address: str | None, timeout: float) -> list[str]:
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
