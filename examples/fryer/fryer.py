import segpanel

STEPS = {"cooler": -5, "hotter": 5, "less": -60, "more": 60}


def main(seconds: float = 600) -> None:
    degrees = 180
    cooking = False
    with segpanel.connect() as panel, panel.layer(keys=True) as display:
        display.number(degrees, suffix="°", field="temp")
        display.timer(seconds, paused=True, field="time")
        for event in display.events():
            match event.kind, event.key:
                case "pressed" | "repeat", "cooler" | "hotter":
                    degrees = min(max(degrees + STEPS[event.key], 80), 200)
                    display.number(degrees, suffix="°", field="temp")
                case "pressed" | "repeat", "less" | "more" if not cooking:
                    seconds = min(max(seconds + STEPS[event.key], 60), 3540)
                    display.timer(seconds, paused=True, field="time")
                case "pressed", "start":
                    cooking = not cooking
                    display.pause_timer(not cooking, field="time")
                case "pressed", "stop":
                    cooking = False
                    display.timer(seconds, paused=True, field="time")
                case "finished", _:
                    cooking = False
                    panel.notify("donE", duration_ms=5000, field="time", blink=True)
                    display.timer(seconds, paused=True, field="time")
            display.indicator("heat", "blink" if cooking else "off")


if __name__ == "__main__":
    main()
