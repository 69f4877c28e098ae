"""The recipes of docs/recipes.md that have a configuration, as typed."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import segpanel

RECIPES = (Path(__file__).parents[2] / "docs/recipes.md").read_text()


def block(heading, language):
    section = RECIPES.split(f"## {heading}\n")[1].split("\n## ")[0]
    return re.search(rf"```{language}\n(.*?)```", section, re.DOTALL)[1]


def configured_as(heading):
    return pytest.mark.segpanel(config=block(heading, "toml"))


@configured_as("A knob")
def test_the_knob_sets_a_temperature(simulated_panel):
    simulated_panel.spawn("sh", "-ec", block("A knob", "sh"))
    simulated_panel.expect("21.0°C")
    for key in ("right", "right", "left"):
        simulated_panel.press(key)
    simulated_panel.expect("21.5°C")
    simulated_panel.press("ok")
    simulated_panel.expect("SEt 21.5")


@configured_as("A child lock")
def test_no_key_gets_past_the_child_lock_but_the_stop_key(simulated_panel):
    simulated_panel.press("child")
    simulated_panel.expect(locked=True, indicators={"LED8": True})
    events = simulated_panel.events(30)
    for key in ("S2", "S7"):
        simulated_panel.press(key)
    assert next(event.key for event in events if event.kind == "pressed") == "S7"


@configured_as("A keypad")
def test_only_the_right_code_opens(simulated_panel):
    simulated_panel.spawn("sh", "-ec", block("A keypad", "sh"))
    for code, answer in (("4321", "no"), ("1234", "OPEn")):
        simulated_panel.expect("____")
        for key in (*code, "#"):
            simulated_panel.press(key)
        simulated_panel.expect(answer)


@configured_as("Asking while the work goes on")
def test_the_heat_is_controlled_while_a_target_is_typed(simulated_panel, tmp_path, until):
    sensor, relay = tmp_path / "sensor", tmp_path / "relay"

    def measure(celsius):
        (tmp_path / "draft").write_text(f"{celsius}000")
        (tmp_path / "draft").rename(sensor)

    def press_and_expect(keys, text, heat):
        for key in keys.split():
            simulated_panel.press(key)
        simulated_panel.expect(text)
        until(lambda: relay.read_text() == heat)

    measure(20)
    simulated_panel.spawn(
        sys.executable, "-c", block("Asking while the work goes on", "python"), sensor, relay
    )
    simulated_panel.expect("20 0")
    for keys, text in (("8 5 * 0 #", "20 80"), ("9", "20 9")):
        simulated_panel.press("set")
        simulated_panel.wait_until(lambda status: status.layers[0].priority == 100 and status.layers[0].keys)
        press_and_expect(keys, text, "1")
    measure(81)
    press_and_expect("", "81 9", "0")
    measure(79)
    press_and_expect("5", "79 95", "1")
    press_and_expect("stop", "79 0", "0")


@pytest.mark.parametrize("trouble", ["dead daemon", "dead chip"])
def test_the_heat_goes_off_in_trouble(start_machine, tmp_path, until, monkeypatch, trouble):
    machine, relay = start_machine(block("Failing safe", "toml")), tmp_path / "relay"
    relay.write_text("0")
    monkeypatch.setenv("SEGPANEL_ADDRESS", machine.address)
    with segpanel.connect(timeout=30) as panel:
        program = subprocess.Popen([sys.executable, "-c", block("Failing safe", "python"), relay])
        try:
            until(lambda: panel.status().text == "OFF")
            panel.press("start")
            until(lambda: relay.read_text() == "1")
            if trouble == "dead daemon":
                machine.kill(machine.daemon)
            else:
                panel.set_connected(False)
                until(lambda: panel.status().text == "Err")
                assert program.poll() is None
            until(lambda: relay.read_text() == "0")
        finally:
            program.kill()
            program.wait()


@configured_as("Preferences")
def test_the_target_is_set_in_the_menu_and_shown(simulated_panel):
    simulated_panel.spawn(sys.executable, "-c", block("Preferences", "python"))
    programs_layer = simulated_panel.expect("55°").layers
    for key in ("setup", "ok", "up", "ok", "back"):
        simulated_panel.press(key)
    simulated_panel.expect("56°", layers=programs_layer)


def test_the_reminder_comes_again_and_again(simulated_panel):
    def timers():
        return sum(entry.text.startswith("timer") for entry in simulated_panel.history())

    simulated_panel.spawn("sh", "-ec", block("A reminder", "sh"))
    for turn in (1, 2):
        simulated_panel.wait_until(lambda _: timers() == turn)
        simulated_panel.advance("8h")
        simulated_panel.expect("FiLtEr")


@configured_as("An alarm")
@pytest.mark.parametrize(
    ("member", "argument", "text"), [("press", "S3", "SEEn"), ("advance", "5m", "MISSEd")]
)
def test_the_alarm_rings_until_a_key_or_its_time(simulated_panel, member, argument, text):
    simulated_panel.spawn("sh", "-ec", block("An alarm", "sh"))
    simulated_panel.expect("ALArM", beeping=True)
    getattr(simulated_panel, member)(argument)
    simulated_panel.expect(text, beeping=False)


@configured_as("An alarm")
def test_the_alarm_comes_again_after_snooze_and_after_off_on_the_next_day(simulated_panel):
    def seconds_to_the_alarm():
        return simulated_panel.wait_until(lambda it: it.hidden_timers.get("hidden:alarm")).hidden_timers[
            "hidden:alarm"
        ]

    simulated_panel.spawn(sys.executable, "-c", block("An alarm", "python"))
    for key, minute in (("snooze", 30), ("off", 39), ("off", 30)):
        simulated_panel.advance(seconds_to_the_alarm())
        simulated_panel.expect("ALArM")
        assert (simulated_panel.now().hour, simulated_panel.now().minute) == (6, minute)
        simulated_panel.press(key)


@configured_as("A stop key")
def test_the_heat_is_stopped_under_a_menu(simulated_panel):
    simulated_panel.spawn(sys.executable, "-c", block("A stop key", "python"))
    simulated_panel.expect("OFF")
    simulated_panel.press("start")
    simulated_panel.expect("HEAt")
    simulated_panel.spawn("sh", "-c", "segpanel menu A --up S3 --ok S4 || true")
    simulated_panel.expect("A")
    simulated_panel.press("stop")
    simulated_panel.expect("OFF")


@configured_as("A sign")
def test_the_sign_has_its_icon_and_its_message(simulated_panel):
    assert simulated_panel.spawn("sh", "-ec", block("A sign", "sh")).wait() == 0
    simulated_panel.expect(fields={"message": "Open until 6"})
    assert bytes.fromhex("00 66 FF FF 7E 3C 18 00") in simulated_panel.read_ram()


@configured_as("A door")
def test_the_oven_heats_only_while_its_door_is_shut(simulated_panel):
    simulated_panel.set_switch("door", True)
    simulated_panel.spawn(sys.executable, "-c", block("A door", "python"))
    simulated_panel.expect("HEAt")
    simulated_panel.set_switch("door", False)
    simulated_panel.expect("door")


@configured_as("Sleep")
def test_the_clock_dims_sleeps_and_wakes(simulated_panel):
    simulated_panel.advance(30)
    simulated_panel.expect(idle="dim")
    simulated_panel.advance(90)
    simulated_panel.expect(idle="asleep")
    simulated_panel.spawn("sh", "-ec", block("Sleep", "sh"))
    simulated_panel.expect(idle="awake")


@configured_as("Two modules")
def test_two_modules_show_one_text(simulated_panel):
    simulated_panel.spawn("sh", "-ec", block("Two modules", "sh"))
    simulated_panel.expect("0123456789AbCdEF", indicators={"LED1": True, "LED1_2": True})
    assert simulated_panel.read_ram()[16:20] == bytes.fromhex("7F 01 6F 00")


def test_the_reading_goes_stale_when_its_sensor_falls_silent(simulated_panel, tmp_path):
    sensor = tmp_path / "temp"
    sensor.write_text("47200\n")
    script = block("A reading that goes stale", "sh").replace(
        "/sys/class/thermal/thermal_zone0/temp", str(sensor)
    )
    simulated_panel.spawn("sh", "-c", script)
    simulated_panel.expect("47°C")
    sensor.unlink()
    simulated_panel.wait_until(
        lambda _: simulated_panel.advance(5) or simulated_panel.status().text == "--------"
    )
