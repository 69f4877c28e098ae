"""What can be shown on a panel and on a layer alike."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Unpack

from ._types import ClockOptions, NumberOptions, TextOptions, variants


class Display(ABC):
    """Each method returns once the chip has been sent the change."""

    @abstractmethod
    async def _change(self, interface: str, member: str, signature: str, *body: object) -> None: ...

    @abstractmethod
    async def indicator(self, name: str, on: bool = True) -> None:
        """Turns a single LED or icon on or off."""

    async def text(self, text: str, **options: Unpack[TextOptions]) -> None:
        """Shows text, which scrolls if it is too long."""
        await self._change("Display", "ShowText", "sa{sv}", text, variants(options))

    async def number(self, value: float, **options: Unpack[NumberOptions]) -> None:
        """Shows a number, right-aligned, or dashes if it does not fit."""
        await self._change("Display", "ShowNumber", "da{sv}", value, variants(options))

    async def clock(self, format: str = "%H:%M", **options: Unpack[ClockOptions]) -> None:
        """Shows the local time, which the daemon keeps running."""
        await self._change("Display", "ShowClock", "sa{sv}", format, variants(options))

    async def level(self, level: float) -> None:
        """Shows a bar, from 0 to 1."""
        await self._change("Display", "SetLevel", "d", level)

    async def segments(self, segments: Iterable[int], first_digit: int = 0) -> None:
        """Lights segments a to g and the point from bits 0 to 7, whatever the wiring."""
        await self._change("Display", "SetSegments", "uay", first_digit, bytes(segments))

    async def pixels(self, rows: Iterable[Iterable[int]]) -> None:
        """Draws on a matrix, from the top left. Any value but 0 is lit."""
        await self._change("Matrix", "SetPixels", "ay", bytes(bool(pixel) for row in rows for pixel in row))
