"""A brightness menu that S8 pops up over any other program. S1 and S2 move, and S3 chooses.

Try it: segpanel simulate --watch -- sh -c 'python3 status.py & python3 menu.py'
"""

import segpanel

LEVELS = {"Lo": 0, "nor": 3, "Hi": 7}
STEPS = {"S1": -1, "S2": 1}


def choose(panel: segpanel.Panel, items: list[str]) -> str | None:
    """Covers the right half, and takes every key. Gives up after 10 s without one."""
    index = 0
    with panel.layer(priority=10, keys=True) as menu:
        menu.text(items[index], field="4-7", align="right")
        for event in menu.events(timeout=10):
            match event.kind, event.key:
                case "pressed", "S3":
                    return items[index]
                case "pressed" | "repeat", "S1" | "S2":
                    index = (index + STEPS[event.key]) % len(items)
                    menu.text(items[index], field="4-7", align="right")
    return None


def main() -> None:
    with segpanel.connect() as panel, panel.layer(priority=10, keys="S8") as hotkey:
        hotkey.indicator("LED8")
        for event in hotkey.events():
            if event.kind == "pressed" and (item := choose(panel, list(LEVELS))):
                panel.set_brightness(LEVELS[item])


if __name__ == "__main__":
    main()
