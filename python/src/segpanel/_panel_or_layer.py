"""What a panel and a layer share beyond content and questions: fields, indicators and events."""

from collections.abc import Callable, Mapping
from typing import get_args

from . import _input
from ._asking import Asking
from ._display import Field
from ._errors import InvalidArgument, NotSupported
from ._events import Events
from ._request import Call
from ._types import Event, Finished, IndicatorState, KeyEvent, Kind, SwitchEvent

Unsubscribe = Callable[[], None]


class PanelOrLayer(Asking):
    """A panel or a layer."""

    def field(self, name: str) -> Field:
        """Takes a field of the configuration, or a range of digits such as "4-7".

        Returns a display for that field alone.
        Raises `InvalidArgument` unless `name` is a string. An unknown field is refused when it is written to.
        """
        return Field(self._target, self._field(name))

    async def indicator(self, name: str, on: IndicatorState = True) -> None:
        """Sets a single LED or icon: True or "on", False or "off", "blink" or "toggle". A toggle ignores the
        layers above.

        Raises `InvalidArgument`, `NoResponse` or `Unavailable`.
        """
        if not isinstance(name, str):
            raise InvalidArgument(f"there is no indicator {name!r}; give its name")
        await self.indicators({name: on})

    async def indicators(
        self, states: Mapping[str, IndicatorState] | None = None, /, **named: IndicatorState
    ) -> None:
        """Sets several in one frame, from a dictionary or keywords: `indicators(heat="blink", fan=True)`.

        Raises `InvalidArgument`, `NoResponse` or `Unavailable`.
        """
        if not isinstance(states, Mapping | None):
            raise InvalidArgument("give the indicators as a dictionary of names and states, or as keywords")
        given = {**(states or {}), **named}
        words = {name: _state_word(state) for name, state in given.items()}
        if toggled := [name for name, word in words.items() if word == "toggle"]:
            lit = await self._target.call_for_value(Call(self._target.INTERFACE, "GetOwnIndicators"))
            for name in toggled:
                words[name] = _state_word(not lit[_input.name("indicator", name, list(lit))])
        await self._target.call_for_value(Call(self._target.INTERFACE, "SetIndicators", "a{ss}", (words,)))

    def on_key(
        self, callback: Callable[[KeyEvent], object], key: str | None = None, kind: Kind | None = None
    ) -> Unsubscribe:
        """Calls `callback` for each matching event, in order. It may call the panel. In the blocking
        interface it runs on a thread of the panel's, and under asyncio it may be a coroutine function.

        Returns a function that ends the calls.
        Raises `InvalidArgument` for a key or a kind that could never come, or `NotSupported` without keys.
        """
        _input.check_callable(callback)
        wanted_key = None if key is None else self._target.board.key(key)
        wanted_kind = None if kind is None else _input.name("kind of key event", kind, get_args(Kind))
        self._target.check_can_receive(wanted_key)

        def filtered(event: Event) -> object:
            if isinstance(event, KeyEvent) and wanted_key in (None, event.key):
                return callback(event) if wanted_kind in (None, event.kind) else None
            return None

        return self._target.listeners.subscribe(filtered)

    def on_switch(self, callback: Callable[[SwitchEvent], object], name: str | None = None) -> Unsubscribe:
        """As `on_key`, for each change of the named switch, or of any.

        Returns a function that ends the calls.
        Raises `InvalidArgument` for an unknown switch, or `NotSupported` without switches.
        """
        _input.check_callable(callback)
        if not self._target.board.switches:
            raise NotSupported(f"the panel {self._target.board.panel_name!r} has no switches")
        wanted = None if name is None else _input.name("switch", name, list(self._target.board.switches))

        def filtered(event: Event) -> object:
            return callback(event) if isinstance(event, SwitchEvent) and wanted in (None, event.key) else None

        return self._target.listeners.subscribe(filtered)

    def on_finished(self, callback: Callable[[Finished], object], field: str | None = None) -> Unsubscribe:
        """As `on_key`, for when a countdown or content with `repeat` has run to its end.

        Returns a function that ends the calls.
        Raises `InvalidArgument` for an unknown field.
        """
        _input.check_callable(callback)
        if field is not None:
            self._target.board.cells(self._field(field))

        def filtered(event: Event) -> object:
            if isinstance(event, Finished) and (
                field is None or self._target.board.overlap(field, event.field)
            ):
                return callback(event)
            return None

        return self._target.listeners.subscribe(filtered)

    def events(self, timeout: float | None = None) -> Events:
        """The events start when you call this, except that a layer's first call starts at its `with`. What
        was posted before the first call is not lost either.

        Returns an iterator, which ends after `timeout` seconds without an event, or on `close`.
        Raises `Unavailable`, from the iterator, if a reload removes the panel.
        """
        return self._target.events(None if timeout is None else _input.timeout(timeout))

    async def next_event(self, timeout: float | None = None) -> Event | None:
        """Waits for one event. None is missed between two calls.

        Returns the oldest event that it has not yet given, or None after `timeout` seconds.
        Raises `Unavailable` if the panel is closed or removed, or `InvalidArgument` outside a layer's `with`.
        """
        return await self._target.next_event(None if timeout is None else _input.timeout(timeout))

    def post(self, value: object) -> None:
        """Puts an event of the kind "posted", with this `value`, among the events. Any thread may call it.

        Raises `Unavailable` if the panel is closed, or `InvalidArgument` outside a layer's `with`.
        """
        self._target.post(value)


def _state_word(state: IndicatorState) -> str:
    if isinstance(state, str):
        return _input.name("indicator state", state, ("on", "off", "blink", "toggle"))
    return "on" if state else "off"
