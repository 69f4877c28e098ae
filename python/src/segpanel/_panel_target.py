"""A panel on the bus: it hands out the signals, and follows the daemon through restarts and reloads."""

import asyncio
import contextlib
import os
import time
from collections.abc import Callable, Mapping
from typing import Any

from dbus_fast import Message

from . import _questions
from ._board import Board
from ._bus import OnAccepted, Reply
from ._errors import Error, NotSupported, ObjectGone
from ._events import log
from ._layer_target import LayerTarget
from ._preferences import KnownPreferences, values_in
from ._request import ROOT, Call
from ._status import KnownStatus
from ._target import Target
from ._types import Event, Keys, PreferenceChanged, Status, StatusChanged, SwitchEvent, status_from

_GET_PREFERENCES = Call("Preferences", "GetPreferences")

open_panels: set["PanelTarget"] = set()
"""So that a simulation which ends can close those of the program under test."""


def _leave_panels_to_parent() -> None:
    for panel in open_panels:
        panel.bus.leave_to_parent()


os.register_at_fork(after_in_child=_leave_panels_to_parent)


class PanelTarget(Target):
    INTERFACE = "Panel"

    def __init__(self, board: Board, status: Status) -> None:
        super().__init__(board)
        self._layers: list[LayerTarget] = []
        self._needs_refresh = asyncio.Event()
        self._switches_on = {name for name, is_on in board.switches.items() if is_on}
        self._preferences = KnownPreferences(self._deliver_to_all)
        self._preferences_reader: asyncio.Task[None] | None = None
        self._status = KnownStatus(status, self._deliver_status)
        self._status.catch_up(status)
        if board.switches or self.bus.has_status_events:
            # Something may have changed since the board was read, while nobody took the signals.
            self._needs_refresh.set()
        self._follower = asyncio.create_task(self._follow_daemon())
        self.bus.on_signal = self._route
        self.bus.on_daemon_change = self._daemon_changed
        self.bus.on_daemon_move = self._catch_up
        open_panels.add(self)

    async def close(self) -> None:
        open_panels.discard(self)
        if self.bus.is_inherited:
            return
        for layer in self._layers:
            layer.withdraw_question()
        for target in self._self_and_layers():
            target.listeners.close_iterators()
            target.endings.fail_waiters("the panel is closed")
        tasks = [task for task in (self._follower, self._preferences_reader) if task]
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)
        await self.bus.close()

    def layer(self, priority: int, keys: Keys = False) -> LayerTarget:
        return LayerTarget(self, self._layers, priority, keys)

    async def preferences(self) -> dict[str, Any]:
        return values_in(await self.call(_GET_PREFERENCES, self._preferences.note_new_names))

    async def ask(self, question: Call, options: Mapping[str, Any], read: Callable[[Any], Any]) -> Any:
        priority = options.get("priority")
        layer = self.layer(_questions.PRIORITY if priority is None else priority)
        return await layer.hold_question(self, question, options, read)

    def _self_and_layers(self) -> list[Target]:
        return [self, *self._layers]

    async def call(self, call: Call, on_accepted: OnAccepted | None = None) -> Reply:
        return await self.bus.call(self.board.panel_path, call, on_accepted)

    def _route(self, signal: Message) -> None:
        for layer in self._layers:
            if layer.is_source_of(signal):
                layer.receive(signal)
        # Any client can address a signal to us, but only the daemon's broadcasts match our rules.
        if signal.destination:
            return
        if signal.path == self.board.panel_path and signal.member == "SwitchChanged":
            name, is_on, time_us = signal.body
            self._deliver_switch(name, is_on, time_us / 1e6)
        elif signal.path == self.board.panel_path and signal.member == "PreferenceChanged":
            name, value, time_us = signal.body
            self._preferences.note_change(PreferenceChanged(name, _questions.value_of(value), time_us / 1e6))
        elif signal.path == self.board.panel_path and signal.member == "StatusChanged":
            name, value, time_us = signal.body
            self._status.note(name, value.value, time_us / 1e6)
        elif signal.path == self.board.panel_path:
            self.receive(signal)
            self._share_stop_key(signal)
        elif signal.path == ROOT and signal.body[:1] == [self.board.panel_path]:
            # The ObjectManager has added or removed this panel.
            self._needs_refresh.set()

    def _share_stop_key(self, signal: Message) -> None:
        """The daemon tells each layer too, but not one that is still being made again after a crash."""
        if signal.member in ("KeyPressed", "KeyReleased") and (key := signal.body[0]) in self.board.stop_keys:
            for layer in self._layers:
                if signal.member == "KeyPressed" or key in layer.listeners.keys_down:
                    layer.listeners.receive_key(signal)

    def _deliver_switch(self, name: str, is_on: bool, when: float) -> None:
        if is_on:
            self._switches_on.add(name)
        else:
            self._switches_on.discard(name)
        self._deliver_to_all(SwitchEvent(name, "on" if is_on else "off", when))

    def _deliver_to_all(self, event: Event) -> None:
        for target in self._self_and_layers():
            target.listeners.deliver(event)

    def _deliver_status(self, event: StatusChanged) -> None:
        if self.bus.has_status_events:
            self._deliver_to_all(event)

    def trouble(self) -> list[StatusChanged]:
        return self._status.trouble() if self.bus.has_status_events else []

    def _catch_up_with_status(self, reply: Reply) -> None:
        status = status_from(reply.value)
        self._catch_up_with_switches(status.switches)
        self._status.catch_up(status)

    def _catch_up_with_switches(self, states: Mapping[str, bool]) -> None:
        """Delivers the changes for which no signal has come."""
        now_on = {name for name, is_on in states.items() if is_on}
        for name in sorted(now_on ^ self._switches_on):
            self._deliver_switch(name, name in now_on, time.monotonic())

    def _catch_up_with_preferences(self) -> None:
        """At once, and not at the follower's next try: the next change would hide the one that was missed."""

        async def read() -> None:
            with contextlib.suppress(Error):
                await self.call(_GET_PREFERENCES, self._preferences.catch_up)

        if self._preferences_reader:
            self._preferences_reader.cancel()
        self._preferences_reader = asyncio.create_task(read())

    def _daemon_changed(self) -> None:
        self._status.note("available", False)
        for target in self._self_and_layers():
            target.listeners.release_all()
        # A switch is off while it cannot be read.
        self._catch_up_with_switches({})
        self._catch_up()

    def _catch_up(self) -> None:
        """All that a move needs, as that daemon goes on telling of keys and switches."""
        self._catch_up_with_preferences()
        self._needs_refresh.set()

    async def _follow_daemon(self) -> None:
        while await self._needs_refresh.wait():
            self._needs_refresh.clear()
            try:
                await self.read_board()
            except Error as error:
                # Listeners go on, for a daemon that returns later.
                for target in self._self_and_layers():
                    target.endings.fail_waiters(str(error))
                continue
            for target in self._self_and_layers():
                # Its owner hears of a failure at the next call.
                with contextlib.suppress(Error):
                    await target.restore()

    async def read_board(self) -> None:
        """Asks the daemon, since it also removes a panel for a moment when a reload changes its board."""
        try:
            await self.board.refresh(self._catch_up_with_status)
        except ObjectGone as error:
            self._status.note("available", False)
            if not self.listeners.gone_reason:
                log.warning("%s", error)
            for target in self._self_and_layers():
                target.listeners.lose(str(error))
                target.endings.fail_waiters(str(error))
        else:
            if self.listeners.gone_reason:
                self._catch_up_with_preferences()
            for target in self._self_and_layers():
                target.listeners.gone_reason = None

    async def restore(self) -> None:
        """Asks after each content, as its end may have come while this was away, or been lost with it."""
        for content_id, content in list(self.endings.unfinished.items()):
            if content.is_accepted:
                get_state = Call(content.call.interface, "GetContentState", "s", (content_id,))
                try:
                    state = await self.call_for_value(get_state)
                except NotSupported:
                    # A new configuration has taken the display or the buzzer away.
                    state = "unknown"
                self.endings.note_state(content_id, state)
