"""A panel or a layer as an object on the bus: its calls, its events, and the ends of its content.

The public classes check arguments and build calls. All that has a state is here, and in the two subclasses.
"""

import asyncio
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from dbus_fast import Message

from ._board import Board
from ._bus import OnAccepted, Reply
from ._endings import Endings, UnfinishedContent, has_an_end
from ._errors import InvalidArgument, Unavailable
from ._events import EventQueue, Events, Listeners
from ._request import NAME, Call, new_id
from ._types import Answered, Event, Finished, Posted, StatusChanged


class Target(ABC):
    INTERFACE: ClassVar[str]

    def __init__(self, board: Board) -> None:
        self.board = board
        self.bus = board.bus
        self.listeners = Listeners()
        self.endings = Endings(self.announce)
        self._has_been_iterated = False

    @abstractmethod
    async def call(self, call: Call, on_accepted: OnAccepted | None = None) -> Reply:
        """Calls this object, and waits out a restart of the daemon."""

    @abstractmethod
    async def restore(self) -> None:
        """Catches up with a daemon that has restarted or reloaded."""

    @abstractmethod
    async def ask(self, question: Call, options: Mapping[str, Any], read: Callable[[Any], Any]) -> Any:
        """Asks on a layer of its own. `read` makes what the caller gets of each of the daemon's values."""

    def events(self, timeout: float | None) -> Events:
        queue = EventQueue(self.listeners)
        if not self._has_been_iterated:
            queue.unread.extend(filter(self._is_kept_for_first_iterator, self.listeners.inbox.unread))
        self._has_been_iterated = True
        return Events(queue, timeout)

    async def next_event(self, timeout: float | None) -> Event | None:
        inbox = self.listeners.inbox
        event = await inbox.take(timeout)
        if event is None and inbox.is_closed:
            raise Unavailable(f"the {self.INTERFACE.lower()} is closed")
        return event

    def post(self, value: object) -> None:
        if self.bus.is_closed or self.bus.loop.is_closed():
            raise Unavailable("the panel is closed")
        self.bus.loop.call_soon_threadsafe(self.listeners.deliver, Posted(value, time.monotonic()))

    def _is_kept_for_first_iterator(self, event: Event) -> bool:
        """These may well come before the program has reached its loop, and must not be missed."""
        return isinstance(event, Posted | Answered | StatusChanged)

    async def call_for_value(self, call: Call) -> Any:
        return (await self.call(call)).value

    async def show(self, call: Call, wait: bool) -> bool | None:
        if has_an_end(call):
            return await self._show_with_end(call, wait, new_id())
        is_stopwatch = call.member == "ShowTimer"
        if wait:
            advice = "a stopwatch has none" if is_stopwatch else "pass repeat=1 or more"
            raise InvalidArgument(f"wait=True needs content with an end; {advice}")
        await self.call_for_value(call.with_id(new_id()) if is_stopwatch else call)
        return None

    async def ring(self, alarm: Call, wait: bool) -> bool | str | None:
        """As `show`, for an alarm that names its keys. Gives the key that ends it."""
        alarm_id = new_id()
        if not (is_ended_by_key := await self._show_with_end(alarm, wait, alarm_id)):
            return is_ended_by_key
        return str(await self.call_for_value(Call("Panel", "GetAlarmKey", "s", (alarm_id,))))

    async def play(self, tune: Call, wait: bool) -> bool | None:
        """Only a tune that is waited for has an id, since its end is no event."""
        if wait:
            return await self._show_with_end(tune, wait, new_id())
        await self.call(tune)
        return None

    async def change_timer(self, call: Call, field: str) -> float:
        """Gives the seconds on it, which the reply lacks while a chip does not answer."""
        seconds = await self.call_for_value(call)
        if seconds is None:
            seconds = await self.call_for_value(Call("Display", "GetTimer", "s", (field,)))
        return float(seconds)

    async def add_to_timer(self, call: Call) -> float:
        # The daemon takes the id only for a countdown that had ended, and so has a new end to tell of.
        content_id = new_id()
        content = self.endings.unfinished[content_id] = UnfinishedContent(call, None)
        try:
            seconds = await self.change_timer(call.with_id(content_id), str(call.option("field") or ""))
            content.is_accepted = True
            state = await self.call_for_value(Call("Display", "GetContentState", "s", (content_id,)))
            self.endings.note_state(content_id, state)
            return seconds
        finally:
            if not content.is_accepted:
                self.endings.unfinished.pop(content_id, None)

    async def _show_with_end(self, call: Call, wait: bool, content_id: str) -> bool | None:
        content = UnfinishedContent(call, asyncio.get_running_loop().create_future() if wait else None)
        self.endings.unfinished[content_id] = content

        def note_accepted(_: Reply) -> None:
            content.is_accepted = True

        try:
            await self.call(call.with_id(content_id), note_accepted)
            return await content.waiter if content.waiter else None
        finally:
            if content.waiter:
                content.waiter.cancel()
            if not content.is_accepted:
                self.endings.unfinished.pop(content_id, None)

    def check_can_receive(self, key: str | None) -> None:
        """Refuses a callback that could never be called."""
        self.board.check_has_keys()

    def trouble(self) -> list[StatusChanged]:
        """What a layer that opens now has to hear."""
        return []

    def announce(self, event: Finished) -> None:
        self.listeners.deliver(event)

    def receive(self, signal: Message) -> None:
        if signal.interface == f"{NAME}.Keypad":
            self.listeners.receive_key(signal)
        elif signal.member == "ContentChanged":
            content_id, state, _ = signal.body
            self.endings.note_state(content_id, state)
