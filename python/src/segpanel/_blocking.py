"""The blocking interface: the asyncio one, on a thread of its own."""

import asyncio
import contextlib
import functools
import inspect
import os
import queue
import threading
from collections.abc import Callable, Coroutine, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Concatenate, Generic, ParamSpec, Self, TypeVar

from . import aio
from ._display import Display
from ._errors import InvalidArgument
from ._events import log_failure
from ._input import check_callable
from ._panel_or_layer import PanelOrLayer, Unsubscribe
from ._types import Event, Finished, KeyEvent, Keys, Kind, SwitchEvent

P = ParamSpec("P")
T = TypeVar("T")
Inner = TypeVar("Inner", bound=Display)
InnerPanelOrLayer = TypeVar("InnerPanelOrLayer", bound=PanelOrLayer)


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


def _wait(work: Coroutine[Any, Any, T]) -> T:
    future = asyncio.run_coroutine_threadsafe(work, _loop_thread.loop())
    try:
        return future.result()
    finally:
        # After Ctrl-C, the work must not go on unseen.
        future.cancel()


def _check_blocking_callback(callback: object) -> None:
    check_callable(callback)
    if inspect.iscoroutinefunction(callback):
        raise InvalidArgument("nothing here would await an `async def` callback; use segpanel.aio")


def _on_loop(function: Callable[[], T]) -> T:
    async def call() -> T:
        return function()

    return _wait(call())


def _blocking(
    method: Callable[Concatenate[Any, P], Coroutine[Any, Any, T]],
) -> Callable[Concatenate["_Display[Any]", P], T]:
    """Takes its signature and its documentation from `method`, and honours a subclass's override."""

    @functools.wraps(method)
    def wait(self: "_Display[Any]", /, *args: P.args, **kwargs: P.kwargs) -> T:
        work: Coroutine[Any, Any, T] = getattr(self._inner, method.__name__)(*args, **kwargs)
        return _wait(work)

    return wait


def _blocking_question(
    method: Callable[Concatenate[Any, P], Coroutine[Any, Any, T]],
) -> Callable[Concatenate["_Display[Any]", P], T]:
    """As `_blocking`. `on_change` runs on the caller's thread, so that it can call the panel and wait."""

    @functools.wraps(method)
    def wait(self: "_Display[Any]", /, *args: P.args, **kwargs: P.kwargs) -> T:
        values: queue.SimpleQueue[object] = queue.SimpleQueue()
        on_change: Any = kwargs.get("on_change")
        if on_change is not None:
            _check_blocking_callback(on_change)
            kwargs["on_change"] = values.put
        work: Coroutine[Any, Any, T] = getattr(self._inner, method.__name__)(*args, **kwargs)
        future = asyncio.run_coroutine_threadsafe(work, _loop_thread.loop())
        future.add_done_callback(values.put)
        try:
            while (value := values.get()) is not future:
                on_change(value)
            return future.result()
        finally:
            future.cancel()

    return wait


class _Display(Generic[Inner]):
    def __init__(self, inner: Inner) -> None:
        self._inner = inner

    text = _blocking(Display.text)
    number = _blocking(Display.number)
    clock = _blocking(Display.clock)
    timer = _blocking(Display.timer)
    pause_timer = _blocking(Display.pause_timer)
    add_to_timer = _blocking(Display.add_to_timer)
    read_timer = _blocking(Display.read_timer)
    notify = _blocking(Display.notify)
    level = _blocking(Display.level)
    frames = _blocking(Display.frames)
    segments = _blocking(Display.segments)
    wide_segments = _blocking(Display.wide_segments)
    pixels = _blocking(Display.pixels)
    clear = _blocking(Display.clear)


class Field(_Display[aio.Field]):
    """A part of a panel's or a layer's display, as a display of its own. Made by `field`."""


class _PanelOrLayer(_Display[InnerPanelOrLayer]):
    def __init__(self, inner: InnerPanelOrLayer, callbacks: ThreadPoolExecutor) -> None:
        super().__init__(inner)
        self._callbacks = callbacks

    indicator = _blocking(PanelOrLayer.indicator)
    indicators = _blocking(PanelOrLayer.indicators)
    next_event = _blocking(PanelOrLayer.next_event)
    menu = _blocking_question(PanelOrLayer.menu)
    ask = _blocking_question(PanelOrLayer.ask)
    ask_time_of_day = _blocking_question(PanelOrLayer.ask_time_of_day)
    ask_digits = _blocking_question(PanelOrLayer.ask_digits)

    def post(self, value: object) -> None:
        """Puts an event of the kind "posted", with this `value`, among the events. Any thread may call it."""
        self._inner.post(value)

    def field(self, name: str) -> Field:
        """A display for a field of the configuration, or for a range such as "4-7"."""
        return Field(self._inner.field(name))

    def on_key(
        self, callback: Callable[[KeyEvent], object], key: str | None = None, kind: Kind | None = None
    ) -> Unsubscribe:
        """Calls `callback` for each matching event, in order on one thread, until the result is called."""
        return self._subscribe(callback, lambda queued: self._inner.on_key(queued, key, kind))

    def on_switch(self, callback: Callable[[SwitchEvent], object], name: str | None = None) -> Unsubscribe:
        """As `on_key`, for each change of the named switch, or of any."""
        return self._subscribe(callback, lambda queued: self._inner.on_switch(queued, name))

    def on_finished(self, callback: Callable[[Finished], object], field: str | None = None) -> Unsubscribe:
        """As `on_key`, for when a countdown or content with `repeat` has run to its end."""
        return self._subscribe(callback, lambda queued: self._inner.on_finished(queued, field))

    def events(self, timeout: float | None = None) -> Iterator[Event]:
        """The events from now on. It ends after `timeout` seconds without one, or on `close`.

        The first also begins with what was posted before it, and on a layer with every unread event.
        """
        events = _on_loop(lambda: self._inner.events(timeout))

        async def following() -> Event | None:
            return await anext(events, None)

        return iter(lambda: _wait(following()), None)

    def _subscribe(
        self, callback: Callable[[T], object], subscribe: Callable[[Callable[[T], None]], Unsubscribe]
    ) -> Unsubscribe:
        _check_blocking_callback(callback)

        def run(event: T) -> None:
            try:
                callback(event)
            except Exception as error:
                log_failure(error)

        def enqueue(event: T) -> None:
            # The executor refuses work once the panel is closed, or the interpreter is exiting.
            with contextlib.suppress(RuntimeError):
                self._callbacks.submit(run, event)

        unsubscribe = _on_loop(lambda: subscribe(enqueue))
        return lambda: _on_loop(unsubscribe)


class Layer(_PanelOrLayer[aio.Layer]):
    """Covers the panel's own content, and lower layers, for the length of a `with`."""

    grab_keys = _blocking(aio.Layer.grab_keys)
    ungrab_keys = _blocking(aio.Layer.ungrab_keys)
    keep_awake = _blocking(aio.Layer.keep_awake)

    def __enter__(self) -> Self:
        _wait(self._inner.__aenter__())
        return self

    def __exit__(self, *_: object) -> None:
        _wait(self._inner.__aexit__())

    @property
    def visible(self) -> bool:
        """Whether any of this layer's content is shown."""
        return _wait(self._inner.visible())

    @property
    def pressed(self) -> list[str]:
        """Those of the keys that this layer has grabbed that are down."""
        return _wait(self._inner.pressed())


class Panel(_PanelOrLayer[aio.Panel]):
    """Made by `connect`. Any thread may use it. What it shows stays after the program has ended."""

    status = _blocking(aio.Panel.status)
    statistics = _blocking(aio.Panel.statistics)
    history = _blocking(aio.Panel.history)
    dismiss = _blocking(aio.Panel.dismiss)
    beep = _blocking(aio.Panel.beep)
    wake = _blocking(aio.Panel.wake)
    set_locked = _blocking(aio.Panel.set_locked)
    preferences = _blocking(aio.Panel.preferences)
    set_preference = _blocking(aio.Panel.set_preference)
    reset_preferences = _blocking(aio.Panel.reset_preferences)
    preferences_menu = _blocking(aio.Panel.preferences_menu)
    set_brightness = _blocking(aio.Panel.set_brightness)
    step_brightness = _blocking(aio.Panel.step_brightness)
    set_enabled = _blocking(aio.Panel.set_enabled)
    clear = _blocking(aio.Panel.clear)
    write_ram = _blocking(aio.Panel.write_ram)
    read_ram = _blocking(aio.Panel.read_ram)
    press = _blocking(aio.Panel.press)
    simulate_key = _blocking(aio.Panel.simulate_key)
    set_switch = _blocking(aio.Panel.set_switch)
    advance = _blocking(aio.Panel.advance)
    power_cycle = _blocking(aio.Panel.power_cycle)
    set_connected = _blocking(aio.Panel.set_connected)
    reload = _blocking(aio.Panel.reload)

    def __init__(self, inner: aio.Panel) -> None:
        # Not the loop's thread, so that a callback can call the panel and wait.
        super().__init__(inner, ThreadPoolExecutor(1, "segpanel-keys"))
        self.name = inner.name

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Drops the layers, and ends the event iterators."""
        _wait(self._inner.close())
        self._callbacks.shutdown(wait=False, cancel_futures=True)

    def layer(self, priority: int = 0, keys: Keys = False) -> Layer:
        """For `with`. The highest layer that has content is the one shown.

        `keys` grabs every key, or those named: their events then go to this layer, and to nobody below.
        """
        return Layer(self._inner.layer(priority, keys), self._callbacks)


def connect(
    name: str | None = None, *, session: bool = False, address: str | None = None, timeout: float = 5
) -> Panel:
    """Opens the panel called `name`, or else by SEGPANEL_PANEL, or else the only one.

    The bus is the one given, or else at SEGPANEL_ADDRESS, or else the system's. This and every later
    call waits up to `timeout` seconds for a daemon that is not running.
    """
    return Panel(_wait(aio.connect(name, session=session, address=address, timeout=timeout)))


def panels(*, session: bool = False, address: str | None = None, timeout: float = 5) -> list[str]:
    """The panels' names."""
    return _wait(aio.panels(session=session, address=address, timeout=timeout))
