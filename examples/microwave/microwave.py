"""A microwave. Up and down set the minutes and then the seconds, ok goes on and pauses, and back cancels.

Try it: segpanel simulate --config microwave.toml --watch -- python3 microwave.py
"""

import segpanel

STEPS = {"up": 1, "down": -1}


def next_key(display: segpanel.Layer) -> str:
    """The next key that is pressed, or "finished" at the end of the countdown. Up and down repeat."""
    while True:
        match display.next_event():
            case segpanel.KeyEvent(key, kind) if kind == "pressed" or (kind == "repeat" and key in STEPS):
                return key
            case segpanel.Finished():
                return "finished"


def edit(display: segpanel.Layer) -> int:
    """Gives the seconds to cook for, or 0 if cancelled."""
    time = [0, 0]
    for part, digits in enumerate(([0, 1], [2, 3])):
        key = ""
        while key != "ok":
            time[part] = (time[part] + STEPS.get(key, 0)) % 60
            display.text("{:02}:{:02}".format(*time), blink_digits=digits)
            if (key := next_key(display)) == "back":
                return 0
    return time[0] * 60 + time[1]


def cook(display: segpanel.Layer, seconds: int) -> bool:
    """Tells whether the time ran out."""
    display.timer(seconds, zero_pad=True)
    paused = False
    key = ""
    while key not in ("back", "finished"):
        display.indicator("lamp", "blink" if paused else "on")
        if (key := next_key(display)) == "ok":
            paused = not paused
            display.pause_timer(paused)
    display.indicator("lamp", "off")
    return key == "finished"


def main() -> None:
    with segpanel.connect() as panel, panel.layer(keys=True) as display:
        while True:
            seconds = edit(display)
            if seconds and cook(display, seconds):
                display.text("End", blink=True)
                next_key(display)


if __name__ == "__main__":
    main()
