"""A panel of a simulation, which also runs the program under test."""

import asyncio
import concurrent.futures
import contextlib
import functools
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, Unpack

from . import _input, aio
from ._blocking import Panel
from ._bus import ADDRESS_VARIABLE, PANEL_VARIABLE
from ._connecting import open_panel
from ._errors import InvalidArgument
from ._expectations import Expected, differences, wanted_of
from ._loop_thread import wait
from ._programs import Programs
from ._request import Call
from ._simulation import Config, simulation
from ._types import Status

_CONNECT_SECONDS = 5
_POLL_SECONDS = 0.01
_CALLBACK_SECONDS = 1
_TEXTS_RECALLED = 8
_HISTORY_RECALLED = 12


@contextlib.contextmanager
def simulated(
    test_directory: Path | None,
    /,
    config: Config | None,
    *,
    board: str | None = None,
    name: str | None = None,
) -> Iterator["SimulatedPanel"]:
    with simulation(config, board) as running, _variables_restored():
        os.environ[ADDRESS_VARIABLE] = running.address
        # An inherited one names a real panel.
        os.environ.pop(PANEL_VARIABLE, None)
        if shutil.which("segpanel") != running.program:
            os.environ["PATH"] = os.pathsep.join([os.path.dirname(running.program), *os.get_exec_path()])
        programs = Programs(running, test_directory)
        with SimulatedPanel(name, running.address, programs) as panel:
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
    """A panel that can also run the program under test, and wait for what that shows.

    `address` is that of its bus.
    """

    def __init__(self, name: str | None, address: str, programs: Programs) -> None:
        target = wait(open_panel(name, False, address, _CONNECT_SECONDS))
        super().__init__(aio.Panel(target))
        self._board = target.board
        self.address = address
        self._programs = programs
        programs.own_panels.add(target)

    def other(self, name: str) -> "SimulatedPanel":
        """Opens another panel of the same configuration.

        Returns that panel.
        Raises `InvalidArgument` if there is none of that name.
        """
        return SimulatedPanel(name, self.address, self._programs)

    def spawn(self, *command: str | os.PathLike[str], **options: Any) -> subprocess.Popen[Any]:
        """Starts a command, or a `.py` file with this Python. It ends with the simulation, even if the test
        is killed. Under pytest, a file is also looked for beside the test. The options are those of
        `subprocess.Popen`.

        Returns the process.
        Raises `OSError` if it cannot be started.
        """
        return self._programs.spawn(command, options)

    def start(
        self, function: Callable[..., object], /, *arguments: object, **keywords: object
    ) -> concurrent.futures.Future[Any]:
        """Runs a function or a coroutine function on a thread. When the simulation ends the function's panels
        are closed, which ends a loop over `events()`.

        Returns the future of its result.
        Raises nothing. What the function raises fails the next `expect`.
        """
        return self._programs.start(functools.partial(function, *arguments, **keywords))

    def press(self, key: str | Iterable[str], duration_ms: int = 100) -> None:
        """Presses a key, or several together, and also waits up to 1 s for this panel's own callbacks.

        Raises `InvalidArgument`, `NoResponse` or `Unavailable`.
        """
        super().press(key, duration_ms)
        self._await_callbacks()

    def set_switch(self, name: str, on: bool) -> None:
        """Flips a switch, and also waits up to 1 s for this panel's own callbacks.

        Raises `InvalidArgument`, `NoResponse` or `Unavailable`.
        """
        super().set_switch(name, on)
        self._await_callbacks()

    def reboot(self) -> None:
        """Cuts the power. The programs under test are killed, and only the preferences and a lock with `keep`
        come back. Start your program again afterwards.

        Raises `Unavailable`.
        """
        self._programs.kill()
        wait(self._board.bus.call(self._board.panel_path, Call("Simulator", "Reboot")))

    def snapshot(self, path: str | os.PathLike[str]) -> None:
        """Writes a picture of this panel, as SVG. The same state gives the same bytes.

        Raises `InvalidArgument` if the file's name promises another format, `OSError` if the file cannot be
        written, or `Unavailable`.
        """
        # The command judges the name, and Python reports why a file cannot be written.
        with tempfile.TemporaryDirectory() as directory:
            drawn = Path(directory, f"snapshot{Path(path).suffix}")
            self._programs.run_segpanel(f"--panel={self.name}", "snapshot", str(drawn))
            Path(path).write_bytes(drawn.read_bytes())

    def expect(self, text: str | None = None, *, timeout: float = 10, **expected: Unpack[Expected]) -> Status:
        """Waits until the `Status` has all these values at once. `fields`, `indicators` and `switches` name
        only those that matter. A list must be whole, in any order. Whatever is expected to be lit needs the
        display on, not asleep and answering, unless `enabled`, `idle` or `health` says otherwise. An empty
        text needs dark digits, and `beeping=False` or `pitch=0` a pattern or a tune that has ended.

        Returns that status.
        Raises `AssertionError` after `timeout` seconds, or as soon as the program under test has failed, or
        `InvalidArgument` for an unknown name.
        """
        __tracebackhide__ = True
        given = {**expected} if text is None else {"text": text, **expected}
        if not given:
            raise InvalidArgument("expect what? Give a text, or fields=, indicators=, blinking=...")
        wanted = wanted_of(self.status(), self._board, given)
        return self._await_status(lambda status: list(differences(status, self._board, wanted)), timeout)

    def wait_until(self, condition: Callable[[Status], object], timeout: float = 10) -> Status:
        """Waits until `condition` is true of the `Status`.

        Returns that status.
        Raises `AssertionError` after `timeout` seconds, or as soon as the program under test has failed.
        """
        __tracebackhide__ = True
        return self._await_status(
            lambda status: [] if condition(status) else ["the condition is false"], timeout
        )

    async def expect_async(
        self, text: str | None = None, *, timeout: float = 10, **expected: Unpack[Expected]
    ) -> Status:
        """As `expect`, for an `async def` test, whose other tasks run meanwhile.

        Returns that status.
        Raises `AssertionError` or `InvalidArgument`.
        """
        return await asyncio.to_thread(lambda: self.expect(text, timeout=timeout, **expected))

    async def wait_until_async(self, condition: Callable[[Status], object], timeout: float = 10) -> Status:
        """As `wait_until`, for an `async def` test.

        Returns that status.
        Raises `AssertionError`.
        """
        return await asyncio.to_thread(self.wait_until, condition, timeout)

    def _await_callbacks(self) -> None:
        # Not for ever: a callback may itself be waiting for the next key.
        self._callbacks.wait(_CALLBACK_SECONDS)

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
