"""`segpanel demo` and `segpanel watch`, in an emulated terminal of 80 x 24."""

import os
import pty
import re
import select
import signal
import subprocess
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
            ["segpanel", *arguments], stdin=self.slave, stdout=self.slave, start_new_session=True
        )

    def text(self):
        while select.select([self.master], [], [], 0)[0]:
            data = os.read(self.master, 1 << 16)
            self.output += data
            self.stream.feed(data)
        return "\n".join(self.screen.display)

    def type(self, text):
        os.write(self.master, text.encode())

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
    row = next(y for y, line in enumerate(demo.screen.display) if "8 glow" in line)
    place = f"{demo.screen.display[row].index('glow') + 1};{row + 1}"
    demo.type(f"\x1b[<0;{place}M\x1b[<0;{place}m")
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
