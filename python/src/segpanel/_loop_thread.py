"""The event loop on which the blocking interface runs the asyncio one."""

import asyncio
import os
import threading
from collections.abc import Callable, Coroutine
from concurrent.futures import Future
from typing import Any, TypeVar

T = TypeVar("T")


class _LoopThread:
    """The event loop of this process, which starts when it is first needed."""

    _loop: asyncio.AbstractEventLoop | None

    def __init__(self) -> None:
        self._forget()
        # A child has no copy of the thread.
        os.register_at_fork(after_in_child=self._forget)

    def loop(self) -> asyncio.AbstractEventLoop:
        with self._lock:
            if self._loop is None:
                self._loop = asyncio.new_event_loop()
                threading.Thread(target=self._loop.run_forever, name="segpanel", daemon=True).start()
            return self._loop

    def _forget(self) -> None:
        self._lock = threading.Lock()
        self._loop = None


_loop_thread = _LoopThread()


def start(work: Coroutine[Any, Any, T]) -> Future[T]:
    return asyncio.run_coroutine_threadsafe(work, _loop_thread.loop())


def wait(work: Coroutine[Any, Any, T]) -> T:
    future = start(work)
    try:
        return future.result()
    finally:
        # After Ctrl-C, the work must not go on unseen.
        future.cancel()


def on_loop(function: Callable[[], T]) -> T:
    async def call() -> T:
        return function()

    return wait(call())
