"""A panel: its base layer, and its controls."""

import asyncio
import datetime
from collections.abc import Iterable, Mapping
from typing import Any, Self

from . import _input, _questions
from ._errors import AccessDenied, InvalidArgument
from ._layer import Layer
from ._panel_or_layer import PanelOrLayer
from ._panel_target import PanelTarget
from ._request import ROOT, Call, variants
from ._types import HistoryEntry, Keys, Status

_USUAL_BEEP_MS = 100
_HISTORY_PAGE = 128

_LONGEST_STEPWISE_MS = 3_600_000


class Panel(PanelOrLayer):
    """Made by `connect`. What is shown through it stays after the program has ended. `name` is its name."""

    _target: PanelTarget

    def __init__(self, target: PanelTarget) -> None:
        super().__init__(target)
        self.name = target.board.panel_name

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        """Drops the layers, and ends the event iterators. A `with` does this at its end.

        Raises nothing.
        """
        await self._target.close()

    def layer(self, priority: int = 0, keys: Keys = False) -> Layer:
        """The highest layer that has content is the one shown. `keys` grabs every key, or those named: their
        events then go to this layer, and to nobody below.

        Returns a layer, for `with`.
        Raises `InvalidArgument` for an unknown key, or `NotSupported` without keys. Its `with` raises
        `LimitExceeded` or `Unavailable`.
        """
        return Layer(self._target.layer(priority, keys))

    async def status(self) -> Status:
        """Reads what the panel is, and what it shows.

        Returns the `Status` at this moment.
        Raises `Unavailable`.
        """
        return await self._target.board.status()

    async def now(self) -> datetime.datetime:
        """Reads the panel's date and time, which `advance` moves.

        Returns it in the daemon's time zone.
        Raises `Unavailable`.
        """
        microseconds, offset_s, zone_name = await self._target.call_for_value(Call("Panel", "GetTime"))
        epoch = datetime.datetime.fromtimestamp(0, datetime.UTC)
        return (epoch + datetime.timedelta(microseconds=microseconds)).astimezone(_zone(zone_name, offset_s))

    async def statistics(self) -> dict[str, int]:
        """Reads the counters of the panel's buses.

        Returns each by its name, such as `frames`, `scans` and `errors`.
        Raises `Unavailable`.
        """
        return dict(await self._target.call_for_value(Call("Panel", "GetStatistics")))

    async def history(self, since: _input.Time | None = None) -> list[HistoryEntry]:
        """Reads what has happened: all that the daemon has kept, or that of a time such as "1h".

        Returns the entries, oldest first.
        Raises `AccessDenied` on the system bus for all but root, `InvalidArgument` or `Unavailable`.
        """
        seconds = 0 if since is None else _input.seconds("since", since) or 1e-6
        rows: list[Any] = []
        try:
            while True:
                after = rows[-1][0] if rows else 0
                rows += (
                    page := await self._target.call_for_value(
                        Call("History", "GetHistory", "tdu", (after, seconds, 0))
                    )
                )
                if len(page) < _HISTORY_PAGE:
                    break
        except AccessDenied:
            raise AccessDenied("only root may read the history, since keys can be a PIN") from None
        return [
            HistoryEntry(datetime.datetime.fromtimestamp(time_us / 1e6).astimezone(), *rest)
            for _, time_us, *rest in rows
        ]

    async def dismiss(self) -> None:
        """Ends the notification, and every alarm.

        Raises `NoResponse` or `Unavailable`.
        """
        await self._target.call_for_value(Call("Panel", "Dismiss"))

    async def beep(self, *pattern_ms: int | Iterable[int]) -> None:
        """Sound, silence, sound and so on, as numbers or one list. The default is 100 ms, and `[]` stops it.
        It does not wait, and replaces a pattern or a tune that is running.

        Raises `NotSupported` without a buzzer, `InvalidArgument`, `LimitExceeded` or `Unavailable`.
        """
        steps = _input.one_list("pattern_ms", pattern_ms or (_USUAL_BEEP_MS,))
        await self._target.call_for_value(
            Call("Panel", "Beep", "au", (_input.unsigned("pattern_ms", steps, bits=32),))
        )

    async def play(self, tune: str, *, wait: bool = False) -> bool | None:
        """Plays a tune in RTTTL, such as "ok:d=8,o=5,b=180:c,e,g". An active buzzer plays its rhythm. It
        replaces a tune or a pattern that is running, and `beep([])` stops it.

        Returns None, or with `wait` whether it ran to its end and was not replaced first.
        Raises `NotSupported` without a buzzer, `InvalidArgument`, `LimitExceeded` or `Unavailable`.
        """
        return await self._target.play(Call("Buzzer", "Play", "s", (_input.text(tune),), {}), wait)

    async def wake(self) -> None:
        """Ends dimming and sleep, as a key does.

        Raises `NoResponse` or `Unavailable`.
        """
        await self._target.call_for_value(Call("Panel", "Wake"))

    async def set_locked(self, locked: bool) -> None:
        """Turns the child lock on or off. While it is on, only stop keys and the keys that it allows act.

        Raises `NotSupported` without keys, `NoResponse` or `Unavailable`.
        """
        self._target.board.check_has_keys()
        await self._target.call_for_value(Call("Keypad", "SetLocked", "b", (bool(locked),)))

    async def preferences(self) -> dict[str, Any]:
        """Reads the preferences.

        Returns each by its name: a bool, a number, an item, a `datetime.time`, or the digits of a code.
        Raises `Unavailable`.
        """
        return await self._target.preferences()

    async def set_preference(self, name: str, value: object) -> None:
        """Sets a preference, and waits until it is on the disk.

        Raises `InvalidArgument`, `NotSaved` if it only holds until the daemon stops, `LimitExceeded` or
        `Unavailable`.
        """
        sent = variants({"value": _questions.written(value)})["value"]
        await self._target.call_for_value(
            Call("Preferences", "SetPreference", "sv", (_input.text(name), sent))
        )

    async def set_preferences(self, values: Mapping[str, object]) -> None:
        """As `set_preference`, for several in one write. If any is wrong, none is set.

        Raises `InvalidArgument`, `NotSaved`, `LimitExceeded` or `Unavailable`.
        """
        if not isinstance(values, Mapping):
            raise InvalidArgument(f"the preferences must be a dict of names and values, not {values!r}")
        sent = variants({_input.text(name): _questions.written(value) for name, value in values.items()})
        await self._target.call_for_value(Call("Preferences", "SetPreferences", "a{sv}", (sent,)))

    async def reset_preferences(self) -> None:
        """Goes back to the defaults, and waits until that is on the disk.

        Raises `NotSaved`, `LimitExceeded` or `Unavailable`.
        """
        await self._target.call_for_value(Call("Preferences", "ResetPreferences"))

    async def preferences_menu(self) -> None:
        """Opens the menu of preferences on the panel, and does not wait for it to close.

        Raises `NotSupported` without preferences, `InvalidArgument` without keys for a menu, `NoResponse` or
        `Unavailable`.
        """
        await self._target.call_for_value(Call("Preferences", "OpenMenu"))

    async def set_brightness(self, level: int) -> None:
        """From 0, the dimmest that is still lit, to the status's `max_brightness`.

        Raises `InvalidArgument`, `NoResponse` or `Unavailable`.
        """
        await self._target.call_for_value(
            Call("Panel", "SetBrightness", "u", (_input.integer("brightness", level),))
        )

    async def step_brightness(self, steps: int) -> int:
        """Brighter, or with a negative number dimmer, stopping at the ends.

        Returns the new level.
        Raises `InvalidArgument`, `NoResponse` or `Unavailable`.
        """
        status = await self.status()
        level = min(max(status.brightness + _input.integer("steps", steps), 0), status.max_brightness)
        await self.set_brightness(level)
        return level

    async def set_enabled(self, enabled: bool) -> None:
        """Turns the display on or off. Off keeps the content and the keys.

        Raises `NoResponse` or `Unavailable`.
        """
        await self._target.call_for_value(Call("Panel", "SetEnabled", "b", (bool(enabled),)))

    async def clear(self, *, field: str | None = None) -> None:
        """Blanks the digits and the indicators, or removes what is in one field.

        Raises `InvalidArgument`, `NotSupported`, `NoResponse` or `Unavailable`.
        """
        if field is None:
            await self._target.call_for_value(Call("Panel", "Clear"))
        else:
            await super().clear(field=field)

    async def write_ram(self, data: Iterable[int], offset: int = 0) -> None:
        """Writes bytes of the chips' display memory.

        Raises `InvalidArgument`, `NoResponse` or `Unavailable`.
        """
        start = _input.integer("offset", offset)
        await self._target.call_for_value(
            Call("Panel", "WriteRam", "uay", (start, bytes(_input.unsigned("data", data, 8))))
        )

    async def read_ram(self) -> bytes:
        """Reads the chips' display memory.

        Returns the image last sent.
        Raises `Unavailable`.
        """
        return bytes(await self._target.call_for_value(Call("Panel", "ReadRam")))

    async def press(self, key: str | Iterable[str], duration_ms: int = 100) -> None:
        """Presses a key of a simulated panel, or a list of keys together, and waits until they are up again.

        Raises `NotSupported` on a real panel, `InvalidArgument`, `NoResponse` if the chip does not report it,
        `LimitExceeded` or `Unavailable`.
        """
        duration = _input.integer("duration_ms", duration_ms)
        keys = [key] if isinstance(key, str) else self._target.board.named_keys(key)
        if not keys:
            raise InvalidArgument("give a key to press")
        # A knob is turned once the other keys are held.
        *held, last = sorted(keys, key=lambda key: key in self._target.board.knob_keys) if keys[1:] else keys
        try:
            for other in held:
                await self.simulate_key(other, True)
            await self._target.call_for_value(
                Call("Simulator", "Press", "su", (last, duration), lasts_ms=duration, is_repeatable=False)
            )
        finally:
            # For a key that is down, a press is a release that waits to be reported.
            await asyncio.gather(
                *(
                    self._target.call_for_value(
                        Call("Simulator", "Press", "su", (other, 0), is_repeatable=False)
                    )
                    for other in held
                )
            )

    async def simulate_key(self, key: str, down: bool) -> None:
        """Closes or opens a key of a simulated panel, and does not wait.

        Raises `NotSupported` on a real panel, `InvalidArgument` or `Unavailable`.
        """
        await self._target.call_for_value(
            Call("Simulator", "SetKey", "sb", (key, bool(down)), is_repeatable=not down)
        )

    async def set_switch(self, name: str, on: bool) -> None:
        """Flips a switch of a simulated panel, and waits until the change has been reported.

        Raises `NotSupported` on a real panel, `InvalidArgument`, `NoResponse` or `Unavailable`.
        """
        await self._target.call_for_value(Call("Simulator", "SetSwitch", "sb", (name, bool(on))))

    async def advance(self, seconds: _input.Time, *, stepwise: bool = False) -> None:
        """Moves a simulation's time on, for timers, clocks, notifications, animations and sleep. It moves
        neither your program's own clock nor timers that the program has yet to start, unless it is
        `stepwise`. Then it stops at each end until programs have made no call for a moment.

        Raises `NotSupported` on a real panel, `InvalidArgument`, `LimitExceeded` or `Unavailable`.
        """
        call = Call("Simulator", "Advance", "d", (_input.seconds("seconds", seconds),), is_repeatable=False)
        if stepwise:
            call = call._replace(member="AdvanceStepwise", lasts_ms=_LONGEST_STEPWISE_MS)
        await self._target.call_for_value(call)

    async def power_cycle(self, module: int | None = None) -> None:
        """Resets the chips of a simulated panel, as a brown-out does: all, or one module's, from 1.

        Raises `NotSupported` on a real panel, `InvalidArgument` or `Unavailable`.
        """
        if module is None:
            await self._target.call_for_value(Call("Simulator", "PowerCycle"))
        else:
            await self._target.call_for_value(
                Call("Simulator", "PowerCycleModule", "u", (*_input.unsigned("module", [module], 32),))
            )

    async def set_connected(self, connected: bool, module: int | None = None) -> None:
        """Plugs or unplugs the cables of a simulated panel's chips: all, or one module's, from 1.

        Raises `NotSupported` on a real panel, `InvalidArgument` or `Unavailable`.
        """
        if module is not None:
            arguments = (*_input.unsigned("module", [module], 32), bool(connected))
            await self._target.call_for_value(Call("Simulator", "SetModuleConnected", "ub", arguments))
        else:
            await self._target.call_for_value(Call("Simulator", "SetConnected", "b", (bool(connected),)))

    async def reload(self) -> None:
        """Has the daemon read its configuration again.

        Raises `InvalidConfig` or `LimitExceeded`, after which the old one stays, or `Unavailable`.
        """
        await self._target.bus.call(ROOT, Call("Manager", "Reload"))
        await self._target.read_board()


def _zone(name: str, offset_s: int) -> datetime.tzinfo:
    # Few programs need it, and it would slow down the import for all.
    import zoneinfo

    try:
        return zoneinfo.ZoneInfo(name)
    except (ValueError, OSError, zoneinfo.ZoneInfoNotFoundError):
        return datetime.timezone(datetime.timedelta(seconds=offset_s))
