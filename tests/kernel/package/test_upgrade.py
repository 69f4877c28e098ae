"""From the package of each earlier release, as `build-released-debs` leaves it, to this one."""

from pathlib import Path

import breadboard
import pytest
from breadboard import Chip
from checks import run, shows
from installed import CONFIG, MEMBER, PANELS, install, purge, serve, unit
from wiring import THREE_WIRE


def version():
    return run("dpkg-query -W -f '${Version}' segpanel")


@pytest.fixture(params=["0.1.0", "0.2.0", "0.3.0", "0.4.0"])
def released(request):
    # By default the first two releases read no edge back, and so break a chip's timing on a Pi 4.
    breadboard.send("become", "pi3")
    install(f"target/released/{request.param}.deb")
    assert version() == request.param
    run("id member || useradd -G segpanel member")
    yield request.param
    purge()
    assert not CONFIG.parent.exists()


def test_an_upgrade_asks_nothing_and_keeps_the_configuration_and_the_members(released):
    timer = Chip.attach("timer", "vk16d33")
    front = Chip.attach("front", "vk1638", **THREE_WIRE)
    serve(PANELS)
    install()
    run(f"dpkg --compare-versions {version()} gt {released}")
    assert list(CONFIG.parent.iterdir()) == [CONFIG]
    assert CONFIG.read_text() == PANELS
    assert unit("UnitFileState") == "enabled"
    assert Path(f"/proc/{unit('MainPID')}/exe").samefile("/usr/bin/segpaneld")
    assert shows(front, "06") and shows(timer, "06")
    run(f"{MEMBER} segpanel -p front text 7")
    assert shows(front, "07")
    assert run("dpkg --verify segpanel | grep -v ' /etc/'", check=False) == ""


@pytest.fixture
def local_udev_rule(released):
    """Gives the header's device to the group `dialout`."""
    rule = Path("/etc/udev/rules.d/50-local.rules")
    rule.write_text('SUBSYSTEM=="gpio", GROUP="dialout", MODE="0660"\n')
    run("udevadm control --reload && udevadm trigger --settle /dev/gpiochip0")
    yield
    rule.unlink()


def test_an_upgrade_leaves_a_disabled_service_off_and_a_device_with_its_own_group(released, local_udev_rule):
    run("systemctl disable --now segpaneld")
    header = Path("/dev/gpiochip0")
    assert header.group() == ("gpio" if released == "0.1.0" else "dialout")
    install()
    assert header.group() == "dialout"
    assert (unit("ActiveState"), unit("UnitFileState")) == ("inactive", "disabled")
    run("systemctl start segpaneld")
    assert "No panels" in run("segpanel list")
