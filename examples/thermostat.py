#!/usr/bin/env python3
"""A thermostat's front panel on an LED&KEY board: S1 lowers, S2 raises, and S8 quits.

Usage: thermostat.py [--session]
"""

import sys

import segpanel

ROOM = 20.0


def main() -> None:
    target = 21.0
    # On a layer, the display goes back to what it showed even if this program is killed.
    with segpanel.connect(session="--session" in sys.argv) as panel, panel.layer() as display:

        def show() -> None:
            display.number(target, decimals=1, suffix="°C")
            display.indicator("LED1", target > ROOM)

        events = panel.events()
        show()
        for event in events:
            if event.key == "S8":
                break
            if event.kind in ("pressed", "repeat"):
                target += {"S1": -0.5, "S2": 0.5}.get(event.key, 0)
                show()
    print(f"Set to {target} °C")


if __name__ == "__main__":
    main()
