"""The breadboard itself, with no daemon: a run with no violations means little unless they can occur."""

import errno
import time
from fcntl import ioctl

import breadboard
import pytest
from breadboard import Chip
from checks import run, shows, take_violations
from devices import OPEN_DRAIN, OUTPUT, I2c, Line, Spi, Transfer, header
from wiring import SPI, THREE_WIRE, TWO_WIRE

GPIO_V1_GET_LINEINFO = 0xC048B402


@pytest.mark.parametrize(("threshold", "seen_after_ms"), [(0.3, 29.6), (breadboard.HOST_THRESHOLD, 50)])
def test_the_host_sees_a_slow_line_rise_at_its_own_threshold(threshold, seen_after_ms):
    Chip.attach("slow", "vk1640", rise_ns=100_000_000, host_threshold=threshold, **TWO_WIRE)
    with Line(TWO_WIRE["dio"], OPEN_DRAIN) as dio:
        dio.set(0)
        dio.set(1)
        released = time.monotonic()
        while not dio.get():
            time.sleep(0.0002)
        assert (time.monotonic() - released) * 1000 == pytest.approx(seen_after_ms, abs=5)


def test_uapi_v1_can_be_taken_away():
    probe = f"import fcntl; fcntl.ioctl(open('{header()}'), {GPIO_V1_GET_LINEINFO}, bytes(72))"
    try:
        with open(header()) as chip:
            ioctl(chip, GPIO_V1_GET_LINEINFO, bytes(72))
    except OSError:
        pytest.skip("it is absent already")
    assert f"Errno {errno.EINVAL}" in run(f'without-uapi-v1 python3 -c "{probe}"', check=False)
    run(f'python3 -c "{probe}"')


@pytest.mark.parametrize(
    ("mode", "transfers", "violations"),
    [
        (3, [Transfer("42", delay_us=2), Transfer("ffffffff")], set()),
        (3, [Transfer("42", delay_us=1), Transfer("ffffffff")], {"read_wait"}),
        (3, [Transfer("42ffffffff")], {"read_wait"}),
        (3, [Transfer("42", delay_us=2), Transfer("ffffffffff")], {"overrun"}),
        (3, [Transfer("40", delay_us=0)], {"clock_to_strobe"}),
        (3, [Transfer("40", hz=1_100_000)], {"clock_rate"}),
        (2, [Transfer("40")], {"spi_mode"}),
    ],
)
def test_spi_flags_a_wrong_mode_rate_or_delay(mode, transfers, violations):
    breadboard.send("become", "pi4")
    chip = Chip.attach("front", "vk1638", **SPI)
    with Spi(mode) as spi:
        spi.message(*transfers)
    assert take_violations(chip) == violations


def test_miso_gives_the_echo_and_the_keys_if_it_is_all_wired():
    chip = Chip.attach("front", "vk1638", **SPI)
    chip.keys("01200000")
    read = [Transfer("42", delay_us=2), Transfer("ffffffff")]
    with Spi() as spi:
        spi.write("40")
        assert spi.message(*read) == "4201200000"
        chip.unplug()
        assert spi.message(*read) == "42ffffffff"
        breadboard.send("resistor", "off")
        assert spi.message(*read) == "ffffffffff"
        breadboard.send("miso", "off")
        assert spi.message(*read) == "0000000000"
        with pytest.raises(OSError, match="too long"):
            spi.message(*[Transfer("40")] * 33)


def test_a_pi5_garbles_its_first_spi_transfer(pi5):
    chip = Chip.attach("front", "vk1638", **SPI)
    with Spi() as spi:
        spi.write("8f")
        assert not chip.state()["on"] and "partial_byte" in take_violations(chip)
        spi.write("8f")
        assert chip.state()["on"]


def test_a_tm1628s_mode_takes_segment_pins_and_a_change_of_it_turns_the_display_off():
    chip = Chip.attach("front", "tm1628", **SPI)
    with Spi() as spi:
        spi.write("40", "40", "c0" + "ff" * 14, "88", "03")
        assert chip.state()["on"] and chip.state()["lit"] == "ff03" * 7
        spi.write("01")
        assert not chip.state()["on"] and chip.state()["lit"] == "ff1b" * 5 + "0000" * 2
        spi.write("04", "ce00")
    assert take_violations(chip) == {"bad_command", "overrun"}


def test_a_tm1650_scans_only_while_on_and_keeps_the_last_code():
    chip = Chip.attach("front", "tm1650")
    with I2c() as bus:
        chip.keys("4d")
        time.sleep(0.1)
        assert bus.read(0x27, 1) == "00"
        bus.write(0x24, "01")
        assert bus.read(0x27, 1) == "00" and chip.state()["brightness"] == 7
        time.sleep(0.04)
        assert bus.read(0x27, 1) == "4d"
        chip.keys("00")
        time.sleep(0.04)
        assert bus.read(0x27, 1) == "0d"


def test_an_ht16k33_must_be_woken_and_loses_its_keys_to_a_hasty_read():
    chip = Chip.attach("front", "ht16k33")
    chip.keys("000000000010")
    with I2c() as bus:
        bus.write(0x70, "81")
        assert not chip.state()["on"] and take_violations(chip) == {"while_shut_down"}
        bus.write(0x70, "21", "00" + "12" * 16, "e3", "81", "00")
        assert shows(chip, "12" * 16, 3) and bus.read(0x70, 2) == "1212"
        time.sleep(0.025)
        bus.write(0x70, "40")
        assert bus.read(0x70, 6) == "000000000010"
        assert bus.read(0x70, 6) == "000000000000"
    assert take_violations(chip) == {"key_rate"}


@pytest.mark.parametrize(("computer", "violations"), [("pi3", set()), ("pi4", {"clock_width"})])
def test_only_a_pi_4_holds_writes_and_a_read_or_a_pause_lands_them(computer, violations):
    breadboard.send("become", computer)
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    with Line(THREE_WIRE["stb"], OUTPUT) as stb, Line(THREE_WIRE["clk"], OUTPUT) as clk:
        stb.set(0)
        for after_each, expected in [(clk.get, set()), (lambda: time.sleep(60e-6), set()), (int, violations)]:
            for level in [0, 1] * 50:
                clk.set(level)
                after_each()
            # The bytes mean nothing.
            assert take_violations(chip) & {"clock_width"} == expected
    breadboard.send("clear")
