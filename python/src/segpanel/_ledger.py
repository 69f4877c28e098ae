"""What this program has put on a panel or a layer: to tell when it ends, and to put it there again."""

import asyncio
import dataclasses
import time
from collections.abc import Callable
from typing import cast

from ._board import Board
from ._bus import DaemonRun, Reply
from ._errors import Unavailable
from ._request import Call, variants
from ._types import Finished


def field_of(call: Call) -> str:
    return str(call.option("field") or "")


def has_an_end(call: Call) -> bool:
    if call.member == "ShowTimer":
        return not call.option("up")
    return call.member == "Notify" or bool(call.option("repeat"))


class Content:
    """A call that the daemon has taken."""

    def __init__(self, call: Call, daemon: DaemonRun, waiter: asyncio.Future[bool] | None = None) -> None:
        self.call = call
        self.field = field_of(call)
        self.daemon = daemon
        self.is_running = has_an_end(call)
        self.waiter = waiter

    def end(self, completed: bool) -> None:
        self.is_running = False
        if self.waiter and self.is_awaited():
            self.waiter.set_result(completed)

    def is_awaited(self) -> bool:
        return self.waiter is not None and not self.waiter.done()

    def again(self) -> Call:
        """Content that has had its passes comes back at rest."""
        if self.is_running or not has_an_end(self.call):
            return self.call
        options = {name: value for name, value in (self.call.options or {}).items() if name != "repeat"}
        if self.call.member == "ShowText":
            return dataclasses.replace(self.call, options=options | variants({"overflow": "clip"}))
        frames, frame_ms = self.call.arguments
        last_frame = cast(list[object], frames)[-1:]
        return dataclasses.replace(self.call, arguments=(last_frame, frame_ms), options=options)


class Timer(Content):
    """Follows the daemon's timer on the same monotonic clock."""

    def __init__(self, call: Call, daemon: DaemonRun, waiter: asyncio.Future[bool] | None) -> None:
        super().__init__(call, daemon, waiter)
        self._is_paused = bool(call.option("paused"))
        self._reading = cast(float, call.arguments[0])
        self._read_at = time.monotonic()

    def note_pause(self, is_paused: bool, reading: float | None) -> None:
        self._reading = self._seconds() if reading is None else reading
        self._read_at = time.monotonic()
        self._is_paused = is_paused

    def again(self) -> Call:
        options = {**(self.call.options or {}), **variants({"paused": self._is_paused})}
        return dataclasses.replace(self.call, arguments=(self._seconds(),), options=options)

    def _seconds(self) -> float:
        elapsed = 0 if self._is_paused else time.monotonic() - self._read_at
        if self.call.option("up"):
            return self._reading + elapsed
        return max(self._reading - elapsed, 0) if self.is_running else 0.0


class Digit(Content):
    """The segments of one digit, which lie over the content there and do not replace it."""

    def __init__(self, call: Call, daemon: DaemonRun) -> None:
        super().__init__(call, daemon)
        self.field = str(call.arguments[0])


class Indicator(Content):
    """In line with the content, as the later word on a colon or a bar's LED is the one that counts."""

    def __init__(self, name: str, state: str, daemon: DaemonRun) -> None:
        super().__init__(Call("Layer", "SetIndicators", "a{ss}", ({name: state},)), daemon)
        self.name = name.lower()


class Ledger:
    """Must be given replies and signals in the order that the daemon sent them."""

    def __init__(self, board: Board, on_finished: Callable[[Finished], None]) -> None:
        self._board = board
        self._on_finished = on_finished
        self._contents: list[Content] = []
        """Oldest first."""
        self._notification: Content | None = None

    def note(self, call: Call, reply: Reply, waiter: asyncio.Future[bool] | None) -> None:
        match call.member, call.arguments:
            case "SetIndicators", [dict(states)]:
                for name, state in states.items():
                    self._put_indicator(Indicator(name, state, reply.daemon))
            case "SetSegments" | "SetWideSegments", [int(first), bytes(cells) | list(cells)]:
                for index in range(len(cells)):
                    one_digit = dataclasses.replace(call, arguments=(first + index, cells[index : index + 1]))
                    self._put_digit(Digit(one_digit, reply.daemon))
            case "ClearField", [str(field)]:
                self._vacate(field)
            case "PauseTimer", [str(field), bool(is_paused)]:
                if isinstance(timer := self._content_in(field), Timer):
                    timer.note_pause(is_paused, reply.value)
            case "Notify", _:
                self.notification_ended(completed=False)
                self._notification = Content(call, reply.daemon, waiter)
            case member, _ if member.startswith("Show") or member == "SetPixels":
                self._vacate(field_of(call))
                kind = Timer if member == "ShowTimer" else Content
                self._contents.append(kind(call, reply.daemon, waiter))

    def finished(self, field: str, completed: bool) -> None:
        content = self._content_in(field)
        if content and completed:
            self.end(content, completed)
        elif content:
            self._remove(lambda old: old is content)

    def notification_ended(self, completed: bool) -> None:
        if self._notification:
            self._notification.end(completed)

    def end(self, content: Content, completed: bool) -> None:
        """A caller that waits hears of it, or else the program's listeners do."""
        is_news = completed and content.is_running and not content.is_awaited()
        content.end(completed)
        if is_news and content is not self._notification:
            self._on_finished(Finished(content.field, time.monotonic()))

    def running(self) -> list[Content]:
        everything = [*self._contents, self._notification]
        return [content for content in everything if content and content.is_running]

    def fail_waiters(self, reason: str) -> None:
        for content in self.running():
            if content.waiter and content.is_awaited():
                content.waiter.set_exception(Unavailable(reason))

    def contents(self) -> list[Content]:
        return list(self._contents)

    def clear(self) -> None:
        self._remove(lambda _: True)

    def _content_in(self, field: str) -> Content | None:
        for content in self._contents:
            if not isinstance(content, Digit | Indicator) and self._board.overlap(content.field, field):
                return content
        return None

    def _put_indicator(self, new: Indicator) -> None:
        self._remove(lambda old: isinstance(old, Indicator) and old.name == new.name)
        self._contents.append(new)

    def _put_digit(self, new: Digit) -> None:
        self._remove(lambda old: isinstance(old, Digit) and old.field == new.field)
        self._contents.append(new)

    def _vacate(self, field: str) -> None:
        """Removes what the daemon removes when `field` is written or cleared."""
        if field:
            self._remove(lambda old: self._board.overlap(old.field, field))
        else:
            self._remove(lambda old: not isinstance(old, Indicator))

    def _remove(self, is_unwanted: Callable[[Content], bool]) -> None:
        for content in filter(is_unwanted, self.contents()):
            self._contents.remove(content)
            content.end(completed=False)
