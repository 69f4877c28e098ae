import os
import subprocess
import time
from pathlib import Path

import pytest

import segpanel

PROJECT = Path(__file__).parents[2]
BINARIES = PROJECT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug"

os.environ["PATH"] = f"{BINARIES}{os.pathsep}{os.environ['PATH']}"
for inherited in ("SEGPANEL_ADDRESS", "SEGPANEL_PANEL"):
    os.environ.pop(inherited, None)

pytest_plugins = ["pytester"]


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.01)
    return value


class Machine:
    """A private bus, and the real daemon with the example's panel on a simulated chip."""

    def __init__(self, directory):
        self.address = f"unix:path={directory}/bus"
        self.config = directory / "segpanel.toml"
        self.config.write_text((PROJECT / "config/segpanel.toml").read_text())
        self.bus = self.daemon = None

    def start_bus(self):
        command = ["dbus-daemon", "--session", "--nofork", "--print-address", "--address", self.address]
        self.bus = subprocess.Popen(command, stdout=subprocess.PIPE)
        with self.bus.stdout:
            self.bus.stdout.readline()

    def start_daemon(self):
        self.daemon = subprocess.Popen(
            [BINARIES / "segpaneld", "--session", "--simulate", "--config", self.config]
        )

    def restart_daemon(self):
        self.kill(self.daemon)
        self.start_daemon()

    def kill(self, process):
        process.kill()
        process.wait()


@pytest.fixture
def until():
    return wait_until


@pytest.fixture
def machine(tmp_path, monkeypatch):
    machine = Machine(tmp_path)
    for bus in ("SESSION", "SYSTEM"):
        monkeypatch.setenv(f"DBUS_{bus}_BUS_ADDRESS", machine.address)
    machine.start_bus()
    machine.start_daemon()
    yield machine
    machine.kill(machine.daemon)
    machine.kill(machine.bus)


@pytest.fixture
def panel(machine):
    with segpanel.connect(session=True, timeout=30) as panel:
        yield panel
