#!/usr/bin/env python3
"""A thermostat's front panel on an LED&KEY board: S1 lowers, S2 raises, and S8 quits.

Try it: segpanel simulate --watch -- python3 thermostat.py
"""

import segpanel

ROOM = 20.0
STEPS = {"S1": -0.5, "S2": 0.5}


def main() -> None:
    target = 21.0
    # On a layer, the display and the keys are given back even if this program is killed.
    with segpanel.connect() as panel, panel.layer(keys=True) as display:

        def show_target() -> None:
            display.number(target, decimals=1, suffix="°", field="4-7")
            display.indicator("LED1", "blink" if target > ROOM else "off")

        display.number(ROOM, decimals=1, suffix="°", field="0-3")
        show_target()
        for event in display.events():
            match event.kind, event.key:
                case "pressed", "S8":
                    break
                case "pressed" | "repeat", "S1" | "S2":
                    target += STEPS[event.key]
                    show_target()
    print(f"Set to {target} °C")


if __name__ == "__main__":
    main()
