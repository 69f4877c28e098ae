"""What a panel and a layer share beyond content: fields, indicators, events and questions."""

import asyncio
import datetime
import time
from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping
from typing import Any, ClassVar, Unpack, get_args

from dbus_fast import Message

from . import _input, _questions
from ._board import Board
from ._bus import OnAccepted, Reply
from ._display import Display, Field
from ._endings import Endings, UnfinishedContent, has_an_end
from ._errors import InvalidArgument, NotSupported, Unavailable
from ._events import Events, Listeners
from ._request import NAME, Call, new_id
from ._types import (
    AskOptions,
    EntryOptions,
    Event,
    Finished,
    IndicatorState,
    KeyEvent,
    Kind,
    MenuOptions,
    Posted,
    SwitchEvent,
)

Unsubscribe = Callable[[], None]


class PanelOrLayer(Display):
    _INTERFACE: ClassVar[str]

    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self._bus = board.bus
        self._listeners = Listeners()
        self._endings = Endings(self._announce)
        self._loop = board.bus.loop
        self._has_been_iterated = False

    @abstractmethod
    async def _call(self, call: Call, on_accepted: OnAccepted | None = None) -> Reply:
        """Calls this object, and waits out a restart of the daemon."""

    @abstractmethod
    async def _restore(self) -> None:
        """Catches up with a daemon that has restarted or reloaded."""

    @abstractmethod
    async def _ask(self, question: Call, options: Mapping[str, Any], read: Callable[[Any], Any]) -> Any:
        """Asks on a layer of its own. `read` makes what the caller gets of each of the daemon's values."""

    def field(self, name: str) -> Field:
        """A display for a field of the configuration, or for a range such as "4-7"."""
        return Field(self, name)

    async def indicator(self, name: str, on: IndicatorState = True) -> None:
        """Sets a single LED or icon: True or "on", False or "off", "blink" or "toggle"."""
        if not isinstance(name, str):
            raise InvalidArgument(f"there is no indicator {name!r}; give its name")
        await self.indicators({name: on})

    async def indicators(
        self, states: Mapping[str, IndicatorState] | None = None, /, **named: IndicatorState
    ) -> None:
        """Sets several in one frame, from a dictionary or keywords: `indicators(heat="blink", fan=True)`."""
        if not isinstance(states, Mapping | None):
            raise InvalidArgument("give the indicators as a dictionary of names and states, or as keywords")
        given = {**(states or {}), **named}
        words = {name: _state_word(state) for name, state in given.items()}
        if toggled := [name for name, word in words.items() if word == "toggle"]:
            lit = await self._call_for_value(Call(self._INTERFACE, "GetOwnIndicators"))
            for name in toggled:
                words[name] = _state_word(not lit[_input.name("indicator", name, list(lit))])
        await self._call_for_value(Call(self._INTERFACE, "SetIndicators", "a{ss}", (words,)))

    def on_key(
        self, callback: Callable[[KeyEvent], object], key: str | None = None, kind: Kind | None = None
    ) -> Unsubscribe:
        """Calls a function or coroutine function for each matching event, until the result is called."""
        _input.check_callable(callback)
        wanted_key = None if key is None else self._board.key(key)
        wanted_kind = None if kind is None else _input.name("kind of key event", kind, get_args(Kind))
        self._check_can_receive(wanted_key)

        def filtered(event: Event) -> object:
            if isinstance(event, KeyEvent) and wanted_key in (None, event.key):
                return callback(event) if wanted_kind in (None, event.kind) else None
            return None

        return self._listeners.subscribe(filtered)

    def on_switch(self, callback: Callable[[SwitchEvent], object], name: str | None = None) -> Unsubscribe:
        """As `on_key`, for each change of the named switch, or of any."""
        _input.check_callable(callback)
        if not self._board.switches:
            raise NotSupported(f"the panel {self._board.panel_name!r} has no switches")
        wanted = None if name is None else _input.name("switch", name, list(self._board.switches))

        def filtered(event: Event) -> object:
            return callback(event) if isinstance(event, SwitchEvent) and wanted in (None, event.key) else None

        return self._listeners.subscribe(filtered)

    def on_finished(self, callback: Callable[[Finished], object], field: str | None = None) -> Unsubscribe:
        """As `on_key`, for when a countdown or content with `repeat` has run to its end."""
        _input.check_callable(callback)
        if field is not None:
            self._board.cells(self._field(field))

        def filtered(event: Event) -> object:
            if isinstance(event, Finished) and (field is None or self._board.overlap(field, event.field)):
                return callback(event)
            return None

        return self._listeners.subscribe(filtered)

    def events(self, timeout: float | None = None) -> Events:
        """For `async for`: the events from now on. It ends after `timeout` seconds without one.

        The first also begins with what was posted before it, and on a layer with every unread event.
        """
        events = Events(self._listeners, timeout)
        if not self._has_been_iterated:
            events._unread.extend(filter(self._is_kept_for_first_iterator, self._listeners.inbox._unread))
        self._has_been_iterated = True
        return events

    def post(self, value: object) -> None:
        """Puts an event of the kind "posted", with this `value`, among the events. Any thread may call it."""
        if self._bus.is_closed or self._loop.is_closed():
            raise Unavailable("the panel is closed")
        self._loop.call_soon_threadsafe(self._listeners.deliver, Posted(value, time.monotonic()))

    async def menu(
        self,
        items: Iterable[str],
        *,
        default: str | None = None,
        index: bool = False,
        **options: Unpack[MenuOptions],
    ) -> Any:
        """Lets someone choose with the keys. Gives the item, or with `index` its position from 0.

        Gives None for `back`, or after `timeout` seconds without a key.
        """
        if isinstance(items, str):
            raise InvalidArgument("the items must be a list, not one str")
        listed = _input.items("the items", items)
        question = Call("Question", "AskMenu", "as", ([_input.text(item) for item in listed],))
        return await self._ask(
            question, {"default": default, **options}, int if index else listed.__getitem__
        )

    async def ask(
        self,
        min: _input.Time = 0,
        max: _input.Time = 100,
        step: _input.Time = 1,
        start: _input.Time | None = None,
        *,
        wrap: bool = False,
        time: bool = False,
        **options: Unpack[AskOptions],
    ) -> float | None:
        """As `menu`, for a number. `wrap` goes on from one end at the other, and `time` shows it as 1:30."""
        given = {"min": min, "max": max, "step": step, "start": min if start is None else start}
        numbers = {name: _input.seconds(name, value) for name, value in given.items()}
        everything = {**numbers, "wrap": bool(wrap), "time": bool(time), **options}
        answer: float | None = await self._ask(
            Call("Question", "AskNumber"), everything, lambda number: number
        )
        return answer

    async def ask_time_of_day(
        self, start: datetime.time | str | None = None, **options: Unpack[EntryOptions]
    ) -> datetime.time | None:
        """As `menu`, for the hours and then the minutes. It starts at a time such as "7:05", or 0:00."""
        everything = {"start": _questions.written(start), **options}
        answer: datetime.time | None = await self._ask(
            Call("Question", "AskTimeOfDay"), everything, lambda time: time
        )
        return answer

    async def ask_digits(
        self, count: int, *, secret: bool = False, **options: Unpack[EntryOptions]
    ) -> str | None:
        """As `menu`, for a code of `count` digits. With `secret`, each shows as a dash once it is entered."""
        question = Call("Question", "AskDigits", "u", (_input.integer("count", count),))
        answer: str | None = await self._ask(question, {"secret": bool(secret), **options}, str)
        return answer

    async def next_event(self, timeout: float | None = None) -> Event | None:
        """The oldest event that it has not yet given, or None if `timeout` seconds pass without one."""
        inbox = self._listeners.inbox
        event = await inbox._take(None if timeout is None else _input.timeout(timeout))
        if event is None and inbox._closed:
            raise Unavailable(f"the {self._INTERFACE.lower()} is closed")
        return event

    def _is_kept_for_first_iterator(self, event: Event) -> bool:
        """A thread may well post before the program has reached its loop."""
        return isinstance(event, Posted)

    async def _call_for_value(self, call: Call) -> Any:
        return (await self._call(call)).value

    async def _show(self, call: Call, wait: bool) -> bool | None:
        if has_an_end(call):
            return await self._show_with_end(call, wait)
        is_stopwatch = call.member == "ShowTimer"
        if wait:
            advice = "a stopwatch has none" if is_stopwatch else "pass repeat=1 or more"
            raise InvalidArgument(f"wait=True needs content with an end; {advice}")
        await self._call_for_value(call.with_id(new_id()) if is_stopwatch else call)
        return None

    async def _add_to_timer(self, call: Call) -> float:
        # The daemon takes the id only for a countdown that had ended, and so has a new end to tell of.
        content_id = new_id()
        content = self._endings.unfinished[content_id] = UnfinishedContent(call, None)
        try:
            seconds = float(await self._call_for_value(call.with_id(content_id)))
            content.is_accepted = True
            state = await self._call_for_value(Call("Display", "GetContentState", "s", (content_id,)))
            self._endings.note_state(content_id, state)
            return seconds
        finally:
            if not content.is_accepted:
                self._endings.unfinished.pop(content_id, None)

    async def _show_with_end(self, call: Call, wait: bool) -> bool | None:
        content_id = new_id()
        content = UnfinishedContent(call, asyncio.get_running_loop().create_future() if wait else None)
        self._endings.unfinished[content_id] = content

        def note_accepted(_: Reply) -> None:
            content.is_accepted = True

        try:
            await self._call(call.with_id(content_id), note_accepted)
            return await content.waiter if content.waiter else None
        finally:
            if content.waiter:
                content.waiter.cancel()
            if not content.is_accepted:
                self._endings.unfinished.pop(content_id, None)

    def _check_can_receive(self, key: str | None) -> None:
        """Refuses a callback that could never be called."""
        self._board.check_has_keys()

    def _announce(self, event: Finished) -> None:
        self._listeners.deliver(event)

    def _receive(self, signal: Message) -> None:
        if signal.interface == f"{NAME}.Keypad":
            self._listeners.receive_key(signal)
        elif signal.member == "ContentChanged":
            content_id, state, _ = signal.body
            self._endings.note_state(content_id, state)


def _state_word(state: IndicatorState) -> str:
    if isinstance(state, str):
        return _input.name("indicator state", state, ("on", "off", "blink", "toggle"))
    return "on" if state else "off"
