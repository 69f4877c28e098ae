#!/usr/bin/python3
"""Wires emulated chips to the virtual machine's pins, presses their keys and looks inside.

From Python:    panel = Chip.attach("front", "vk1638", clk=27, dio=22, stb=17)
From a shell:   breadboard attach front vk1638 clk=27 dio=22 stb=17
                breadboard keys front 01000000 | unplug front | plug front | zero front
                breadboard glitch front ffffffff | scramble front | clear | show
"""

import json
import sys
from dataclasses import dataclass
from typing import Any

CONTROL = "/proc/breadboard"
THREE_WIRE, TWO_WIRE, TWO_WIRE_ACK, I2C = range(4)

# Bus and RAM size. The VK1629 family behaves as a vk1638 does on the wire.
MODELS = {
    "vk1638": (THREE_WIRE, 16),
    "vk1640": (TWO_WIRE, 16),
    "vk1651": (TWO_WIRE_ACK, 4),
    "tm1637": (TWO_WIRE_ACK, 6),
    "vk16d33": (I2C, 16),
}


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
        address: int = 0x42,
        pull_up: bool = True,
        rise_ns: int = 300,
    ) -> "Chip":
        """Powers up a chip, with random RAM. `dout` is for chips that answer on a separate pin."""
        dout = dio if dout is None else dout
        send("attach", name, *MODELS[model], clk, dio, stb, dout, address, int(pull_up), rise_ns)
        return cls(name)

    def state(self) -> dict[str, Any]:
        return board()["chips"][self.name]

    def keys(self, scan: str) -> None:
        """Sets the bytes, in hex, that key reads return from now on."""
        send("keys", self.name, scan)

    def glitch(self, scan: str) -> None:
        """Sets the bytes, in hex, that the next key read alone returns."""
        send("glitch", self.name, scan)

    def scramble(self) -> None:
        """A spike: random RAM and another brightness, with the display still on."""
        send("scramble", self.name)

    def unplug(self) -> None:
        send("unplug", self.name)

    def plug(self) -> None:
        """A power-on reset: random RAM, display off. On a plugged chip, a brown-out."""
        send("plug", self.name)

    def zero(self) -> None:
        """Zeroes the counters and the violations."""
        send("zero", self.name)


def main(verb: str = "show", *words: str) -> None:
    if verb == "show":
        print(json.dumps(Chip(words[0]).state() if words else board()))
    elif verb == "attach":
        name, model, *options = words
        Chip.attach(name, model, **{k: int(v, 0) for k, v in (o.split("=") for o in options)})
    else:
        send(verb, *words)


if __name__ == "__main__":
    main(*sys.argv[1:])
