"""Usage: flood.py PANEL CALLS WINDOW

Sends SetText calls with up to WINDOW unanswered; with WINDOW 0 it never reads a reply. The texts
alternate between all 2s and all 5s, and the last is "End".
"""

import struct
import sys

from rig import Client, method


def flood(panel: str, calls: int, window: int) -> None:
    client = Client()
    client.call(panel, "Display.SetText", "s", "")
    socket = client.connection.sock
    # Marshalled once, so that this costs little beside the daemon.
    *texts, last = (
        method(panel, "Display.SetText", "s", text).serialise(1) for text in ("2" * 8, "5" * 8, "End")
    )
    sent, answered, received = 0, 0, b""
    while sent < calls or (window and answered < calls):
        batch = range(sent, min(calls, answered + window if window else sent + 100))
        messages = ((last if number == calls - 1 else texts[number % 2], number + 100) for number in batch)
        socket.sendall(
            b"".join(data[:8] + struct.pack("<I", serial) + data[12:] for data, serial in messages)
        )
        sent += len(batch)
        if window:
            received += socket.recv(1 << 16)
            start = 0
            while len(received) >= start + 16:
                kind, body, fields = struct.unpack_from("<xBxxI4xI", received, start)
                end = start + 16 + (fields + 7) // 8 * 8 + body
                if end > len(received):
                    break
                if kind != 2:
                    sys.exit(f"not a reply: {received[start:end]!r}")
                answered, start = answered + 1, end
            received = received[start:]
    if not window:
        print("sent", flush=True)
        sys.stdin.read()


if __name__ == "__main__":
    flood(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
