"""GPIO lines that are slow, or that an earlier program left in mid-transfer."""

import time

import pytest
from breadboard import Chip
from checks import shows, take_violations
from devices import OPEN_DRAIN, OUTPUT, Line
from rig import method, table, until
from wiring import SECOND_TWO_WIRE, THIRD_TWO_WIRE, THREE_WIRE, TWO_WIRE, wiring_of


@pytest.mark.parametrize(
    "load",
    [
        *({"rise_ns": ns} for ns in (300, 1200, 2000, 2300, 2600, 3200, 100_000, 250_000)),
        {"rise_ns": 10_000, "pull_up": False},
        *({"rise_ns": ns, "host_threshold": 0.3} for ns in (10_000, 100_000, 250_000)),
    ],
    ids=str,
)
def test_any_rise_time_works_with_no_tuning(serve, client, load):
    wiring = {"vk1638": THREE_WIRE, "tm1637": SECOND_TWO_WIRE, "vk1640": THIRD_TWO_WIRE}
    chips = {name: Chip.attach(name, name, **load, **pins) for name, pins in wiring.items()}
    serve("".join(table(name, chip=name, **pins) for name, pins in wiring.items()))
    for name, chip in chips.items():
        client.call(name, "Panel.WriteRam", "uay", 0, bytes.fromhex("55AAFF81"))
        assert shows(chip, "55AAFF81")
    for name, scan, key in (("vk1638", "00200000", "K2-KS4"), ("tm1637", "ea", "K2-SG6")):
        chips[name].keys(scan)
        assert client.edge() == (name, "down", key)
        assert client.call(name, "Panel.GetStatistics")["errors"] == 0


def test_a_given_rise_time_is_used(serve, client):
    chip = Chip.attach("clock", "tm1637", **TWO_WIRE)
    serve(table("clock", board="clock-4", rise_us=500, **TWO_WIRE))
    client.call("clock", "Display.SetText", "s", "1")
    start, end, _ = chip.state()["log"][-1]
    assert shows(chip, "06") and end - start > 500_000


def test_a_start_recovers_a_chip_that_is_still_holding_its_acknowledge(serve):
    chip = Chip.attach("clock", "tm1637", **TWO_WIRE)
    with Line(TWO_WIRE["clk"], OUTPUT) as clk, Line(TWO_WIRE["dio"], OPEN_DRAIN) as dio:
        dio.set(0)
        for bit in range(8):
            for line, level in ((clk, 0), (dio, 0xC0 >> bit & 1), (clk, 1)):
                time.sleep(0.001)
                line.set(level)
        time.sleep(0.001)
        clk.set(0)
        assert dio.get() == 0
    serve(table("clock", board="clock-4", text="12:34", **TWO_WIRE))
    assert shows(chip, "06 DB 4F 66")


@pytest.mark.parametrize("model", ["vk1638", "vk1640", "tm1637"])
def test_a_start_after_a_kill_inside_a_frame_gives_a_clean_display(serve, client, model):
    lines = wiring_of(model)
    chip = Chip.attach("panel", model, **lines)
    for delay in (0.007, 0.0142, 0.0215):
        # At 1 kHz a frame lasts long enough to be cut where wanted.
        victim = serve(table("panel", chip=model, clock_khz=1, poll_ms=60_000, **lines))
        client.connection.send(method("panel", "Display.SetText", "s", "888888"))
        time.sleep(delay)
        victim.process.kill()
        victim.process.wait()
        with serve(table("panel", chip=model, text="1", **lines)):
            assert shows(chip, "06")
        # Only the transfer that the kill cut short may break the datasheet.
        assert take_violations(chip) <= {"partial_byte"}


def test_a_slow_panel_holds_up_neither_the_bus_nor_the_others(serve, client):
    slow = Chip.attach("slow", "vk1640", **SECOND_TWO_WIRE)
    front = Chip.attach("front", "vk1638", **THREE_WIRE)
    serve(
        table("front", board="led-and-key", **THREE_WIRE)
        + table("slow", chip="vk1640", clock_khz=1, **SECOND_TWO_WIRE)
    )
    client.connection.send(method("slow", "Display.SetText", "s", "8" * 16))
    client.call("front", "Display.SetText", "s", "7")
    until(lambda: shows(slow, "7F" * 16))
    assert shows(front, "07") and front.state()["changed_ns"] < slow.state()["changed_ns"]
