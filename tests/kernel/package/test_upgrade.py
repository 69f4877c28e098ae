"""From the last release's package, named by RELEASED_PACKAGE, to this one."""

import os
from pathlib import Path

import pytest
from breadboard import Chip
from checks import run, shows
from installed import CONFIG, MEMBER, PANELS, install, purge, serve, unit
from wiring import THREE_WIRE


def version():
    return run("dpkg-query -W -f '${Version}' segpanel")


@pytest.fixture
def released():
    install(os.environ["RELEASED_PACKAGE"])
    run("id member || useradd -G segpanel member")
    yield
    purge()
    assert not CONFIG.parent.exists()


def test_an_upgrade_asks_nothing_and_keeps_the_configuration_and_the_members(released):
    timer = Chip.attach("timer", "vk16d33")
    front = Chip.attach("front", "vk1638", **THREE_WIRE)
    serve(PANELS)
    old_version = version()
    install()
    run(f"dpkg --compare-versions {version()} gt {old_version}")
    assert list(CONFIG.parent.iterdir()) == [CONFIG]
    assert CONFIG.read_text() == PANELS
    assert unit("UnitFileState") == "enabled"
    assert Path(f"/proc/{unit('MainPID')}/exe").samefile("/usr/bin/segpaneld")
    assert shows(front, "06") and shows(timer, "06")
    run(f"{MEMBER} segpanel -p front text 7")
    assert shows(front, "07")
    assert run("dpkg --verify segpanel | grep -v ' /etc/'", check=False) == ""


def test_an_upgrade_leaves_a_disabled_service_off_and_gives_back_a_device_that_was_taken(released):
    run("systemctl disable --now segpaneld")
    header = Path("/dev/gpiochip0")
    Path("/etc/udev/rules.d/50-local.rules").write_text('SUBSYSTEM=="gpio", GROUP="dialout", MODE="0660"\n')
    run(f"udevadm control --reload && udevadm trigger --settle {header}")
    assert header.group() == "gpio"
    install()
    assert header.group() == "dialout"
    assert (unit("ActiveState"), unit("UnitFileState")) == ("inactive", "disabled")
    run("systemctl start segpaneld")
    assert "No panels" in run("segpanel list")
