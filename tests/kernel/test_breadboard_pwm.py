"""The breadboard's PWM controllers, with no daemon, through sysfs."""

import errno
import os
import time
from pathlib import Path

import breadboard
import pytest
from breadboard import FAN_PWM, Pwm
from devices import INPUT, OUTPUT, Line

PERIOD_OF_440_HZ = 2_272_727


def devices():
    """The device and the number of channels of pwmchip0, pwmchip1 and so on."""
    chips = sorted(Path("/sys/class/pwm").iterdir())
    return [((chip / "device").resolve().name, int((chip / "npwm").read_text())) for chip in chips]


def write(folder, **values):
    for name, value in values.items():
        # A buffered file would try a refused write again when it is closed.
        with open(folder / name, "wb", buffering=0) as file:
            file.write(str(value).encode())


def export(pwm, channel=0):
    write(pwm.path(), export=channel)
    return pwm.path() / f"pwm{channel}"


def sound(pwm, channel=0):
    folder = export(pwm, channel)
    write(folder, period=PERIOD_OF_440_HZ, duty_cycle=PERIOD_OF_440_HZ // 2, enable=1)
    return folder


def refused(number):
    return pytest.raises(OSError, match=os.strerror(number))


def take_violations():
    violations = Pwm.violations()
    Pwm.zero()
    return violations


@pytest.mark.parametrize(
    ("computer", "always", "header", "lines"),
    [
        ("pi3", [], ("3f20c000.pwm", 2), [18, 19]),
        ("pi4", [], ("fe20c000.pwm", 2), [18, 19]),
        ("pi5", [("1f0009c000.pwm", 4)], ("1f00098000.pwm", 4), [12, 13, 18, 19]),
    ],
)
def test_each_computer_has_its_own_controllers(computer, always, header, lines):
    breadboard.send("become", computer)
    assert devices() == always
    pwm = Pwm.fit()
    Pwm.fit_gpio(26)
    assert devices() == [*always, header, ("pwm_gpio@1a", 1)]
    assert [pwm.state(channel)["line"] for channel in range(len(lines))] == lines
    sound(pwm)
    breadboard.send("remove", "pwm")
    assert devices() == [*always, ("pwm_gpio@1a", 1)] and Pwm.violations() == {}
    Pwm.fit()
    breadboard.send("clear")
    assert devices() == always


def test_another_computer_has_no_overlays_and_its_fan_comes_first(pi4):
    Pwm.fit()
    Pwm.fit_gpio(5)
    breadboard.send("become", "pi5")
    assert Pwm.fit().path().name == "pwmchip1" and devices() == [(FAN_PWM, 4), ("1f00098000.pwm", 4)]


def test_sysfs_refuses_a_second_export_and_a_period_of_0_or_under_the_duty():
    pwm = Pwm.fit()
    channel = export(pwm)
    with refused(errno.EBUSY):
        export(pwm)
    for setting in [{"enable": 1}, {"duty_cycle": 1}]:
        with refused(errno.EINVAL):
            write(channel, **setting)
    write(channel, period=2000, duty_cycle=1000, enable=1)
    with refused(errno.EINVAL):
        write(channel, period=999)
    assert pwm.state(0).items() >= {"exported": True, "enabled": True, "period": 2000, "duty": 1000}.items()
    assert not pwm.state(1)["exported"]


@pytest.mark.parametrize(
    ("polarity", "idle", "active"), [("normal", "low", "high"), ("inversed", "high", "low")]
)
def test_only_an_enabled_channel_has_a_resting_level(polarity, idle, active):
    pwm = Pwm.fit()
    channel = export(pwm)
    for setting, expected in [
        ({"period": 1000, "polarity": polarity}, (False, None)),
        ({"enable": 1}, (False, idle)),
        ({"duty_cycle": 500}, (True, None)),
        ({"duty_cycle": 1000}, (False, active)),
        ({"enable": 0}, (False, None)),
    ]:
        write(channel, **setting)
        state = pwm.state(0)
        assert (state["sounding"], state["resting_level"]) == expected and state["polarity"] == polarity


def test_the_log_has_each_change_of_pitch_at_its_time():
    pwm = Pwm.fit()
    channel = sound(pwm, 1)
    write(channel, duty_cycle=1000)
    before = time.monotonic_ns()
    write(channel, period=500_000)
    after = time.monotonic_ns()
    write(channel, enable=0, period=600_000)
    times, pitches = zip(*pwm.log(1), strict=True)
    assert pitches == (440, 2000, 0) and times[0] < before < times[1] < after < times[2]
    assert pwm.log(0) == []


def test_the_log_holds_2048_notes_with_rests_and_says_when_it_is_too_short():
    pwm = Pwm.fit()
    channel = export(pwm)
    write(channel, period=500_000, enable=1)
    with open(channel / "duty_cycle", "wb", buffering=0) as duty:
        for value in [b"1000", b"0"] * 2048:
            duty.write(value)
        assert [hz for _, hz in pwm.log(0)] == [2000, 0] * 2048
        duty.write(b"1000")
    with pytest.raises(OverflowError):
        pwm.log(0)


def test_a_channel_that_the_overlay_gives_no_line_is_silent(pi4):
    for lines in [[17], [12, 18]]:
        with refused(errno.EINVAL):
            Pwm.fit(lines)
    pwm = Pwm.fit([13])
    sound(pwm, 0)
    sound(pwm, 1)
    assert [(pwm.state(n)["line"], pwm.state(n)["sounding"]) for n in (0, 1)] == [(None, False), (13, True)]


def test_a_request_of_the_line_as_a_gpio_ends_the_tone_for_good(pi4):
    pwm = Pwm.fit()
    sound(pwm, 0)
    with Line(12, OUTPUT), Line(19, INPUT):
        assert pwm.state(0)["sounding"] and Pwm.violations() == {}
    with Line(18, INPUT):
        assert Pwm.violations() == {"line_taken": 1}
    sound(pwm, 1)
    assert [hz for _, hz in pwm.log(0)] == [440, 0] and pwm.log(1) == []
    assert take_violations() == {"line_taken": 2}


def test_software_pwm_holds_its_line():
    with Line(26, INPUT), refused(errno.EBUSY):
        Pwm.fit_gpio(26)
    pwm = Pwm.fit_gpio(26)
    sound(pwm)
    with refused(errno.EBUSY):
        Line(26, INPUT)
    assert pwm.state()["sounding"]
    breadboard.send("remove", "pwm-gpio")
    with Line(26, OUTPUT) as line:
        assert line.get() == 1


@pytest.mark.parametrize(("fit", "goes_on"), [(Pwm.fit, False), (lambda: Pwm.fit_gpio(26), True)])
def test_an_unexport_during_a_tone_is_a_violation(fit, goes_on):
    pwm = fit()
    write(sound(pwm), duty_cycle=0)
    write(pwm.path(), unexport=0)
    assert Pwm.violations() == {}
    sound(pwm)
    write(pwm.path(), unexport=0)
    assert pwm.state()["sounding"] == goes_on and take_violations() == {"unexported_sounding": 1}


def test_any_touch_of_the_fans_controller_is_a_violation(pi5):
    fan = Pwm(FAN_PWM)
    with refused(errno.EBUSY):
        export(fan, 3)
    assert fan.state(3)["enabled"] and take_violations() == {"fan": 1}
    write(export(fan, 2), period=1000)
    assert Pwm.violations() == {"fan": 2}
    breadboard.send("clear")
    assert not fan.state(2)["exported"] and Pwm.violations() == {}
