"""A panel: its base layer, its controls, and following the daemon through restarts and reloads."""

import asyncio
import contextlib
import datetime
import os
import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Self

from dbus_fast import Message

from . import _input, _questions
from ._board import Board
from ._bus import OnAccepted, Reply
from ._errors import AccessDenied, Error, InvalidArgument, ObjectGone
from ._events import log
from ._layer import Layer
from ._panel_or_layer import PanelOrLayer
from ._request import ROOT, Call, variants
from ._types import HistoryEntry, Keys, PreferenceChanged, Status, SwitchEvent, status_from

_USUAL_BEEP_MS = 100
_HISTORY_PAGE = 128
_GET_PREFERENCES = Call("Preferences", "GetPreferences")

open_panels: set["Panel"] = set()
"""So that a simulation which ends can close those of the program under test."""


def _leave_panels_to_parent() -> None:
    for panel in open_panels:
        panel._bus.leave_to_parent()


os.register_at_fork(after_in_child=_leave_panels_to_parent)


def _preferences_in(reply: Reply) -> dict[str, Any]:
    return {name: _questions.value_of(value) for name, value in reply.value}


class Panel(PanelOrLayer):
    """Made by `connect`. What is shown through it stays after the program has ended."""

    _INTERFACE = "Panel"

    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self.name = board.panel_name
        self._layers: list[Layer] = []
        self._needs_refresh = asyncio.Event()
        self._switches_on = {name for name, is_on in board.switches.items() if is_on}
        self._preferences: dict[str, Any] = {}
        """As this program last read them, or was told of them."""
        if board.switches:
            # One may have changed since the board was read, while nobody took the signals.
            self._needs_refresh.set()
        self._follower = asyncio.create_task(self._follow_daemon())
        self._bus.on_signal = self._route
        self._bus.on_daemon_change = self._daemon_changed
        self._bus.on_daemon_move = self._daemon_moved
        open_panels.add(self)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        """Drops the layers, and ends the event iterators."""
        open_panels.discard(self)
        if self._bus.is_inherited:
            return
        for target in self._self_and_layers():
            target._listeners.close_iterators()
            target._endings.fail_waiters("the panel is closed")
        self._follower.cancel()
        await asyncio.wait([self._follower])
        await self._bus.close()

    def layer(self, priority: int = 0, keys: Keys = False) -> Layer:
        """For `async with`. The highest layer that has content is the one shown.

        `keys` grabs every key, or those named: their events then go to this layer, and to nobody below.
        """
        return Layer(self, self._layers, priority, keys)

    async def status(self) -> Status:
        return await self._board.status()

    async def statistics(self) -> dict[str, int]:
        return dict(await self._call_for_value(Call("Panel", "GetStatistics")))

    async def history(self, since: _input.Time | None = None) -> list[HistoryEntry]:
        """What has happened, oldest first: all that the daemon has kept, or that of a time such as "1h"."""
        seconds = 0 if since is None else _input.seconds("since", since) or 1e-6
        rows: list[Any] = []
        try:
            while not len(rows) % _HISTORY_PAGE and (
                page := await self._call_for_value(
                    Call("History", "GetHistory", "tdu", (rows[-1][0] if rows else 0, seconds, 0))
                )
            ):
                rows += page
        except AccessDenied:
            raise AccessDenied("only root may read the history, since keys can be a PIN") from None
        return [
            HistoryEntry(datetime.datetime.fromtimestamp(time_us / 1e6).astimezone(), *rest)
            for _, time_us, *rest in rows
        ]

    async def dismiss(self) -> None:
        """Ends the notification, if there is one."""
        await self._call_for_value(Call("Panel", "Dismiss"))

    async def beep(self, *pattern_ms: int | Iterable[int]) -> None:
        """Sound, silence, sound and so on, as numbers or one list. The default is 100 ms, and `[]` stops it.

        It returns at once, and replaces a pattern that is running.
        """
        steps = _input.one_list("pattern_ms", pattern_ms or (_USUAL_BEEP_MS,))
        await self._call_for_value(
            Call("Panel", "Beep", "au", (_input.unsigned("pattern_ms", steps, bits=32),))
        )

    async def wake(self) -> None:
        """Ends dimming and sleep, as a key does."""
        await self._call_for_value(Call("Panel", "Wake"))

    async def set_locked(self, locked: bool) -> None:
        """Turns the child lock on or off. While it is on, only the keys that it allows reach a program."""
        self._board.check_has_keys()
        await self._call_for_value(Call("Keypad", "SetLocked", "b", (bool(locked),)))

    async def preferences(self) -> dict[str, Any]:
        """Each by its name: a bool, a number, an item, a `datetime.time`, or the digits of a code."""
        return _preferences_in(await self._call(_GET_PREFERENCES, self._note_preferences))

    async def set_preference(self, name: str, value: object) -> None:
        """Returns once it is on the disk. Raises `NotSaved` if it only holds until the daemon stops."""
        sent = variants({"value": _questions.written(value)})["value"]
        await self._call_for_value(Call("Preferences", "SetPreference", "sv", (_input.text(name), sent)))

    async def reset_preferences(self) -> None:
        """Goes back to the defaults, and returns as `set_preference` does."""
        await self._call_for_value(Call("Preferences", "ResetPreferences"))

    async def preferences_menu(self) -> None:
        """Opens their menu on the panel, and returns at once."""
        await self._call_for_value(Call("Preferences", "OpenMenu"))

    async def set_brightness(self, level: int) -> None:
        """From 0, the dimmest that is still lit, to the status's `max_brightness`."""
        await self._call_for_value(
            Call("Panel", "SetBrightness", "u", (_input.integer("brightness", level),))
        )

    async def step_brightness(self, steps: int) -> int:
        """Brighter, or with a negative number dimmer, stopping at the ends. Gives the new level."""
        status = await self.status()
        level = min(max(status.brightness + _input.integer("steps", steps), 0), status.max_brightness)
        await self.set_brightness(level)
        return level

    async def set_enabled(self, enabled: bool) -> None:
        """Off keeps the content and the keys."""
        await self._call_for_value(Call("Panel", "SetEnabled", "b", (bool(enabled),)))

    async def clear(self, *, field: str | None = None) -> None:
        """Blanks the digits and the indicators, or removes what is in one field."""
        if field is None:
            await self._call_for_value(Call("Panel", "Clear"))
        else:
            await super().clear(field=field)

    async def write_ram(self, data: Iterable[int], offset: int = 0) -> None:
        start = _input.integer("offset", offset)
        await self._call_for_value(
            Call("Panel", "WriteRam", "uay", (start, bytes(_input.unsigned("data", data, 8))))
        )

    async def read_ram(self) -> bytes:
        """The image last sent."""
        return bytes(await self._call_for_value(Call("Panel", "ReadRam")))

    async def press(self, key: str | Iterable[str], duration_ms: int = 100) -> None:
        """Presses a key of a simulated panel, or a list of keys together. Returns once they are up again."""
        duration = _input.integer("duration_ms", duration_ms)
        keys = [key] if isinstance(key, str) else self._board.named_keys(key)
        if not keys:
            raise InvalidArgument("give a key to press")
        # A knob is turned once the other keys are held.
        *held, last = sorted(keys, key=lambda key: key in self._board.knob_keys) if keys[1:] else keys
        try:
            for other in held:
                await self.simulate_key(other, True)
            await self._call_for_value(
                Call("Simulator", "Press", "su", (last, duration), lasts_ms=duration, is_repeatable=False)
            )
        finally:
            # For a key that is down, a press is a release that waits to be reported.
            await asyncio.gather(
                *(
                    self._call_for_value(Call("Simulator", "Press", "su", (other, 0), is_repeatable=False))
                    for other in held
                )
            )

    async def simulate_key(self, key: str, down: bool) -> None:
        """Closes or opens a key of a simulated panel."""
        await self._call_for_value(
            Call("Simulator", "SetKey", "sb", (key, bool(down)), is_repeatable=not down)
        )

    async def set_switch(self, name: str, on: bool) -> None:
        """Flips a switch of a simulated panel. Returns once the change has been reported."""
        await self._call_for_value(Call("Simulator", "SetSwitch", "sb", (name, bool(on))))

    async def advance(self, seconds: _input.Time) -> None:
        """Moves a simulation's time on, for timers, clocks, notifications, animations and sleep."""
        await self._call_for_value(
            Call("Simulator", "Advance", "d", (_input.seconds("seconds", seconds),), is_repeatable=False)
        )

    async def power_cycle(self, module: int | None = None) -> None:
        """Resets the chips of a simulated panel, as a brown-out does: all, or one module's, from 1."""
        if module is None:
            await self._call_for_value(Call("Simulator", "PowerCycle"))
        else:
            await self._call_for_value(
                Call("Simulator", "PowerCycleModule", "u", (*_input.unsigned("module", [module], 32),))
            )

    async def set_connected(self, connected: bool, module: int | None = None) -> None:
        """Plugs or unplugs the cables of a simulated panel's chips: all, or one module's, from 1."""
        if module is not None:
            arguments = (*_input.unsigned("module", [module], 32), bool(connected))
            await self._call_for_value(Call("Simulator", "SetModuleConnected", "ub", arguments))
        else:
            await self._call_for_value(Call("Simulator", "SetConnected", "b", (bool(connected),)))

    async def reload(self) -> None:
        """Has the daemon read its configuration again."""
        await self._bus.call(ROOT, Call("Manager", "Reload"))
        await self._read_board()

    async def _ask(self, question: Call, options: Mapping[str, Any], read: Callable[[Any], Any]) -> Any:
        priority = options.get("priority")
        layer = self.layer(_questions.PRIORITY if priority is None else priority)
        return await layer._hold_question(question, options, read)

    def _self_and_layers(self) -> list[PanelOrLayer]:
        return [self, *self._layers]

    async def _call(self, call: Call, on_accepted: OnAccepted | None = None) -> Reply:
        return await self._bus.call(self._board.panel_path, call, on_accepted)

    def _route(self, signal: Message) -> None:
        for layer in self._layers:
            if layer._is_source_of(signal):
                layer._receive(signal)
        # Any client can address a signal to us, but only the daemon's broadcasts match our rules.
        if signal.destination:
            return
        if signal.path == self._board.panel_path and signal.member == "SwitchChanged":
            name, is_on, time_us = signal.body
            self._deliver_switch(name, is_on, time_us / 1e6)
        elif signal.path == self._board.panel_path and signal.member == "PreferenceChanged":
            name, value, time_us = signal.body
            self._deliver_preference(name, _questions.value_of(value), time_us / 1e6)
        elif signal.path == self._board.panel_path:
            self._receive(signal)
        elif signal.path == ROOT and signal.body[:1] == [self._board.panel_path]:
            # The ObjectManager has added or removed this panel.
            self._needs_refresh.set()

    def _deliver_switch(self, name: str, is_on: bool, when: float) -> None:
        if is_on:
            self._switches_on.add(name)
        else:
            self._switches_on.discard(name)
        for target in self._self_and_layers():
            target._listeners.deliver(SwitchEvent(name, "on" if is_on else "off", when))

    def _catch_up_with_switches(self, states: Mapping[str, bool]) -> None:
        """Delivers the changes for which no signal has come."""
        now_on = {name for name, is_on in states.items() if is_on}
        for name in sorted(now_on ^ self._switches_on):
            self._deliver_switch(name, name in now_on, time.monotonic())

    def _note_preferences(self, reply: Reply) -> None:
        self._preferences = _preferences_in(reply)

    def _deliver_preference(self, name: str, value: object, when: float) -> None:
        self._preferences[name] = value
        for target in self._self_and_layers():
            target._listeners.deliver(PreferenceChanged(name, value, when))

    def _catch_up_with_preferences(self, reply: Reply) -> None:
        """Delivers the changes whose signals went with a daemon."""
        for name, value in _preferences_in(reply).items():
            if self._preferences.get(name, value) != value:
                self._deliver_preference(name, value, time.monotonic())

    def _daemon_moved(self) -> None:
        """It goes on telling of the panel's keys and switches. The layers have to be made again."""
        for layer in self._layers:
            layer._listeners.release_all()
        self._needs_refresh.set()

    def _daemon_changed(self) -> None:
        for target in self._self_and_layers():
            target._listeners.release_all()
        # A switch is off while it cannot be read.
        self._catch_up_with_switches({})
        self._needs_refresh.set()

    async def _follow_daemon(self) -> None:
        while await self._needs_refresh.wait():
            self._needs_refresh.clear()
            try:
                await self._read_board()
            except Error as error:
                # Listeners go on, for a daemon that returns later.
                for target in self._self_and_layers():
                    target._endings.fail_waiters(str(error))
                continue
            for target in self._self_and_layers():
                # Its owner hears of a failure at the next call.
                with contextlib.suppress(Error):
                    await target._restore()

    async def _read_board(self) -> None:
        """Asks the daemon, since it also removes a panel for a moment when a reload changes its board."""
        try:
            await self._board.refresh(
                lambda reply: self._catch_up_with_switches(status_from(reply.value).switches)
            )
        except ObjectGone as error:
            if not self._listeners.gone_reason:
                log.warning("%s", error)
            for target in self._self_and_layers():
                target._listeners.lose(str(error))
                target._endings.fail_waiters(str(error))
        else:
            for target in self._self_and_layers():
                target._listeners.gone_reason = None

    async def _restore(self) -> None:
        """Asks after each content, as its end may have come while this was away, or been lost with it."""
        if self._preferences:
            await self._call(_GET_PREFERENCES, self._catch_up_with_preferences)
        for content_id, content in list(self._endings.unfinished.items()):
            if content.is_accepted:
                state = await self._call_for_value(Call("Display", "GetContentState", "s", (content_id,)))
                self._endings.note_state(content_id, state)
