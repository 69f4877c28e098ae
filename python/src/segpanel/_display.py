"""What can be shown on a panel, a layer and a field alike."""

from collections.abc import Iterable, Mapping
from typing import Unpack

from dbus_fast import Variant

from . import _input, _questions
from ._errors import InvalidArgument, NotSupported
from ._options import (
    ClockOptions,
    FramesOptions,
    LevelOptions,
    NotifyOptions,
    NumberOptions,
    TextOptions,
    TimerOptions,
)
from ._request import Call, variants
from ._target import Target


class Display:
    """A panel, a layer or a field. A call that changes it returns once the chip has been sent the change."""

    def __init__(self, target: Target, field: str = "") -> None:
        self._target = target
        self._own_field = field

    async def text(
        self, text: str | bytes, *, wait: bool = False, **options: Unpack[TextOptions]
    ) -> bool | None:
        """Shows text, which scrolls if it is too long. `wait` needs `repeat`.

        Returns None, or with `wait` whether it ran to its end and was not replaced first.
        Raises `InvalidArgument`, `NotSupported`, `LimitExceeded`, `NoResponse` or `Unavailable`.
        """
        return await self._target.show(
            self._show_call("ShowText", "s", _input.text(text), options=options), wait
        )

    async def number(self, value: _input.Number, **options: Unpack[NumberOptions]) -> None:
        """Shows a number, right-aligned, or dashes if it does not fit.

        Raises `InvalidArgument`, `NotSupported`, `LimitExceeded`, `NoResponse` or `Unavailable`.
        """
        await self._target.call_for_value(
            self._show_call("ShowNumber", "d", _input.number("value", value), options=options)
        )

    async def clock(self, format: str = "%H:%M", **options: Unpack[ClockOptions]) -> None:
        """Shows the local time in a strftime format, and the daemon keeps it running. With a `start` such as
        "7:05" it runs from that time of day, and the system's clock is left alone.

        Raises `InvalidArgument`, `NotSupported`, `LimitExceeded`, `NoResponse` or `Unavailable`.
        """
        written = {name: _questions.written(value) for name, value in options.items()}
        await self._target.call_for_value(
            self._show_call("ShowClock", "s", _input.text(format), options=written)
        )

    async def timer(
        self, seconds: _input.Time = 0, *, wait: bool = False, **options: Unpack[TimerOptions]
    ) -> bool | None:
        """Counts down, or with `up=True` up, from a time such as 90, "1:30" or a timedelta. With `until`,
        such as "6:30" or a `datetime.time`, it counts down to the next such time of day.

        Returns None, or with `wait` whether it ran to its end and was not replaced first.
        Raises `InvalidArgument`, `NotSupported`, `LimitExceeded`, `NoResponse` or `Unavailable`.
        """
        written = {name: _questions.written(value) for name, value in options.items()}
        call = self._show_call("ShowTimer", "d", _input.seconds("seconds", seconds), options=written)
        return await self._target.show(call, wait)

    async def pause_timer(self, paused: bool = True, *, field: str | None = None) -> float:
        """Stops the timer, or with False starts it again.

        Returns the seconds on it.
        Raises `InvalidArgument` if there is no timer, `NoResponse` or `Unavailable`.
        """
        if isinstance(paused, str):
            raise InvalidArgument(f"paused must be True or False; for a field, pass field={paused!r}")
        call = Call("Display", "PauseTimer", "sb", (self._field(field), bool(paused)))
        return await self._target.change_timer(call, self._field(field))

    async def add_to_timer(self, seconds: _input.Time, *, field: str | None = None) -> float:
        """Adds to the timer, or with a negative time takes away, down to zero. It stays the same timer for
        whoever waits for it. A countdown that has ended runs again.

        Returns the seconds on it.
        Raises `InvalidArgument` if there is no timer, `NoResponse` or `Unavailable`.
        """
        call = self._show_call(
            "AddToTimer", "d", _input.seconds("seconds", seconds), options={"field": field}
        )
        return await self._target.add_to_timer(call.only_once())

    async def read_timer(self, *, field: str | None = None) -> float:
        """Reads the timer.

        Returns the seconds on it.
        Raises `InvalidArgument` if there is no timer, or `Unavailable`.
        """
        return float(
            await self._target.call_for_value(Call("Display", "GetTimer", "s", (self._field(field),)))
        )

    async def notify(
        self, text: str | bytes, duration_ms: int = 0, *, wait: bool = False, **options: Unpack[NotifyOptions]
    ) -> bool | str | None:
        """Shows text over the layers, or over those up to `priority`. By default it stays for one pass, and
        at least 2 s. The pattern `beep`, or the `tune`, repeats meanwhile. With `until_key` it is an alarm,
        which stays until a press, or for `duration_ms` if that is given. `until_key` is True for any key, or
        names the keys. It is the panel's, and so outlasts a layer that shows it.

        Returns None, or with `wait` whether it ran to its end. For an alarm that is whether a key ended it,
        and if it names its keys, that key's name or else False.
        Raises `InvalidArgument`, `NotSupported`, `LimitExceeded`, `NoResponse` or `Unavailable`.
        """
        duration = _input.integer("duration_ms", duration_ms)
        keys = options.pop("until_key") if isinstance(options.get("until_key"), Iterable) else None
        call = self._show_call("Notify", "su", _input.text(text), duration, options=options)
        if not isinstance(keys, Iterable):
            return await self._target.show(call, wait)
        names = Variant("as", self._target.board.named_keys(keys))
        return await self._target.ring(call.with_options({"until_key": names}), wait)

    async def level(self, level: _input.Number, **options: Unpack[LevelOptions]) -> None:
        """Shows a bar, from 0 to 1, or as "75%".

        Raises `InvalidArgument`, `NotSupported`, `LimitExceeded`, `NoResponse` or `Unavailable`.
        """
        await self._target.call_for_value(
            self._show_call("ShowLevel", "d", _input.fraction("level", level), options=options)
        )

    async def frames(
        self,
        frames: Iterable[Iterable[int] | _input.Rows],
        frame_ms: int = 100,
        *,
        wait: bool = False,
        **options: Unpack[FramesOptions],
    ) -> bool | None:
        """Plays an animation. `wait` needs `repeat`. A frame has a number for each digit (its segments),
        column (bit 0 on top) or indicator (0 or 1). On a matrix it can be rows, as for `pixels`.

        Returns None, or with `wait` whether it ran to its end and was not replaced first.
        Raises `InvalidArgument`, `NotSupported`, `LimitExceeded`, `NoResponse` or `Unavailable`.
        """
        width = len(self._target.board.cells(self._field(options.get("field"))))
        numbers = [
            _input.frame(frame, width, self._target.board.height) for frame in _input.items("frames", frames)
        ]
        pace = _input.integer("frame_ms", frame_ms)
        return await self._target.show(
            self._show_call("ShowFrames", "aauu", numbers, pace, options=options), wait
        )

    async def segments(
        self, segments: Iterable[int], first_digit: int = 0, *, field: str | None = None
    ) -> None:
        """Lights segments a to g and the point from bits 0 to 7, whatever the wiring. The display's other
        digits carry on. A field's go dark.

        Raises `InvalidArgument`, `NotSupported`, `NoResponse` or `Unavailable`.
        """
        values = _input.unsigned("segments", segments, bits=8)
        first = _input.integer("first_digit", first_digit)
        if field := self._field(field):
            placed = self._placed(values, first, field)
            wide = self._target.board.wide_digits
            frame = [_widened(lit) if digit in wide else lit for digit, lit in placed.items()]
            await self.frames([frame], field=field)
        else:
            await self._target.call_for_value(Call("Display", "SetSegments", "uay", (first, bytes(values))))

    async def wide_segments(
        self, segments: Iterable[int], first_digit: int = 0, *, field: str | None = None
    ) -> None:
        """As `segments`, for 14-segment digits: bits 0 to 13 are the segments, and bit 14 is the point.

        Raises `InvalidArgument`, `NotSupported`, `NoResponse` or `Unavailable`.
        """
        values = _input.unsigned("segments", segments, bits=16)
        first = _input.integer("first_digit", first_digit)
        if field := self._field(field):
            placed = self._placed(values, first, field)
            if not self._target.board.wide_digits.issuperset(list(placed)[first : first + len(values)]):
                raise NotSupported(f"those digits of the field {field!r} do not have 14 segments")
            await self.frames([placed.values()], field=field)
        else:
            await self._target.call_for_value(Call("Display", "SetWideSegments", "uaq", (first, values)))

    async def pixels(self, rows: _input.Rows, *, field: str | None = None) -> None:
        """Draws on a matrix. A row is a string such as "#..#", or numbers of which any but 0 is lit.

        Raises `InvalidArgument`, `NotSupported`, `NoResponse` or `Unavailable`.
        """
        if not self._target.board.height:
            raise NotSupported(f"the panel {self._target.board.panel_name!r} has no Matrix")
        field = self._field(field)
        picture = _input.picture(rows, len(self._target.board.cells(field)), self._target.board.height)
        if field:
            await self.frames([_input.columns(picture)], field=field)
        else:
            await self._target.call_for_value(
                Call("Matrix", "SetPixels", "ay", (b"".join(map(bytes, picture)),))
            )

    async def clear(self, *, field: str | None = None) -> None:
        """Removes the content, so that what lies beneath shows again.

        Raises `InvalidArgument`, `NotSupported`, `NoResponse` or `Unavailable`.
        """
        await self._target.call_for_value(Call("Display", "ClearField", "s", (self._field(field),)))

    def _show_call(
        self, member: str, signature: str, *arguments: object, options: Mapping[str, object]
    ) -> Call:
        options = dict(options)
        if field := self._field(options.pop("field", None)):
            options["field"] = field
        return Call("Display", member, signature, arguments, variants(options))

    def _field(self, given: object) -> str:
        """Which field a call is for. The whole display is ""."""
        if given is None:
            return self._own_field
        if not isinstance(given, str):
            raise InvalidArgument(f'field: {given!r} is not a name, or a range such as "4-7"')
        if self._own_field and given != self._own_field:
            raise InvalidArgument(f"this is the field {self._own_field!r}, which has no field {given!r}")
        return given

    def _placed(self, segments: list[int], first: int, field: str) -> dict[int | str, int]:
        """What each digit of a field shows."""
        if self._target.board.height:
            raise NotSupported("a matrix has no segments; use pixels")
        digits = self._target.board.cells(field)
        if not 0 <= first <= len(digits) - len(segments):
            raise InvalidArgument(
                f"{len(segments)} digits from digit {first} do not fit the field {field!r}, of {len(digits)}"
            )
        return dict.fromkeys(digits, 0) | dict(zip(digits[first:], segments, strict=False))


class Field(Display):
    """A part of a panel's or a layer's display, as a display of its own. Made by `field`."""


def _widened(segments: int) -> int:
    """Seven segments as fourteen, where g has two halves and the point is bit 14."""
    middle = 0xC0 if segments & 0x40 else 0
    point = 0x4000 if segments & 0x80 else 0
    return segments & 0x3F | middle | point
