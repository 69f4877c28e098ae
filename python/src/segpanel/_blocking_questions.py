"""The questions of the blocking interface."""

import datetime
import functools
import queue
from collections.abc import Awaitable, Callable, Iterable
from typing import TYPE_CHECKING, Any, Literal, Unpack, overload

from . import _input, _question
from ._asking import Asking, Item
from ._blocking_callbacks import check_blocking_callback
from ._loop_thread import start, wait
from ._options import AskOptions, EntryOptions, MenuOptions


class Question:
    __doc__ = _question.Question.__doc__

    def __init__(self, cancel: Callable[[], Awaitable[None]]) -> None:
        self._cancel = cancel

    def cancel(self) -> None:
        """Ends the question without an answer. After its end, it does nothing.

        Raises nothing.
        """

        async def cancel() -> None:
            await self._cancel()

        wait(cancel())


def _blocking_question(method: Callable[..., Any]) -> Callable[..., Any]:
    """While the caller waits, `on_change` runs on its thread."""

    @functools.wraps(method)
    def blocking(self: Any, /, *args: Any, **kwargs: Any) -> Any:
        ask = getattr(self._inner, method.__name__)
        on_change: Any = kwargs.get("on_change")
        if not kwargs.get("wait", True):
            kwargs["on_change"] = None if on_change is None else self._callbacks.queued(on_change)
            return wait(ask(*args, **kwargs, question_class=Question))
        values: queue.SimpleQueue[object] = queue.SimpleQueue()
        if on_change is not None:
            check_blocking_callback(on_change)
            kwargs["on_change"] = values.put
        future = start(ask(*args, **kwargs))
        future.add_done_callback(values.put)
        try:
            while (value := values.get()) is not future:
                on_change(value)
            return future.result()
        finally:
            future.cancel()

    return blocking


class BlockingAsking:
    # No annotation can carry a method's overloads through a decorator.
    if TYPE_CHECKING:

        @overload
        def menu(
            self,
            items: Iterable[Item],
            *,
            default: str | None = None,
            index: Literal[False] = False,
            wait: Literal[True] = True,
            **options: Unpack[MenuOptions],
        ) -> Item | None: ...
        @overload
        def menu(
            self,
            items: Iterable[Item],
            *,
            default: str | None = None,
            index: Literal[True],
            wait: Literal[True] = True,
            **options: Unpack[MenuOptions],
        ) -> int | None: ...
        @overload
        def menu(
            self,
            items: Iterable[Item],
            *,
            default: str | None = None,
            index: bool,
            wait: Literal[True] = True,
            **options: Unpack[MenuOptions],
        ) -> Item | int | None: ...
        @overload
        def menu(
            self,
            items: Iterable[Item],
            *,
            default: str | None = None,
            index: bool = False,
            wait: Literal[False],
            **options: Unpack[MenuOptions],
        ) -> Question: ...
        def menu(self, *args: Any, **kwargs: Any) -> Any: ...

        @overload
        def ask(
            self,
            min: _input.Time = 0,
            max: _input.Time = 100,
            step: _input.Time = 1,
            start: _input.Time | None = None,
            *,
            wrap: bool = False,
            time: bool = False,
            wait: Literal[True] = True,
            **options: Unpack[AskOptions],
        ) -> float | None: ...
        @overload
        def ask(
            self,
            min: _input.Time = 0,
            max: _input.Time = 100,
            step: _input.Time = 1,
            start: _input.Time | None = None,
            *,
            wrap: bool = False,
            time: bool = False,
            wait: Literal[False],
            **options: Unpack[AskOptions],
        ) -> Question: ...
        def ask(self, *args: Any, **kwargs: Any) -> Any: ...

        @overload
        def ask_time_of_day(
            self,
            start: datetime.time | str | None = None,
            *,
            wait: Literal[True] = True,
            **options: Unpack[EntryOptions],
        ) -> datetime.time | None: ...
        @overload
        def ask_time_of_day(
            self,
            start: datetime.time | str | None = None,
            *,
            wait: Literal[False],
            **options: Unpack[EntryOptions],
        ) -> Question: ...
        def ask_time_of_day(self, *args: Any, **kwargs: Any) -> Any: ...

        @overload
        def ask_digits(
            self,
            count: int,
            *,
            secret: bool = False,
            wait: Literal[True] = True,
            **options: Unpack[EntryOptions],
        ) -> str | None: ...
        @overload
        def ask_digits(
            self, count: int, *, secret: bool = False, wait: Literal[False], **options: Unpack[EntryOptions]
        ) -> Question: ...
        def ask_digits(self, *args: Any, **kwargs: Any) -> Any: ...

    else:
        menu = _blocking_question(Asking.menu)
        ask = _blocking_question(Asking.ask)
        ask_time_of_day = _blocking_question(Asking.ask_time_of_day)
        ask_digits = _blocking_question(Asking.ask_digits)
