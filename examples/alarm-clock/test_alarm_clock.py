from datetime import timedelta

import pytest

pytestmark = pytest.mark.segpanel("alarm-clock.toml")
HOUR = 3600


def expect_alarm_in(clock, least_seconds, most_seconds):
    clock.wait_until(
        lambda status: least_seconds < status.hidden_timers.get("hidden:alarm", 0) <= most_seconds
    )


@pytest.fixture
def clock(simulated_panel):
    simulated_panel.spawn("alarm_clock.py")
    simulated_panel.expect(indicators={"armed": True})
    simulated_panel.set_preference("wake_at", f"{simulated_panel.now() + timedelta(minutes=5):%H:%M}")
    expect_alarm_in(simulated_panel, 200, 300)
    return simulated_panel


def test_it_plays_its_tune_again_after_a_snooze_and_then_waits_for_the_next_day(clock):
    clock.advance("5:00")
    clock.expect("UP", pitch=784)
    clock.press("snooze")
    expect_alarm_in(clock, 500, 540)
    clock.expect(ringing=False)
    clock.advance("9:00")
    clock.expect("UP", ringing=True)
    clock.press("off")
    clock.expect(ringing=False)
    expect_alarm_in(clock, 22 * HOUR, 25 * HOUR)


def test_off_cancels_a_snooze(clock):
    clock.advance("5:00")
    clock.expect("UP")
    clock.press("snooze")
    expect_alarm_in(clock, 500, 540)
    clock.press("off")
    expect_alarm_in(clock, 22 * HOUR, 25 * HOUR)


def test_the_menu_disarms_it(clock):
    for key in ("ok", "right", "ok", "left", "ok", "back"):
        clock.press(key)
    clock.expect(indicators={"armed": False})
    clock.advance("5:00")
    expect_alarm_in(clock, 22 * HOUR, 25 * HOUR)
    clock.set_preference("armed", True)
    clock.expect(indicators={"armed": True}, alarms=[])
