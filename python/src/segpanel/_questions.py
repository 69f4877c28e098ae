"""Questions. The daemon holds the conversation; this only asks, and waits for the answer."""

import asyncio
import datetime
import inspect
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine, Mapping
from typing import Any

from dbus_fast import Variant

from . import _input
from ._board import Board
from ._errors import InvalidArgument
from ._events import Listeners, log
from ._request import variants
from ._types import Answered, Event, Posted

PRIORITY = 100

_ROLES = ("up", "down", "ok", "back")
_NOT_FOR_THE_DAEMON = ("priority", "on_change", "wait", "question_class")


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
    ask_again: Callable[[], Awaitable[object]],
    events: AsyncIterator[Event],
    read: Callable[[Any], Any],
    on_change: Callable[[Any], object] | None,
) -> Any:
    """Among the `events` of its layer, each signal of the question is posted, and None after a restart."""
    async for event in events:
        match event.value if isinstance(event, Posted) else ():
            case None:
                await ask_again()
            case [_, value] if on_change:
                if inspect.isawaitable(result := on_change(read(value_of(value)))):
                    await result
            case [_, "failed", cause]:
                raise InvalidArgument(cause.value)
            case [_, outcome, value]:
                return read(value_of(value)) if outcome == "chosen" else None
    return None


class Unattended:
    """Holds a conversation for a program that does not wait, and tells its `listeners` once of the end."""

    def __init__(
        self,
        conversation: Coroutine[Any, Any, Any],
        withdraw: Callable[[], None],
        read: Callable[[Any], Any],
        listeners: Listeners,
        question_class: Callable[[Callable[[], Awaitable[None]]], object],
    ) -> None:
        self.question = question_class(self._cancel)
        self._withdraw = withdraw
        self._read = read
        self._listeners: Listeners | None = listeners
        self._task = asyncio.create_task(self._hold(conversation))

    def hear(self, event: Event) -> None:
        """Takes the end as its signal comes, so that it keeps its place among the keys."""
        match event.value if isinstance(event, Posted) else ():
            case [_, outcome, value]:
                self._end(self._read(value_of(value)) if outcome == "chosen" else None)

    async def _hold(self, conversation: Coroutine[Any, Any, Any]) -> None:
        try:
            self._end(await conversation)
        except Exception as error:
            log.error("a question has failed", exc_info=error)
        finally:
            self._end(None)

    def _cancel(self) -> Awaitable[None]:
        self._withdraw()
        # `on_change` runs within the task, and must not wait for that.
        if asyncio.current_task() is self._task:
            return asyncio.ensure_future(asyncio.sleep(0))
        return asyncio.shield(self._task)

    def _end(self, value: object) -> None:
        listeners, self._listeners = self._listeners, None
        if listeners:
            listeners.deliver(Answered(self.question, value, time.monotonic()))
