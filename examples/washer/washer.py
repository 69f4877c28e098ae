"""A washing machine. A line on its standard input, such as E-21, stands for an error from its sensors.

Try it: segpanel simulate --config washer.toml --watch -- python3 washer.py
"""

import threading
from collections import deque

import segpanel

MINUTES = {"cotton": 90, "wool": 45, "quick": 20}
# The first of each is the one chosen.
programme = deque(MINUTES)
settings = {"temp": deque([40, 60, 90, 20]), "spin": deque([1200, 400, 800]), "delay": deque([0, 1, 3, 6])}


def show_choice() -> None:
    panel.indicators({name: name == programme[0] for name in MINUTES}, run=False)
    for field, unit in (("temp", "°"), ("spin", ""), ("delay", "h")):
        panel.number(settings[field][0], suffix=unit, field=field)
    panel.timer(60 * MINUTES[programme[0]], format="H:MM", paused=True, field="time")


def watch_sensors() -> None:
    with open(0) as errors:
        for error in errors:
            panel.post(error)


with segpanel.connect() as panel:
    threading.Thread(target=watch_sensors, daemon=True).start()
    running = False
    show_choice()
    for event in panel.events():
        match event:
            case segpanel.Posted(error):
                with panel.layer(keys=True) as alarm:
                    alarm.keep_awake()
                    alarm.text(error, blink=True)
                    alarm.next_event()
            case segpanel.Finished("delay"):
                panel.pause_timer(False, field="time")
                panel.indicator("run", "on")
            case segpanel.Finished("time"):
                running = False
                show_choice()
                panel.notify("donE", until_key=True)
                panel.beep(200, 100, 200, 100, 600)
            case segpanel.KeyEvent("start", "click"):
                if running := not running:
                    panel.timer(3600 * settings["delay"][0], format="H:MM", field="delay")
                else:
                    show_choice()
            case segpanel.KeyEvent("left" | "right" as key, "pressed") if not running:
                programme.rotate(1 if key == "left" else -1)
                show_choice()
            case segpanel.KeyEvent(key, "click") if key in settings and not running:
                settings[key].rotate(-1)
                show_choice()
