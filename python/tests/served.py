"""`segpanel --web` as a process."""

import subprocess
from urllib.parse import urlsplit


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
