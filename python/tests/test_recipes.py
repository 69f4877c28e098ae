"""The recipes of docs/recipes.md that have a configuration, as typed."""

import re
import sys
from pathlib import Path

import pytest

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
def test_no_key_gets_past_the_child_lock_of_the_microwave(simulated_panel):
    simulated_panel.spawn(Path(__file__).parents[2] / "examples/microwave.sh")
    simulated_panel.expect("0:30")
    simulated_panel.press("child")
    simulated_panel.expect(locked=True, indicators={"LED8": True})
    for key in ("S2", "S8"):
        simulated_panel.press(key)
    simulated_panel.press("child")
    simulated_panel.press("S1")
    simulated_panel.expect("0:20", locked=False, indicators={"LED8": False})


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
