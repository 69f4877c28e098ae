"""Signals into callbacks and iterators."""

import asyncio
import contextlib
import inspect
import logging
import time
from collections import deque
from collections.abc import Awaitable, Callable
from typing import Self
from weakref import WeakSet

from dbus_fast import Message

from ._errors import Unavailable
from ._types import Event, KeyEvent, Kind

_UNREAD_EVENTS = 1024

log = logging.getLogger("segpanel")


def log_failure(error: BaseException | None) -> None:
    if error:
        log.error("a callback failed", exc_info=error)


class Listeners:
    """Whoever in this program hears the events of one panel or layer."""

    def __init__(self) -> None:
        # Weak, so that an iterator left by `break` stops collecting.
        self.queues: WeakSet[EventQueue] = WeakSet()
        self.inbox = EventQueue(self)
        """What `next_event` reads."""
        self.gone_reason: str | None = None
        """Why no event can come, for as long as that is so."""
        self._callbacks: list[Callable[[Event], object]] = []
        self.keys_down: set[str] = set()
        self._last_edges: dict[str, KeyEvent] = {}
        """Each key's last press or release."""
        self._running: set[asyncio.Future[object]] = set()

    def subscribe(self, callback: Callable[[Event], object]) -> Callable[[], None]:
        # A new list each time, as a callback may unsubscribe while the old one is being gone through.
        def unsubscribe() -> None:
            self._callbacks = [other for other in self._callbacks if other is not callback]

        self._callbacks = [*self._callbacks, callback]
        return unsubscribe

    def receive_key(self, signal: Message) -> None:
        kind: Kind
        if signal.member == "KeyGesture":
            key, kind, time_us = signal.body
            self.deliver(KeyEvent(key, kind, time_us / 1e6))
            return
        key, time_us = signal.body
        edge = KeyEvent(key, "pressed" if signal.member == "KeyPressed" else "released", time_us / 1e6)
        # Two signals may tell of one edge. Detents with one time all count, as their edges take turns.
        if edge != self._last_edges.get(key):
            self._last_edges[key] = edge
            self.deliver(edge)

    def release_all(self) -> None:
        """For when the daemon can no longer tell of the keys that are down."""
        for key in sorted(self.keys_down):
            self.deliver(KeyEvent(key, "released", time.monotonic()))

    def lose(self, reason: str) -> None:
        self.release_all()
        self.gone_reason = reason
        for queue in self.queues:
            queue.changed.set()

    def close_iterators(self) -> None:
        for queue in list(self.queues):
            queue.close()

    def deliver(self, event: Event) -> None:
        if event.kind == "pressed":
            self.keys_down.add(event.key)
        elif event.kind == "released":
            self.keys_down.discard(event.key)
        for queue in self.queues:
            queue.add(event)
        for callback in self._callbacks:
            try:
                if inspect.isawaitable(result := callback(event)):
                    self._start(result)
            except Exception as error:
                log_failure(error)

    def _start(self, work: Awaitable[object]) -> None:
        task = asyncio.ensure_future(work)
        self._running.add(task)
        task.add_done_callback(self._running.discard)
        task.add_done_callback(lambda done: None if done.cancelled() else log_failure(done.exception()))


class EventQueue:
    """Unread events. If they pile up, repeats go first, and then the oldest."""

    def __init__(self, listeners: Listeners) -> None:
        self.unread: deque[Event] = deque()
        self.changed = asyncio.Event()
        self.is_closed = False
        self._listeners = listeners
        listeners.queues.add(self)

    def close(self) -> None:
        self._listeners.queues.discard(self)
        self.is_closed = True
        self.changed.set()

    def add(self, event: Event) -> None:
        self.unread.append(event)
        if len(self.unread) > _UNREAD_EVENTS:
            repeats = (place for place, unread in enumerate(self.unread) if unread.kind == "repeat")
            del self.unread[next(repeats, 0)]
        self.changed.set()

    async def take(self, timeout: float | None) -> Event | None:
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(timeout):
                while not (self.unread or self.is_closed):
                    if self._listeners.gone_reason:
                        raise Unavailable(self._listeners.gone_reason)
                    self.changed.clear()
                    await self.changed.wait()
        return self.unread.popleft() if self.unread else None


class Events:
    """What `events()` returns under asyncio, for `async for`."""

    def __init__(self, queue: EventQueue, timeout: float | None) -> None:
        self._queue = queue
        self._timeout = timeout

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> Event:
        event = await self._queue.take(self._timeout)
        if event is None:
            self.close()
            raise StopAsyncIteration
        return event

    def close(self) -> None:
        """Stops collecting. What is unread can still be read.

        Raises nothing.
        """
        self._queue.close()
