#!/usr/bin/python3
"""Wires emulated chips to the virtual machine's pins, presses their keys and looks inside.

From Python:    panel = Chip.attach("front", "vk1638", clk=27, dio=22, stb=17)
From a shell:   breadboard attach front vk1638 clk=27 dio=22 stb=17
                breadboard keys front 01000000 | unplug front | plug front | zero front
                breadboard glitch front ffffffff | scramble front | show [front]

These act on the machine. From Python, give the words to `send`.

    clear                   Takes everything off, mends the SPI wiring and frees the I2C bus.
    become pi3|pi4|pi5      Changes the header and the SPI controller, and fits every controller.
    contact LINE open|ground|supply
                            Moves a button's contact.
    knob turn A B EDGES EDGES_A_SECOND BOUNCES [MICROSECONDS]
                            Starts to turn a knob, clockwise if EDGES is positive. Each edge bounces,
                            for that long if a time is given. Move its contacts first for another rest.
    link on|off             A Pi 5's PCIe link, which `become` also sets.
    remove|fit gpio|i2c|spi Takes a controller's devices away, or lets them appear.
    remove|fit expander     An MCP23017's inputs, with no interrupt. `clear` removes it.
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
from dataclasses import dataclass
from typing import Any

CONTROL = "/proc/breadboard"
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
