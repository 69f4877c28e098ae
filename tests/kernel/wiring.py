"""What the tests and the benchmark wire to which pins."""

from typing import Any

TWO_WIRE = {"clk": 27, "dio": 22}
THREE_WIRE = {**TWO_WIRE, "stb": 17}
SECOND_TWO_WIRE = {"clk": 5, "dio": 6}
THIRD_TWO_WIRE = {"clk": 23, "dio": 24}
SPI = {"spi": "0.0"}
SECOND_SPI = {"spi": "0.1"}
KNOB = (19, 26)
OK_BUTTON = 16
DOOR = 21
# The panel's own lines, which are clear of all of these.
OWN_LINES = {
    "keys": '{ ok = "GPIO16", start = { line = 13, active = "high" } }',
    "switches": '{ door = "GPIO21" }',
    "indicators": '{ heat = "GPIO12", fan = { line = 20, active = "low" } }',
    "knobs": '[{ a = 19, b = 26, keys = ["down", "up"] }]',
    "buzzer": 18,
}
# A keypad takes some of the same lines.
KEYPAD_LINES = {"rows": [5, 6, 13, 19], "columns": [12, 16, 20, 21]}
KEYPAD = "{{ rows = {rows}, columns = {columns} }}".format_map(KEYPAD_LINES)
# Four minutes of 440 Hz.
LONG_NOTE = "long:d=1,o=4,b=1:a"

# Sets of chips that can be on the board together. Each is named after its model.
Wiring = dict[str, dict[str, Any]]
FOUR: Wiring = {
    "vk1638": THREE_WIRE,
    "vk1640": SECOND_TWO_WIRE,
    "vk1651": THIRD_TWO_WIRE,
    "vk16d33": {"address": 0x42},
}
SALVAGED: Wiring = {"tm1628": THREE_WIRE, "tm1650": {}, "ht16k33": {}}
ON_SPI: Wiring = {"vk1638": SPI, "tm1628": SECOND_SPI}
ON_SPI_SWAPPED: Wiring = {"tm1628": SPI, "vk1638": SECOND_SPI}


def wiring_of(model: str) -> dict[str, Any]:
    """For a chip that is alone on the board."""
    if model in ("vk16d33", "tm1650", "ht16k33"):
        return {}
    return TWO_WIRE if model in ("vk1640", "vk1651", "tm1637") else THREE_WIRE
