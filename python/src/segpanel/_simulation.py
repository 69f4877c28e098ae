"""`segpanel simulate`, kept running for a test."""

import contextlib
import importlib.metadata
import os
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ._bus import ADDRESS_VARIABLE
from ._errors import InvalidArgument, InvalidConfig, Unavailable

Config = str | os.PathLike[str]

GRACE_SECONDS = 2

_HOW_TO_GET_IT = (
    "install the wheel segpanel-simulator, as the extra `segpanel[simulator]` does, or the segpanel Debian "
    "package, or run `cargo install --locked --path .` in a checkout of segpanel and put ~/.cargo/bin on PATH"
)
_BAD_USAGE = 2
# A line on its input is the orderly end. Input that ends without one means that the test's process
# has been killed, and the whole process group must follow it.
_WAITING_SHELL = f'echo "$$ ${ADDRESS_VARIABLE}"; read -r _ || kill -KILL 0'


@dataclass(frozen=True)
class Simulation:
    address: str
    process_group: int
    """Whatever joins it ends with the simulation, or with this process."""
    waiting_shell: int
    program: str

    def other_processes(self) -> Iterator[int]:
        """Those of the group that are running, and are not the simulation's own."""
        for file in Path("/proc").glob("[0-9]*/stat"):
            with contextlib.suppress(OSError):
                # "PID (NAME) STATE PARENT GROUP ...", where the name can hold anything.
                state, _, group = file.read_bytes().rpartition(b")")[2].split()[:3]
                process = int(file.parent.name)
                is_own = process in (self.process_group, self.waiting_shell)
                if int(group) == self.process_group and state != b"Z" and not is_own:
                    yield process


@contextlib.contextmanager
def simulation(config: Config | None, board: str | None) -> Iterator[Simulation]:
    if config is not None and board is not None:
        raise InvalidArgument("give a configuration or a board, not both")
    program = _program_of_wheel() or shutil.which("segpanel")
    if program is None:
        raise Unavailable(f"the simulator is the program `segpanel`, which is not on PATH; {_HOW_TO_GET_IT}")

    with contextlib.ExitStack() as stack:
        command = [program, "simulate"]
        if config is not None:
            command.append(f"--config={stack.enter_context(_as_file(config))}")
        if board is not None:
            command.append(f"--board={board}")
        error_output = stack.enter_context(tempfile.TemporaryFile("w+", errors="replace"))
        process = subprocess.Popen(
            [*command, "--", "/bin/sh", "-c", _WAITING_SHELL],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=error_output,
            process_group=0,
        )
        stack.callback(_stop, process)
        assert process.stdout
        if first_line := process.stdout.readline().decode().strip():
            waiting_shell, address = first_line.split(" ", 1)
            yield Simulation(address, process.pid, int(waiting_shell), program)
            return

        status = process.wait()
        error_output.seek(0)
        error_text = error_output.read().strip()
        if status == _BAD_USAGE and "simulate" in error_text.partition("\n")[0]:
            raise Unavailable(f"{program} is too old to simulate; {_HOW_TO_GET_IT}")
        raise InvalidConfig(error_text or f"{program} simulate ended with the status {status}")


def _program_of_wheel() -> str | None:
    """It is not on PATH if its virtual environment has not been activated."""
    with contextlib.suppress(importlib.metadata.PackageNotFoundError):
        for file in importlib.metadata.files("segpanel-simulator") or ():
            if file.name == "segpanel":
                return shutil.which(os.path.abspath(str(file.locate())))
    return None


@contextlib.contextmanager
def _as_file(config: Config) -> Iterator[str]:
    if not (isinstance(config, str) and "\n" in config):
        yield os.path.abspath(config)
        return
    with open(os.memfd_create("segpanel.toml"), "w", encoding="utf-8") as file:
        file.write(config)
        file.flush()
        yield f"/proc/{os.getpid()}/fd/{file.fileno()}"


def _stop(process: subprocess.Popen[bytes]) -> None:
    if process.returncode is None:
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.communicate(b"\n", timeout=GRACE_SECONDS)
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    with process:
        pass
