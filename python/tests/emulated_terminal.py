import os
import pty
import select
import subprocess
import termios

import pyte


class Terminal:
    """Runs a program in a terminal of 80 x 24."""

    def __init__(self, *arguments, program="segpanel"):
        self.master, self.slave = pty.openpty()
        termios.tcsetwinsize(self.slave, (24, 80))
        self.settings = termios.tcgetattr(self.slave)
        self.screen, self.output = pyte.Screen(80, 24), b""
        self.stream = pyte.ByteStream(self.screen)
        self.process = subprocess.Popen(
            ["setsid", "--ctty", program, *arguments],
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
