"""A status display on an LED&KEY board, which knows nothing of the menu that pops up over it.

The LEDs show the load, and S3 changes between the load and the number of processors.
"""

import os

import segpanel


def main() -> None:
    processors = os.cpu_count() or 1
    shows_load = True
    with segpanel.connect() as panel:
        panel.clock(field="0-3")
        while True:
            load = os.getloadavg()[0]
            panel.level(min(load / processors, 1), field="leds")
            if shows_load:
                panel.number(load, prefix="L", decimals=1, field="4-7")
            else:
                panel.number(processors, prefix="P", field="4-7")
            event = panel.next_event(timeout=2)
            if event and (event.kind, event.key) == ("pressed", "S3"):
                shows_load = not shows_load


if __name__ == "__main__":
    main()
