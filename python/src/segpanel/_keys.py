"""Key signals into callbacks and iterators."""

import asyncio
import inspect
import logging
import time
from collections.abc import Awaitable, Callable
from typing import Self
from weakref import WeakSet

from dbus_fast import Message

from ._types import KeyEvent, Kind

Callback = Callable[[KeyEvent], object]
_UNREAD_EVENTS = 1024


def log_failure(error: BaseException | None) -> None:
    if error:
        logging.getLogger("segpanel").error("a key callback failed", exc_info=error)


class Keys:
    """One panel's listeners."""

    def __init__(self) -> None:
        # Weak, so that an iterator left by `break` stops collecting.
        self.iterators: WeakSet[Events] = WeakSet()
        self._callbacks: list[Callback] = []
        self._down: set[str] = set()
        self._running: set[asyncio.Future[object]] = set()

    def subscribe(self, callback: Callback, key: str | None, kind: Kind | None) -> Callable[[], None]:
        def filtered(event: KeyEvent) -> object:
            wanted = kind in (None, event.kind) and (key is None or key.lower() == event.key.lower())
            return callback(event) if wanted else None

        def unsubscribe() -> None:
            self._callbacks = [other for other in self._callbacks if other is not filtered]

        self._callbacks = [*self._callbacks, filtered]
        return unsubscribe

    def receive(self, signal: Message) -> None:
        key, *gesture, time_us = signal.body
        kind: Kind = gesture[0] if gesture else "pressed" if signal.member == "KeyPressed" else "released"
        self._deliver(KeyEvent(key, kind, time_us / 1e6))

    def release_all(self) -> None:
        """A daemon that crashes says nothing of the keys that were down."""
        for key in sorted(self._down):
            self._deliver(KeyEvent(key, "released", time.monotonic()))

    def _deliver(self, event: KeyEvent) -> None:
        if event.kind == "pressed":
            self._down.add(event.key)
        elif event.kind == "released":
            self._down.discard(event.key)
        for iterator in self.iterators:
            iterator._put(event)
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


class Events:
    """Key events from the moment that this was made. If they pile up unread, the oldest go."""

    def __init__(self, keys: Keys, timeout: float | None) -> None:
        self._queue: asyncio.Queue[KeyEvent | None] = asyncio.Queue(_UNREAD_EVENTS)
        self._timeout = timeout
        self._keys = keys
        keys.iterators.add(self)

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> KeyEvent:
        try:
            async with asyncio.timeout(self._timeout):
                event = await self._queue.get()
        except TimeoutError:
            event = None
        if event is None:
            self.close()
            raise StopAsyncIteration
        return event

    def close(self) -> None:
        self._keys.iterators.discard(self)
        self._put(None)

    def _put(self, event: KeyEvent | None) -> None:
        if self._queue.full():
            self._queue.get_nowait()
        self._queue.put_nowait(event)
