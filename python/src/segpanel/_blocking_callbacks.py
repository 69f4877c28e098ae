"""The callbacks of the blocking interface. They run off the loop's thread, so they can call the panel."""

import contextlib
import inspect
from collections.abc import Callable
from concurrent.futures import Executor
from typing import TypeVar

from ._errors import InvalidArgument
from ._events import log_failure
from ._input import check_callable

T = TypeVar("T")


def check_blocking_callback(callback: object) -> None:
    check_callable(callback)
    if inspect.iscoroutinefunction(callback):
        raise InvalidArgument("nothing here would await an `async def` callback; use segpanel.aio")


def on_other_thread(callback: Callable[[T], object], executor: Executor) -> Callable[[T], None]:
    check_blocking_callback(callback)

    def run(argument: T) -> None:
        try:
            callback(argument)
        except Exception as error:
            log_failure(error)

    def enqueue(argument: T) -> None:
        # The executor refuses work once the panel is closed, or the interpreter is exiting.
        with contextlib.suppress(RuntimeError):
            executor.submit(run, argument)

    return enqueue
