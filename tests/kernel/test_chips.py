"""Every chip and board, through the kernel's GPIO, I2C and uinput."""

import subprocess
import time
from itertools import takewhile

import evdev
import pytest
from breadboard import Chip
from checks import run, shows
from rig import table, until

TWO_WIRE = {"clk": 27, "dio": 22}
THREE_WIRE = {**TWO_WIRE, "stb": 17}


def test_text_ram_and_brightness_from_each_kind_of_client(chips, four, serve, client):
    serve(four)
    for name, chip in chips.items():

        def digits(*glyphs, name=name):
            return (" 00 " if name == "vk1638" else " ").join(glyphs)

        run(f"segpanel --session -p {name} text 21°C && segpanel --session -p {name} brightness 0")
        assert shows(chip, digits("5B", "06", "63", "39"), 0)
        run(f"segpanel --session -p {name} clear && segpanel --session -p {name} ram write 1 03")
        assert shows(chip, "00 03")

        busctl = f"busctl --user call io.segpanel1 /io/segpanel1/panels/{name} io.segpanel1."
        run(f"{busctl}Panel Clear && {busctl}Display SetText s 12 && {busctl}Panel SetBrightness u 7")
        assert shows(chip, digits("06", "5B"), 7)
        run(f"{busctl}Panel WriteRam uay 0 3 1 2 3")
        assert shows(chip, "01 02 03")

        client.call(name, "Panel.Clear")
        client.call(name, "Display.SetText", "s", "7")
        client.call(name, "Panel.WriteRam", "uay", 3, b"\x02")
        client.call(name, "Panel.SetBrightness", "u", 3)
        assert shows(chip, "07 00 00 02", 3)
        client.call(name, "Panel.SetEnabled", "b", False)
        assert not chip.state()["on"]
        client.call(name, "Panel.SetEnabled", "b", True)
        assert shows(chip, "07 00 00 02", 3)


def test_each_key_gives_one_press_and_one_release(chips, four, serve, client):
    serve(four)
    keys = [
        (
            "vk1638",
            f"K{k}-KS{ks}",
            (1 << (ks - 1) // 2 * 8 + 3 - k + 4 * ((ks - 1) % 2)).to_bytes(4, "little").hex(),
        )
        for k in (1, 2, 3)
        for ks in range(1, 9)
    ] + [("vk1651", f"K1-SG{sg}", f"{0xF8 - sg:x}") for sg in range(1, 8)]
    for name, key, scan in keys:
        chips[name].keys(scan)
        assert client.edge() == (name, "down", key)
        chips[name].keys("00000000" if name == "vk1638" else "ff")
        assert client.edge() == (name, "up", key)


@pytest.mark.parametrize(
    ("board", "model", "commands", "ram"),
    [
        *(
            (board, "vk1638", "text 1234.5678; led LED1 on; led LED8 on", "06015B004F00E6006D007D0007007F01")
            for board in ("led-and-key", "lkm1638")
        ),
        ("qyf-1638", "vk1638", "text 00000005", "FF 00 FE 00 FF 00 FF 00 FE 00 FF 00 01 00 00 00"),
        ("lm1640", "vk1640", "text 0123456789", "3F 06 5B 4F 66 6D 7D 07 7F 6F"),
        (
            "matrix-8x8",
            "vk1640",
            "pixels " + " ".join(f"{1 << n:08b}" for n in range(8)),
            "01 02 04 08 10 20 40 80",
        ),
        (
            "matrix-16x8",
            "vk1640",
            "pixels " + " ".join(f"{0x8000 >> n:016b}" for n in range(8)),
            "0102040810204080",
        ),
        ("battery-bar", "vk1651", "level 0.43; led frame on", "07 40 40 40"),
        ("clock-4", "tm1637", "text 12:34", "06 DB 4F 66"),
        ("digits-6", "tm1637", "text 012345", "5B 06 3F 6D 66 4F"),
    ],
)
def test_each_preset_shows_its_bytes(serve, board, model, commands, ram):
    lines = THREE_WIRE if model == "vk1638" else TWO_WIRE
    chip = Chip.attach("panel", model, **lines)
    serve(table("panel", board=board, **lines))
    for command in commands.split(";"):
        run(f"segpanel --session {command}")
    assert shows(chip, ram)


def test_fixed_addresses_a_separate_dout_and_the_second_i2c_address(serve, client):
    wide = Chip.attach("wide", "vk1638", dout=4, **THREE_WIRE)
    plain = Chip.attach("plain", "vk1640", clk=5, dio=6)
    bright = Chip.attach("bright", "vk16d33", address=0x43)
    serve(
        table("wide", chip="TM1629", dout="GPIO4", addressing="fixed", text="12", **THREE_WIRE)
        + table("plain", chip="vk1640", sclk=5, din=6, addressing="fixed", text="12")
        + table("bright", chip="vk16d33", address="0x43", digits=6, brightness=15, text="12")
    )
    assert shows(wide, "06 00 5B") and shows(plain, "06 5B") and shows(bright, "06 5B", 15)
    assert max(len(data) for _, _, data in plain.state()["log"]) == 4
    assert bright.state()["grids"] == 6
    wide.keys("00000080")
    assert client.edge() == ("wide", "down", "K0-KS8")


def test_chips_that_share_lines_keep_to_their_own_frames_and_keys(serve, client):
    wiring = {
        "a": ("vk1638", {"clk": 27, "dio": 22, "stb": 17}),
        "b": ("vk1638", {"clk": 27, "dio": 22, "stb": 18}),
        "c": ("vk1640", {"clk": 5, "dio": 6}),
        "d": ("vk1640", {"clk": 5, "dio": 7}),
    }
    chips = {name: Chip.attach(name, model, **lines) for name, (model, lines) in wiring.items()}
    serve("".join(table(name, chip=model, **lines) for name, (model, lines) in wiring.items()))
    for name, text in zip(chips, "1234", strict=True):
        client.call(name, "Display.SetText", "s", text)
    assert all(shows(chip, ram) for chip, ram in zip(chips.values(), ["06", "5B", "4F", "66"], strict=True))
    for scan, what in (("01000000", "down"), ("00000000", "up")):
        chips["b"].keys(scan)
        assert client.edge() == ("b", what, "K3-KS1")


def test_a_killed_clients_layer_gives_way_to_a_clock_that_follows_the_system(serve):
    chip = Chip.attach("clock", "tm1637", **TWO_WIRE)
    serve(table("clock", board="clock-4", **TWO_WIRE), TZ="Europe/Berlin")
    run("date -us '2026-01-05 11:34:00' && segpanel --session clock")
    holder = subprocess.Popen(["segpanel", "--session", "text", "--priority", "1", "8"])
    until(lambda: shows(chip, "7F"))
    holder.kill()
    holder.wait()
    until(lambda: shows(chip, "06 DB 4F 66"))
    run("date -us '2026-03-29 00:59:58'")
    until(lambda: shows(chip, "3F 86 6D 6F"))
    until(lambda: shows(chip, "3F CF 3F 3F"))


def test_a_key_arrives_on_dev_input_as_its_code(serve):
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    names, codes = '{ S1 = "start" }', '{ start = "KEY_ENTER" }'
    serve(table("front", board="led-and-key", key_names=names, key_codes=codes, **THREE_WIRE))
    keyboard = next(
        device for device in map(evdev.InputDevice, evdev.list_devices()) if "front" in device.name
    )
    for scan, value in (("01000000", 1), ("00000000", 0)):
        chip.keys(scan)
        event = until(keyboard.read_one)
        assert (event.code, event.value, keyboard.read_one().type) == (28, value, evdev.ecodes.EV_SYN)


def test_gestures(serve, client):
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    serve(table("front", board="led-and-key", **THREE_WIRE))
    for scan, seconds in (
        ("01", 1.5),
        ("00", 0.5),
        ("01", 0.08),
        ("00", 0.08),
        ("01", 0.08),
        ("00", 0.5),
        ("10", 0),
    ):
        chip.keys(scan)
        time.sleep(seconds)
    seen = takewhile(lambda event: event[2] == "S1", client.events())
    assert [what for _, what, _ in seen if what not in ("down", "up", "repeat")] == [
        "long-press",
        "double-click",
    ]
