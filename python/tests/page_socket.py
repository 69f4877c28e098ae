import json
import socket
from collections import defaultdict, deque
from urllib.parse import urlsplit

TEXT, BINARY, CLOSE = 0x81, 0x82, 0x88
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
}


class PageSocket:
    """As much of a WebSocket client as it takes to stand in for the page."""

    def __init__(self, url):
        parts = urlsplit(url)
        self.unread = defaultdict(deque)
        self.socket = socket.socket()
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        self.socket.settimeout(30)
        self.socket.connect((parts.hostname, parts.port))
        headers = "".join(f"{name}: {value}\r\n" for name, value in {"Host": parts.netloc, **UPGRADE}.items())
        self.socket.sendall(f"GET {parts.path}socket HTTP/1.1\r\n{headers}\r\n".encode())
        self.stream = self.socket.makefile("rb")
        assert b" 101 " in self.stream.readline()
        while self.stream.readline().strip():
            pass

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stream.close()
        self.socket.close()

    def send(self, text):
        self.send_frame(TEXT, text.encode())

    def send_frame(self, first_byte, data):
        length = bytes([0x80 | len(data)]) if len(data) < 126 else b"\xfe" + len(data).to_bytes(2)
        self.socket.sendall(bytes([first_byte]) + length + bytes(4) + data)

    def receive(self, kind):
        """The kinds of update come in no fixed order, so those of other kinds are kept.

        The kind "close" is the close frame's code and reason.
        """
        while not self.unread[kind]:
            first_byte, length = self.stream.read(2)
            length = int.from_bytes(self.stream.read({126: 2, 127: 8}[length])) if length > 125 else length
            data = self.stream.read(length)
            updates = (
                {"close": (int.from_bytes(data[:2]), data[2:].decode())}
                if first_byte == CLOSE
                else json.loads(data)
            )
            for its_kind, update in updates.items():
                self.unread[its_kind].append(update)
        return self.unread[kind].popleft()
