import pytest

pytestmark = pytest.mark.segpanel("microwave.toml")


@pytest.fixture
def microwave(simulated_panel):
    simulated_panel.set_switch("door", True)
    simulated_panel.spawn("microwave.py")
    simulated_panel.wait_until(lambda status: ":" in status.text)
    return simulated_panel


def beeps(panel):
    return [entry.text.split(":")[0] for entry in panel.history() if entry.kind == "beep"]


def test_a_typed_time_ends_with_three_beeps_and_a_reminder_each_minute_until_the_door_opens(microwave):
    microwave.press("power")
    microwave.press("1")
    microwave.expect("P9 0:01")
    for key in ("3", "0", "start"):
        microwave.press(key)
    microwave.expect(indicators={"heat": True})

    microwave.advance("1:30")
    microwave.expect("P9 End", indicators={"heat": False})
    microwave.wait_until(lambda _: "hidden:reminder" in microwave.history()[-1].text)
    for reminders in (1, 2):
        microwave.advance("1:00")
        microwave.wait_until(lambda _: beeps(microwave) == ["3 beeps", *["1 beep"] * reminders])
    microwave.set_switch("door", False)
    microwave.expect(layers=[])


def test_it_heats_only_from_start_until_the_door_opens_or_stop_is_pressed(microwave):
    microwave.set_switch("door", False)
    microwave.press("+30")
    microwave.expect(fields={"time": "0:30"})
    microwave.press("start")
    microwave.press("+30")
    microwave.expect(fields={"time": "1:00"}, indicators={"heat": False})
    assert sum(entry.count for entry in microwave.history() if '"door"' in entry.text) == 2

    microwave.set_switch("door", True)
    for interrupt in (lambda: microwave.press("stop"), lambda: microwave.set_switch("door", False)):
        microwave.press("start")
        microwave.expect(indicators={"heat": True})
        interrupt()
        microwave.expect(indicators={"heat": False})
    microwave.press("stop")
    microwave.expect(layers=[])
    assert beeps(microwave) == []


def test_its_clock_is_set_and_runs_past_midnight(microwave):
    microwave.press("clock")
    microwave.expect("P10 00:00")
    for key in ("2", "3", "5", "9", "start"):
        microwave.press(key)
    microwave.expect("P10 23:59", layers=[])
    microwave.advance("2:00")
    microwave.expect("P10 00:01")
