"""Ctrl-C is the usual way to end a program that waits for its panel, so that prints no traceback."""

import sys
import traceback
from types import TracebackType


def end_quietly() -> None:
    """A hook that somebody else has set stays."""
    if sys.excepthook is sys.__excepthook__:
        sys.excepthook = _report


def _report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    # Under `asyncio.run`, the wait was in the task that the interrupt has cancelled.
    is_quiet = isinstance(error, KeyboardInterrupt) and (
        _came_through_package(error) or _came_through_package(error.__context__)
    )
    if not is_quiet:
        sys.__excepthook__(kind, error, trace)


def _came_through_package(error: BaseException | None) -> bool:
    frames = traceback.walk_tb(error.__traceback__ if error else None)
    return any(frame.f_globals.get("__package__") == __package__ for frame, _ in frames)
