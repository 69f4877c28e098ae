"""A passive buzzer on the kernel's PWM. `no_violations` fails a test that touches the fan or a PWM line."""

import itertools

import breadboard
import pytest
from breadboard import FAN_PWM, Pwm, probe
from checks import run
from rig import table, until
from wiring import LONG_NOTE

# A quarter of a second each.
TUNE = "t:d=8,o=4,b=120:a,a,p,c#5"


def door(buzzer="{ line = 18, passive = true }"):
    return table("door", buzzer=buzzer, keys='{ ok = "GPIO16" }')


def pitches(pwm, channel=0):
    return [round(hertz) for _, hertz in pwm.log(channel)]


@pytest.mark.chips
@pytest.mark.parametrize(
    ("computer", "line", "channel"), [("pi3", 13, 1), ("pi4", 18, 0), ("pi5", 12, 0), ("pi5", 18, 2)]
)
def test_a_tune_sounds_on_the_channel_of_its_line(serve, computer, line, channel):
    breadboard.send("become", computer)
    pwm = Pwm.fit([line])
    serve(door(f"{{ line = {line}, passive = true }}"))
    assert pwm.state(channel)["resting_level"] == "low"
    run(f"segpanel --session play --wait '{TUNE}'")
    assert pitches(pwm, channel) == [440, 0, 440, 0, 554, 0]
    times_ms = [time_ns / 1e6 for time_ns, _ in pwm.log(channel)]
    lengths = [later - earlier for earlier, later in itertools.pairwise(times_ms)]
    assert lengths == pytest.approx([235, 15, 250, 250, 235], abs=5)
    assert pwm.state(channel)["resting_level"] == "low"


def test_a_beep_has_the_pitch_given_on_software_pwm_and_on_a_numbered_channel(serve, client):
    software, hardware = Pwm.fit_gpio(17), Pwm.fit()
    chip = hardware.path().name.removeprefix("pwmchip")
    serve(
        door("{ line = 17, passive = true, hz = 3000 }")
        + table("gate", buzzer=f'{{ pwmchip = {chip}, channel = 1, active = "low" }}')
    )
    for panel in ("door", "gate"):
        client.call(panel, "Panel.Beep", "au", [50])
    until(lambda: (pitches(software), pitches(hardware, 1)) == ([3000, 0], [2000, 0]))
    assert (software.state()["resting_level"], hardware.state(1)["resting_level"]) == ("low", "high")


def test_an_active_buzzer_plays_the_rhythm(serve):
    buzzer = probe("buzzer", 18)
    serve(door(18))
    buzzer.zero()
    run(f"segpanel --session play --wait '{TUNE}'")
    assert [level for _, _, level in buzzer.state()["log"]] == ["01", "00"] * 3


@pytest.mark.faults
def test_the_missing_overlay_is_named_and_the_rest_works_until_it_comes(pi5, serve, client):
    with serve(door()) as daemon:
        assert "add dtoverlay=pwm,pin=18,func=2 to config.txt" in client.get("door", "Panel.Problem")
        assert "FAIL panel door lines: GPIO18 has no PWM" in run("segpanel --session doctor", check=False)
        breadboard.move_button(16, "ground")
        assert client.edge() == ("door", "down", "ok")
    assert "dtoverlay=pwm,pin=18" in run(f"segpanel --session doctor --config {daemon.config}", check=False)
    serve(door())
    client.call("door", "Buzzer.Play", "sa{sv}", LONG_NOTE, {})
    pwm = Pwm.fit()
    until(lambda: pitches(pwm, 2) == [440] and client.get("door", "Panel.Health") == "ok")


def test_neither_the_fan_nor_another_buzzers_channel_is_taken(pi5, serve, client):
    fan = Pwm(FAN_PWM).path().name.removeprefix("pwmchip")
    with serve(door(f"{{ pwmchip = {fan}, channel = 0 }}")):
        assert "runs the fan" in client.get("door", "Panel.Problem")
    breadboard.send("become", "pi4")
    Pwm.fit()
    serve(door() + table("gate", buzzer="{ line = 12, passive = true }"))
    assert "held by another buzzer" in client.get("door", "Panel.Problem") + client.get(
        "gate", "Panel.Problem"
    )


def test_a_stop_a_reload_and_the_start_after_a_kill_leave_no_tone(serve, client):
    pwm = Pwm.fit()

    def sounding():
        daemon = serve(door())
        assert not pwm.state()["sounding"]
        client.call("door", "Buzzer.Play", "sa{sv}", LONG_NOTE, {})
        until(lambda: pwm.state()["sounding"])
        return daemon

    daemon = sounding()
    daemon.process.kill()
    daemon.process.wait()
    with sounding() as daemon:
        daemon.config.write_text(table("door", keys='{ ok = "GPIO16" }'))
        client.call("/io/segpanel1", "Manager.Reload")
        assert pwm.state()["resting_level"] == "low"
    with sounding():
        pass
    assert pwm.state()["resting_level"] == "low"


@pytest.mark.faults
def test_a_channel_that_another_program_unexports_is_taken_again(serve, client):
    pwm = Pwm.fit()
    serve(door())
    (pwm.path() / "unexport").write_text("0")
    client.call("door", "Buzzer.Play", "sa{sv}", LONG_NOTE, {})
    until(lambda: pwm.state()["sounding"] and client.get("door", "Panel.Health") == "ok")
