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
    for key in ("up", "up", "down"):
        simulated_panel.press(key)
    simulated_panel.expect("21.5°C")
    simulated_panel.press("ok")
    simulated_panel.expect("SEt 21.5")


@configured_as("A child lock")
def test_no_key_gets_past_the_child_lock(simulated_panel):
    def keys_heard_of(key):
        """Of all that were pressed since this was last called."""
        simulated_panel.press(key)
        events = iter(lambda: simulated_panel.next_event(0), None)
        return {event.key for event in events if event.kind == "pressed"}

    def hold_the_chord_until(locked):
        for key in ("S1", "S2"):
            simulated_panel.simulate_key(key, True)
        simulated_panel.expect(indicators={"LED8": locked})
        for key in ("S1", "S2"):
            simulated_panel.simulate_key(key, False)

    simulated_panel.indicator("LED8")
    simulated_panel.spawn(sys.executable, "-c", block("A child lock", "python"))
    simulated_panel.expect(indicators={"LED8": False})
    hold_the_chord_until(locked=True)
    assert keys_heard_of("S5") == {"S1", "S2"}
    hold_the_chord_until(locked=False)
    assert keys_heard_of("S5") == {"S5"}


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
