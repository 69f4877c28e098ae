"""While the daemon and its panels come and go."""

import asyncio
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from ram import digits

import segpanel
import segpanel.aio

OTHER_PANEL = "[panels.other]\nboard = 'clock-4'\nclk = 5\ndio = 6\n"


@pytest.fixture
def shown(panel, until):
    """Waits until a call on another thread has shown this text, and has had its reply."""

    def wait(text):
        until(lambda: panel.status().text == text)
        # Replies to changes come in order.
        panel.set_enabled(True)

    return wait


def test_a_layer_gets_back_its_fields_indicators_and_grab(machine, panel, until):
    with panel.layer(keys=["S1"]) as layer:
        layer.text("1", field="2-2")
        layer.text("88888888")
        layer.indicator("LED2")
        layer.level(0.125, field="leds")
        layer.segments([0x49, 0x49], first_digit=2)
        layer.text("1111", field="0-2")
        layer.text("1111", field="1-1")
        layer.segments([0x06], first_digit=1)
        layer.text("22", field="3-4")
        layer.clear(field="4")
        layer.text("7", field="0-0")
        assert layer.frames([[1], [2]], 1, field="5-5", repeat=1, wait=True)
        assert layer.text("0123", field="6-7", scroll_ms=1, repeat=1, wait=True)
        layer.indicators(LED7="blink", LED8=True)
        assert digits(panel) == "07 06 7F 7F 7F 02 3F 06"

        machine.restart_daemon()
        until(lambda: panel.status().indicators["LED8"])
        assert digits(panel) == "07 06 7F 7F 7F 02 3F 06"
        assert panel.status().blinking == ["LED7"]
        assert [name for name, lit in panel.status().indicators.items() if lit] == ["LED1", "LED7", "LED8"]
        panel.press("S1")
        assert layer.next_event(0).key == "S1"
        assert panel.next_event(0) is None


def test_a_layers_timers_come_back_with_the_right_time(machine, panel, until):
    with panel.layer() as layer:
        before_start = time.monotonic()
        layer.timer(600, field="0-1")
        layer.timer(up=True, field="2-3")
        after_start = time.monotonic()
        layer.timer(600, field="4-7")
        paused_at = layer.pause_timer(field="4-7")
        until(lambda: layer.read_timer(field="2-3") > 0.5)

        before_restart = time.monotonic()
        machine.restart_daemon()
        assert layer.read_timer(field="4-7") == pytest.approx(paused_at, abs=1e-6)
        elapsed = [600 - layer.read_timer(field="0-1"), layer.read_timer(field="2-3")]
        for seconds in elapsed:
            assert before_restart - after_start < seconds < time.monotonic() - before_start


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGTERM])
def test_a_countdown_on_a_layer_ends_once_across_a_restart(machine, panel, until, background, stop):
    with panel.layer(keys=True) as layer:
        waiting = background(layer.timer, 0.1, paused=True, field="4-7", wait=True)
        until(lambda: layer.visible)
        layer.timer(0, field="0-3")
        assert layer.next_event(30).field == "0-3"

        machine.daemon.send_signal(stop)
        machine.daemon.wait()
        machine.start_daemon()
        layer.pause_timer(False, field="4-7")
        assert waiting.result(30) is True
        assert layer.next_event(0) is None


def test_a_wait_on_the_panel_follows_what_the_daemon_kept(machine, panel, shown, background):
    lost = background(panel.timer, 600, paused=True, wait=True)
    shown("10:00")
    machine.saves_state = True
    machine.restart_daemon()
    assert lost.result(30) is False

    assert panel.timer(0.01, wait=True)
    kept = background(panel.timer, 0.1, paused=True, wait=True)
    shown("0:01")
    machine.restart_daemon()
    assert panel.read_timer() == 0.1 and not kept.done()
    panel.pause_timer(False)
    assert kept.result(30) is True


def test_a_notification_outlasts_a_crash_and_fails_its_wait_at_a_clean_restart(
    machine, panel, shown, background
):
    machine.saves_state = True
    machine.restart_daemon()
    notification = background(panel.notify, "hi", 600_000, wait=True)
    shown("hi")
    machine.restart_daemon()
    assert panel.status().text == "hi" and not notification.done()
    machine.daemon.terminate()
    machine.daemon.wait()
    machine.start_daemon()
    assert notification.result(30) is False


def test_a_timer_that_was_paused_under_another_name_stays_paused(machine, panel):
    with panel.layer() as layer:
        layer.timer(600, field="0-7")
        paused_at = layer.pause_timer()
        machine.restart_daemon()
        assert [layer.read_timer(), layer.read_timer()] == [paused_at] * 2


def test_segments_under_a_cleared_field_come_back(machine, panel):
    with panel.layer() as layer:
        layer.segments([0x7F] * 8)
        layer.text("1234", field="0-3")
        layer.clear(field="0-3")
        machine.restart_daemon()
        assert layer.visible and digits(panel) == " ".join(["7F"] * 8)


def test_a_timer_whose_field_a_reload_moves_replaces_the_text_there_and_still_finishes(machine, panel):
    def reload_with(time_field):
        machine.config.write_text(f"[panels.front]\nboard = 'led-and-key'\nfields.time = '{time_field}'")
        panel.reload()

    reload_with("4-7")
    panel.text("8888", field="0-3")
    panel.timer(0.01, field="time", paused=True)
    reload_with("2-5")
    assert panel.status().text == "0:01"
    panel.pause_timer(False, field="time")
    assert panel.next_event(30).field == "time"


def test_a_wait_fails_if_the_daemon_stays_away(machine, shown, background):
    with segpanel.connect(session=True, timeout=0.1) as impatient:
        waiting = background(impatient.timer, 600, paused=True, wait=True)
        shown("10:00")
        machine.kill(machine.daemon)
        with pytest.raises(segpanel.Unavailable, match="not running"):
            waiting.result(30)


def test_what_an_unplugged_chip_missed_is_still_the_layers(machine, panel, until):
    path = "/io/segpanel1/panels/front"
    unplug = ["busctl", "--user", "call", "io.segpanel1", path, "io.segpanel1.Simulator", "SetConnected"]
    with panel.layer() as layer:
        subprocess.run([*unplug, "b", "false"], check=True)
        until(lambda: panel.status().problem)
        with pytest.raises(segpanel.NoResponse):
            layer.text("kept")
        machine.restart_daemon()
        until(lambda: panel.status().text == "kept")


def test_connect_waits_for_a_daemon_that_is_starting(machine, background):
    machine.kill(machine.daemon)
    connecting = background(segpanel.connect, session=True, timeout=30)
    machine.start_daemon()
    with connecting.result(30) as panel:
        assert panel.name == "front"


def test_calls_on_a_layer_give_up_after_one_timeout(machine, panel, monkeypatch):
    """On a clock that only the pauses between attempts move."""
    now = 0.0

    class Clock:
        monotonic = staticmethod(lambda: now)

    class Asyncio:
        def __getattr__(self, name):
            return getattr(asyncio, name)

        async def sleep(self, seconds):
            nonlocal now
            started = now
            await asyncio.sleep(0.001)
            now = max(now, started + seconds)

    async def use():
        async with await segpanel.aio.connect(session=True, timeout=5) as panel, panel.layer() as layer:
            monkeypatch.setattr("segpanel._bus.time", Clock)
            monkeypatch.setattr("segpanel._bus.asyncio", Asyncio())
            machine.kill(machine.daemon)
            return await asyncio.gather(layer.text("1"), layer.text("2"), return_exceptions=True)

    assert [type(error) for error in asyncio.run(use())] == [segpanel.Unavailable] * 2
    assert 5 <= now < 7.5


def test_a_reload_that_removes_the_panel_releases_its_keys_and_is_an_error(machine, panel, until, background):
    original = machine.config.read_text()
    with panel.layer(keys=["S2"]) as layer:
        events = panel.events(timeout=30)
        waiting = background(layer.timer, 600, paused=True, wait=True)
        until(lambda: layer.visible)
        layer.text("hi", field="0-1")
        panel.simulate_key("S1", True)
        assert next(events).kind == "pressed"

        machine.config.write_text(OTHER_PANEL)
        panel.reload()
        assert next(event for event in events if event.kind in ("pressed", "released")).kind == "released"
        assert waiting.result(30) is False
        for fails in (lambda: list(events), layer.next_event, panel.status):
            with pytest.raises(segpanel.Unavailable, match="no longer has the panel 'front'"):
                fails()

        machine.config.write_text(original)
        panel.reload()
        until(lambda: digits(panel).startswith("74 10"))
        panel.press("S2")
        assert layer.next_event(30).key == "S2"


def test_a_reload_that_changes_the_board_is_no_error(machine, panel):
    events = panel.events(timeout=30)
    machine.config.write_text(machine.config.read_text().replace("# key_names", "key_names"))
    panel.reload()
    panel.on_key(print, key="start")
    panel.press("start")
    assert next(events).key == "start"


def test_a_press_that_a_crash_cuts_off_is_not_made_again(machine, panel, until):
    with ThreadPoolExecutor() as pool:
        press = pool.submit(panel.press, "S1", 600_000)
        until(lambda: panel.status().pressed)
        machine.restart_daemon()
        with pytest.raises(segpanel.Unavailable, match="before it had answered"):
            press.result(30)
    panel.advance(1)
    assert panel.status().pressed == []


def test_a_reading_that_is_repeated_to_a_new_layer_is_no_fresher(machine, panel, until):
    with panel.layer() as layer:
        layer.number(21, field="0-1", stale_ms=600_000)
        layer.number(5, field="2", stale_ms=1000)
        written = time.monotonic()
        machine.kill(machine.daemon)
        until(lambda: time.monotonic() > written + 1)
        machine.start_daemon()
        assert layer.visible
        panel.advance(0.001)
        assert panel.status().fields == {"leds": "", "0-1": "21", "2": "-"}
