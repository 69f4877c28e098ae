"""What goes wrong beside relays and motors. Times here are the machine's, counted in instructions."""

import time

import breadboard
import pytest
from breadboard import Chip
from checks import run, shows
from datasheets import KEYS, first_key, press, release
from devices import I2c
from jeepney import DBusErrorResponse
from rig import table, until
from wiring import SPI

pytestmark = pytest.mark.faults


def test_content_and_brightness_return_within_a_second(bench):
    chips = bench.chips.values()

    def heals_after(fault):
        struck = time.monotonic_ns()
        for chip in chips:
            fault(chip)
        until(lambda: all(shows(chip, "06", 4) for chip in chips))
        return max(chip.state()["changed_ns"] for chip in chips) - struck < 1e9

    assert heals_after(Chip.plug)
    assert heals_after(Chip.scramble)
    for chip in chips:
        chip.unplug()
    time.sleep(1.2)
    assert heals_after(Chip.plug)


def test_a_refresh_is_invisible(bench):
    before = {name: chip.state() for name, chip in bench.chips.items()}
    for name, chip in bench.chips.items():
        until(lambda: chip.state()["ram_writes"] >= 3 * before[name]["ram_writes"])
        assert chip.state()["changed_ns"] == before[name]["changed_ns"]
        assert chip.state()["blackouts"] == 0


def test_a_silent_chip_is_reported_once_and_the_others_go_on(bench, client):
    # A VK1640 never answers, so its silence tells nothing.
    answering = {name: chip for name, chip in bench.chips.items() if name != "vk1640"}
    for count, (name, chip) in enumerate(answering.items(), start=1):
        if name in KEYS:
            press(chip, first_key(name))
            assert client.edge()[:2] == (name, "down")
        chip.unplug()
        if name in KEYS:
            assert client.edge()[:2] == (name, "up")
            release(chip)
        until(lambda: client.get(name, "Panel.Health") == "no-response")
        assert client.get(name, "Panel.Problem")
        with pytest.raises(DBusErrorResponse, match="NoResponse"):
            client.call(name, "Display.SetText", "s", "7")

        other = next(other for other in bench.chips if other != name)
        client.call(other, "Display.SetText", "s", "2")
        assert shows(bench.chips[other], "5B")

        until(lambda: client.call(name, "Panel.GetStatistics")["errors"] > 5)
        chip.plug()
        until(lambda: shows(chip, "07", 4) and client.get(name, "Panel.Health") == "ok")
        assert client.get(name, "Panel.Problem") == ""
        assert bench.daemon.log.read_text().count("no response") == count


def test_chips_absent_at_start_are_picked_up_however_slow_their_lines(serve):
    wiring = {
        "vk1638": {"clk": 19, "dio": 20, "stb": 21},
        "tm1637": {"clk": 25, "dio": 26},
        "tm1628": SPI,
        "vk16d33": {},
        "tm1650": {},
        "ht16k33": {},
    }
    serve("".join(table(model, chip=model, text="1", **lines) for model, lines in wiring.items()))
    chips = [Chip.attach(model, model, rise_ns=100_000, **lines) for model, lines in wiring.items()]
    until(lambda: all(shows(chip, "06") for chip in chips))


@pytest.mark.parametrize(("verb", "line"), [("hold-scl", "SCL"), ("hold-sda", "SDA")])
def test_a_stuck_i2c_bus_is_named_with_the_fix_and_heals(serve, client, verb, line):
    chip = Chip.attach("timer", "vk16d33")
    with serve(table("timer", chip="vk16d33", text="1")) as daemon:
        breadboard.send(verb, "on")
        problem = until(lambda: client.get("timer", "Panel.Problem"))
        assert f"as when {line} is held low; look for a short to ground" in problem
        breadboard.send(verb, "off")
        until(lambda: shows(chip, "06") and client.get("timer", "Panel.Problem") == "", 2)
    breadboard.send(verb, "on")
    assert problem in run(f"segpanel --session doctor --config {daemon.config}", check=False)


def test_an_ht16k33_gets_its_last_segment_pin_back(serve):
    chip = Chip.attach("sign", "ht16k33")
    with I2c() as bus:
        bus.write(0x70, "21", "a3")
    assert chip.state()["interrupt_pin"]
    serve(table("sign", board="ht16k33-16x8"))
    assert not chip.state()["interrupt_pin"]
