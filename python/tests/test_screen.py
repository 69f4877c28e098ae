"""`segpanel demo`, `watch` and `simulate --watch`, in an emulated terminal."""

import os
import re
import signal
import subprocess
import sys
import termios

import pytest

import segpanel


def test_the_demo_takes_keys_clicks_and_a_second_client(terminal, until):
    demo = terminal("demo")
    address = until(lambda: re.search(r"--address (\S+) --panel sign text Hello", demo.text()))[1]
    demo.type("5")
    until(lambda: "☼ 5/7" in demo.text())
    demo.click("glow")
    until(lambda: "☼ 5/7" not in demo.text())
    with segpanel.connect("sign", address=address) as sign:
        sign.set_enabled(False)
    until(lambda: " off " in demo.text())
    demo.type("q")
    until(lambda: demo.text() and demo.process.poll() == 0)
    assert demo.is_restored()
    assert not os.path.exists(address.removeprefix("unix:path="))


def test_the_demos_knob_sets_its_timer_which_beeps_at_the_end(terminal, until):
    demo = terminal("demo")
    address = until(lambda: re.search(r"--address (\S+) --panel", demo.text()))[1]
    with segpanel.connect("timer", address=address) as timer:
        timer.press("undo")
        until(lambda: timer.read_timer(field="time") == 180)
        demo.type("\x1b[A")
        until(lambda: timer.read_timer(field="time") == 190)
        timer.press("run")
        until(lambda: timer.read_timer(field="time") < 190)
        timer.advance(timer.read_timer(field="time") - 0.5)
        until(lambda: "♪ beep" in demo.text())


def test_watch_follows_a_restart_and_restores_the_terminal_when_terminated(machine, panel, terminal, until):
    watch = terminal("--session", "watch")
    until(lambda: "front vk1638" in watch.text())
    machine.kill(machine.daemon)
    until(lambda: "not running" in watch.text())
    machine.start_daemon()
    panel.set_brightness(6)
    until(lambda: "☼ 6/7" in watch.text())
    for size in ((1, 1), (5, 20), (24, 80)):
        termios.tcsetwinsize(watch.slave, size)
        drawn = len(watch.output)
        watch.process.send_signal(signal.SIGWINCH)
        until(lambda: watch.text() and len(watch.output) > drawn)
    watch.process.terminate()
    until(lambda: watch.text() and watch.process.poll() == 0)
    assert watch.is_restored()


CRASHES_ON_S3 = """
import segpanel
with segpanel.connect() as panel:
    events = panel.events()
    print("ready")
    for event in events:
        if event.kind == "pressed":
            print("got", event.key)
            assert event.key != "S3", "burnt"
"""


def test_a_program_runs_on_a_live_panel_and_its_output_outlasts_it(terminal, until, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    live = terminal("simulate", "--watch", "--", sys.executable, "-c", CRASHES_ON_S3)
    until(lambda: "ready" in live.text())
    live.type("1")
    until(lambda: "got S1" in live.text() and "front vk1638" in live.text())
    live.click("S3")
    until(live.has_ended)
    assert live.process.returncode == 1
    assert live.is_restored()
    afterwards = live.output.rpartition(b"\x1b[?1049l")[2].decode()
    assert re.search("front vk1638.*ready.*got S1.*got S3.*Traceback.*burnt", afterwards, re.DOTALL)


COUNTS_INTERRUPTS = """
import signal, subprocess, sys
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
print("ready")
signal.sigwait([signal.SIGINT])
subprocess.run(["segpanel", "text", "bye"], check=True)
sys.exit(10 + len(signal.sigpending()))
"""


@pytest.mark.parametrize(
    ("flags", "typed", "status"),
    [([], "\x03", 10), (["--watch"], "\x03", 10), (["--watch"], "q", 0)],
)
def test_ctrl_c_interrupts_the_program_once_and_q_ends_it(terminal, until, flags, typed, status):
    live = terminal("simulate", *flags, "--", sys.executable, "-c", COUNTS_INTERRUPTS)
    until(lambda: "ready" in live.text())
    live.type(typed)
    until(live.has_ended)
    assert live.process.returncode == status


def test_the_wheel_and_the_arrows_turn_a_knob_and_a_beep_is_seen(terminal, until, tmp_path):
    config = tmp_path / "front.toml"
    config.write_text("[panels.front]\nboard = 'clock-4'\nknobs = [{ a = 19, b = 26 }]\nbuzzer = 18")
    script = "segpanel beep 60000; segpanel keys --kind pressed & sleep 600"
    live = terminal("simulate", "--watch", "--config", str(config), "--", "sh", "-c", script)
    until(lambda: "♪ beep" in live.text() and "↻up" in live.text())
    until(lambda: live.type("\x1b[A") or "pressed up" in live.text())
    assert "pressed down" not in live.text()
    live.type("\x1b[<65;1;1M")
    until(lambda: "pressed down" in live.text())


def test_q_leaves_the_last_picture_that_the_program_showed(terminal, until):
    live = terminal("simulate", "--watch", "--", "segpanel", "text", "8", "--priority", "1")
    until(lambda: "█" in live.text())
    live.type("q")
    until(live.has_ended)
    assert live.process.returncode == 0
    assert "█" in live.output.rpartition(b"\x1b[?1049l")[2].decode()


def test_the_demo_draws_only_the_panel_that_is_named():
    picture = subprocess.check_output(["segpanel", "demo", "--panel", "sign"], text=True)
    assert "sign 2 x ht16k33" in picture and "timer" not in picture


def test_a_key_has_its_own_character_and_a_click_flips_a_switch(start_machine, terminal, until):
    digits = ", ".join(f'S{number + 1} = "{number}"' for number in range(4))
    settings = f'key_names = {{ {digits}, S8 = "q" }}\nswitches.door = "GPIO13"'
    machine = start_machine(f'[panels.front]\nboard = "led-and-key"\n{settings}')
    with segpanel.connect(address=machine.address, timeout=30) as panel:
        presses = (event.key for event in panel.events(30) if event.kind == "pressed")
        watch = terminal("--address", machine.address, "watch")
        until(lambda: "○door" in watch.text() and "Esc: quit" in watch.text())
        for key in "130q":
            watch.type(key)
            assert next(presses) == key
        for is_on, label in ((True, "●door"), (False, "○door")):
            watch.click("door")
            until(lambda label=label: label in watch.text())
            assert panel.status().switches == {"door": is_on}
        panel.set_locked(True)
        until(lambda: " locked " in watch.text())


def test_a_picture_that_is_printed_has_what_blinks_lit():
    dark_phase = "segpanel text 8 --blink --blink-ms 60000; segpanel advance 61"
    assert "█" in subprocess.check_output(
        ["segpanel", "simulate", "--watch", "--", "sh", "-c", dark_phase], text=True
    )
