"""A brightness menu that S8 pops up over any other program. S1 and S2 move, and S3 chooses.

Try it: segpanel simulate --watch -- sh -c 'python3 status.py & python3 menu.py'
"""

import segpanel

LEVELS = {"Lo": 0, "nor": 3, "Hi": 7}


def choose_brightness(panel: segpanel.Panel) -> None:
    """Covers the right half, and takes every key. Gives up after 10 s without one."""
    if item := panel.menu(LEVELS, up="S1", down="S2", ok="S3", field="4-7", align="right", timeout=10):
        panel.set_brightness(LEVELS[item])


def main() -> None:
    with segpanel.connect() as panel, panel.layer(priority=10, keys="S8") as hotkey:
        hotkey.indicator("LED8")
        for event in hotkey.events():
            if event.kind == "pressed":
                choose_brightness(panel)


if __name__ == "__main__":
    main()
