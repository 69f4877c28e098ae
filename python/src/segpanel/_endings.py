"""This program's content that has yet to end, by the id that it was shown with."""

import asyncio
import time
from collections.abc import Callable

from ._errors import Unavailable
from ._request import Call
from ._types import Finished


def has_an_end(call: Call) -> bool:
    if call.member == "ShowTimer":
        return not call.option("up")
    return call.member == "Notify" or bool(call.option("repeat"))


class UnfinishedContent:
    def __init__(self, call: Call, waiter: asyncio.Future[bool] | None) -> None:
        self.call = call
        self.waiter = waiter
        self.is_accepted = False

    def live_waiter(self) -> asyncio.Future[bool] | None:
        return self.waiter if self.waiter and not self.waiter.done() else None


class Endings:
    def __init__(self, on_finished: Callable[[Finished], None]) -> None:
        self.unfinished: dict[str, UnfinishedContent] = {}
        self._on_finished = on_finished

    def note_state(self, content_id: str, state: str) -> None:
        """A caller that waits hears of an end, or else the program's listeners do, and only once."""
        if state in ("running", "paused") or not (content := self.unfinished.pop(content_id, None)):
            return
        if waiter := content.live_waiter():
            waiter.set_result(state == "completed")
        elif state == "completed" and content.call.member not in ("Notify", "Play"):
            self._on_finished(Finished(str(content.call.option("field") or ""), time.monotonic()))

    def end_all(self) -> None:
        for content_id in list(self.unfinished):
            self.note_state(content_id, "replaced")

    def fail_waiters(self, reason: str) -> None:
        for content in self.unfinished.values():
            if content.is_accepted and (waiter := content.live_waiter()):
                waiter.set_exception(Unavailable(reason))
