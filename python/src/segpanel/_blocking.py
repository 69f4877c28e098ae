"""The blocking interface: the asyncio one, on a thread of its own."""

import functools
from collections.abc import Callable, Coroutine, Iterator
from typing import Any, Concatenate, Generic, ParamSpec, Self, TypeVar

from . import aio
from ._blocking_callbacks import CallbackThread
from ._blocking_questions import BlockingAsking
from ._display import Display
from ._loop_thread import on_loop, wait
from ._panel_or_layer import PanelOrLayer, Unsubscribe
from ._types import Event, Finished, KeyEvent, Keys, Kind, SwitchEvent

P = ParamSpec("P")
T = TypeVar("T")
Inner = TypeVar("Inner", bound=Display)
InnerPanelOrLayer = TypeVar("InnerPanelOrLayer", bound=PanelOrLayer)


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


class _PanelOrLayer(_Display[InnerPanelOrLayer], BlockingAsking):
    def __init__(self, inner: InnerPanelOrLayer, callbacks: CallbackThread) -> None:
        super().__init__(inner)
        self._callbacks = callbacks

    indicator = _blocking(PanelOrLayer.indicator)
    indicators = _blocking(PanelOrLayer.indicators)
    next_event = _blocking(PanelOrLayer.next_event)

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
        enqueue = self._callbacks.queued(callback)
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
    now = _blocking(aio.Panel.now)
    history = _blocking(aio.Panel.history)
    dismiss = _blocking(aio.Panel.dismiss)
    beep = _blocking(aio.Panel.beep)
    play = _blocking(aio.Panel.play)
    wake = _blocking(aio.Panel.wake)
    set_locked = _blocking(aio.Panel.set_locked)
    preferences = _blocking(aio.Panel.preferences)
    set_preference = _blocking(aio.Panel.set_preference)
    set_preferences = _blocking(aio.Panel.set_preferences)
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
        super().__init__(inner, CallbackThread())
        self.name = inner.name

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @_documented_as(aio.Panel.close)
    def close(self) -> None:
        wait(self._inner.close())
        self._callbacks.close()

    @_documented_as(aio.Panel.layer)
    def layer(self, priority: int = 0, keys: Keys = False) -> Layer:
        return Layer(self._inner.layer(priority, keys), self._callbacks)


@_documented_as(aio.connect)
def connect(
    name: str | None = None,
    *,
    session: bool = False,
    address: str | None = None,
    timeout: float = 5,
    status_events: bool = False,
) -> Panel:
    return Panel(
        wait(
            aio.connect(name, session=session, address=address, timeout=timeout, status_events=status_events)
        )
    )


@_documented_as(aio.panels)
def panels(*, session: bool = False, address: str | None = None, timeout: float = 5) -> list[str]:
    return wait(aio.panels(session=session, address=address, timeout=timeout))
