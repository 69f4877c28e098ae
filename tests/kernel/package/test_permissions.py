"""Who gets the devices: the udev rule, the daemon's groups and the unit's sandbox."""

from pathlib import Path

import breadboard
import evdev
import pytest
from breadboard import Chip
from checks import run, shows
from installed import MEMBER, PANELS, serve, unit
from rig import table, until
from wiring import SPI

RULES = Path("/etc/udev/rules.d")
USUAL_GROUPS = {"gpiochip*": "gpio", "i2c-*": "i2c", "spidev*": "spi", "uinput": "segpaneld"}
ON_EVERY_BUS = PANELS + table("fryer", chip="tm1628", text="1", **SPI)


def groups(pattern):
    return {device.group() for device in Path("/dev").glob(pattern)}


def apply_rules():
    """Starts from what the kernel makes, as at boot."""
    devices = " ".join(f"/dev/{pattern}" for pattern in USUAL_GROUPS)
    run(f"chgrp root {devices} && chmod 600 {devices}")
    run(f"udevadm control --reload && udevadm trigger --settle --action=add {devices}")


@pytest.fixture
def three_chips(front):
    """The chips of ON_EVERY_BUS."""
    return [front, Chip("timer"), Chip.attach("fryer", "tm1628", **SPI)]


def assert_every_device_works(three_chips):
    serve(ON_EVERY_BUS)
    for chip in three_chips:
        assert shows(chip, "06"), chip.name
    assert any("front" in evdev.InputDevice(device).name for device in evdev.list_devices())
    assert "FAIL" not in run(f"{MEMBER} segpanel doctor")


@pytest.fixture
def write_rules(package):
    files = []

    def write(name, text):
        files.append(RULES / name)
        files[-1].write_text(text)
        apply_rules()

    yield write
    for file in files:
        file.unlink()
    apply_rules()


def test_devices_that_no_other_rule_gives_away_get_the_usual_groups(three_chips, write_rules):
    # An empty file hides i2c-tools' own rule.
    write_rules("60-i2c-tools.rules", "")
    for pattern, group in USUAL_GROUPS.items():
        assert groups(pattern) == {group}
    assert_every_device_works(three_chips)


@pytest.mark.parametrize("name", ["60-local.rules", "99-local.rules"], ids=["before ours", "after ours"])
def test_devices_that_a_rule_gives_to_dialout_stay_there_and_work(three_chips, write_rules, name):
    write_rules(name, f'KERNEL=="{"|".join(USUAL_GROUPS)}", GROUP="dialout", MODE="0660"\n')
    for pattern in USUAL_GROUPS:
        assert groups(pattern) == {"dialout"}
    assert_every_device_works(three_chips)


@pytest.mark.parametrize("late", ["gpio", "i2c", "spi"])
def test_the_sandbox_admits_a_device_that_appears_after_the_start(three_chips, late):
    run("systemctl stop segpaneld")
    breadboard.send("remove", late)
    serve(ON_EVERY_BUS)
    daemon = unit("MainPID")
    assert sum(shows(chip, "06") for chip in three_chips) == 2
    breadboard.send("fit", late)
    until(lambda: all(shows(chip, "06") for chip in three_chips))
    assert unit("MainPID") == daemon


def test_being_in_dialout_opens_no_serial_port_inside_the_sandbox(front):
    opener = "runuser -u segpaneld -- stty -F /dev/console-port"
    run("cp -a /dev/$(cut -d ' ' -f 1 /sys/class/tty/console/active) /dev/console-port")
    run("chgrp dialout /dev/console-port && chmod 660 /dev/console-port")
    run(opener)
    join_the_unit = f"echo $$ >/sys/fs/cgroup{unit('ControlGroup')}/cgroup.procs"
    assert "Operation not permitted" in run(f"{join_the_unit} && {opener}", check=False)


def test_the_header_is_found_once_through_a_second_name(front):
    run("ln -s gpiochip1 /dev/gpiochip4 && systemctl restart segpaneld")
    run("rm /dev/gpiochip4")
    assert shows(front, "06")
