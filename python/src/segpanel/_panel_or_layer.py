"""What a panel and a layer share beyond content: fields, indicators, events and dialogs."""

import asyncio
import contextlib
import time
import uuid
from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractAsyncContextManager
from typing import Any, ClassVar, Unpack, get_args

from dbus_fast import Message

from . import _dialogs, _input
from ._board import Board
from ._bus import OnAccepted, Reply
from ._display import Display, Field
from ._endings import Endings, UnfinishedContent, has_an_end
from ._errors import InvalidArgument, NoResponse, NotSupported, Unavailable
from ._events import Events, Listeners
from ._request import NAME, Call
from ._types import (
    AskOptions,
    DialogOptions,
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
    def _layer_for_dialog(self, priority: int | None) -> AbstractAsyncContextManager["PanelOrLayer"]:
        """A layer that grabs every key."""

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
        check_callable(callback)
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
        check_callable(callback)
        if not self._board.switches:
            raise NotSupported(f"the panel {self._board.panel_name!r} has no switches")
        wanted = None if name is None else _input.name("switch", name, list(self._board.switches))

        def filtered(event: Event) -> object:
            return callback(event) if isinstance(event, SwitchEvent) and wanted in (None, event.key) else None

        return self._listeners.subscribe(filtered)

    def on_finished(self, callback: Callable[[Finished], object], field: str | None = None) -> Unsubscribe:
        """As `on_key`, for when a countdown or content with `repeat` has run to its end."""
        check_callable(callback)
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
        question = _dialogs.MenuQuestion(items, default, _content_options(options))
        if not await self._converse(question, options):
            return None
        return question.index if index else question.items[question.index]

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
        question = _dialogs.NumberQuestion(given, wraps=wrap, is_time=time, options=_content_options(options))
        return question.number if await self._converse(question, options) else None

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

    async def _converse(self, question: _dialogs.Question, options: Mapping[str, Any]) -> bool:
        given_keys = {role: options[role] for role in _dialogs.ROLES if options.get(role) is not None}
        roles = _dialogs.roles_of_keys(self._board, given_keys)
        timeout = None if options.get("timeout") is None else _input.timeout(options["timeout"])
        async with self._layer_for_dialog(options.get("priority")) as layer:
            with contextlib.suppress(NoResponse):
                await self._bus.call(self._board.panel_path, Call("Panel", "Wake"))
            return await _dialogs.converse(question, roles, layer, layer.events(), timeout)

    async def _call_for_value(self, call: Call) -> Any:
        return (await self._call(call)).value

    async def _show(self, call: Call, wait: bool) -> bool | None:
        if has_an_end(call):
            return await self._show_with_end(call, wait)
        is_stopwatch = call.member == "ShowTimer"
        if wait:
            advice = "a stopwatch has none" if is_stopwatch else "pass repeat=1 or more"
            raise InvalidArgument(f"wait=True needs content with an end; {advice}")
        await self._call_for_value(call.with_id(_new_id()) if is_stopwatch else call)
        return None

    async def _show_with_end(self, call: Call, wait: bool) -> bool | None:
        content_id = _new_id()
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


def check_callable(callback: object) -> None:
    if not callable(callback):
        raise InvalidArgument(f"the callback {callback!r} cannot be called")


def _content_options(options: Mapping[str, object]) -> dict[str, object]:
    if "stale_ms" in options:
        raise InvalidArgument("stale_ms: a question cannot go stale; give it a timeout")
    return {name: value for name, value in options.items() if name not in DialogOptions.__annotations__}


def _new_id() -> str:
    """With an id, a call that is repeated after a crash does not start its content again."""
    return uuid.uuid4().hex


def _state_word(state: IndicatorState) -> str:
    if isinstance(state, str):
        return _input.name("indicator state", state, ("on", "off", "blink", "toggle"))
    return "on" if state else "off"
