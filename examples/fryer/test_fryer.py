import fryer
import pytest

pytestmark = pytest.mark.segpanel(config="fryer.toml")


def test_keys_set_the_temperature_and_the_time(simulated_panel):
    simulated_panel.start(fryer.main)
    simulated_panel.expect(fields={"temp": "180°", "time": "10:00"})
    simulated_panel.press("hotter")
    simulated_panel.press("less")
    simulated_panel.expect(fields={"temp": "185°", "time": "9:00"})


def test_it_heats_until_the_time_is_up(simulated_panel):
    simulated_panel.start(fryer.main, seconds=2)
    simulated_panel.expect(fields={"time": "0:02"})
    simulated_panel.press("start")
    simulated_panel.expect(blinking=["heat"])
    simulated_panel.expect(fields={"time": "donE"}, indicators={"heat": False})


def test_stop_works_even_when_the_keys_are_locked(simulated_panel):
    simulated_panel.start(fryer.main)
    simulated_panel.expect(fields={"time": "10:00"})
    simulated_panel.press("start")
    simulated_panel.expect(blinking=["heat"])
    simulated_panel.set_locked(True)
    simulated_panel.press("stop")
    simulated_panel.expect(fields={"time": "10:00"}, indicators={"heat": False})
