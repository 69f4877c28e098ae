# A microwave's front panel. Type a time and press start. A simulated door is open until it is flipped.
# Try it: segpanel simulate --config microwave.toml --web -- \
#     sh -c 'segpanel switch door on; python3 microwave.py'
import segpanel


def may_heat() -> bool:
    is_shut = panel.status().switches["door"]
    if not is_shut:
        panel.notify("door", 1000)
    return is_shut


def cook(seconds: float) -> None:
    with panel.layer(keys=True) as display:
        heating = may_heat()
        display.timer(seconds, paused=not heating, field="time")
        display.indicator("heat", heating)
        for event in display.events():
            match event.kind, event.key:
                case "pressed", "stop" if not heating:
                    return
                case ("pressed", "stop") | ("off", "door"):
                    heating = False
                case "pressed", "start":
                    heating = may_heat()
                case "pressed", "+30":
                    display.add_to_timer(30, field="time")
                case "finished", _:
                    break
            display.pause_timer(not heating, field="time")
            display.indicator("heat", heating)
    with panel.layer(keys=True) as display:
        panel.beep(200, 100, 200, 100, 200)
        display.text("End", field="time")
        display.timer(60, field="hidden:reminder")
        while isinstance(display.next_event(), segpanel.Finished):
            display.add_to_timer(60, field="hidden:reminder")
            panel.beep()


with segpanel.connect() as panel:
    power = 10
    panel.number(power, prefix="P", field="power")
    panel.clock(field="time")
    for event in panel.events():
        match event.kind, event.key:
            case "pressed", key if key.isdigit():
                seconds = panel.ask(0, "99:59", time=True, typed=key, field="time", ok="start")
                if seconds:
                    cook(seconds)
            case "pressed", "+30":
                cook(30)
            case "pressed", "power":
                power = power - 1 or 10
                panel.number(power, prefix="P", field="power")
            case "pressed", "clock" if time := panel.ask_time_of_day(field="time", ok="start"):
                panel.clock(start=time, field="time")
