"""`segpanel demo`, `watch` and `simulate --watch`, in an emulated terminal of 80 x 24."""

import os
import pty
import re
import select
import signal
import subprocess
import sys
import termios

import pyte
import pytest

import segpanel


class Terminal:
    def __init__(self, *arguments):
        self.master, self.slave = pty.openpty()
        termios.tcsetwinsize(self.slave, (24, 80))
        self.settings = termios.tcgetattr(self.slave)
        self.screen, self.output = pyte.Screen(80, 24), b""
        self.stream = pyte.ByteStream(self.screen)
        self.process = subprocess.Popen(
            ["setsid", "--ctty", "segpanel", *arguments],
            stdin=self.slave,
            stdout=self.slave,
            stderr=self.slave,
        )

    def text(self):
        while select.select([self.master], [], [], 0)[0]:
            data = os.read(self.master, 1 << 16)
            self.output += data
            self.stream.feed(data)
        return "\n".join(self.screen.display)

    def type(self, text):
        os.write(self.master, text.encode())

    def click(self, label):
        row = next(y for y, line in enumerate(self.screen.display) if label in line)
        place = f"{self.screen.display[row].index(label) + 1};{row + 1}"
        self.type(f"\x1b[<0;{place}M\x1b[<0;{place}m")

    def has_ended(self):
        self.text()
        return self.process.poll() is not None

    def is_restored(self):
        self.text()
        left_alternate_screen = b"\x1b[?1049l" in self.output
        return (
            left_alternate_screen
            and not self.screen.cursor.hidden
            and termios.tcgetattr(self.slave) == self.settings
        )


@pytest.fixture
def terminal(machine):
    started = []
    yield lambda *arguments: started.append(Terminal(*arguments)) or started[-1]
    for each in started:
        each.process.kill()
        each.process.wait()


def test_the_demo_takes_keys_clicks_and_a_second_client(terminal, until):
    demo = terminal("demo")
    address = until(lambda: re.search(r"--address (\S+) --panel sign text Hello", demo.text()))[1]
    demo.type("7")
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
    assert "sign ht16k33" in picture and "timer" not in picture
