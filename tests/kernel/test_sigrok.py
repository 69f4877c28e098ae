"""The daemon's bytes, as sigrok's decoders read them from the kernel's trace of the pins."""

import re
from pathlib import Path

import pytest
from breadboard import Chip
from checks import run
from devices import reversed_bits
from rig import table, until
from wiring import THREE_WIRE, TWO_WIRE

TRACING = Path("/sys/kernel/tracing")
SPI = "spi:clk=clk:mosi=dio:cs=stb:cpol=1:cpha=1:bitorder={}-first -A spi=mosi-transfer"
I2C_ROWS = "start:address-read:address-write:data-read:data-write"
I2C = f"i2c:scl=clk:sda=dio:address_format=unshifted -A i2c={I2C_ROWS}"
# Open drain is made by a change of direction, and a line that is an input is pulled high.
EVENT = re.compile(r"gpio_(?:value: (\d+) set (\d)|direction: (\d+) +(in|out))")


@pytest.fixture
def record(serve, client, tmp_path):
    """Gives a CSV file with a sample for each write of a pin, while the daemon shows 12 and refreshes it."""
    run(f"mountpoint -q {TRACING} || mount -t tracefs none {TRACING}")
    run("mountpoint -q /sys/kernel/debug || mount -t debugfs none /sys/kernel/debug")

    def record(model, board, lines):
        Chip.attach("front", model, **lines)
        serve(table("front", board=board, brightness=3, **lines))
        first = int(re.search(r"GPIOs (\d+)", Path("/sys/kernel/debug/gpio").read_text())[1])
        (TRACING / "trace").write_text("")
        (TRACING / "events/gpio/enable").write_text("1")
        client.call("front", "Display.SetText", "s", "12")
        refreshes = client.call("front", "Panel.GetStatistics")["refreshes"]
        until(lambda: client.call("front", "Panel.GetStatistics")["refreshes"] > refreshes)
        (TRACING / "events/gpio/enable").write_text("0")
        levels = {first + line: "1" for line in lines.values()}
        samples = [",".join(lines), ",".join(levels.values())]
        for written, level, turned, direction in EVENT.findall((TRACING / "trace").read_text()):
            levels[int(written or turned)] = level or str(int(direction == "in"))
            samples += [",".join(levels.values())] * 2
        (tmp_path / "pins.csv").write_text("\n".join(samples))
        return tmp_path / "pins.csv"

    return record


def decode(file, decoder):
    return run(f"sigrok-cli -I csv:samplerate=1000000 -i {file} -P {decoder}")


def test_a_vk1638(record):
    transfers = re.findall(
        r"spi-1: (.+)", decode(record("vk1638", "led-and-key", THREE_WIRE), SPI.format("lsb"))
    )
    assert {"40", "C0 06 00 5B" + " 00" * 13, "8B"} <= set(transfers)


def test_a_max7219(record):
    transfers = re.findall(
        r"spi-1: (.+)", decode(record("max7219", "max7219-8", THREE_WIRE), SPI.format("msb"))
    )
    assert {"09 00", "0A 03", "0B 07", "0C 01", "0F 00", "08 30", "07 6D"} <= set(transfers)


def test_a_tm1637(record):
    """Its framing is I2C's, with no address and the lowest bit first."""
    parts = decode(record("tm1637", "clock-4", TWO_WIRE), I2C).split("Start")
    transfers = [
        bytes.fromhex("".join(re.findall(r": ([0-9A-F]{2})$", part, re.MULTILINE))) for part in parts
    ]
    assert {"40", "c0065b", "8b"} <= {reversed_bits(transfer[:3]).hex() for transfer in transfers}
