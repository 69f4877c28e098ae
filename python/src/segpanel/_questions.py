"""Questions. The daemon holds the conversation; this only asks, and waits for the answer."""

import contextlib
import datetime
import inspect
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from typing import Any

from dbus_fast import Variant

from . import _input
from ._board import Board
from ._errors import InvalidArgument, NoResponse
from ._request import variants
from ._types import Event, Posted

PRIORITY = 100

_ROLES = ("up", "down", "ok", "back")
_NOT_FOR_THE_DAEMON = ("priority", "on_change")


def options_of(given: Mapping[str, Any], board: Board) -> dict[str, Variant]:
    """What is None is left out."""
    board.check_has_keys()
    options = {name: value for name, value in given.items() if value is not None}
    keys = {role: Variant("as", board.named_keys(options.pop(role))) for role in _ROLES if role in options}
    if "timeout" in options:
        options["timeout"] = _input.timeout(options["timeout"])
    if "on_change" in options:
        _input.check_callable(options["on_change"])
        options["live"] = True
    return (
        variants({name: value for name, value in options.items() if name not in _NOT_FOR_THE_DAEMON}) | keys
    )


def value_of(variant: Variant) -> Any:
    """An answer or a preference."""
    return datetime.time(*variant.value) if variant.signature == "(yy)" else variant.value


def written(value: object) -> object:
    """A time as the daemon takes it. Any other value stays as it is."""
    if isinstance(value, datetime.datetime | datetime.time):
        return value.strftime("%H:%M")
    return value.total_seconds() if isinstance(value, datetime.timedelta) else value


async def converse(
    ask: Callable[[], Awaitable[object]],
    events: AsyncIterator[Event],
    read: Callable[[Any], Any],
    on_change: Callable[[Any], object] | None,
) -> Any:
    """Among the `events` of its layer, each signal of the question is posted, and None after a restart."""

    async def ask_whatever_the_chips_do() -> None:
        # The keys may be on another module than the one that does not respond.
        with contextlib.suppress(NoResponse):
            await ask()

    await ask_whatever_the_chips_do()
    async for event in events:
        match event.value if isinstance(event, Posted) else ():
            case None:
                await ask_whatever_the_chips_do()
            case [_, value] if on_change:
                if inspect.isawaitable(result := on_change(read(value_of(value)))):
                    await result
            case [_, "failed", cause]:
                raise InvalidArgument(cause.value)
            case [_, outcome, value]:
                return read(value_of(value)) if outcome == "chosen" else None
    return None
