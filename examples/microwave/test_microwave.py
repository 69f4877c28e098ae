from pathlib import Path

import pytest

pytestmark = pytest.mark.segpanel(config="microwave.toml")


@pytest.fixture
def oven(simulated_panel):
    simulated_panel.spawn(Path(__file__).with_name("microwave.py"))
    simulated_panel.expect("00:00", blinking_digits=[0, 1])
    return simulated_panel


def test_a_time_is_edited_counted_down_paused_and_cancelled(oven):
    for key in ("up", "up", "ok", "down"):
        oven.press(key)
    oven.expect("02:59", blinking_digits=[2, 3])
    oven.press("ok")
    oven.expect(indicators={"lamp": True}, blinking=[], blinking_digits=[])
    oven.wait_until(lambda status: status.text < "02:59")
    oven.press("ok")
    oven.expect(blinking=["lamp"])
    oven.press("back")
    oven.expect("00:00", indicators={"lamp": False})


def test_end_flashes_until_a_key_is_pressed(oven):
    for key in ("ok", "up", "ok"):
        oven.press(key)
    oven.expect("End", blinking_digits=range(4), indicators={"lamp": False})
    oven.press("up")
    oven.expect("00:00", blinking_digits=[0, 1])
