"""Usage: benchmark.py frames|keys|growth|memory... `benches/run` starts each part where it belongs."""

import random
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Any

import breadboard
from breadboard import Chip
from rig import Client, Daemon, method, table, until

FRAMES = 30
PRESSES = 100
THREE_WIRE = {"clk": 27, "dio": 22, "stb": 17}
TWO_WIRE = {"clk": 27, "dio": 22}
FRONT = table("front", board="led-and-key", **THREE_WIRE)


@contextmanager
def serving(config: str, *flags: str) -> Iterator[Daemon]:
    with TemporaryDirectory() as directory, Daemon(Path(directory), config, *flags) as daemon:
        yield daemon


@contextmanager
def wired(*chips: tuple[str, str, dict[str, Any]]) -> Iterator[Chip]:
    """Gives the first chip. No figure counts if a datasheet was broken for it."""
    breadboard.send("clear")
    yield [Chip.attach(name, model, **lines) for name, model, lines in chips][0]
    for name, chip in breadboard.board()["chips"].items():
        if chip["violations"]:
            sys.exit(f"{name}: {chip['violations']}")


def flood(panel: str, calls: int, window: int) -> "subprocess.Popen[bytes]":
    return subprocess.Popen([sys.executable, "-m", "flood", panel, str(calls), str(window)])


def baseline(approach: str, model: str, digits: int) -> float:
    """Mean microseconds that a frame spends inside transfers."""
    with wired(("chip", model, THREE_WIRE if model == "vk1638" else TWO_WIRE)) as chip:
        arguments = [approach, model, str(digits), str(FRAMES)]
        subprocess.run(["target/release/examples/baseline", *arguments], check=True)
        return float(chip.state()["busy_ns"]) / FRAMES / 1000


def frames(chip: Chip, digits: int) -> tuple[float, float]:
    """Mean microseconds from a frame's first edge to its last, and from the call to the last digit lit."""
    client, wire, total = Client(), [], []
    for frame in range(FRAMES):
        text = "".join(str((frame + digit) % 10) for digit in range(digits))
        call = method(chip.name, "Display.SetText", "s", text).serialise(frame + 1)
        time.sleep(0.0213)
        sent = time.monotonic_ns()
        client.connection.sock.send(call)
        client.connection.sock.recv(4096)
        state = chip.state()
        lit = state["changed_ns"]
        writes = [entry for entry in state["log"] if sent < entry[0] < lit and not entry[2].startswith("42")]
        wire.append(writes[-1][1] - writes[0][0])
        total.append(lit - sent)
    return mean(wire) / 1000, mean(total) / 1000


def key_latency(chip: Chip) -> float:
    """The worst milliseconds from key down to signal. Every other press comes just after a scan."""
    client, phases, worst = Client(), random.Random(1), 0
    client.listen()
    for press in range(PRESSES):
        time.sleep(0.04)
        scans = [start for start, _, data in chip.state()["log"] if data.startswith("42")]
        if press % 2 and len(scans) > 1:
            time.sleep(max(0, (2 * scans[-1] - scans[-2] - time.monotonic_ns()) / 1e9))
        else:
            time.sleep(phases.uniform(0, 0.016))
        for scan, expected in (("01000000", "down"), ("00000000", "up")):
            start = time.monotonic_ns()
            chip.keys(scan)
            if client.edge()[1] != expected:
                sys.exit("a key event was lost")
            if expected == "down":
                worst = max(worst, time.monotonic_ns() - start)
    return worst / 1e6


def idle_cpu(daemon: Daemon, seconds: float = 8) -> float:
    time.sleep(1)
    before, start = daemon.cpu_ns(), time.monotonic_ns()
    time.sleep(seconds)
    return 100 * (daemon.cpu_ns() - before) / (time.monotonic_ns() - start)


def cpu_per_call(daemon: Daemon, panels: list[str]) -> float:
    """Microseconds of the daemon's CPU a call, with one waiting client for each of `panels`."""
    scanning, calls = idle_cpu(daemon, 1) / 100, 2000
    before, start = daemon.cpu_ns(), time.monotonic_ns()
    clients = [flood(panel, calls // len(panels), 1) for panel in panels]
    if any(client.wait() for client in clients):
        sys.exit("a client failed")
    return (daemon.cpu_ns() - before - scanning * (time.monotonic_ns() - start)) / calls / 1000


def row(figure: str, value: float, unit: str, bar: float | None = None, **against: float) -> None:
    verdict = "" if bar is None else f"{bar:.4g} {unit}: {'met' if value <= bar else 'MISSED'}"
    ratios = "; ".join(
        f"{value / other:.3g} x {name.replace('_', ' ')} ({other:.5g})" for name, other in against.items()
    )
    print(f"| {figure} | {value:.4g} {unit} | {verdict} | {ratios} |", flush=True)


def frame_figures() -> None:
    for figure, model, digits, bar in [
        ("8 changed digits, on the wire", "vk1638", 8, 450),
        ("1 changed digit", "vk1638", 1, 90),
        ("VK1640, 16 changed digits", "vk1640", 16, 500),
    ]:
        floor, common = baseline("floor", model, digits), baseline("common", model, digits)
        strobed = model == "vk1638"
        config = FRONT if strobed else table("front", board="lm1640", **TWO_WIRE)
        with wired(("front", model, THREE_WIRE if strobed else TWO_WIRE)) as chip, serving(config) as daemon:
            wire, total = frames(chip, digits)
            row(figure, wire, "us", min(bar, 1.1 * floor) if digits == 8 else bar, floor=floor, common=common)
            if digits == 8:
                row("D-Bus call sent to last digit lit", total, "us", 650, floor=floor)
            if not strobed:
                row("CPU with a static panel that has no keys", idle_cpu(daemon), "%", 0.1)


def key_figures() -> None:
    with wired(("front", "vk1638", THREE_WIRE)) as chip, serving(FRONT) as daemon:
        row("CPU while only scanning keys", idle_cpu(daemon), "%", 1.25)
        row("Key down to signal, worst case", key_latency(chip), "ms", 26)
        writer = flood("front", 10**9, 128)
        until(lambda: chip.state()["ram"].startswith(("5b", "6d")))
        row("The same in a flood of writes", key_latency(chip), "ms", 26)
        writer.kill()
        writer.wait()
        row("Resident memory, after that flood", daemon.resident_kib() * 1024 / 1e6, "MB", 5)

    slow = ("slow", "tm1637", {"clk": 5, "dio": 6, "rise_ns": 100_000})
    config = FRONT + table("slow", chip="tm1637", clk=5, dio=6)
    with wired(("front", "vk1638", THREE_WIRE), slow) as chip, serving(config):
        Client().call("slow", "Display.ShowText", "sa{sv}", "0123456789", {"scroll_ms": ("u", 5)})
        row("Key latency beside a busy 100 us TM1637", key_latency(chip), "ms", 26)


def growth_figures() -> None:
    lines = {f"p{n}": {"clk": 3 * n, "dio": 3 * n + 1, "stb": 3 * n + 2} for n in range(10)}
    tables = [table(name, board="led-and-key", **pins) for name, pins in lines.items()]
    # Each emulated chip makes every pin call dearer, so all ten are wired throughout.
    with wired(*((name, "vk1638", pins) for name, pins in lines.items())):
        with serving(tables[0]) as daemon:
            one_panel, one_client = idle_cpu(daemon), cpu_per_call(daemon, ["p0"])
            row(
                "CPU a call, 10 clients on 1 panel",
                cpu_per_call(daemon, ["p0"] * 10),
                "us",
                one_client=one_client,
            )
        with serving("".join(tables)) as daemon:
            row("CPU while scanning 10 panels", idle_cpu(daemon), "%", one_panel=one_panel)
            row(
                "CPU a call, 10 clients on 10 panels",
                cpu_per_call(daemon, list(lines)),
                "us",
                one_client=one_client,
            )


def memory_figures() -> None:
    def megabytes_after(calls: int) -> float:
        if flood("front", calls, 64).wait():
            sys.exit("the client failed")
        return daemon.resident_kib() * 1024 / 1e6

    with serving(FRONT, "--simulate") as daemon:
        warm = megabytes_after(50_000)
        row("Memory after a million calls (host)", megabytes_after(1_000_000), "MB", before_them=warm)
        command = [sys.executable, "-m", "flood", "front", "100000", "0"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as deaf:
            next(iter(deaf.stdout or ()))
            row("Memory after 100,000 unread replies (host)", megabytes_after(1), "MB", before_them=warm)


if __name__ == "__main__":
    parts = {"frames": frame_figures, "keys": key_figures, "growth": growth_figures, "memory": memory_figures}
    for part in sys.argv[1:]:
        parts[part]()
