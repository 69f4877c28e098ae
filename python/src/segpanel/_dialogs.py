"""Choosing an item or a number with the keys, as the commands `menu` and `ask` do."""

import asyncio
import contextlib
import math
from collections.abc import AsyncIterator, Iterable, Mapping
from typing import Any, Protocol

from . import _input
from ._board import Board
from ._display import Display
from ._errors import InvalidArgument, NoResponse
from ._types import Event

PRIORITY = 100
ROLES = ("up", "down", "ok", "back")

_MOST_DECIMALS = 6
# With six decimals, every count of them up to this is still exact in a float.
_LARGEST = 4e9
_KINDS_THAT_STEP = ("pressed", "long-press", "repeat")


class Question(Protocol):
    async def show(self, display: Display) -> None: ...

    def step(self, is_up: bool) -> None: ...


class MenuQuestion:
    def __init__(self, items: Iterable[str], default: str | None, options: Mapping[str, Any]) -> None:
        if isinstance(items, str):
            raise InvalidArgument("the items must be a list, not one str")
        self.items = _input.items("the items", items)
        if not self.items:
            raise InvalidArgument("a menu needs at least one item")
        self._texts = [_input.text(item) for item in self.items]
        self.index = 0
        if default is not None:
            self.index = self._texts.index(_input.name("item", default, self._texts))
        self._options = options

    async def show(self, display: Display) -> None:
        await display.text(self._texts[self.index], **self._options)

    def step(self, is_up: bool) -> None:
        self.index = (self.index + (-1 if is_up else 1)) % len(self.items)


class NumberQuestion:
    """Counts in units of the last decimal, so that steps of 0.1 add up exactly."""

    def __init__(
        self, given: Mapping[str, _input.Time], *, wraps: bool, is_time: bool, options: Mapping[str, Any]
    ) -> None:
        """`given` has `min`, `max`, `step` and `start`."""
        values = {name: _number_or_time(name, value) for name, value in given.items()}
        self._decimals = max(map(_decimals_of, values.values()))
        self._min, self._max, self._step, self._value = (
            _rounded(values[name] * 10**self._decimals) for name in ("min", "max", "step", "start")
        )
        if values["min"] > values["max"]:
            raise InvalidArgument(f"min {values['min']:g} is above max {values['max']:g}")
        if not values["min"] <= values["start"] <= values["max"]:
            raise InvalidArgument(
                "the start, {start:g}, is not from min {min:g} to max {max:g}".format(**values)
            )
        if self._step <= 0:
            raise InvalidArgument("step must be 0.000001 or more")
        if is_time and self._min < 0:
            raise InvalidArgument("a time cannot be negative; use min=0 or more")
        self._wraps = wraps
        self._is_time = is_time
        self._options = options if "base" in options else {"decimals": self._decimals, **options}

    @property
    def number(self) -> float:
        """An int, unless a value with decimals was given."""
        return self._value / 10.0**self._decimals if self._decimals else self._value

    async def show(self, display: Display) -> None:
        if self._is_time:
            await display.timer(self.number, paused=True, **self._options)
        else:
            await display.number(self.number, **self._options)

    def step(self, is_up: bool) -> None:
        end, other_end = (self._max, self._min) if is_up else (self._min, self._max)
        if self._wraps and self._value == end:
            self._value = other_end
        else:
            self._value = min(max(self._value + (self._step if is_up else -self._step), self._min), self._max)


def roles_of_keys(board: Board, given: Mapping[str, str | Iterable[str]]) -> dict[str, str]:
    """A panel needs `ok`, and `up` or `down`. A key that is `given` for a role wins over its own name."""
    board.check_has_keys()
    roles: dict[str, str] = {}
    for role, names in given.items():
        for key in board.named_keys(names):
            if roles.setdefault(key, role) != role:
                raise InvalidArgument(f"the key {key!r} is given for two purposes; choose one")
    for key in board.keys:
        if key.lower() in ROLES and key.lower() not in given:
            roles.setdefault(key, key.lower())
    can_step = not {"up", "down"}.isdisjoint(roles.values())
    if not can_step or "ok" not in roles.values():
        raise InvalidArgument(
            f"the panel {board.panel_name!r} has no key for {'ok' if can_step else 'up or down'}; "
            f"choose keys with up=, down=, ok= and back= from: {', '.join(board.keys)}"
        )
    return roles


async def converse(
    question: Question,
    roles: Mapping[str, str],
    display: Display,
    events: AsyncIterator[Event],
    timeout: float | None,
) -> bool:
    """Tells whether a choice was made before `back`, the `timeout` or the end of the `events`."""

    async def show() -> None:
        # The keys may be on another module than the one that does not respond.
        with contextlib.suppress(NoResponse):
            await question.show(display)

    async def next_that_counts() -> Event | None:
        """A key that is stuck, or a switch, must not keep the question open."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(timeout):
                async for event in events:
                    steps = roles.get(event.key) in ("up", "down") and event.kind in _KINDS_THAT_STEP
                    if steps or event.kind == "pressed":
                        return event
        return None

    await show()
    while event := await next_that_counts():
        role = roles.get(event.key)
        if role in ("up", "down"):
            question.step(is_up=role == "up")
            await show()
        elif role in ("ok", "back"):
            return role == "ok"
    return False


def _number_or_time(name: str, given: _input.Time) -> float:
    value = _input.seconds(name, given)
    if not abs(value) <= _LARGEST:
        raise InvalidArgument(f"{name}: {given!r} is not a number from {-_LARGEST:.0f} to {_LARGEST:.0f}")
    return value


def _rounded(value: float) -> int:
    """Halves go away from zero, and not to an even number."""
    return int(math.copysign(math.floor(abs(value) + 0.5), value))


def _decimals_of(value: float) -> int:
    exact = (count for count in range(_MOST_DECIMALS) if _rounded(value * 10**count) / 10**count == value)
    return next(exact, _MOST_DECIMALS)
