"""What this program's listeners know of the panel's status, so that they hear each change once."""

import time
from collections.abc import Callable
from typing import Any

from ._types import Status, StatusChanged


class KnownStatus:
    def __init__(self, status: Status, on_change: Callable[[StatusChanged], None]) -> None:
        self._values = _values_of(status) | {"problem": ""}
        self._on_change = on_change

    def note(self, name: Any, value: object, when: float | None = None) -> None:
        if self._values.get(name, value) != value:
            self._values[name] = value
            self._on_change(StatusChanged(name, value, time.monotonic() if when is None else when))

    def catch_up(self, status: Status) -> None:
        for name, value in _values_of(status).items():
            self.note(name, value)

    def trouble(self) -> list[StatusChanged]:
        """For a new listener, which must not miss a problem that is there already."""
        problem = self._values["problem"]
        return [StatusChanged("problem", problem, time.monotonic())] if problem else []


def _values_of(status: Status) -> dict[str, object]:
    return {"problem": status.problem, "locked": status.locked, "idle": status.idle, "available": True}
