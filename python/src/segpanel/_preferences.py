"""What this program's listeners know of the preferences, so that they hear each change once."""

import time
from collections.abc import Callable
from typing import Any

from . import _questions
from ._bus import Reply
from ._types import PreferenceChanged


def values_in(reply: Reply) -> dict[str, Any]:
    return {name: _questions.value_of(value) for name, value in reply.value}


class KnownPreferences:
    """Must be given replies and signals in the order that the daemon sent them."""

    def __init__(self, on_change: Callable[[PreferenceChanged], None]) -> None:
        self._on_change = on_change
        self._values: dict[str, Any] = {}
        self._caught_up: set[str] = set()
        """Those whose last change was read. Its signal may yet come, as that waits for the disk."""

    def note_new_names(self, reply: Reply) -> None:
        self._values = values_in(reply) | self._values

    def catch_up(self, reply: Reply) -> None:
        """Tells of the changes whose signals went with a daemon."""
        for name, value in values_in(reply).items():
            if self._values.setdefault(name, value) != value:
                self.note_change(PreferenceChanged(name, value, time.monotonic()))
                self._caught_up.add(name)

    def note_change(self, change: PreferenceChanged) -> None:
        is_known = change.name in self._caught_up and self._values[change.name] == change.value
        self._caught_up.discard(change.name)
        self._values[change.name] = change.value
        if not is_known:
            self._on_change(change)
