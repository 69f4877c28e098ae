"""Switches on lines and on chips, and keys beside sleep, a stuck bus and a crash."""

import time
from itertools import islice

import breadboard
import pytest
from breadboard import Chip, move_button
from checks import after_scans, is_dark, run
from datasheets import KEYS, press, release
from rig import table, until
from wiring import DOOR, OWN_LINES, THREE_WIRE, wiring_of

ROOT = "/io/segpanel1"


def heard(client, count):
    return [f"{what} {key}" for _, what, key in islice(client.events(), count)]


@pytest.mark.chips
@pytest.mark.parametrize("model", ["vk1638", "tm1628", "vk1651", "tm1650", "ht16k33"])
def test_a_switch_on_a_chip_is_right_from_the_first_call_and_off_while_unplugged(serve, client, model):
    chip = Chip.attach(model, model, **wiring_of(model))
    pins = next(iter(KEYS[model]))
    press(chip, pins)
    serve(table(model, chip=model, switches=f'{{ float = "{pins}" }}', **wiring_of(model)))
    assert client.get(model, "Switches.Switches") == {"float": True}
    chip.unplug()
    assert heard(client, 2) == ["on float", "off float"]
    chip.plug()
    press(chip, pins)
    assert heard(client, 1) == ["on float"]
    release(chip)
    assert heard(client, 1) == ["off float"]


def test_a_door_stays_shut_through_a_reload_that_claims_its_line_again(serve, client):
    Chip.attach("front", "vk1638", **THREE_WIRE)
    move_button(DOOR, "ground")
    daemon = serve(table("front", board="led-and-key", **THREE_WIRE, **OWN_LINES))
    daemon.config.write_text(
        table("front", board="led-and-key", switches=OWN_LINES["switches"], **THREE_WIRE)
    )
    client.call(ROOT, "Manager.Reload")
    assert client.get("front", "Switches.Switches") == {"door": True}
    breadboard.send("remove", "gpio")
    assert heard(client, 2) == ["on door", "off door"]
    assert client.get("front", "Panel.Health") == "no-response"
    breadboard.send("fit", "gpio")
    assert heard(client, 1) == ["on door"]


@pytest.mark.parametrize("model", ["vk1638", "tm1650", "ht16k33"])
def test_every_tap_of_70_ms_wakes_a_sleeping_panel(serve, client, model):
    chip = Chip.attach(model, model, **wiring_of(model))
    serve(table(model, chip=model, text="8", sleep_after_s=0.5, **wiring_of(model)))
    for phase_ms in range(0, 50, 3):
        until(lambda: is_dark(chip))
        after_scans(chip, 1)
        time.sleep(phase_ms / 1000)
        press(chip, next(iter(KEYS[model])))
        time.sleep(0.07)
        release(chip)
        until(lambda: not is_dark(chip), 0.2)


@pytest.mark.faults
def test_a_bus_that_sticks_under_a_tap_makes_no_long_press_of_it(serve, client):
    chip = Chip.attach("front", "ht16k33")
    serve(table("front", chip="ht16k33"))
    chip.keys("01")
    assert heard(client, 1) == ["down K1-KS0"]
    breadboard.send("hold-scl", "on")
    chip.keys("00")
    assert heard(client, 1) == ["up K1-KS0"]
    breadboard.send("hold-scl", "off")


def test_a_key_that_a_layer_held_through_a_crash_does_not_act_beneath_it(serve, client, tmp_path):
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    config, launcher = table("front", board="led-and-key", **THREE_WIRE), f"env RUNTIME_DIRECTORY={tmp_path}"
    daemon = serve(config, launcher=launcher)
    layer = client.call("front", "Panel.AcquireLayer", "i", 1)
    client.call(layer, "Layer.GrabKeys", "as", ["S1"])
    chip.keys("01000000")
    assert client.edge()[1:] == ("down", "S1")
    # Not in the middle of a key read.
    client.call("front", "Display.SetText", "s", "1")
    run(f"kill -KILL {daemon.process.pid}")
    daemon.process.wait()
    serve(config, launcher=launcher)
    chip.zero()
    time.sleep(4)
    chip.keys("10000000")
    assert client.edge() == ("front", "down", "S5")
