#!/usr/bin/python3
"""Wires emulated chips to the virtual machine's pins, presses their keys and looks inside.

From Python:    panel = Chip.attach("front", "vk1638", clk=27, dio=22, stb=17)
From a shell:   breadboard attach front vk1638 clk=27 dio=22 stb=17
                breadboard keys front 01000000 | unplug front | plug front | zero front
                breadboard glitch front ffffffff | scramble front | show [front]

These act on the machine. From Python, give the words to `send`.

    clear                   Takes everything off, puts the lines as at power-on, mends the SPI wiring
                            and frees the I2C bus.
    become pi3|pi4|pi5      Changes the header and the SPI controller, and fits gpio, i2c and spi.
                            A change removes pwm and pwm-gpio. A Pi 5 always has its fan's PWM.
    keypad press|release ROW COLUMN [MICROSECONDS]
                            Moves a key of the keypad that `Keypad.attach` has wired.
    contact LINE open|ground|supply
                            Moves a button's contact.
    knob turn A B EDGES EDGES_A_SECOND BOUNCES [MICROSECONDS]
                            Starts to turn a knob, clockwise if EDGES is positive. Each edge bounces,
                            for that long if a time is given. Move its contacts first for another rest.
    link on|off             A Pi 5's PCIe link, which `become` also sets.
    remove|fit gpio|i2c|spi Takes a controller's devices away, or lets them appear.
    remove|fit expander     An MCP23017's inputs, with no interrupt. `clear` removes it.
    fit pwm [LINE...]       The header's PWM controller, as `Pwm.fit`. `remove pwm` and `clear` remove it.
    fit pwm-gpio LINE       Software PWM. `remove pwm-gpio`, `remove gpio` and `clear` remove it.
    mainline on|off         On makes a freed output an input, which Raspberry Pi's own kernels do not.
    miso|resistor on|off    Off leaves MISO, or the resistor and so MOSI, unconnected.
    hold-scl on|off         On makes each I2C transfer take a second, and give ETIMEDOUT.
    hold-sda on|off         On makes each I2C transfer lose arbitration, and give EAGAIN.
    stretch MILLISECONDS    Makes each I2C transfer that much longer.
    reserve-bus-pins on|off On makes the kernel refuse the pins of I2C, SPI and the UART.
    uapi-v1|uapi-v2 on|off  Off makes that GPIO uAPI give EINVAL.
"""

import json
import math
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

CONTROL = "/proc/breadboard"
PITCH_LOGS = "/proc/breadboard-pitches"
HEADER_PWM = {"pi3": "3f20c000.pwm", "pi4": "fe20c000.pwm", "pi5": "1f00098000.pwm"}
FAN_PWM = "1f0009c000.pwm"
CHIP_SELECTS = {None: -1, "0.0": 0, "0.1": 1}
# As fractions of VDD. At this default, the host sees a line rise in half the time that a chip does.
CHIP_THRESHOLD = 0.7
HOST_THRESHOLD = 1 - math.sqrt(1 - CHIP_THRESHOLD)


def send(*words: object) -> None:
    with open(CONTROL, "wb", buffering=0) as control:
        control.write(" ".join(map(str, words)).encode())


def board() -> dict[str, Any]:
    with open(CONTROL, "rb") as control:
        return json.load(control)


@dataclass
class Chip:
    name: str

    @classmethod
    def attach(
        cls,
        name: str,
        model: str,
        *,
        clk: int = -1,
        dio: int = -1,
        stb: int = -1,
        dout: int | None = None,
        spi: str | None = None,
        address: int = 0,
        chain: int = 1,
        pull_up: bool = True,
        rise_ns: int = 300,
        host_threshold: float = HOST_THRESHOLD,
    ) -> "Chip":
        """Powers up a chip, with random RAM.

        `dout` is for chips that answer on a separate pin, and `spi` stands in for the lines. An I2C
        chip has its first address unless given another. `chain` is a number of MAX7219s in series.
        A released line climbs on an RC curve, and reaches the chips' threshold after `rise_ns`.
        """
        lines = [clk, dio, stb, dio if dout is None else dout]
        seen_ns = rise_ns * math.log(1 - host_threshold) / math.log(1 - CHIP_THRESHOLD)
        load = [int(pull_up), rise_ns, round(rise_ns - seen_ns)]
        send("attach", name, model, *lines, CHIP_SELECTS[spi], address, chain, *load)
        return cls(name)

    def state(self) -> dict[str, Any]:
        return board()["chips"][self.name]

    def keys(self, scan: str) -> None:
        """Sets the keys that are down from now on, as the bytes of a key read, in hex."""
        send("keys", self.name, scan)

    def glitch(self, scan: str) -> None:
        """Sets the bytes, in hex, that the next key read alone returns."""
        send("glitch", self.name, scan)

    def scramble(self) -> None:
        """A spike: random RAM and another brightness, with the display still on.

        MAX7219s also get decoding, another scan limit, shutdown and the display test.
        """
        send("scramble", self.name)

    def unplug(self) -> None:
        send("unplug", self.name)

    def plug(self) -> None:
        """A power-on reset: random RAM, display off. On a plugged chip, a brown-out."""
        send("plug", self.name)

    def zero(self) -> None:
        """Zeroes the counters and the violations."""
        send("zero", self.name)


class Keypad:
    """A matrix keypad. The board has room for one."""

    @classmethod
    def attach(
        cls, rows: Sequence[int], columns: Sequence[int], diodes: bool = False, rise_ns: int = 10_000
    ) -> "Keypad":
        """Wires up to 8 by 8 keys to GPIO lines. A diode's cathode is towards its row.

        A released line takes `rise_ns` to cross the host's threshold, through the host's own pull.
        """
        send("keypad", "attach", len(rows), len(columns), int(diodes), rise_ns, *rows, *columns)
        return cls()

    def press(self, row: int, column: int, bounce_us: int = 0) -> None:
        """Counts from 0. Returns at once, while the key bounces for up to 5,000 us."""
        send("keypad", "press", row, column, bounce_us)

    def release(self, row: int, column: int, bounce_us: int = 0) -> None:
        send("keypad", "release", row, column, bounce_us)

    def state(self) -> dict[str, Any]:
        """`shorts` counts the times that keys joined a high output to a low one.

        `accesses` counts the host's reads, writes, and changes of direction or pull on these lines.
        `moved_ns` is when the latest press or release began, and `bouncing` whether any key still does.
        """
        return board()["keypad"]

    def zero(self) -> None:
        """Zeroes `shorts` and `accesses`."""
        send("keypad", "zero")


@dataclass
class Pwm:
    """A PWM controller, by the name of its device. `Pwm(FAN_PWM)` is a Pi 5's fan's."""

    device: str

    @classmethod
    def fit(cls, lines: Sequence[int] = ()) -> "Pwm":
        """Fits the header's controller, as an overlay for `lines` does. Other channels reach no line.

        By default those are GPIO18 and 19, and on a Pi 5 also GPIO12 and 13.
        """
        send("fit", "pwm", *lines)
        return cls(HEADER_PWM[board()["computer"]])

    @classmethod
    def fit_gpio(cls, line: int) -> "Pwm":
        """Fits software PWM, which has one channel and holds its line."""
        send("fit", "pwm-gpio", line)
        return cls(f"pwm_gpio@{line:x}")

    def path(self) -> Path:
        """Its `pwmchipN` in /sys/class/pwm."""
        (chip,) = Path("/sys/devices/platform", self.device, "pwm").iterdir()
        return Path("/sys/class/pwm", chip.name)

    def state(self, channel: int = 0) -> dict[str, Any]:
        """`exported`, `enabled`, `period`, `duty`, `polarity`, `line`, `sounding`, and `changes` of pitch.

        `resting_level` is `low` or `high`, or None while the channel sounds, is disabled or has no line.
        """
        return board()["pwm"]["devices"][self.device][channel]

    def log(self, channel: int = 0) -> list[tuple[int, float]]:
        """Each change of pitch: its CLOCK_MONOTONIC time in ns, and hertz to two decimals or 0."""
        with open(PITCH_LOGS, "rb") as logs:
            changes = json.load(logs)[self.device][channel]
        if changes is None:
            raise OverflowError("the pitch has changed more often than the log can hold")
        return [(time_ns, round(1e9 / period, 2) if period else 0) for time_ns, period in changes]

    @staticmethod
    def violations() -> dict[str, int]:
        """The counts, on all controllers, of the kinds that `module/pwm.c` lists."""
        return board()["pwm"]["violations"]

    @staticmethod
    def zero() -> None:
        """Empties the violations and the logs of all controllers."""
        send("pwm", "zero")


def probe(name: str, line: int) -> Chip:
    """Its state is `on` while the line is high, and its log has each edge as `00` or `01`."""
    return Chip.attach(name, "probe", clk=line, dio=line, pull_up=False)


def move_button(line: int, position: str, bounces: int = 3) -> None:
    """`position` is `ground`, `supply` or `open`. A button that opens bounces against ground."""
    other = "ground" if position == "open" else "open"
    for step in [position, other] * bounces + [position]:
        send("contact", line, step)


def turn_knob(
    a: int, b: int, edges: int, edges_a_second: int = 200, bounces: int = 3, bounce_us: int = 0
) -> None:
    """Returns when the knob has stopped."""
    send("knob", "turn", a, b, edges, edges_a_second, bounces, bounce_us)
    time.sleep(abs(edges) / edges_a_second)
    while board()["knob_edges_left"]:
        time.sleep(0.001)


def parse_option(word: str) -> tuple[str, Any]:
    key, value = word.split("=")
    if key == "spi":
        return key, value
    return key, float(value) if key == "host_threshold" else int(value, 0)


def main(verb: str = "show", *words: str) -> None:
    if verb == "show":
        print(json.dumps(Chip(words[0]).state() if words else board()))
    elif verb == "attach":
        name, model, *options = words
        Chip.attach(name, model, **dict(map(parse_option, options)))
    else:
        send(verb, *words)


if __name__ == "__main__":
    main(*sys.argv[1:])
