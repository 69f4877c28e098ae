"""The four kinds of question."""

import datetime
from collections.abc import Iterable
from typing import Any, Literal, TypeVar, Unpack, overload

from . import _input, _questions
from ._display import Display
from ._errors import InvalidArgument
from ._options import AskOptions, EntryOptions, MenuOptions
from ._question import Question
from ._request import Call

Item = TypeVar("Item", bound=str)


class Asking(Display):
    """What can ask: a panel or a layer."""

    @overload
    async def menu(
        self,
        items: Iterable[Item],
        *,
        default: str | None = None,
        index: Literal[False] = False,
        wait: Literal[True] = True,
        **options: Unpack[MenuOptions],
    ) -> Item | None: ...
    @overload
    async def menu(
        self,
        items: Iterable[Item],
        *,
        default: str | None = None,
        index: Literal[True],
        wait: Literal[True] = True,
        **options: Unpack[MenuOptions],
    ) -> int | None: ...
    @overload
    async def menu(
        self,
        items: Iterable[Item],
        *,
        default: str | None = None,
        index: bool,
        wait: Literal[True] = True,
        **options: Unpack[MenuOptions],
    ) -> Item | int | None: ...
    @overload
    async def menu(
        self,
        items: Iterable[Item],
        *,
        default: str | None = None,
        index: bool = False,
        wait: Literal[False],
        **options: Unpack[MenuOptions],
    ) -> Question: ...
    async def menu(
        self,
        items: Iterable[Item],
        *,
        default: str | None = None,
        index: bool = False,
        wait: bool = True,
        **options: Unpack[MenuOptions],
    ) -> Any:
        """Lets someone choose with the keys.

        Returns the item, or with `index` its position from 0, or None for the key `back` or after `timeout`
        seconds without a key.
        With `wait=False`, it returns a `Question` at once.
        Raises `InvalidArgument` if the panel lacks the keys or the digits, `NotSupported`, `LimitExceeded` or
        `Unavailable`.
        """
        if isinstance(items, str):
            raise InvalidArgument("the items must be a list, not one str")
        listed = _input.items("the items", items)
        question = Call("Question", "AskMenu", "as", ([_input.text(item) for item in listed],))
        read = int if index else listed.__getitem__
        return await self._target.ask(question, {"default": default, "wait": wait, **options}, read)

    @overload
    async def ask(
        self,
        min: _input.Time = 0,
        max: _input.Time = 100,
        step: _input.Time = 1,
        start: _input.Time | None = None,
        *,
        wrap: bool = False,
        time: bool = False,
        wait: Literal[True] = True,
        **options: Unpack[AskOptions],
    ) -> float | None: ...
    @overload
    async def ask(
        self,
        min: _input.Time = 0,
        max: _input.Time = 100,
        step: _input.Time = 1,
        start: _input.Time | None = None,
        *,
        wrap: bool = False,
        time: bool = False,
        wait: Literal[False],
        **options: Unpack[AskOptions],
    ) -> Question: ...
    async def ask(
        self,
        min: _input.Time = 0,
        max: _input.Time = 100,
        step: _input.Time = 1,
        start: _input.Time | None = None,
        *,
        wrap: bool = False,
        time: bool = False,
        wait: bool = True,
        **options: Unpack[AskOptions],
    ) -> Any:
        """Lets someone set a number. `wrap` goes on from one end at the other, and `time` shows it as 1:30.
        `typed` has the numerals that were pressed before this call.

        Returns the number, or the seconds of a time, or None for the key `back` or after `timeout` seconds
        without a key.
        With `wait=False`, it returns a `Question` at once.
        Raises `InvalidArgument` if the panel lacks the keys or the digits, `NotSupported`, `LimitExceeded` or
        `Unavailable`.
        """
        given = {"min": min, "max": max, "step": step, "start": min if start is None else start}
        numbers = {name: _input.seconds(name, value) for name, value in given.items()}
        everything = {**numbers, "wrap": bool(wrap), "time": bool(time), "wait": wait, **options}
        return await self._target.ask(Call("Question", "AskNumber"), everything, lambda number: number)

    @overload
    async def ask_time_of_day(
        self,
        start: datetime.time | str | None = None,
        *,
        wait: Literal[True] = True,
        **options: Unpack[EntryOptions],
    ) -> datetime.time | None: ...
    @overload
    async def ask_time_of_day(
        self,
        start: datetime.time | str | None = None,
        *,
        wait: Literal[False],
        **options: Unpack[EntryOptions],
    ) -> Question: ...
    async def ask_time_of_day(
        self, start: datetime.time | str | None = None, *, wait: bool = True, **options: Unpack[EntryOptions]
    ) -> Any:
        """Lets someone set the hours and then the minutes. It starts at a time such as "7:05", or 0:00.

        Returns the time, or None for the key `back` or after `timeout` seconds without a key.
        With `wait=False`, it returns a `Question` at once.
        Raises `InvalidArgument` if the panel lacks the keys or the digits, `NotSupported`, `LimitExceeded` or
        `Unavailable`.
        """
        everything = {"start": _questions.written(start), "wait": wait, **options}
        return await self._target.ask(Call("Question", "AskTimeOfDay"), everything, lambda time: time)

    @overload
    async def ask_digits(
        self, count: int, *, secret: bool = False, wait: Literal[True] = True, **options: Unpack[EntryOptions]
    ) -> str | None: ...
    @overload
    async def ask_digits(
        self, count: int, *, secret: bool = False, wait: Literal[False], **options: Unpack[EntryOptions]
    ) -> Question: ...
    async def ask_digits(
        self, count: int, *, secret: bool = False, wait: bool = True, **options: Unpack[EntryOptions]
    ) -> Any:
        """Lets someone enter a code of `count` digits. With `secret`, each shows as a dash once it is
        entered.

        Returns the digits, or None for the key `back` or after `timeout` seconds without a key.
        With `wait=False`, it returns a `Question` at once.
        Raises `InvalidArgument` if the panel lacks the keys or the digits, `NotSupported`, `LimitExceeded` or
        `Unavailable`.
        """
        question = Call("Question", "AskDigits", "u", (_input.integer("count", count),))
        return await self._target.ask(question, {"secret": bool(secret), "wait": wait, **options}, str)
