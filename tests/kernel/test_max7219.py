"""The MAX7219, alone and in a chain."""

import random
import re
import time
from pathlib import Path

import breadboard
import pytest
from breadboard import Chip
from checks import shows, take_violations
from devices import Spi, reversed_bits
from luma_driver import open_chain
from rig import table, until
from wiring import SPI, THREE_WIRE, TWO_WIRE

EVERY_WIRING = pytest.mark.parametrize(
    ("computer", "lines"),
    [(computer, lines) for computer in ("pi3", "pi4", "pi5") for lines in (SPI, THREE_WIRE)],
    ids=lambda value: value if isinstance(value, str) else next(iter(value)),
)


def words(chip):
    return [data for _, _, data in chip.state()["log"]]


@pytest.mark.chips
@EVERY_WIRING
def test_a_chain_gets_the_datasheets_words(serve, client, computer, lines):
    breadboard.send("become", computer)
    chip = Chip.attach("sign", "max7219", chain=4, **lines)
    serve(table("sign", board="max7219-8x8", chain=4, refresh_ms=60_000, **lines))
    client.call("sign", "Matrix.SetPixels", "ay", bytes(at == 2 * 32 + 9 for at in range(256)))
    assert words(chip)[-1] == "0300034003000300"
    assert shows(chip, "00" * 10 + "40", 3)


@pytest.mark.parametrize("model", ["max7219", "max7221"])
def test_digits_share_clock_and_data_with_a_vk1638(serve, client, model):
    digits = Chip.attach("digits", model, stb=4, **TWO_WIRE)
    front = Chip.attach("front", "vk1638", **THREE_WIRE)
    serve(
        table("digits", board="max7219-8", chip=model, load=4, text="1234.5678", **TWO_WIRE)
        + table("front", board="led-and-key", text="1", **THREE_WIRE)
    )
    assert " ".join(words(digits)[3:11]) == "017f 0270 035f 045b 05b3 0679 076d 0830"
    client.call("front", "Display.SetText", "s", "7")
    until(lambda: digits.state()["ram_writes"] >= 24)
    assert shows(digits, "7F 70 5F 5B B3 79 6D 30") and shows(front, "07")
    assert digits.state()["blackouts"] == 0


@pytest.mark.faults
@pytest.mark.parametrize("fault", [Chip.scramble, Chip.plug])
def test_a_refresh_undoes_noise_and_a_reset_within_a_second(serve, fault):
    chip = Chip.attach("sign", "max7219", chain=16, **SPI)
    serve(table("sign", board="max7219-8", chain=16, text="1", brightness=4, **SPI))
    struck = time.monotonic_ns()
    fault(chip)
    assert not chip.state()["on"]
    until(lambda: shows(chip, "00" * 7 + "30", 4))
    assert chip.state()["changed_ns"] - struck < 1e9


@pytest.mark.parametrize(
    ("mode", "sent", "violations"),
    [
        (0, "01300130", set()),
        (3, "0130", {"short_chain"}),
        (3, "0b020b07", {"scan_limit"}),
        (1, "00000000", {"spi_mode"}),
    ],
)
def test_the_model_flags_what_the_datasheet_forbids(pi4, mode, sent, violations):
    chip = Chip.attach("sign", "max7219", chain=2, **SPI)
    with Spi(mode) as spi:
        spi.write(reversed_bits(bytes.fromhex(sent)).hex())
    assert take_violations(chip) == violations


@pytest.mark.parametrize("reverse_order", [False, True])
@pytest.mark.parametrize("orientation", [0, 90, -90, 180])
def test_the_manuals_settings_give_lumas_bytes_in_each_of_its_layouts(
    pi4, serve, client, orientation, reverse_order
):
    from PIL import Image

    manual = Path("docs/wiring.md").read_text()
    names = f"block_orientation={orientation}|blocks_arranged_in_reverse_order={reverse_order}"
    settings = re.findall(rf"`(?:{names})` \| `(.*)` \|", manual)

    chip = Chip.attach("sign", "max7219", chain=4, **SPI)
    pixels = bytes(random.Random(7219).choices((0, 255), k=256))
    # It takes the mode as it finds it, which after a boot is 0.
    with Spi(mode=0):
        device = open_chain(4, orientation, reverse_order)
    device.persist = True
    device.contrast(5 << 4)
    device.display(Image.frombytes("L", (32, 8), pixels).convert("1"))
    device.cleanup()
    from_luma = chip.state()["ram"]
    assert shows(chip, from_luma, 5)

    chip.plug()
    serve(table("sign", board="max7219-8x8", chain=4, **SPI) + "\n".join(settings))
    client.call("sign", "Matrix.SetPixels", "ay", pixels)
    assert shows(chip, from_luma)
