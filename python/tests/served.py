"""`segpanel --web` as a process, and a browser for it."""

import os
import shutil
import subprocess
from urllib.parse import urlsplit

CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]


class Served:
    def __init__(self, *arguments):
        self.process = subprocess.Popen(
            ["segpanel", *map(str, arguments)], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        self.url = self.process.stdout.readline().strip()
        parts = urlsplit(self.url)
        assert parts.hostname == "127.0.0.1", self.url
        self.address, self.host, self.path = (parts.hostname, parts.port), parts.netloc, parts.path

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with self.process:
            self.process.kill()


def launch_chromium(playwright):
    no_buses = {f"DBUS_{bus}_BUS_ADDRESS": "disabled:" for bus in ("SESSION", "SYSTEM")}
    return playwright.chromium.launch(
        executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS, env=os.environ | no_buses
    )
