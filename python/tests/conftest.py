import contextlib
import functools
import os
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from emulated_terminal import Terminal
from served import Served

import segpanel

PROJECT = Path(__file__).parents[2]
BINARIES = PROJECT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug"
FRONT_PAGE = """
[panels.front]
board = "led-and-key"
keys = { ok = "GPIO6" }
knobs = [{ a = 19, b = 26, keys = ["left", "right"] }]
switches = { door = "GPIO13" }
chords = { both = { keys = ["S1", "S2"] } }
key_names = { S8 = '<img src=x onerror="alert(1)">' }
indicators = { heat = "GPIO20" }
buzzer = { line = 18, passive = true }
"""

os.environ["PATH"] = f"{BINARIES}{os.pathsep}{os.environ['PATH']}"
for inherited in ("SEGPANEL_ADDRESS", "SEGPANEL_PANEL"):
    os.environ.pop(inherited, None)

pytest_plugins = ["pytester"]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.01)
    return value


class Machine:
    """A private bus, and the real daemon with the example's panel on a simulated chip."""

    def __init__(self, directory):
        self.directory = directory
        self.saves_state = False
        self.flags = []
        self.address = f"unix:path={directory}/bus"
        self.config = directory / "segpanel.toml"
        self.config.write_text((PROJECT / "config/segpanel.toml").read_text())
        self.bus = self.daemon = None

    def start_bus(self, quota=None):
        """`quota` is in bytes. As on the system bus, it is the same in both directions."""
        limits = "".join(
            f'<limit name="max_{way}_bytes">{quota}</limit>' for way in ("incoming", "outgoing") if quota
        )
        config = self.directory / "bus.conf"
        config.write_text(f"<busconfig><include>/usr/share/dbus-1/session.conf</include>{limits}</busconfig>")
        command = [
            "dbus-daemon",
            f"--config-file={config}",
            "--nofork",
            "--print-address",
            "--address",
            self.address,
        ]
        self.bus = subprocess.Popen(command, stdout=subprocess.PIPE)
        with self.bus.stdout:
            self.bus.stdout.readline()

    def start_daemon(self):
        environment = {**os.environ, "DBUS_SESSION_BUS_ADDRESS": self.address}
        environment.pop("RUNTIME_DIRECTORY", None)
        if self.saves_state:
            environment["RUNTIME_DIRECTORY"] = str(self.directory)
        command = [BINARIES / "segpaneld", "--session", "--simulate", "--config", self.config, *self.flags]
        self.daemon = subprocess.Popen(command, env=environment)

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
def background():
    """Runs a call that waits, beside the test."""
    threads = ThreadPoolExecutor()
    yield threads.submit
    threads.shutdown(wait=False)


@pytest.fixture
def start_machine(tmp_path):
    machines = []

    def start(config=None, saves_state=False, quota=None):
        directory = tmp_path / str(len(machines))
        directory.mkdir()
        machines.append(machine := Machine(directory))
        machine.saves_state = saves_state
        if config:
            machine.config.write_text(config)
        machine.start_bus(quota)
        machine.start_daemon()
        return machine

    yield start
    for machine in machines:
        machine.kill(machine.daemon)
        machine.kill(machine.bus)


@pytest.fixture
def machine(start_machine, monkeypatch):
    machine = start_machine()
    for bus in ("SESSION", "SYSTEM"):
        monkeypatch.setenv(f"DBUS_{bus}_BUS_ADDRESS", machine.address)
    return machine


@pytest.fixture
def panel(machine):
    with segpanel.connect(session=True, timeout=30) as panel:
        yield panel


@pytest.fixture
def terminal(machine):
    started = []
    yield lambda *arguments: started.append(Terminal(*arguments)) or started[-1]
    for each in started:
        each.process.kill()
        each.process.wait()


@pytest.fixture
def serve():
    with contextlib.ExitStack() as stack:
        yield lambda *arguments: stack.enter_context(Served(*arguments))


@pytest.fixture(scope="session")
def browser_for():
    """Starts each browser once. Only the page's tests need Selenium to be installed."""
    from browsers import launch
    from visitor import OBSERVER

    @functools.cache
    def start(name, device):
        driver = stack.enter_context(launch(name, device))
        driver.script.add_preload_script(OBSERVER)
        return driver

    with contextlib.ExitStack() as stack:
        yield start


@pytest.fixture(params=["chromium", "firefox"])
def visit(request, browser_for):
    """Opens a page in each browser. No page may raise an error, or break its own policy."""
    from browsers import PC
    from visitor import Visitor

    def open_page(url, device=PC):
        visitor = Visitor(browser_for(request.param, device), device)
        stack.callback(visitor.leave)
        visitor.open(url)
        return visitor

    with contextlib.ExitStack() as stack:
        yield open_page


@pytest.fixture
def front_page(start_machine, serve):
    """A panel with one of everything, and the `served` page of `watch` on its `machine`."""
    machine = start_machine(FRONT_PAGE)
    with segpanel.connect(address=machine.address, timeout=30) as panel:
        panel.machine, panel.served = machine, serve("--address", machine.address, "watch", "--web")
        yield panel
