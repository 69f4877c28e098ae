"""A layer that comes back with a restarted daemon."""

import asyncio
import contextlib
import time
from collections.abc import Awaitable, Callable, Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

from dbus_fast import Message

from . import _input, _questions
from ._bus import DaemonRun, OnAccepted, Reply
from ._errors import AccessDenied, Error, InvalidArgument, NoResponse, Unavailable
from ._events import EventQueue, log
from ._question import Question
from ._replay import ReplayLog
from ._request import NAME, PROPERTIES, Call, new_id
from ._target import Target
from ._types import Event, Finished, Keys, Posted

T = TypeVar("T")

_GET_VISIBLE = Call(PROPERTIES, "Get", "ss", (f"{NAME}.Layer", "Visible"))


class _Address(NamedTuple):
    """A new daemon gives out the same paths, to anyone."""

    daemon: DaemonRun
    path: str


class _Grab(NamedTuple):
    named_keys: list[str]
    """Empty for every key, as on the bus."""

    def call(self) -> Call:
        return Call("Layer", "GrabKeys", "as", (self.named_keys,))


class LayerTarget(Target):
    INTERFACE = "Layer"

    def __init__(self, panel: Target, open_layers: list["LayerTarget"], priority: int, keys: Keys) -> None:
        super().__init__(panel.board)
        self._panel = panel
        self._open_layers = open_layers
        self._priority = _input.integer("priority", priority)
        self._grab = self._grab_of(keys)
        self._addresses: list[_Address] = []
        """The last is in use. The others are from before the same daemon's moves, and may linger."""
        self._replay = ReplayLog([])
        self._lock = asyncio.Lock()
        self._question_id: str | None = None
        self.asker: Target | None = None
        """The panel or the layer whose question this layer holds."""
        self._is_withdrawn = False

    async def open(self) -> None:
        if self in self._open_layers:
            raise InvalidArgument("this layer is open already")
        self.listeners.inbox = EventQueue(self.listeners)
        self._has_been_iterated = False
        self._replay = ReplayLog([self._grab.call()] if self._grab else [])
        # Held from the start, as a grabbed key can come with the grab's own reply.
        self._open_layers.append(self)
        for event in self._panel.trouble():
            self.listeners.deliver(event)
        try:
            await self._with_retries(self._make)
        except BaseException:
            await self.close()
            raise

    async def close(self) -> None:
        if self.bus.is_inherited:
            return
        try:
            async with self._lock:
                for address in self._addresses:
                    await self._release(address)
        finally:
            self._addresses = []
            # A question's layer is closed both by its asker and by `hold_question`.
            if self in self._open_layers:
                self._open_layers.remove(self)
            self.endings.end_all()
            self.listeners.release_all()
            self.listeners.close_iterators()
            questions = [layer for layer in self._open_layers if layer.asker is self]
            for question in questions:
                question.withdraw_question()
        for question in questions:
            await question.close()

    async def _release(self, address: _Address) -> None:
        daemon = self.bus.after_moves(address.daemon)
        try:
            await self.bus.send(address.path, Call("Layer", "Release"), to=daemon)
        except (Unavailable, NoResponse, AccessDenied):
            if self.bus.after_moves(daemon) != daemon:
                await self._release(address)

    def withdraw_question(self) -> None:
        """Makes `hold_question` give None, however far it has got."""
        if self.asker:
            self._is_withdrawn = True
            self.listeners.close_iterators()

    async def is_visible(self) -> bool:
        return bool((await self.call(_GET_VISIBLE)).value.value)

    async def keys_down(self) -> list[str]:
        # The signals that the daemon has sent so far come before its reply.
        await self.call(_GET_VISIBLE)
        return [key for key in self.board.keys if key in self.listeners.keys_down]

    async def grab_keys(self, keys: Keys) -> None:
        grab = self._grab_of(keys)

        def note(_: Reply) -> None:
            self._grab = grab

        await self.call(grab.call() if grab else Call("Layer", "UngrabKeys"), note)

    def post(self, value: object) -> None:
        self._check_open()
        super().post(value)

    async def next_event(self, timeout: float | None) -> Event | None:
        self._check_open()
        return await super().next_event(timeout)

    def _is_kept_for_first_iterator(self, event: Event) -> bool:
        """So a key that is pressed as soon as the layer shows something is not lost."""
        return self in self._open_layers

    async def ask(self, question: Call, options: Mapping[str, Any], read: Callable[[Any], Any]) -> Any:
        # A layer that has never been opened may ask, as in earlier releases.
        if self.listeners.inbox.is_closed:
            self._check_open()
        priority = options.get("priority")
        above = max(_questions.PRIORITY, self._priority)
        layer = LayerTarget(self._panel, self._open_layers, above if priority is None else priority, False)
        return await layer.hold_question(self, question, options, read)

    async def hold_question(
        self, asker: Target, question: Call, options: Mapping[str, Any], read: Callable[[Any], Any]
    ) -> Any:
        """Opens this layer for the question alone."""
        self.asker = asker
        self._question_id = new_id()
        call = question.with_options(_questions.options_of(options, self.board)).with_id(self._question_id)

        async def ask() -> None:
            # The keys may be on another module than the one that does not respond.
            with contextlib.suppress(NoResponse):
                await self.call(call)

        async def converse() -> Any:
            try:
                with self._unless_withdrawn():
                    return await _questions.converse(ask, events, read, options.get("on_change"))
            finally:
                await self.close()

        try:
            with self._unless_withdrawn():
                await self.open()
                await ask()
        except BaseException:
            await self.close()
            raise
        events = self.events(None)
        if self._is_withdrawn:
            events.close()
        if options["wait"]:
            return await converse()
        question_class = options.get("question_class", Question)
        unattended = _questions.Unattended(
            converse(), self.withdraw_question, read, asker.listeners, question_class
        )
        self.listeners.subscribe(unattended.hear)
        return unattended.question

    @contextlib.contextmanager
    def _unless_withdrawn(self) -> Iterator[None]:
        """A call that fails because the question has been withdrawn is no error."""
        try:
            yield
        except Error:
            if not self._is_withdrawn:
                raise

    def _grab_of(self, keys: Keys) -> _Grab | None:
        if keys is True:
            self.board.check_has_keys()
            return _Grab(named_keys=[])
        names = self.board.named_keys(() if keys is False or keys is None else keys)
        return _Grab(names) if names else None

    def check_can_receive(self, key: str | None) -> None:
        super().check_can_receive(key)
        if key in self.board.stop_keys or (key is None and self.board.stop_keys):
            return
        if self._grab is None:
            raise InvalidArgument("this layer grabs no keys; make it with keys=True, or listen to the panel")
        named = self._grab.named_keys
        if key and named and key not in named:
            raise InvalidArgument(f"this layer does not grab {key!r}, only: {', '.join(named)}")

    def _check_open(self) -> None:
        if self._is_withdrawn or self not in self._open_layers:
            raise InvalidArgument("a layer can be used only inside its `with` block")

    def announce(self, event: Finished) -> None:
        super().announce(event)
        # The program then reads its keys from the panel, and must not need a second loop.
        if self._grab is None:
            self._panel.announce(event)

    def is_source_of(self, signal: Message) -> bool:
        """Any client can address a signal to us, but none can give it the daemon's unique name."""
        # An answer can come from the connection that the daemon has moved to. Only the daemon knows its id.
        if signal.interface == f"{NAME}.Question":
            return signal.body[:1] == [self._question_id]
        sender = self.bus.sender_of(signal)
        # A rebuilt layer is told again of its content, and never of its keys.
        if signal.interface == f"{NAME}.Keypad":
            return any(address.path == signal.path for address in self._addresses_at(sender))
        return self._addresses[-1:] == [_Address(sender, signal.path or "")]

    def _addresses_at(self, daemon: DaemonRun) -> list[_Address]:
        """Those that this process of the daemon gave out, on any of its connections."""
        after_moves = self.bus.after_moves
        return [address for address in self._addresses if after_moves(address.daemon) == after_moves(daemon)]

    def receive(self, signal: Message) -> None:
        if signal.member == "Checkpoint":
            self._replay.note_checkpoint(signal.body[0])
        elif signal.interface == f"{NAME}.Question":
            self.listeners.deliver(Posted(signal.body, time.monotonic()))
        elif signal.member == "GrabLost":
            log.warning("a layer has grabbed %r, which the panel no longer has", signal.body[0])
        else:
            super().receive(signal)

    async def call(self, call: Call, on_accepted: OnAccepted | None = None) -> Reply:
        return await self._with_retries(lambda: self._attempt(call, on_accepted))

    async def show(self, call: Call, wait: bool) -> bool | None:
        # A notification is the panel's, and outlasts the layer.
        if call.member == "Notify":
            return await self._panel.show(call, wait)
        return await super().show(call, wait)

    async def ring(self, alarm: Call, wait: bool) -> bool | str | None:
        return await self._panel.ring(alarm, wait)

    async def restore(self) -> None:
        # Only once: were the daemon gone again, waiting for it here would keep the owner's calls waiting.
        async with self._lock:
            await self._attempt(_GET_VISIBLE)
        if self._question_id:
            self.listeners.deliver(Posted(None, time.monotonic()))

    async def _with_retries(self, attempt: Callable[[], Awaitable[T]]) -> T:
        # The wait for an earlier call counts towards this one's timeout.
        deadline = self.bus.deadline()
        async with self._lock:
            return await self.bus.with_retries(attempt, deadline)

    async def _attempt(self, call: Call, on_accepted: OnAccepted | None = None) -> Reply:
        """Makes the layer anew if the daemon no longer has it."""
        self._check_open()
        with contextlib.suppress(Unavailable):
            await self._repeat_calls()
            return await self._send(call, on_accepted)
        await self._make()
        return await self._send(call, on_accepted)

    async def _make(self) -> None:
        def note_new_layer(reply: Reply) -> None:
            self._addresses = [*self._addresses_at(reply.daemon), _Address(reply.daemon, reply.value)]
            self._replay.begin_new_layer()

        self._check_open()
        acquire = Call("Panel", "AcquireLayer", "i", (self._priority,))
        await self.bus.send(self.board.panel_path, acquire, note_new_layer)
        await self._repeat_calls()

    async def _repeat_calls(self) -> None:
        """A daemon with a new configuration may refuse a part, which must not cost the layer the rest."""
        while self._replay.to_repeat:
            call = self._replay.to_repeat[0]
            try:
                reply = await self._send(call)
                for loss in reply.value if call.member == "Resume" else ():
                    log.warning("a layer's checkpoint: %s", loss)
            except NoResponse:
                pass
            except Unavailable:
                raise
            except Error as error:
                log.warning("a layer has lost what %s gave it: %s", call.member, error)
                self._replay.skip(call)

    async def _send(self, call: Call, on_accepted: OnAccepted | None = None) -> Reply:
        def note_accepted(reply: Reply) -> None:
            self._replay.note_accepted(call)
            if on_accepted:
                on_accepted(reply)

        if not self._addresses:
            raise Unavailable("the layer has not been made")
        daemon, path = self._addresses[-1]
        try:
            return await self.bus.send(path, call, note_accepted, to=daemon)
        except AccessDenied:
            # The bus's policy lets calls through only to the connection that has the daemon's name.
            raise Unavailable("segpaneld has moved to a new connection") from None
