"""`until`, `now`, and time that runs through a chain of timers."""

import datetime
import json
import subprocess
import zoneinfo

import pytest

import segpanel
import segpanel.testing

BERLIN = zoneinfo.ZoneInfo("Europe/Berlin")


@pytest.fixture
def panel(monkeypatch):
    monkeypatch.setenv("TZ", "Europe/Berlin")
    with segpanel.testing.simulate() as panel:
        yield panel


def go_to(panel, month, day, hour):
    """In the next year, in the week before the last Sunday if `day` is None."""
    date = datetime.datetime(panel.now().year + 1, month, day or 31, hour, tzinfo=BERLIN)
    if day is None:
        date -= datetime.timedelta(days=date.isoweekday() % 7 + 3)
    panel.advance(date.timestamp() - panel.now().timestamp())


@pytest.mark.parametrize("month", [3, 10])
def test_a_week_of_alarms_with_a_change_of_summer_time(panel, month):
    rang = []

    def alarm_clock():
        with segpanel.connect() as own:
            while own.timer(until=datetime.time(6, 30), wait=True):
                rang.append(own.now())

    go_to(panel, month, None, 12)
    panel.start(alarm_clock)
    for days in range(1, 8):
        panel.wait_until(lambda status: status.text not in ("", "0:00"))
        panel.advance(panel.read_timer())
        panel.wait_until(lambda _, days=days: len(rang) == days)
    assert [(time.hour, time.minute) for time in rang] == [(6, 30)] * 7
    assert len({time.date() for time in rang}) == 7 and len({time.utcoffset() for time in rang}) == 2


def test_a_stepwise_advance_runs_through_a_chain_of_timers(panel):
    def two_timers():
        with segpanel.connect() as own:
            own.timer("10:00", wait=True)
            own.timer("10:00", format="M", wait=True)

    panel.start(two_timers)
    panel.wait_until(lambda status: status.text)
    subprocess.run(["segpanel", "advance", "--stepwise", "15:30"], check=True)
    panel.expect("5")
    before = panel.now()
    panel.advance(60, stepwise=True)
    panel.expect("4")
    assert panel.now() - before >= datetime.timedelta(seconds=60) and before.tzinfo == BERLIN


def test_the_command_counts_down_and_bad_input_is_refused(panel):
    go_to(panel, 6, 1, 23)
    subprocess.run(["segpanel", "timer", "--until", "0:00", "--format", "M"], check=True)
    panel.expect("60")
    for options, cause in [
        ({"until": "25:00"}, "0:00 to 23:59"),
        ({"until": "6:30", "seconds": 5}, "no seconds"),
        ({"until": "6:30", "up": True}, "up"),
    ]:
        with pytest.raises(segpanel.InvalidArgument, match=cause):
            panel.timer(**options)
    for words, cause in [("25:00", "0:00 to 23:59"), ("6:30 5", "cannot be used"), ("6:30 --up", "--up")]:
        done = subprocess.run(
            ["segpanel", "timer", "--until", *words.split()], capture_output=True, text=True
        )
        assert done.returncode == 2 and cause in done.stderr
    panel.expect("60")


def test_status_lists_hidden_timers_that_have_ended(panel):
    panel.timer(5, field="hidden:tea")
    panel.advance(5)
    assert panel.status().hidden_timers == {"hidden:tea": 0}
    assert "hidden:tea 0 s" in subprocess.check_output(["segpanel", "status"], text=True)
    assert json.loads(subprocess.check_output(["segpanel", "status", "--json"]))["hidden_timers"] == {
        "hidden:tea": 0
    }
