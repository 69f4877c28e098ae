"""Tests of an appliance, on a simulated panel. They need the program `segpanel`, and no bus or hardware.

>>> with segpanel.testing.simulate() as panel:
...     panel.spawn("thermostat.py")
...     panel.expect("20.0° 21.0°")
...     panel.press("S2")
...     panel.expect("20.0° 21.5°", blinking=["LED1"])

pytest gives the same as the fixture `simulated_panel`.
"""

import asyncio
import concurrent.futures
import contextlib
import dataclasses
import inspect
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypedDict, Unpack

from . import _input, aio
from ._blocking import Panel, _wait
from ._board import Board
from ._bus import ADDRESS_VARIABLE, PANEL_VARIABLE
from ._errors import InvalidArgument
from ._panel import open_panels
from ._simulation import GRACE_SECONDS, Config, Simulation, simulation
from ._types import Status

__all__ = ["SimulatedPanel", "simulate"]

_POLL_SECONDS = 0.01
_CALLBACK_SECONDS = 1
_TEXTS_RECALLED = 8


class _Expected(TypedDict, total=False):
    fields: Mapping[str, str]
    indicators: Mapping[str, bool]
    blinking: Iterable[str]
    blinking_digits: Iterable[int]
    pressed: Iterable[str]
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
        with SimulatedPanel(_wait(aio.connect(name)), running) as panel:
            os.environ[PANEL_VARIABLE] = panel.name
            try:
                yield panel
            finally:
                panel._end_programs()


@contextlib.contextmanager
def _variables_restored() -> Iterator[None]:
    before = {name: os.environ.get(name) for name in (ADDRESS_VARIABLE, PANEL_VARIABLE)}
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

    def __init__(self, inner: aio.Panel, running: Simulation) -> None:
        super().__init__(inner)
        self.address = running.address
        self._process_group = running.process_group
        self._processes: list[subprocess.Popen[Any]] = []
        self._functions: list[concurrent.futures.Future[Any]] = []

    def spawn(self, *command: str | os.PathLike[str], **options: Any) -> subprocess.Popen[Any]:
        """Starts a command, or a `.py` file with this Python, for as long as the simulation lasts.

        The options are those of `subprocess.Popen`.
        """
        if command and os.fspath(command[0]).endswith(".py"):
            command = (sys.executable, *command)
        options = {"stdin": subprocess.DEVNULL, "process_group": self._process_group, **options}
        process = subprocess.Popen(command, **options)
        self._processes.append(process)
        return process

    def start(
        self, function: Callable[..., object], /, *arguments: object, **keywords: object
    ) -> concurrent.futures.Future[Any]:
        """Runs a function or a coroutine function on a thread, and gives the future of its result.

        When the simulation ends the function's panels are closed, which ends a loop over `events()`.
        """
        outcome: concurrent.futures.Future[Any] = concurrent.futures.Future()
        outcome.set_running_or_notify_cancel()

        def run() -> None:
            try:
                result = function(*arguments, **keywords)
                outcome.set_result(asyncio.run(result) if inspect.iscoroutine(result) else result)
            except BaseException as error:
                outcome.set_exception(error)

        threading.Thread(target=run, name="segpanel-program", daemon=True).start()
        self._functions.append(outcome)
        return outcome

    def press(self, key: str, duration_ms: int = 100) -> None:
        """Presses a key. Returns once it is up, and this panel's callbacks for that have run."""
        super().press(key, duration_ms)
        # Not for ever: a callback may itself be waiting for the next key.
        concurrent.futures.wait([self._callbacks.submit(lambda: None)], _CALLBACK_SECONDS)

    def expect(
        self, text: str | None = None, *, timeout: float = 10, **expected: Unpack[_Expected]
    ) -> Status:
        """Waits until the `Status` has all these values at once, or raises `AssertionError`.

        `fields` and `indicators` name only those that matter. A list must be whole, in any order. Whatever
        is expected to be lit needs the display on and not asleep, unless `enabled` or `idle` says otherwise.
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

    def _await_status(self, find_faults: Callable[[Status], list[str]], timeout: float) -> Status:
        __tracebackhide__ = True
        deadline = time.monotonic() + _input.timeout(timeout)
        texts: list[str | None] = []
        while True:
            crash = self._crash()
            status = self.status()
            faults = find_faults(status)
            if not faults:
                return status
            if texts[-1:] != [status.text]:
                texts.append(status.text)
            if crash or time.monotonic() >= deadline:
                cause = f"the program raised {crash!r}" if crash else f"gave up after {timeout} s"
                lines = [f"{'; '.join(faults)} ({cause})", *self._describe(status, texts)]
                raise AssertionError("\n  ".join(lines)) from crash
            time.sleep(_POLL_SECONDS)

    def _crash(self) -> BaseException | None:
        for outcome in self._functions:
            if outcome.done() and isinstance(error := outcome.exception(), Exception):
                return error
        return None

    def _describe(self, status: Status, texts: list[str | None]) -> Iterator[str]:
        yield "text: " + ", then ".join(map(repr, texts[-_TEXTS_RECALLED:]))
        details = {
            "fields": status.fields,
            "lit": [name for name, lit in status.indicators.items() if lit],
            "blinking": status.blinking,
            "blinking digits": status.blinking_digits,
        }
        yield from (f"{label}: {value}" for label, value in details.items() if value)
        for process in self._processes:
            if process.poll() is not None:
                yield f"{process.args!r} has ended, with the status {process.returncode}"

    def _end_programs(self) -> None:
        """While the daemon still runs, so that they can tidy up."""
        for process in self._processes:
            process.terminate()
        for panel in open_panels.copy():
            loop = panel._follower.get_loop()
            if panel._bus.address == self.address and loop.is_running():
                asyncio.run_coroutine_threadsafe(panel.close(), loop)
        concurrent.futures.wait(self._functions, GRACE_SECONDS)
        for process in self._processes:
            with process:
                try:
                    process.wait(GRACE_SECONDS)
                except subprocess.TimeoutExpired:
                    process.kill()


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
        case "indicators":
            return {
                _input.name("indicator", name, list(status.indicators)): lit for name, lit in value.items()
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
