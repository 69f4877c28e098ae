"""A keypad and a passive buzzer, inside the unit's sandbox."""

import re
import subprocess
import time
from pathlib import Path

import pytest
from breadboard import FAN_PWM, Chip, Keypad, Pwm, probe
from checks import run, shows
from installed import CONFIG, MEMBER, serve, unit
from rig import table, until
from wiring import KEYPAD_LINES, LONG_NOTE

RECIPE = Path("/project/docs/recipes.md").read_text().split("## A keypad\n")[1]
PASSIVE = table("door", buzzer="{ line = 18, passive = true }")
# GPIO18's, on a Pi 5.
CHANNEL = 2


def block(language):
    return re.search(rf"```{language}\n(.*?)```", RECIPE, re.DOTALL)[1]


@pytest.fixture
def pwm(package):
    pwm = Pwm.fit([18])
    run("udevadm settle")
    return pwm


def test_a_code_is_typed_on_a_bouncing_keypad_beside_a_tm1637_and_a_tune_answers_it(pwm):
    chip, keypad = Chip.attach("front", "tm1637", clk=27, dio=22), Keypad.attach(**KEYPAD_LINES)
    serve(block("toml"))
    assert "FAIL" not in run(f"{MEMBER} segpanel doctor")
    with subprocess.Popen([*MEMBER.split(), "sh", "-ec", block("sh")]) as recipe:
        until(lambda: shows(chip, "08 08 08 08"))
        for row, column in [(0, 0), (0, 1), (0, 2), (1, 0), (3, 2)]:
            for move in (keypad.press, keypad.release):
                move(row, column, bounce_us=5000)
                time.sleep(0.06)
        assert recipe.wait(30) == 0
    assert shows(chip, "3F 73 79 54")
    until(lambda: [round(hertz) for _, hertz in pwm.log(CHANNEL) if hertz] == [523, 659, 784])
    until(lambda: not pwm.state(CHANNEL)["sounding"])


@pytest.mark.parametrize("ending", ["stop", "kill -s KILL"])
@pytest.mark.parametrize("is_passive", [True, False], ids=["passive", "active"])
def test_no_tone_outlasts_the_daemon_even_if_it_cannot_start_again(pwm, ending, is_passive):
    active = probe("buzzer", 17)
    serve(PASSIVE if is_passive else table("door", buzzer=17))
    run(f"{MEMBER} segpanel play {LONG_NOTE}")
    until(lambda: pwm.state(CHANNEL)["sounding"] or active.state()["on"])
    CONFIG.write_text("nonsense")
    run(f"systemctl {ending} segpaneld")
    until(lambda: unit("ActiveState") in ("inactive", "failed"))
    assert not pwm.state(CHANNEL)["sounding"] and not active.state()["on"]


def test_the_unit_can_write_to_the_headers_pwm_and_to_no_more_of_sys(pwm):
    serve(PASSIVE)
    mounts = [line.split() for line in Path(f"/proc/{unit('MainPID')}/mountinfo").read_text().splitlines()]
    # Of several mounts on one path, the last is the one in sight.
    options = {mount[4]: mount[5] for mount in mounts if mount[4].startswith("/sys")}
    assert [path for path, flags in options.items() if flags.startswith("rw")] == [str(pwm.path().resolve())]
    assert (Pwm(FAN_PWM).path() / "export").group() == "root"


def test_pwm_that_comes_after_the_start_asks_for_a_restart(package):
    serve(PASSIVE)
    assert "dtoverlay=pwm,pin=18,func=2" in run(f"{MEMBER} segpanel doctor", check=False)
    Pwm.fit([18])
    until(lambda: "sudo systemctl restart segpaneld" in run(f"{MEMBER} segpanel doctor", check=False))
    run("udevadm settle && systemctl restart segpaneld")
    assert "FAIL" not in run(f"{MEMBER} segpanel doctor")
