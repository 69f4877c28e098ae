"""Switches, the lock and push-and-turn, and what must not be lost among other events."""

import logging

import pytest

import segpanel

OVEN = """[panels.front]
board = "led-and-key"
switches = { door = "GPIO13", float = "K1-KS1" }
knobs = [{ a = 19, b = 26 }]
keys = { ok = "GPIO6" }
chords = { more = ["ok", "up"] }
"""
pytestmark = pytest.mark.segpanel(OVEN)


def heard(target, count):
    events = (target.next_event(30) for _ in range(count))
    return [f"{event.kind} {event.key}" for event in events]


def test_a_door_that_was_shut_before_a_layer_took_the_keys_is_heard_everywhere(simulated_panel):
    simulated_panel.set_switch("door", True)
    called = []
    simulated_panel.on_switch(called.append, "DOOR")
    with simulated_panel.layer(keys=True) as cooking, simulated_panel.layer() as other:
        simulated_panel.set_locked(True)
        simulated_panel.expect(switches={"Door": True}, locked=True, timeout=0)
        simulated_panel.set_switch("door", False)
        assert heard(cooking, 1) == heard(other, 1) == ["off door"]
    simulated_panel.set_switch("float", True)
    assert heard(simulated_panel, 3) == ["on door", "off door", "on float"]
    assert called == [segpanel.SwitchEvent("door", "off", called[0].time)]
    assert simulated_panel.status().switches == {"door": False, "float": True}


def test_a_switch_is_off_while_the_daemon_is_down(start_machine):
    machine = start_machine(OVEN, saves_state=True)
    with segpanel.connect(address=machine.address, timeout=30) as other:
        other.set_switch("door", True)
    with segpanel.connect(address=machine.address, timeout=30) as panel, panel.layer(keys=True) as layer:
        machine.kill(machine.daemon)
        assert heard(layer, 1) == ["off door"]
        machine.start_daemon()
        assert panel.status().switches["door"]
        panel.set_switch("float", True)
        assert heard(panel, 3) == ["off door", "on door", "on float"]


def test_a_wrong_name_is_refused(simulated_panel):
    for call, cause in (
        (lambda: simulated_panel.set_switch("lid", True), "float, door"),
        (lambda: simulated_panel.on_switch(print, "lid"), "door, float"),
        (lambda: simulated_panel.expect(switches={"lid": True}), "door, float"),
        (lambda: simulated_panel.on_key(print, "door"), "is a switch"),
        (lambda: simulated_panel.layer(keys="door"), "is a switch"),
    ):
        with pytest.raises(segpanel.InvalidArgument, match=cause):
            call()


@pytest.mark.parametrize("keys", [["ok", "up"], ["up", "ok"], "more"])
def test_push_and_turn(simulated_panel, keys):
    simulated_panel.press(keys)
    assert heard(simulated_panel, 4) == ["pressed ok", "pressed more", "released more", "released ok"]


@pytest.mark.segpanel(OVEN + "long_press_ms = 1\nrepeat_ms = 20")
def test_neither_a_stuck_key_nor_a_switch_keeps_a_menu_open(simulated_panel, until):
    def has_ended_after_a_flip():
        simulated_panel.set_switch("door", not simulated_panel.status().switches["door"])
        return menu.done()

    menu = simulated_panel.start(simulated_panel.menu, ["A", "b"], timeout=2)
    simulated_panel.expect("A")
    simulated_panel.simulate_key("S8", True)
    until(has_ended_after_a_flip)
    assert menu.result() is None


@pytest.mark.segpanel(OVEN + "long_press_ms = 1\nrepeat_ms = 1")
def test_repeats_push_no_other_event_out_of_the_queue(simulated_panel, until):
    repeats = []
    simulated_panel.on_key(repeats.append, kind="repeat")
    simulated_panel.post("early")
    simulated_panel.timer(1)
    simulated_panel.advance(1)
    simulated_panel.simulate_key("ok", True)
    until(lambda: len(repeats) > 1100)
    simulated_panel.press("ok", 0)
    kinds = [event.kind for event in iter(lambda: simulated_panel.next_event(0), None)]
    assert len(kinds) == 1024
    assert [kind for kind in kinds if kind != "repeat"] == [
        "posted",
        "finished",
        "pressed",
        "long-press",
        "released",
    ]


def test_a_lost_grab_is_logged(start_machine, caplog):
    machine = start_machine(OVEN)
    with segpanel.connect(address=machine.address, timeout=30) as panel, panel.layer(keys="more"):
        machine.config.write_text(OVEN.replace("more", "most"))
        with caplog.at_level(logging.WARNING):
            panel.reload()
    assert "['more'], which the panel no longer has" in caplog.text
