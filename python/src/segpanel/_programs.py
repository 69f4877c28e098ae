"""The programs under test: commands and functions that last as long as a simulation."""

import asyncio
import concurrent.futures
import contextlib
import inspect
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._errors import InvalidArgument, Unavailable
from ._panel_target import PanelTarget, open_panels
from ._simulation import GRACE_SECONDS, Simulation

_POLL_SECONDS = 0.005
# A test sends these on purpose.
_USAGE_ERROR = 2
_STOPPED_BY_SIGNAL = (-signal.SIGTERM, -signal.SIGKILL, -signal.SIGINT)


@dataclass(frozen=True)
class Failure:
    description: str
    error: BaseException | None = None


class Programs:
    def __init__(self, simulation: Simulation, test_directory: Path | None) -> None:
        self._simulation = simulation
        self._test_directory = test_directory
        """Where else to look for a program."""
        self._processes: list[subprocess.Popen[Any]] = []
        self._functions: list[concurrent.futures.Future[Any]] = []
        self.own_panels: set[PanelTarget] = set()
        """Those of the test kit, which outlast a reboot."""

    def spawn(
        self, command: Sequence[str | os.PathLike[str]], options: dict[str, Any]
    ) -> subprocess.Popen[Any]:
        words = [os.fspath(word) for word in command]
        if words and self._test_directory and not {"cwd", "shell"} & set(options):
            is_found = os.path.exists(words[0]) or shutil.which(words[0])
            if not is_found and (beside_test := self._test_directory / words[0]).exists():
                words[0] = str(beside_test)
        if words and words[0].endswith(".py"):
            words.insert(0, sys.executable)
        options = {"stdin": subprocess.DEVNULL, "process_group": self._simulation.process_group, **options}
        self._processes.append(process := subprocess.Popen(words, **options))
        return process

    def start(self, function: Callable[[], object]) -> concurrent.futures.Future[Any]:
        outcome: concurrent.futures.Future[Any] = concurrent.futures.Future()
        outcome.set_running_or_notify_cancel()

        def run() -> None:
            try:
                result = function()
                outcome.set_result(asyncio.run(result) if inspect.iscoroutine(result) else result)
            except BaseException as error:
                outcome.set_exception(error)

        threading.Thread(target=run, name="segpanel-program", daemon=True).start()
        self._functions.append(outcome)
        return outcome

    def run_segpanel(self, *arguments: str) -> None:
        """Runs the simulation's own `segpanel` command."""
        command = [self._simulation.program, "--address", self._simulation.address, *arguments]
        outcome = subprocess.run(command, capture_output=True)
        if outcome.returncode:
            kind = InvalidArgument if outcome.returncode == _USAGE_ERROR else Unavailable
            raise kind(outcome.stderr.decode(errors="replace").strip())

    def failure(self) -> Failure | None:
        """A command's failure counts only once, and not if the test has waited for that command itself."""
        for outcome in self._functions:
            if outcome.done() and isinstance(error := outcome.exception(), Exception):
                return Failure(f"the program raised {error!r}", error)
        for process in self._processes:
            if process.returncode is None and process.poll() not in (None, 0, *_STOPPED_BY_SIGNAL):
                return Failure("a program has failed")
        return None

    def describe_ended(self) -> Iterator[str]:
        for process in self._processes:
            if process.poll() is not None:
                yield f"{process.args!r} has ended, with the status {process.returncode}"

    def end(self) -> None:
        """While the daemon still runs, so that they can tidy up."""
        self._stop(signal.SIGTERM, open_panels.copy())

    def kill(self) -> None:
        """None gets to tidy up, and what they raise is no failure."""
        self._stop(signal.SIGKILL, open_panels - self.own_panels)
        self._processes, self._functions = [], []

    def _stop(self, how: signal.Signals, panels: set[PanelTarget]) -> None:
        for process in self._processes:
            process.send_signal(how)
        for descendant in set(self._simulation.other_processes()) - {
            process.pid for process in self._processes
        }:
            with contextlib.suppress(ProcessLookupError):
                os.kill(descendant, how)
        for panel in panels:
            if panel.bus.address == self._simulation.address and panel.bus.loop.is_running():
                asyncio.run_coroutine_threadsafe(panel.close(), panel.bus.loop)
        concurrent.futures.wait(self._functions, GRACE_SECONDS)
        deadline = time.monotonic() + GRACE_SECONDS
        while any(self._simulation.other_processes()) and time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS)
        for process in self._processes:
            with process:
                try:
                    process.wait(max(deadline - time.monotonic(), 0))
                except subprocess.TimeoutExpired:
                    process.kill()
