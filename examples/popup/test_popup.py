import os
from pathlib import Path

import pytest

HERE = Path(__file__).parent


def shows(panel, right_half):
    """Waits for the clock, and beside it a text that begins so."""
    return panel.wait_until(lambda status: status.text[2:3] == ":" and status.text[6:].startswith(right_half))


@pytest.fixture
def menu(simulated_panel):
    """The menu's process, with the menu open over the status display."""
    process = simulated_panel.spawn(HERE / "menu.py")
    simulated_panel.expect(indicators={"LED8": True})
    simulated_panel.spawn(HERE / "status.py")
    shows(simulated_panel, "L")
    simulated_panel.press("S8")
    shows(simulated_panel, "Lo")
    return process


def test_the_key_that_closes_the_menu_does_not_act_beneath_it(simulated_panel, menu):
    simulated_panel.press("S1")
    shows(simulated_panel, "Hi")
    simulated_panel.press("S3")
    simulated_panel.expect(brightness=7)
    # Had the status display heard that press too, this one would take it back to the load.
    simulated_panel.press("S3")
    assert shows(simulated_panel, "P").text.endswith(str(os.cpu_count()))
    heard = iter(lambda: simulated_panel.next_event(0), None)
    assert [event.key for event in heard if event.kind == "pressed"] == ["S3"]


def test_killing_the_menu_gives_back_the_digits_and_the_keys(simulated_panel, menu):
    menu.kill()
    simulated_panel.wait_until(lambda status: not status.text.endswith("Lo"))
    simulated_panel.press("S3")
    shows(simulated_panel, "P")
