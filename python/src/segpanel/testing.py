"""Tests of an appliance, on a simulated panel. They need the program `segpanel`, and no bus or hardware.

>>> with segpanel.testing.simulate() as panel:
...     panel.spawn("timer.py")
...     panel.expect("10:00")
...     panel.press("S8")
...     panel.expect(blinking=["LED1"])

pytest gives the same as the fixture `simulated_panel`.
"""

import asyncio
import concurrent.futures
import contextlib
import dataclasses
import functools
import os
import shutil
import subprocess
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypedDict, Unpack

from . import _input, aio
from ._blocking import Panel, _wait
from ._board import Board
from ._bus import ADDRESS_VARIABLE, PANEL_VARIABLE
from ._errors import InvalidArgument
from ._programs import Programs
from ._simulation import Config, simulation
from ._types import Status

__all__ = ["SimulatedPanel", "simulate"]

_POLL_SECONDS = 0.01
_CALLBACK_SECONDS = 1
_TEXTS_RECALLED = 8
_HISTORY_RECALLED = 12


class _Expected(TypedDict, total=False):
    fields: Mapping[str, str]
    indicators: Mapping[str, bool]
    blinking: Iterable[str]
    blinking_digits: Iterable[int]
    pressed: Iterable[str]
    switches: Mapping[str, bool]
    locked: bool
    brightness: int
    enabled: bool
    idle: str
    beeping: bool
    health: str
    ram: bytes


@contextlib.contextmanager
def simulate(
    config: Config | None = None, *, board: str | None = None, name: str | None = None
) -> Iterator["SimulatedPanel"]:
    """Gives a connected panel of a simulated daemon, on a bus of its own.

    `config` is a file's path or lines of TOML, and needs no pins; `name` chooses among its panels.
    `board` is a preset or a chip, and without either it is "led-and-key". Meanwhile `segpanel.connect()`
    and the `segpanel` command reach this panel, in this process and in those that it starts.
    """
    with simulation(config, board) as running, _variables_restored():
        os.environ[ADDRESS_VARIABLE] = running.address
        # An inherited one names a real panel.
        os.environ.pop(PANEL_VARIABLE, None)
        if shutil.which("segpanel") != running.program:
            os.environ["PATH"] = os.pathsep.join([os.path.dirname(running.program), *os.get_exec_path()])
        programs = Programs(running)
        with SimulatedPanel(_wait(aio.connect(name)), running.address, programs) as panel:
            os.environ[PANEL_VARIABLE] = panel.name
            try:
                yield panel
            finally:
                programs.end()


@contextlib.contextmanager
def _variables_restored() -> Iterator[None]:
    before = {name: os.environ.get(name) for name in (ADDRESS_VARIABLE, PANEL_VARIABLE, "PATH")}
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value


class SimulatedPanel(Panel):
    """A panel that can also run the program under test, and wait for what that shows."""

    def __init__(self, inner: aio.Panel, address: str, programs: Programs) -> None:
        super().__init__(inner)
        self.address = address
        self._programs = programs

    def other(self, name: str) -> "SimulatedPanel":
        """Another panel of the same configuration."""
        return SimulatedPanel(_wait(aio.connect(name, address=self.address)), self.address, self._programs)

    def spawn(self, *command: str | os.PathLike[str], **options: Any) -> subprocess.Popen[Any]:
        """Starts a command, or a `.py` file with this Python, for as long as the simulation lasts.

        Under pytest, a file is also looked for beside the test. The options are those of `subprocess.Popen`.
        """
        return self._programs.spawn(command, options)

    def start(
        self, function: Callable[..., object], /, *arguments: object, **keywords: object
    ) -> concurrent.futures.Future[Any]:
        """Runs a function or a coroutine function on a thread, and gives the future of its result.

        When the simulation ends the function's panels are closed, which ends a loop over `events()`.
        """
        return self._programs.start(functools.partial(function, *arguments, **keywords))

    def press(self, key: str | Iterable[str], duration_ms: int = 100) -> None:
        """Presses a key, or several together. Returns once this panel's callbacks for that have run."""
        super().press(key, duration_ms)
        self._await_callbacks()

    def set_switch(self, name: str, on: bool) -> None:
        """Flips a switch. Returns once this panel's callbacks for that have run."""
        super().set_switch(name, on)
        self._await_callbacks()

    def snapshot(self, path: str | os.PathLike[str]) -> None:
        """Writes a picture of this panel, as SVG. The same state gives the same bytes."""
        Path(path).write_bytes(self._programs.run_segpanel(f"--panel={self.name}", "snapshot"))

    def expect(
        self, text: str | None = None, *, timeout: float = 10, **expected: Unpack[_Expected]
    ) -> Status:
        """Waits until the `Status` has all these values at once, or raises `AssertionError`.

        `fields`, `indicators` and `switches` name only those that matter. A list must be whole, in any order.
        Whatever is expected to be lit needs the display on and not asleep, unless `enabled` or `idle` says
        otherwise.
        """
        __tracebackhide__ = True
        given = {**expected} if text is None else {"text": text, **expected}
        if not given:
            raise InvalidArgument("expect what? Give a text, or fields=, indicators=, blinking=...")
        status = self.status()
        board = self._inner._board
        wanted = {attribute: _as_in(status, board, attribute, value) for attribute, value in given.items()}
        if _is_anything_lit(wanted):
            wanted.setdefault("enabled", True)
        return self._await_status(lambda status: list(_differences(status, wanted)), timeout)

    def wait_until(self, condition: Callable[[Status], object], timeout: float = 10) -> Status:
        """Waits until `condition` is true of the `Status`, or raises `AssertionError`."""
        __tracebackhide__ = True
        return self._await_status(
            lambda status: [] if condition(status) else ["the condition is false"], timeout
        )

    async def expect_async(
        self, text: str | None = None, *, timeout: float = 10, **expected: Unpack[_Expected]
    ) -> Status:
        """As `expect`, for an `async def` test, whose other tasks run meanwhile."""
        return await asyncio.to_thread(lambda: self.expect(text, timeout=timeout, **expected))

    async def wait_until_async(self, condition: Callable[[Status], object], timeout: float = 10) -> Status:
        return await asyncio.to_thread(self.wait_until, condition, timeout)

    def _await_callbacks(self) -> None:
        # Not for ever: a callback may itself be waiting for the next key.
        concurrent.futures.wait([self._callbacks.submit(lambda: None)], _CALLBACK_SECONDS)

    def _await_status(self, find_faults: Callable[[Status], list[str]], timeout: float) -> Status:
        __tracebackhide__ = True
        deadline = time.monotonic() + _input.timeout(timeout)
        texts: list[str | None] = []
        while True:
            failure = self._programs.failure()
            status = self.status()
            faults = find_faults(status)
            if not faults:
                return status
            if texts[-1:] != [status.text]:
                texts.append(status.text)
            if failure or time.monotonic() >= deadline:
                cause = failure.description if failure else f"gave up after {timeout} s"
                lines = [f"{'; '.join(faults)} ({cause})", *self._describe(status, texts)]
                raise AssertionError("\n  ".join(lines)) from (failure.error if failure else None)
            time.sleep(_POLL_SECONDS)

    def _describe(self, status: Status, texts: list[str | None]) -> Iterator[str]:
        yield "text: " + ", then ".join(map(repr, texts[-_TEXTS_RECALLED:]))
        details = {
            "fields": status.fields,
            "lit": [name for name, lit in status.indicators.items() if lit],
            "blinking": status.blinking,
            "blinking digits": status.blinking_digits,
            "switches": status.switches,
            "locked": status.locked,
        }
        yield from (f"{label}: {value}" for label, value in details.items() if value)
        yield "the end of the history:"
        yield from (f"  {entry}" for entry in self.history()[-_HISTORY_RECALLED:])
        yield from self._programs.describe_ended()


def _as_in(status: Status, board: Board, attribute: str, value: Any) -> object:
    """`value` as the status would have it. A slip in a name is refused now, not after the timeout."""
    _input.name("attribute", attribute, [field.name for field in dataclasses.fields(Status)])
    match attribute:
        case "fields":
            named = [name for name in status.fields if not board.range_name(name)]
            return {
                board.range_name(name) or _input.name("field", name, named): text
                for name, text in value.items()
            }
        case "indicators" | "switches":
            what = "indicator" if attribute == "indicators" else "switch"
            return {
                _input.name(what, name, list(getattr(status, attribute))): on for name, on in value.items()
            }
        case "blinking" | "pressed":
            known = list(status.indicators if attribute == "blinking" else status.keys)
            what = "indicator" if attribute == "blinking" else "key"
            names = [value] if isinstance(value, str) else _input.items(attribute, value)
            return sorted(_input.name(what, name, known) for name in names)
        case "blinking_digits":
            return sorted(_input.items(attribute, value))
    return value


def _is_anything_lit(wanted: Mapping[str, object]) -> bool:
    shown = [wanted.get(name) for name in ("text", "fields", "indicators", "blinking", "blinking_digits")]
    return any(any(value.values()) if isinstance(value, dict) else value for value in shown)


def _differences(status: Status, wanted: Mapping[str, object]) -> Iterator[str]:
    if status.idle == "asleep" and "idle" not in wanted and _is_anything_lit(wanted):
        yield "the panel is asleep"
    for attribute, value in wanted.items():
        actual = getattr(status, attribute)
        if isinstance(value, dict):
            for name, item in value.items():
                # A range that is not in use has no text.
                if (found := actual.get(name, "")) != item:
                    yield f"{attribute}[{name!r}] is {found!r}, not {item!r}"
        elif (sorted(actual) if isinstance(value, list) else actual) != value:
            yield f"{attribute} is {actual!r}, not {value!r}"
