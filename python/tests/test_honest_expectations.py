"""`expect` passes only if a person at the panel would agree, and `reboot` leaves only what is on the disk."""

import pytest

import segpanel

OVEN = """[panels.front]
board = "led-and-key"
text = "boot"
buzzer = 18
fields = { a = "0-3" }
switches = { door = "GPIO13" }
dim_after_s = 100
sleep_after_s = 200
lock = { key = "S8", keep = true }
preferences = { firings = { hidden = true } }
"""
pytestmark = pytest.mark.segpanel(config=OVEN)


def disconnect(panel):
    panel.set_connected(False)
    panel.expect(health="no-response")


def hold_for_a_layer(panel):
    layer = panel.layer(keys=True).__enter__()
    panel.simulate_key("S1", True)
    layer.next_event(30)


@pytest.mark.parametrize(
    ("act", "expected", "objection"),
    [
        (lambda panel: panel.notify("A", beep=[1, 59_000], until_key=True), {"beeping": False}, "under way"),
        (lambda panel: panel.beep([0, 59_000, 1]), {"beeping": False}, "under way"),
        (lambda panel: panel.text("12345678"), {"fields": {"a": ""}}, "lit in a"),
        (lambda panel: panel.text("12345678"), {"fields": {"4-7": ""}}, "lit in 4-7"),
        (lambda panel: (panel.clear(), panel.segments([1])), {"text": ""}, "lit in the display"),
        (lambda panel: panel.text("123456789", overflow="clip"), {"text": "123456789"}, "is '12345678'"),
        (lambda panel: panel.advance(100), {"brightness": 2}, "is dim"),
        (lambda panel: panel.advance(200), {"enabled": True}, "asleep"),
        (disconnect, {"text": "boot"}, "does not answer"),
        (hold_for_a_layer, {"pressed": []}, "are down"),
    ],
)
def test_what_a_person_would_call_false_fails(simulated_panel, act, expected, objection):
    act(simulated_panel)
    with pytest.raises(AssertionError, match=objection):
        simulated_panel.expect(timeout=0, **expected)


def test_a_reboot_kills_the_programs_and_keeps_only_what_is_on_the_disk(simulated_panel):
    def tidy_program():
        with segpanel.connect() as panel:
            try:
                panel.timer(600, wait=True)
            finally:
                panel.set_preference("firings", 99)

    panel = simulated_panel
    panel.set_switch("door", True)
    panel.set_preference("firings", 3)
    panel.set_locked(True)
    function, process = (
        panel.start(tidy_program),
        panel.spawn("segpanel", "text", "A", "--priority", "1", "--field", "a"),
    )
    panel.wait_until(lambda status: status.layers and 7 in status.lit_digits)
    panel.notify("End", until_key=True)
    panel.reboot()
    panel.expect("boot", layers=[], alarms=[], locked=True, switches={"door": True})
    assert function.done() and process.returncode == -9 and panel.preferences() == {"firings": 3}
    panel.set_switch("door", False)
    panel.expect(switches={"door": False})
