import os
import time
from pathlib import Path

import pytest
from breadboard import Chip
from checks import run
from installed import CONFIG, PANELS, install, serve
from wiring import THREE_WIRE

QUOTAS = Path("/etc/dbus-1/system.d/small-quotas.conf")


@pytest.fixture
def package():
    """The package stays installed between tests, and its service does not stay running."""
    if not CONFIG.exists():
        install()
    run("id member || useradd -G segpanel member; id stranger || useradd stranger")
    run("udevadm settle")
    yield
    run("systemctl stop segpaneld", check=False)


@pytest.fixture
def front(package):
    """The chip of the panel `front`, with the service showing 1 on it and on `timer`."""
    Chip.attach("timer", "vk16d33")
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    serve(PANELS)
    return chip


@pytest.fixture(scope="session")
def python_package():
    install(os.environ["PYTHON_PACKAGE"])


@pytest.fixture
def small_quotas(package):
    """A stopwatch passes these in seconds, not hours. dbus-broker multiplies the last two."""
    limits = {"incoming_bytes": 300_000, "outgoing_bytes": 300_000, "connections_per_user": 32}
    lines = "".join(f'<limit name="max_{name}">{limit}</limit>' for name, limit in limits.items())
    QUOTAS.parent.mkdir(parents=True, exist_ok=True)
    QUOTAS.write_text(f"<busconfig>{lines}</busconfig>")
    began = int(time.time())
    run("systemctl restart dbus")
    yield
    log = f"journalctl -o short-monotonic --since @{began} -u segpaneld -u 'dbus*'"
    print(run(f"{log} | grep -v 'full message queue'"))
    QUOTAS.unlink()
    run("systemctl stop 'client-*' segpaneld; systemctl restart dbus")
