"""An alarm clock. Its menu is all in alarm-clock.toml.

Try it: segpanel simulate --config alarm-clock.toml --web -- python3 alarm_clock.py
"""

import segpanel

TUNE = "wake:d=8,o=5,b=140:c,e,g,4c6,2p"


def set_alarm() -> None:
    preferences = panel.preferences()
    display.indicator("armed", preferences["armed"])
    display.timer(until=preferences["wake_at"], field="hidden:alarm")


with segpanel.connect() as panel, panel.layer() as display:
    display.clock()
    set_alarm()
    for event in display.events():
        match event:
            case segpanel.Finished():
                set_alarm()
                if panel.preferences()["armed"]:
                    key = panel.notify("UP", 600_000, tune=TUNE, until_key=["snooze", "off"], wait=True)
                    if key == "snooze":
                        display.timer("9:00", field="hidden:alarm")
            case segpanel.KeyEvent("off", "pressed") | segpanel.PreferenceChanged("wake_at" | "armed"):
                set_alarm()
