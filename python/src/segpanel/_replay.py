"""What it takes to make a layer again: the daemon's last checkpoint of it, and the calls since."""

import time
from collections import deque

from ._request import Call


class ReplayLog:
    """Must be given replies and checkpoints in the order that the daemon sent them."""

    def __init__(self, first_calls: list[Call]) -> None:
        self._checkpoint = ""
        self._calls = [(call, time.monotonic()) for call in first_calls]
        """Each with the time at which the daemon took it."""
        self.to_repeat: deque[Call] = deque()
        """What the layer that is being made has not been sent yet."""
        self._repeating_since = 0.0

    def note_checkpoint(self, checkpoint: str) -> None:
        self._checkpoint = checkpoint
        self._calls = []

    def note_accepted(self, call: Call) -> None:
        self.skip(call)
        if _changes_a_layer(call):
            self._calls.append((call, time.monotonic()))

    def skip(self, call: Call) -> None:
        if self.to_repeat and self.to_repeat[0] is call:
            self.to_repeat.popleft()

    def begin_new_layer(self) -> None:
        """The last layer may itself have gone before all had been repeated to it."""
        now = time.monotonic()
        unsent = [(call, self._repeating_since) for call in self.to_repeat if _changes_a_layer(call)]
        resume = Call("Layer", "Resume", "s", (self._checkpoint,))
        self.to_repeat = deque([resume, *(call.aged(now - made) for call, made in self._calls + unsent)])
        self._repeating_since = now
        self._calls = []


def _changes_a_layer(call: Call) -> bool:
    """In a way that has to be repeated. A checkpoint comes before the reply to AddToTimer."""
    return not call.member.startswith(("Get", "Ask")) and call.member not in ("Resume", "AddToTimer")
