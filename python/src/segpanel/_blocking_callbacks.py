"""The callbacks of the blocking interface. They run off the loop's thread, so they can call the panel."""

import atexit
import functools
import inspect
import queue
import threading
from collections.abc import Callable
from typing import TypeVar

from ._errors import InvalidArgument
from ._events import log_failure
from ._input import check_callable

T = TypeVar("T")


def check_blocking_callback(callback: object) -> None:
    check_callable(callback)
    if inspect.iscoroutinefunction(callback):
        raise InvalidArgument("nothing here would await an `async def` callback; use segpanel.aio")


class CallbackThread:
    """Runs callbacks in order, for as long as the process lives. An executor stops with the main thread."""

    def __init__(self) -> None:
        self._work: queue.SimpleQueue[Callable[[], object] | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._run, name="segpanel-keys", daemon=True)
        self._starting = threading.Lock()
        self._is_closed = False

    def queued(self, callback: Callable[[T], object]) -> Callable[[T], None]:
        check_blocking_callback(callback)
        with self._starting:
            if self._thread.ident is None:
                self._thread.start()
                atexit.register(self._finish)
        return lambda argument: self._work.put(functools.partial(callback, argument))

    def wait(self, timeout: float) -> None:
        """For the callbacks that are due now."""
        if self._thread.is_alive():
            done = threading.Event()
            self._work.put(done.set)
            done.wait(timeout)

    def close(self) -> None:
        """Drops those that have not begun."""
        self._is_closed = True
        self._work.put(None)

    def _finish(self) -> None:
        """The end of the process must not cut a callback short."""
        self._work.put(None)
        self._thread.join()

    def _run(self) -> None:
        while (work := self._work.get()) and not self._is_closed:
            try:
                work()
            except (Exception, SystemExit) as error:
                log_failure(error)
        atexit.unregister(self._finish)
