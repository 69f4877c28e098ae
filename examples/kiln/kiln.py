"""A kiln. Press start, and type the target in °C and then the minutes to hold it.

Its arguments are the files of the sensor, in millidegrees, and of the relay.
Try it: echo 20000 >sensor; segpanel simulate --config kiln.toml --web -- python3 kiln.py sensor relay
"""

import signal
import sys
from pathlib import Path

import segpanel

DEGREES_A_SECOND = 150 / 3600
sensor, relay = Path(sys.argv[1]), Path(sys.argv[2])


def read_celsius() -> float | None:
    try:
        return int(sensor.read_text()) / 1000
    except (OSError, ValueError):
        return None


def fire(display: segpanel.Layer, target: float, hold_minutes: float) -> str:
    """Says why it has ended. If the daemon or the display fails, a call raises, and that ends it too."""
    start = read_celsius()
    display.timer(up=True, field="hidden:ramp")
    display.timer(60 * hold_minutes, paused=True, field="hidden:hold")
    try:
        while start is not None and (celsius := read_celsius()) is not None:
            display.number(celsius, decimals=0)
            if celsius >= target:
                display.pause_timer(False, field="hidden:hold")
            ramp = start + DEGREES_A_SECOND * display.read_timer(field="hidden:ramp")
            relay.write_text("1" if celsius < min(ramp, target) else "0")
            match display.next_event(timeout=0.5):
                case segpanel.KeyEvent("stop", "pressed"):
                    return "StOP"
                case segpanel.Finished("hidden:hold"):
                    return "donE"
        return "SEnS"
    finally:
        relay.write_text("0")


relay.write_text("0")  # The last run may have been killed.
signal.signal(signal.SIGTERM, signal.default_int_handler)  # Then `systemctl stop` runs the `finally` too.
with segpanel.connect(timeout=0.5) as panel, panel.layer(keys=True) as idle:
    idle.text("OFF")
    for event in idle.events():
        if (event.kind, event.key) == ("pressed", "count"):
            panel.notify(str(panel.preferences()["firings"]))
        elif (event.kind, event.key) == ("pressed", "start"):
            with panel.layer(keys=True) as display:
                if (target := display.ask(max=1300)) and (minutes := display.ask(1, 999, prefix="H")):
                    panel.set_preference("firings", panel.preferences()["firings"] + 1)
                    if (ending := fire(display, target, minutes)) != "StOP":
                        panel.notify(ending, beep=[200, 800], until_key=True)
