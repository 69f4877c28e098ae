"""The blocking interface: the asyncio one, on a thread of its own."""

import contextlib
import functools
import inspect
import queue
from collections.abc import Callable, Coroutine, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Concatenate, Generic, Literal, ParamSpec, Self, TypeVar, Unpack, overload

from . import aio
from ._display import Display
from ._errors import InvalidArgument
from ._events import log_failure
from ._input import check_callable
from ._loop_thread import on_loop, start, wait
from ._options import MenuOptions
from ._panel_or_layer import Item, PanelOrLayer, Unsubscribe
from ._types import Event, Finished, KeyEvent, Keys, Kind, SwitchEvent

P = ParamSpec("P")
T = TypeVar("T")
Inner = TypeVar("Inner", bound=Display)
InnerPanelOrLayer = TypeVar("InnerPanelOrLayer", bound=PanelOrLayer)


def _check_blocking_callback(callback: object) -> None:
    check_callable(callback)
    if inspect.iscoroutinefunction(callback):
        raise InvalidArgument("nothing here would await an `async def` callback; use segpanel.aio")


def _documented_as(original: object) -> Callable[[T], T]:
    def document(function: T) -> T:
        function.__doc__ = original.__doc__
        return function

    return document


def _blocking(
    method: Callable[Concatenate[Any, P], Coroutine[Any, Any, T]],
) -> Callable[Concatenate["_Display[Any]", P], T]:
    """Takes its signature and its documentation from `method`, and honours a subclass's override."""

    @functools.wraps(method)
    def blocking(self: "_Display[Any]", /, *args: P.args, **kwargs: P.kwargs) -> T:
        work: Coroutine[Any, Any, T] = getattr(self._inner, method.__name__)(*args, **kwargs)
        return wait(work)

    return blocking


def _blocking_question(
    method: Callable[Concatenate[Any, P], Coroutine[Any, Any, T]],
) -> Callable[Concatenate["_Display[Any]", P], T]:
    """As `_blocking`. `on_change` runs on the caller's thread, so that it can call the panel and wait."""

    @functools.wraps(method)
    def blocking(self: "_Display[Any]", /, *args: P.args, **kwargs: P.kwargs) -> T:
        values: queue.SimpleQueue[object] = queue.SimpleQueue()
        on_change: Any = kwargs.get("on_change")
        if on_change is not None:
            _check_blocking_callback(on_change)
            kwargs["on_change"] = values.put
        work: Coroutine[Any, Any, T] = getattr(self._inner, method.__name__)(*args, **kwargs)
        future = start(work)
        future.add_done_callback(values.put)
        try:
            while (value := values.get()) is not future:
                on_change(value)
            return future.result()
        finally:
            future.cancel()

    return blocking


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
    __doc__ = aio.Field.__doc__


class _PanelOrLayer(_Display[InnerPanelOrLayer]):
    def __init__(self, inner: InnerPanelOrLayer, callbacks: ThreadPoolExecutor) -> None:
        super().__init__(inner)
        self._callbacks = callbacks

    indicator = _blocking(PanelOrLayer.indicator)
    indicators = _blocking(PanelOrLayer.indicators)
    next_event = _blocking(PanelOrLayer.next_event)
    _menu: Callable[..., Any] = _blocking_question(PanelOrLayer.menu)
    ask = _blocking_question(PanelOrLayer.ask)
    ask_time_of_day = _blocking_question(PanelOrLayer.ask_time_of_day)
    ask_digits = _blocking_question(PanelOrLayer.ask_digits)

    @overload
    def menu(
        self,
        items: Iterable[Item],
        *,
        default: str | None = None,
        index: Literal[False] = False,
        **options: Unpack[MenuOptions],
    ) -> Item | None: ...
    @overload
    def menu(
        self,
        items: Iterable[Item],
        *,
        default: str | None = None,
        index: Literal[True],
        **options: Unpack[MenuOptions],
    ) -> int | None: ...
    @overload
    def menu(
        self,
        items: Iterable[Item],
        *,
        default: str | None = None,
        index: bool,
        **options: Unpack[MenuOptions],
    ) -> Item | int | None: ...
    @_documented_as(PanelOrLayer.menu)
    def menu(
        self,
        items: Iterable[Item],
        *,
        default: str | None = None,
        index: bool = False,
        **options: Unpack[MenuOptions],
    ) -> Any:
        return self._menu(items, default=default, index=index, **options)

    @_documented_as(PanelOrLayer.post)
    def post(self, value: object) -> None:
        self._inner.post(value)

    @_documented_as(PanelOrLayer.field)
    def field(self, name: str) -> Field:
        return Field(self._inner.field(name))

    @_documented_as(PanelOrLayer.on_key)
    def on_key(
        self, callback: Callable[[KeyEvent], object], key: str | None = None, kind: Kind | None = None
    ) -> Unsubscribe:
        return self._subscribe(callback, lambda queued: self._inner.on_key(queued, key, kind))

    @_documented_as(PanelOrLayer.on_switch)
    def on_switch(self, callback: Callable[[SwitchEvent], object], name: str | None = None) -> Unsubscribe:
        return self._subscribe(callback, lambda queued: self._inner.on_switch(queued, name))

    @_documented_as(PanelOrLayer.on_finished)
    def on_finished(self, callback: Callable[[Finished], object], field: str | None = None) -> Unsubscribe:
        return self._subscribe(callback, lambda queued: self._inner.on_finished(queued, field))

    @_documented_as(PanelOrLayer.events)
    def events(self, timeout: float | None = None) -> Iterator[Event]:
        events = on_loop(lambda: self._inner.events(timeout))

        async def following() -> Event | None:
            return await anext(events, None)

        return iter(lambda: wait(following()), None)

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

        unsubscribe = on_loop(lambda: subscribe(enqueue))
        return lambda: on_loop(unsubscribe)


class Layer(_PanelOrLayer[aio.Layer]):
    __doc__ = aio.Layer.__doc__

    grab_keys = _blocking(aio.Layer.grab_keys)
    ungrab_keys = _blocking(aio.Layer.ungrab_keys)
    keep_awake = _blocking(aio.Layer.keep_awake)

    def __enter__(self) -> Self:
        wait(self._inner.__aenter__())
        return self

    def __exit__(self, *_: object) -> None:
        wait(self._inner.__aexit__())

    @property
    @_documented_as(aio.Layer.visible)
    def visible(self) -> bool:
        return wait(self._inner.visible())

    @property
    @_documented_as(aio.Layer.pressed)
    def pressed(self) -> list[str]:
        return wait(self._inner.pressed())


class Panel(_PanelOrLayer[aio.Panel]):
    __doc__ = aio.Panel.__doc__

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
    preferences_menu: Callable[..., Any] = _blocking(aio.Panel.preferences_menu)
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

    @_documented_as(aio.Panel.close)
    def close(self) -> None:
        wait(self._inner.close())
        self._callbacks.shutdown(wait=False, cancel_futures=True)

    @_documented_as(aio.Panel.layer)
    def layer(self, priority: int = 0, keys: Keys = False) -> Layer:
        return Layer(self._inner.layer(priority, keys), self._callbacks)


@_documented_as(aio.connect)
def connect(
    name: str | None = None, *, session: bool = False, address: str | None = None, timeout: float = 5
) -> Panel:
    return Panel(wait(aio.connect(name, session=session, address=address, timeout=timeout)))


@_documented_as(aio.panels)
def panels(*, session: bool = False, address: str | None = None, timeout: float = 5) -> list[str]:
    return wait(aio.panels(session=session, address=address, timeout=timeout))
