"""The blocking interface: the asyncio one, on a thread of its own."""

import asyncio
import functools
import threading
from collections.abc import Callable, Coroutine, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Concatenate, Generic, ParamSpec, Self, TypeVar

from . import aio
from ._display import Display
from ._keys import Callback, log_failure
from ._types import KeyEvent, Kind

P = ParamSpec("P")
T = TypeVar("T")
Inner = TypeVar("Inner", bound=Display)


@functools.cache
def _loop() -> asyncio.AbstractEventLoop:
    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, name="segpanel", daemon=True).start()
    return loop


def _wait(work: Coroutine[Any, Any, T]) -> T:
    future = asyncio.run_coroutine_threadsafe(work, _loop())
    try:
        return future.result()
    finally:
        # After Ctrl-C, the work must not go on unseen.
        future.cancel()


def _on_loop(function: Callable[[], T]) -> T:
    async def call() -> T:
        return function()

    return _wait(call())


def _blocking(
    method: Callable[Concatenate[Any, P], Coroutine[Any, Any, T]],
) -> Callable[Concatenate["_Display[Any]", P], T]:
    @functools.wraps(method)
    def wait(self: "_Display[Any]", /, *args: P.args, **kwargs: P.kwargs) -> T:
        return _wait(method(self._inner, *args, **kwargs))

    return wait


class _Display(Generic[Inner]):
    def __init__(self, inner: Inner) -> None:
        self._inner = inner

    text = _blocking(Display.text)
    number = _blocking(Display.number)
    clock = _blocking(Display.clock)
    level = _blocking(Display.level)
    segments = _blocking(Display.segments)
    pixels = _blocking(Display.pixels)


class Layer(_Display[aio.Layer]):
    """Covers the panel's own content, and lower layers, for the length of a `with`."""

    indicator = _blocking(aio.Layer.indicator)

    def __enter__(self) -> Self:
        _wait(self._inner.__aenter__())
        return self

    def __exit__(self, *_: object) -> None:
        _wait(self._inner.__aexit__())


class Panel(_Display[aio.Panel]):
    """Made by `connect`. Any thread may use it. What it shows stays after the program has ended."""

    status = _blocking(aio.Panel.status)
    statistics = _blocking(aio.Panel.statistics)
    notify = _blocking(aio.Panel.notify)
    indicator = _blocking(aio.Panel.indicator)
    set_brightness = _blocking(aio.Panel.set_brightness)
    set_enabled = _blocking(aio.Panel.set_enabled)
    clear = _blocking(aio.Panel.clear)
    write_ram = _blocking(aio.Panel.write_ram)
    read_ram = _blocking(aio.Panel.read_ram)
    simulate_key = _blocking(aio.Panel.simulate_key)
    reload = _blocking(aio.Panel.reload)

    def __init__(self, inner: aio.Panel) -> None:
        super().__init__(inner)
        self.name = inner.name
        # Not the loop's thread, so that a callback can call the panel and wait.
        self._callbacks = ThreadPoolExecutor(1, "segpanel-keys")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Drops the layers, and ends the event iterators."""
        _wait(self._inner.close())
        self._callbacks.shutdown(wait=False, cancel_futures=True)

    def layer(self, priority: int = 0) -> Layer:
        """For `with`. The highest layer that has content is the one shown."""
        return Layer(self._inner.layer(priority))

    def on_key(
        self, callback: Callback, key: str | None = None, kind: Kind | None = None
    ) -> Callable[[], None]:
        """Calls `callback` for each matching event, in order on one thread, until the result is called."""

        def run(event: KeyEvent) -> None:
            try:
                callback(event)
            except Exception as error:
                log_failure(error)

        unsubscribe = _on_loop(
            lambda: self._inner.on_key(lambda event: self._callbacks.submit(run, event), key, kind)
        )
        return lambda: _on_loop(unsubscribe)

    def events(self, timeout: float | None = None) -> Iterator[KeyEvent]:
        """Key events from now on. It ends after `timeout` seconds without one, or on `close`."""
        events = _on_loop(lambda: self._inner.events(timeout))

        async def following() -> KeyEvent | None:
            return await anext(events, None)

        return iter(lambda: _wait(following()), None)


def connect(
    name: str | None = None, *, session: bool = False, address: str | None = None, timeout: float = 5
) -> Panel:
    """Opens the panel called `name`, or else the only one.

    This and every later call waits up to `timeout` seconds for a daemon that is not running.
    """
    return Panel(_wait(aio.connect(name, session=session, address=address, timeout=timeout)))


def panels(*, session: bool = False, address: str | None = None, timeout: float = 5) -> list[str]:
    """The panels' names."""
    return _wait(aio.panels(session=session, address=address, timeout=timeout))
