"""How each kind of figure is taken. Times are the breadboard's, counted in instructions."""

import random
import resource
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Any

import breadboard
from breadboard import Chip, Keypad, Pwm
from luma_driver import open_chain
from rig import Client, Daemon, method, until
from wiring import KNOB, OK_BUTTON, SPI, wiring_of

BASELINE = "target/release/examples/baseline"
FRAMES = 30
PRESSES = 100
# The longer of two that were measured on real switches.
BOUNCE_US = 1600
SCROLL_MS = 20
LAYERS_OF_A_CLIENT = 32
HISTORY_ENTRIES = 1500
# A name, a model and its lines.
WiredChip = tuple[str, str, dict[str, Any]]


@contextmanager
def serving(config: str, *flags: str, launcher: str = "") -> Iterator[Daemon]:
    with (
        TemporaryDirectory() as directory,
        Daemon(Path(directory), config, *flags, launcher=launcher) as daemon,
    ):
        yield daemon


@contextmanager
def wired(*chips: WiredChip) -> Iterator[Chip]:
    """Gives the first chip."""
    with checked_board():
        yield [Chip.attach(name, model, **lines) for name, model, lines in chips][0]


@contextmanager
def checked_board() -> Iterator[None]:
    """An empty board. No figure counts if a datasheet was broken for it, or two outputs have met."""
    breadboard.send("clear")
    yield
    board = breadboard.board()
    for name, part in {**board["chips"], "pwm": board["pwm"]}.items():
        if part["violations"]:
            sys.exit(f"{name}: {part['violations']}")
    if board["keypad"] and board["keypad"]["shorts"]:
        sys.exit("the keypad has joined two outputs")


def flood(panel: str, calls: int, window: int) -> "subprocess.Popen[bytes]":
    return subprocess.Popen([sys.executable, "-m", "flood", panel, str(calls), str(window)])


@contextmanager
def flooded(chip: Chip) -> Iterator[None]:
    writer = flood(chip.name, 10**9, 128)
    try:
        until(lambda: chip.state()["ram"].startswith(("5b", "6d")))
        yield
        if writer.poll() is not None:
            sys.exit("the flood stopped early")
    finally:
        writer.kill()
        writer.wait()


def baseline(approach: str, model: str, digits: int) -> float:
    """Mean microseconds that a frame spends inside transfers."""
    with wired(("chip", model, SPI if approach == "spi" else wiring_of(model))) as chip:
        arguments = [approach, model, str(digits), str(FRAMES)]
        subprocess.run([BASELINE, *arguments], check=True)
        return float(chip.state()["busy_ns"]) / FRAMES / 1000


@dataclass
class FrameTimes:
    """Means, in microseconds."""

    first_edge_to_last: float
    inside_transfers: float
    call_to_lit: float


def frames(chip: Chip, digits: int) -> FrameTimes:
    client = Client()
    # This takes the bus's greeting off the socket, so that whatever is read below is a reply.
    client.call(chip.name, "Display.SetText", "s", "")
    spans, insides, totals = [], [], []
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
        spans.append(writes[-1][1] - writes[0][0])
        insides.append(sum(end - start for start, end, _ in writes))
        totals.append(lit - sent)
    return FrameTimes(mean(spans) / 1000, mean(insides) / 1000, mean(totals) / 1000)


def key_latency(chip: Chip) -> float:
    """The worst milliseconds from key down to signal. Every other press comes just after a scan."""
    client = Client()
    phases = random.Random(1)
    worst = 0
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


def detents_gone_wrong(detents: int, edges_a_second: int) -> int:
    """How many are lost, doubled or reversed, in as many clockwise and then back."""
    client = Client()
    client.listen()
    wrong = 0
    for key, edges in (("up", 4 * detents), ("down", -4 * detents)):
        breadboard.turn_knob(*KNOB, edges, edges_a_second)
        breadboard.move_button(OK_BUTTON, "ground")
        keys = [
            *takewhile(
                lambda name: name != "ok", (name for _, what, name in client.events() if what == "down")
            )
        ]
        breadboard.move_button(OK_BUTTON, "open")
        client.edge()
        wrong += abs(keys.count(key) - detents) + len(keys) - keys.count(key)
    return wrong


def detent_latency() -> float:
    """The worst milliseconds from the start of a detent's last edge to its signal."""
    client = Client()
    client.listen()
    phases = random.Random(1)
    worst = 0
    for _ in range(PRESSES):
        time.sleep(phases.uniform(0.01, 0.03))
        breadboard.send("knob", "turn", *KNOB, 4, 200, 3)
        client.edge()
        heard = time.monotonic_ns()
        worst = max(worst, heard - breadboard.board()["knob_moved_ns"])
        client.edge()
    return worst / 1e6


@contextmanager
def stopped_question() -> Iterator[None]:
    """It is on the first module, and covers the digits of both."""
    with subprocess.Popen(
        ["segpanel", "--session", "ask", "--max", "9", "--wrap", "--align", "left"]
    ) as asking:
        until(lambda: Client().get("front", "Display.Text") == "0")
        asking.send_signal(signal.SIGSTOP)
        yield
        asking.kill()


def detent_to_digit(chip: Chip) -> tuple[float, float]:
    """The mean and the worst milliseconds from the start of a detent's last edge to the new digit."""
    phases = random.Random(1)
    times = []
    for _ in range(PRESSES):
        breadboard.send("knob", "turn", *KNOB, 4, 200, 3)
        time.sleep(phases.uniform(0.04, 0.06))
        times.append(chip.state()["changed_ns"] - breadboard.board()["knob_moved_ns"])
    return mean(times) / 1e6, max(times) / 1e6


def contact_latency(line: int) -> float:
    """The worst milliseconds from a button or a switch closing to its signal."""
    client = Client()
    client.listen()
    edges = (event for event in client.events() if event[1] in ("down", "up", "on", "off"))
    worst = 0
    for _ in range(PRESSES):
        time.sleep(0.02)
        start = time.monotonic_ns()
        breadboard.move_button(line, "ground", bounces=0)
        next(edges)
        worst = max(worst, time.monotonic_ns() - start)
        breadboard.move_button(line, "open", bounces=0)
        next(edges)
    return worst / 1e6


def keypad_latency(keypad: Keypad, rows: range, columns: range) -> float:
    """The worst milliseconds from the first touch of one of these keys to its signal."""
    client = Client()
    client.listen()
    choices = random.Random(1)
    worst = 0
    for _ in range(PRESSES):
        key = choices.choice(rows), choices.choice(columns)
        time.sleep(choices.uniform(0.02, 0.04))
        keypad.press(*key, bounce_us=BOUNCE_US)
        client.edge()
        worst = max(worst, time.monotonic_ns() - keypad.state()["moved_ns"])
        keypad.release(*key, bounce_us=BOUNCE_US)
        client.edge()
    return worst / 1e6


def worst_note_start(pwm: Pwm) -> float:
    """The most milliseconds by which a note of a minute's tune is off the beat that its first note sets."""
    notes, beats_a_minute = 498, 249
    tune = f"t:d=8,b={beats_a_minute}:" + ",".join("ccegdfa"[note % 7] for note in range(notes))
    subprocess.run(["segpanel", "--session", "play", "--wait", tune], check=True)
    starts = [time_ns / 1e6 for time_ns, hertz in pwm.log() if hertz]
    if len(starts) != notes:
        sys.exit(f"{len(starts)} notes of {notes} were heard")
    return max(abs(start - starts[0] - note * 30_000 / beats_a_minute) for note, start in enumerate(starts))


def cpu_ns(process: "subprocess.Popen[bytes]") -> int:
    threads = Path(f"/proc/{process.pid}/task").iterdir()
    return sum(int((thread / "schedstat").read_text().split()[0]) for thread in threads)


def resident_mb(daemon: Daemon, kind: str = "VmRSS") -> float:
    """`RssAnon` is the part that is data, and not the code of the program or of its libraries."""
    status = Path(f"/proc/{daemon.process.pid}/status").read_text()
    return int(status.split(f"{kind}:")[1].split()[0]) * 1024 / 1e6


def cpu_percent(process: "subprocess.Popen[bytes]", seconds: float = 8) -> float:
    time.sleep(1)
    before = cpu_ns(process)
    start = time.monotonic_ns()
    time.sleep(seconds)
    return 100 * (cpu_ns(process) - before) / (time.monotonic_ns() - start)


def spi_scanning_floor() -> float:
    with wired(("chip", "vk1638", SPI)), subprocess.Popen([BASELINE, "spi-keys"]) as loop:
        try:
            return cpu_percent(loop)
        finally:
            loop.kill()


def cpu_per_scroll_step(daemon: Daemon, characters: int) -> float:
    """Microseconds of the daemon's CPU, beyond what it takes while nothing moves."""
    client = Client()
    client.call("front", "Display.SetText", "s", "")
    at_rest = cpu_percent(daemon.process, 2)
    text = "".join(str(place % 10) for place in range(characters))
    client.call("front", "Display.ShowText", "sa{sv}", text, {"scroll_ms": ("u", SCROLL_MS)})
    return (cpu_percent(daemon.process, 4) - at_rest) / 100 * SCROLL_MS * 1000


def luma_cpu_per_scroll_step(chip: Chip, chain: int, text: str) -> dict[str, float]:
    """Microseconds of CPU, for each of the two usual ways to scroll with luma.led_matrix."""
    from luma.core import legacy
    from luma.core.legacy.font import CP437_FONT, proportional
    from luma.core.render import canvas

    device = open_chain(chain)
    style = {"fill": "white", "font": proportional(CP437_FONT)}

    def draw_each_step() -> None:
        for step in range(FRAMES):
            with canvas(device) as draw:
                legacy.text(draw, (-step, 0), text, **style)
            time.sleep(SCROLL_MS / 1000)

    def show_message() -> None:
        legacy.show_message(device, text, scroll_delay=SCROLL_MS / 1000, **style)

    def cost(scroll: Callable[[], None]) -> float:
        transfers, before = chip.state()["transfers"], time.process_time_ns()
        scroll()
        used = time.process_time_ns() - before
        # It sends all eight rows at each step.
        return float(used / 1000 / ((chip.state()["transfers"] - transfers) / 8))

    costs = {"luma_on_a_canvas": cost(draw_each_step), "luma_by_viewport": cost(show_message)}
    device.cleanup()
    return costs


def cpu_per_call(daemon: Daemon, panels: list[str]) -> float:
    """Microseconds of the daemon's CPU a call, with one waiting client for each of `panels`."""
    calls = 2000
    scanning = cpu_percent(daemon.process, 1) / 100
    before = cpu_ns(daemon.process)
    start = time.monotonic_ns()
    clients = [flood(panel, calls // len(panels), 1) for panel in panels]
    if any(client.wait() for client in clients):
        sys.exit("a client failed")
    return (cpu_ns(daemon.process) - before - scanning * (time.monotonic_ns() - start)) / calls / 1000


def fill_history(client: Client) -> None:
    """With entries of the usual lengths, until the first of them have been pushed out. Then it is read."""
    for number in range(HISTORY_ENTRIES // 2):
        layer = client.call("front", "Panel.AcquireLayer", "i", -1)
        client.call(layer, "Display.ShowText", "sa{sv}", f"SEt {number}", {"field": ("s", "4-7")})
        client.call(layer, "Layer.Release")
    history = subprocess.check_output(["segpanel", "--session", "history"])
    if len(history.splitlines()) not in (0, HISTORY_ENTRIES):
        sys.exit("the history is not full")


def start_timers(layers: int) -> list[Client]:
    """Four on each layer, which tick and end at times of their own. They last as long as the clients."""
    clients = [Client() for _ in range(layers // LAYERS_OF_A_CLIENT)]
    phases = random.Random(1)
    for client in clients * LAYERS_OF_A_CLIENT:
        layer = client.call("front", "Panel.AcquireLayer", "i", 0)
        for field in ("0-1", "2-3", "4-5", "6-7"):
            options = {"field": ("s", field), "format": ("s", "S")}
            client.call(layer, "Display.ShowTimer", "da{sv}", phases.uniform(60, 99), options)
    return clients


def cpu_ms_to_advance(daemon: Daemon, seconds: float) -> float:
    before = cpu_ns(daemon.process)
    Client().call("front", "Simulator.Advance", "d", seconds)
    return (cpu_ns(daemon.process) - before) / 1e6


def import_milliseconds(*modules: str) -> list[float]:
    """For each, the least CPU time of 50 new interpreters that import it. They take turns."""

    def cost(module: str) -> float:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run([sys.executable, "-c", f"import {module}"], check=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return 1000 * (after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)

    return [
        min(times) for times in zip(*([cost(module) for module in modules] for _ in range(50)), strict=True)
    ]
