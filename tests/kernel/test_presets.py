"""Each preset puts its content where the real board has it."""

import pytest
from breadboard import Chip
from checks import run, shows
from rig import table
from wiring import wiring_of


def pixels(rows, width=8):
    return "pixels " + " ".join(f"{row:0{width}b}" for row in rows)


@pytest.mark.parametrize(
    ("board", "model", "commands", "ram"),
    [
        *(
            (board, "vk1638", "text 1234.5678; led LED1 on; led LED8 on", "06015B004F00E6006D007D0007007F01")
            for board in ("led-and-key", "lkm1638")
        ),
        ("qyf-1638", "vk1638", "text 00000005", "FF 00 FE 00 FF 00 FF 00 FE 00 FF 00 01 00 00 00"),
        ("lm1640", "vk1640", "text 0123456789", "3F 06 5B 4F 66 6D 7D 07 7F 6F"),
        ("matrix-8x8", "vk1640", pixels(1 << y for y in range(8)), "01 02 04 08 10 20 40 80"),
        ("matrix-16x8", "vk1640", pixels([0x8000 >> y for y in range(8)], 16), "01 02 04 08 10 20 40 80"),
        ("battery-bar", "vk1651", "level 0.43; led frame on", "07 40 40 40"),
        ("clock-4", "tm1637", "text 12:34", "06 DB 4F 66"),
        ("digits-4", "tm1637", "text 1.23.4.", "86 5B CF E6"),
        ("digits-6", "tm1637", "text 012345", "5B 06 3F 6D 66 4F"),
        ("tm1650-4", "tm1650", "text 12.34", "06 DB 4F 66"),
        ("ht16k33-7seg", "ht16k33", "text 12:34", "06 00 5B 00 02 00 4F 00 66 00"),
        ("ht16k33-14seg", "ht16k33", "text AK2.X", "F7 00 70 24 DB 40 00 2D"),
        ("ht16k33-8x8", "ht16k33", pixels(0x80 >> y for y in range(8)), "80000100020004000800100020004000"),
        ("ht16k33-16x8", "ht16k33", pixels([0x8000, *[0] * 6, 1], 16), "01" + "00" * 14 + "80"),
        (
            "ht16k33-7seg-large",
            "ht16k33",
            "text 12:34; led upper-left on upper-right on",
            "06 00 5B 00 16 00 4F 00 66 00",
        ),
        ("ht16k33-featherwing", "ht16k33", pixels([0x4000, 0x0080, *[0] * 6], 16), "00 02 01"),
        ("qwiic-alphanumeric", "ht16k33", "text AK:2X", "55 01 85 00 01 00 A4 00 A7 00 03 00 87"),
        ("grove-alphanumeric-4", "ht16k33", "text K-:XT", "00 00 08 42 00 03 80 10 10 28 B8 22"),
        ("max7219-8", "max7219", "text 1234.5678", "7F 70 5F 5B B3 79 6D 30"),
        ("max7219-8x8", "max7219", pixels(0x80 >> y for y in range(8)), "80 40 20 10 08 04 02 01"),
        ("ht16k33-bar24", "ht16k33", "level 1", "FF 00 FF 00 FF 00"),
    ],
)
def test_each_preset_shows_its_bytes(serve, board, model, commands, ram):
    lines = wiring_of(model)
    chip = Chip.attach("panel", model, address=0x71 if board.startswith("grove") else 0, **lines)
    serve(table("panel", board=board, **lines))
    for command in commands.split(";"):
        run(f"segpanel --session {command}")
    assert shows(chip, ram)
