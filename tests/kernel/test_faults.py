"""What goes wrong beside relays and motors. Times here are the machine's, counted in instructions."""

import signal
import subprocess
import sys
import time

import gpiod
import pytest
from breadboard import Chip
from checks import after_scans, run, shows
from jeepney import DBusErrorResponse
from rig import method, table, until

TWO_WIRE = {"clk": 27, "dio": 22}
THREE_WIRE = {**TWO_WIRE, "stb": 17}
FRONT = table("front", board="led-and-key", text="1", **THREE_WIRE)


@pytest.mark.parametrize("fault", ["plug", "scramble", "replug"])
def test_content_and_brightness_return_within_a_second(chips, four, serve, fault):
    serve(four)
    if fault == "replug":
        for chip in chips.values():
            chip.unplug()
        time.sleep(1.2)
    struck = time.monotonic_ns()
    for chip in chips.values():
        chip.scramble() if fault == "scramble" else chip.plug()
    until(lambda: all(shows(chip, "06", 4) for chip in chips.values()))
    assert max(chip.state()["changed_ns"] for chip in chips.values()) - struck < 1e9


def test_a_refresh_is_invisible(chips, four, serve):
    serve(four)
    before = {name: chip.state() for name, chip in chips.items()}
    for name, chip in chips.items():
        until(lambda: chip.state()["ram_writes"] >= 3 * before[name]["ram_writes"])
        assert (chip.state()["changed_ns"], chip.state()["blackouts"]) == (before[name]["changed_ns"], 0)


@pytest.mark.parametrize(("name", "scan"), [("vk1638", "01000000"), ("vk1651", "f7"), ("vk16d33", None)])
def test_a_silent_chip_is_reported_once_and_the_others_go_on(chips, four, serve, client, name, scan):
    daemon = serve(four)
    if scan:
        chips[name].keys(scan)
        assert client.edge()[:2] == (name, "down")
    chips[name].unplug()
    if scan:
        assert client.edge()[:2] == (name, "up")
    until(lambda: client.get(name, "Panel.Health") == "no-response")
    with pytest.raises(DBusErrorResponse, match="NoResponse"):
        client.call(name, "Display.SetText", "s", "7")
    client.call("vk1640", "Display.SetText", "s", "7")
    until(lambda: client.call(name, "Panel.GetStatistics")["errors"] > 5)
    chips[name].plug()
    until(lambda: shows(chips[name], "07", 4) and client.get(name, "Panel.Health") == "ok")
    assert shows(chips["vk1640"], "07")
    assert daemon.log.read_text().count("no response") == 1


def test_chips_absent_at_start_are_picked_up_however_slow_their_lines(serve):
    wiring = {"vk1638": {"clk": 40, "dio": 41, "stb": 42}, "tm1637": {"clk": 43, "dio": 44}, "vk16d33": {}}
    serve("".join(table(model, chip=model, text="1", **lines) for model, lines in wiring.items()))
    chips = [Chip.attach(model, model, rise_ns=100_000, **lines) for model, lines in wiring.items()]
    until(lambda: all(shows(chip, "06") for chip in chips))


@pytest.mark.parametrize(("scan", "rejected"), [("ffffffff", 1), ("09000000", 1), ("01000000", 0)])
def test_one_odd_scan_gives_no_event(serve, client, scan, rejected):
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    serve(FRONT)
    chip.glitch(scan)
    after_scans(chip, 5)
    chip.keys("10000000")
    assert client.edge() == ("front", "down", "S5")
    assert client.call("front", "Panel.GetStatistics")["rejected_scans"] == rejected


def test_a_line_stuck_high_gives_no_event(serve, client):
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    serve(FRONT)
    chip.keys("ffffffff")
    until(lambda: client.get("front", "Panel.Health") == "no-response")
    chip.keys("10000000")
    assert client.edge() == ("front", "down", "S5")


@pytest.mark.parametrize(
    ("rise_ns", "pull_up"),
    [
        (300, 1),
        (1200, 1),
        (2000, 1),
        (2300, 1),
        (2600, 1),
        (3200, 1),
        (10_000, 0),
        (100_000, 1),
        (250_000, 1),
    ],
)
def test_any_rise_time_works_with_no_tuning(serve, client, rise_ns, pull_up):
    wiring = {"vk1638": THREE_WIRE, "tm1637": {"clk": 5, "dio": 6}, "vk1640": {"clk": 7, "dio": 8}}
    chips = {
        name: Chip.attach(name, name, rise_ns=rise_ns, pull_up=pull_up, **pins)
        for name, pins in wiring.items()
    }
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
    with gpiod.Chip("pinctrl-bcm2711") as header:
        clk, dio = header.get_line(27), header.get_line(22)
        clk.request("dying", gpiod.LINE_REQ_DIR_OUT, default_val=1)
        dio.request("dying", gpiod.LINE_REQ_DIR_OUT, gpiod.LINE_REQ_FLAG_OPEN_DRAIN, default_val=0)
        for bit in range(8):
            for line, level in ((clk, 0), (dio, 0xC0 >> bit & 1), (clk, 1)):
                line.set_value(level)
                time.sleep(0.001)
        clk.set_value(0)
        assert dio.get_value() == 0
    serve(table("clock", board="clock-4", text="12:34", **TWO_WIRE))
    assert shows(chip, "06 DB 4F 66")


@pytest.mark.parametrize("model", ["vk1638", "vk1640", "tm1637"])
def test_a_start_after_a_kill_inside_a_frame_gives_a_clean_display(serve, client, model):
    lines = THREE_WIRE if model == "vk1638" else TWO_WIRE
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
        assert set(chip.state()["violations"]) <= {"partial_byte"}
        chip.zero()


def test_sigterm_applies_on_exit(chips, serve):
    daemon = serve(
        table("a", chip="vk1638", text="1", on_exit='{ text = "OFF" }', **THREE_WIRE)
        + table("b", chip="vk1640", text="1", on_exit="keep", clk=5, dio=6)
        + table("c", chip="vk1651", text="1", clk=23, dio=24)
        + table("d", chip="vk16d33", text="1")
    )
    daemon.process.terminate()
    assert daemon.process.wait() == 0
    assert shows(chips["vk1638"], "3F 00 71 00 71") and shows(chips["vk1640"], "06")
    for state in (chips["vk1651"].state(), chips["vk16d33"].state()):
        assert (state["on"], int(state["ram"], 16)) == (False, 0)


def test_a_reload_does_not_flicker_the_unchanged_even_on_shared_lines(chips, four, serve, client):
    twin = Chip.attach("twin", "vk1638", clk=27, dio=22, stb=18)
    daemon = serve(four)
    before = {name: chip.state()["changed_ns"] for name, chip in chips.items()}
    daemon.config.write_text(four + table("twin", chip="vk1638", text="7", clk=27, dio=22, stb=18))
    daemon.process.send_signal(signal.SIGHUP)
    until(lambda: shows(twin, "07"))
    daemon.config.write_text(four)
    client.call("/io/segpanel1", "Manager.Reload")
    assert not twin.state()["on"]
    assert {name: chip.state()["changed_ns"] for name, chip in chips.items()} == before


def test_a_busy_line_names_its_holder_at_start_reload_and_in_doctor(serve, client):
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    clock = table("clock", board="clock-4", clk=5, dio=6)
    with gpiod.Chip("pinctrl-bcm2711") as header:
        header.get_line(6).request("relay-script", gpiod.LINE_REQ_DIR_IN)
        with pytest.raises(RuntimeError, match=r'line 6 \(GPIO6\).*"relay-script"'):
            serve(clock)
        with serve(FRONT) as daemon:
            daemon.config.write_text(clock)
            with pytest.raises(DBusErrorResponse, match="relay-script"):
                client.call("/io/segpanel1", "Manager.Reload")
            assert shows(chip, "06")
        daemon.config.write_text(FRONT + clock + table("absent", chip="vk16d33"))
        report = run(f"segpanel --session doctor --config {daemon.config}", check=False)
    for finding in ("relay-script", "ok   panel front chip", "FAIL panel absent chip"):
        assert finding in report


def test_a_line_or_a_device_that_cannot_be_had_is_explained(serve):
    with pytest.raises(RuntimeError, match=r"toml:4: panels.a.dio: 99 .* 0 to 57"):
        serve(table("a", chip="vk1640", clk=5, dio=99))
    with pytest.raises(RuntimeError, match=r"/dev/i2c-7.*enable I2C"):
        serve(table("a", chip="vk16d33", i2c=7))
    run("cp config/segpanel.toml /run/ && chgrp dialout /dev/gpiochip0 && chmod 660 /dev/gpiochip0")
    stranger = "setpriv --reuid nobody --regid nogroup --clear-groups dbus-run-session"
    assert "join the group dialout" in run(
        f"{stranger} segpaneld --session --config /run/segpanel.toml", check=False
    )


def test_a_slow_panel_holds_up_neither_the_bus_nor_the_others(serve, client):
    slow = Chip.attach("slow", "vk1640", clk=5, dio=6)
    front = Chip.attach("front", "vk1638", **THREE_WIRE)
    serve(FRONT + table("slow", chip="vk1640", clock_khz=1, clk=5, dio=6))
    client.connection.send(method("slow", "Display.SetText", "s", "8" * 16))
    client.call("front", "Display.SetText", "s", "7")
    until(lambda: shows(slow, "7F" * 16))
    assert shows(front, "07") and front.state()["changed_ns"] < slow.state()["changed_ns"]


def test_100_000_calls_whose_replies_are_never_read_stop_nothing(serve, client):
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    serve(FRONT)
    command = [sys.executable, "-m", "flood", "front", "100000", "0"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL):
        until(lambda: chip.state()["ram"].startswith(("5b", "6d")))
        chip.keys("01000000")
        assert client.edge() == ("front", "down", "S1")
        until(lambda: shows(chip, "79 00 54 00 5E"), 120)
