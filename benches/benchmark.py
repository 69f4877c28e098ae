"""Usage: benchmark.py PART... The figures and their bars; `benches/run` starts each part where it belongs."""

import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from statistics import mean

import breadboard
import measure
from breadboard import Chip, Keypad, Pwm
from measure import baseline, cpu_per_call, cpu_percent, key_latency, resident_mb, serving, wired
from rig import Client, table
from wiring import (
    DOOR,
    KEYPAD,
    KEYPAD_LINES,
    LONG_NOTE,
    OK_BUTTON,
    OWN_LINES,
    SECOND_TWO_WIRE,
    SPI,
    THREE_WIRE,
    TWO_WIRE,
)

FRONT = table("front", board="led-and-key", **THREE_WIRE)
FRONT_CHIP = ("front", "vk1638", THREE_WIRE)
KEYLESS_CHIP = ("front", "vk1640", TWO_WIRE)
STILL_TEXT = table("front", board="lm1640", text="1234", **TWO_WIRE)


def row(figure: str, value: float, unit: str, bar: float | None = None, **against: float) -> None:
    verdict = "" if bar is None else f"{bar:.4g} {unit}".strip() + f": {'met' if value <= bar else 'MISSED'}"
    ratios = "; ".join(
        f"{value / other:.3g} x {name.replace('_', ' ')} ({other:.5g})" for name, other in against.items()
    )
    print(f"| {figure} | {f'{value:.4g} {unit}'.strip()} | {verdict} | {ratios} |", flush=True)


def front_frames(digits: int, config: str = FRONT) -> measure.FrameTimes:
    with wired(FRONT_CHIP) as chip, serving(config):
        return measure.frames(chip, digits)


def vk1640_frame() -> float:
    with wired(KEYLESS_CHIP) as chip, serving(table("front", board="lm1640", **TWO_WIRE)):
        return measure.frames(chip, 16).first_edge_to_last


def idle_cpu(chip: measure.WiredChip, config: str) -> float:
    with wired(chip), serving(config) as daemon:
        return cpu_percent(daemon.process)


def countdown_cpu() -> float:
    board = (
        "[boards.fryer]\nchip = 'vk1640'\ndigits = [1, 2, 3, 4, 5, 6, 7]\nindicators.heat = 'GRID8-SEG1'\n"
    )
    with wired(KEYLESS_CHIP), serving(board + table("front", board="fryer", **TWO_WIRE)) as daemon:
        client = Client()
        client.call("front", "Display.ShowNumber", "da{sv}", 180.0, {"field": ("s", "0-2")})
        client.call("front", "Display.ShowTimer", "da{sv}", 750.0, {"field": ("s", "3-6")})
        client.call("front", "Panel.SetIndicators", "a{ss}", {"heat": "blink"})
        return cpu_percent(daemon.process)


def hidden_timer_cpu(seconds: float, options: dict[str, tuple[str, str]]) -> float:
    with wired(KEYLESS_CHIP), serving(STILL_TEXT) as daemon:
        Client().call(
            "front", "Display.ShowTimer", "da{sv}", seconds, {"field": ("s", "hidden:alarm"), **options}
        )
        return cpu_percent(daemon.process)


def baselines(model: str, digits: int) -> dict[str, float]:
    """Always on a Pi 3, since they read nothing back, and would break a chip's timing on a Pi 4."""
    computer = breadboard.board()["computer"]
    breadboard.send("become", "pi3")
    times = {approach: baseline(approach, model, digits) for approach in ("floor", "common")}
    breadboard.send("become", computer)
    return times


def frame_figures() -> None:
    times = front_frames(8)
    row("8 changed digits, on the wire", times.first_edge_to_last, "us", 800, **baselines("vk1638", 8))
    row("D-Bus call sent to last digit lit", times.call_to_lit, "us")
    row("1 changed digit", front_frames(1).first_edge_to_last, "us")
    row("VK1640, 16 changed digits", vk1640_frame(), "us")


def cpu_figures() -> None:
    awake = idle_cpu(FRONT_CHIP, FRONT)
    row("CPU while only scanning keys", awake, "%", 1.85)
    row("CPU while asleep", idle_cpu(FRONT_CHIP, FRONT + "sleep_after_s = 0.1\n"), "%", 0.7, awake=awake)
    still = idle_cpu(KEYLESS_CHIP, STILL_TEXT)
    row("CPU with still text on a VK1640", still, "%", 0.12)
    with_lines = table("front", board="lm1640", text="1234", **TWO_WIRE, **OWN_LINES)
    row(
        "The same, with buttons and a knob", idle_cpu(KEYLESS_CHIP, with_lines), "%", 0.12, without_them=still
    )
    row("CPU for a countdown, a blinking icon and a number on a VK1640", countdown_cpu(), "%", 0.2)
    hidden = hidden_timer_cpu(43200.0, {})
    until = hidden_timer_cpu(
        0.0, {"until": ("s", time.strftime("%H:%M", time.localtime(time.time() + 43200)))}
    )
    row(
        "CPU with still text, while waiting for a time of day",
        until,
        "%",
        1.03 * hidden,
        a_hidden_timer=hidden,
    )


def spi_figures() -> None:
    floor = baseline("spi", "vk1638", 8)
    scanning_floor = measure.spi_scanning_floor()
    config = table("front", board="led-and-key", **SPI)
    with wired(("front", "vk1638", SPI)) as chip, serving(config) as daemon:
        times = measure.frames(chip, 8)
        row(
            "SPI, 8 changed digits, STB low", times.inside_transfers, "us", min(180, 1.1 * floor), floor=floor
        )
        row("SPI, call sent to last digit lit", times.call_to_lit, "us", 340, floor=floor)
        row("SPI, CPU while scanning keys", cpu_percent(daemon.process), "%", 0.4, floor=scanning_floor)


def scroll_figures() -> None:
    with wired(FRONT_CHIP), serving(FRONT) as daemon:
        short = measure.cpu_per_scroll_step(daemon, 40)
        long = measure.cpu_per_scroll_step(daemon, 4096)
        row("CPU for one step of a scroll of 4,096 characters", long, "us", 1.5 * short, that_of_40=short)

    with wired(("front", "max7219", {**SPI, "chain": 4})) as chip:
        luma = measure.luma_cpu_per_scroll_step(chip, 4, "0123456789")
        with serving(table("front", board="max7219-8x8", chain=4, **SPI)) as daemon:
            step = measure.cpu_per_scroll_step(daemon, 10)
    bar = min(450, luma["luma_on_a_canvas"] / 10)
    row("CPU for one step of a scroll on 32 x 8 MAX7219s on SPI", step, "us", bar, **luma)


def key_figures() -> None:
    with wired(FRONT_CHIP) as chip, serving(FRONT):
        row("Key down to signal, worst case", key_latency(chip), "ms", 26)

    slow = ("slow", "tm1637", {**SECOND_TWO_WIRE, "rise_ns": 100_000})
    with wired(FRONT_CHIP, slow) as chip, serving(FRONT + table("slow", chip="tm1637", **SECOND_TWO_WIRE)):
        Client().call("slow", "Display.ShowText", "sa{sv}", "0123456789", {"scroll_ms": ("u", 5)})
        row("Key latency beside a busy 100 us TM1637", key_latency(chip), "ms", 26)


def knob_figures() -> None:
    everything = {
        "modules": "[{ stb = 17 }, { stb = 4 }]",
        "chords": '{ child = { keys = ["S1", "S2"], hold_ms = 3000 } }',
        "lock": '{ key = "child", indicator = "LED8", text = "LOC" }',
        "keypad": "{ rows = [5, 6, 23], columns = [24, 25, 14] }",
        "buzzer": "{ line = 18, passive = true }",
        "key_beep_ms": 5,
        "dim_after_s": 30,
        "sleep_after_s": 60,
        "preferences": "{ target = { max = 90 }, brightness = {} }",
    }
    config = table("front", board="led-and-key", **TWO_WIRE, **(OWN_LINES | everything))
    with wired(("second", "vk1638", {**TWO_WIRE, "stb": 4}), FRONT_CHIP), ExitStack() as stack:
        Pwm.fit()
        keypad = Keypad.attach(rows=[5, 6, 23], columns=[24, 25, 14])
        daemon = stack.enter_context(serving(config, launcher="env STATE_DIRECTORY=/var/tmp"))
        client = Client()
        client.call("front", "Buzzer.Play", "sa{sv}", LONG_NOTE, {})
        client.call("front", "Preferences.SetPreference", "sv", "target", ("x", 55))
        client.call("front", "Display.ShowText", "sa{sv}", "0123456789" * 4, {"field": ("s", "0-11")})
        client.call("front", "Display.ShowTimer", "da{sv}", 750.0, {"field": ("s", "12-15")})
        client.call("front", "Panel.SetIndicators", "a{ss}", {"heat": "blink"})
        wrong = measure.detents_gone_wrong(350, 1400)
        row("Detents lost or reversed, of 700 at 1,400 edges a second", wrong, "", 0)
        row("Detent to signal, worst case", measure.detent_latency(), "ms", 3)
        button = measure.contact_latency(OK_BUTTON)
        row("Button to signal, worst case", button, "ms", 26)
        row("Switch to signal, worst case", measure.contact_latency(DOOR), "ms", 26, a_button=button)
        row("The same for a keypad's key", measure.keypad_latency(keypad, range(3), range(3)), "ms", 12)
        with measure.stopped_question():
            lit, worst = measure.detent_to_digit(Chip("front"))
            row("Detent to new digit lit, in the question of a stopped program", lit, "ms", 1)
            row("The same, worst case", worst, "ms", the_mean=lit)
            measure.fill_history(client)
            row("Resident memory, with everything in use and a full history", resident_mb(daemon), "MB", 6.5)


def keypad_figures() -> None:
    scanning = idle_cpu(FRONT_CHIP, FRONT)
    with measure.checked_board():
        keypad = Keypad.attach(**KEYPAD_LINES)
        with serving(table("door", keypad=KEYPAD, repeat_ms=0)) as daemon:
            row("CPU with an idle keypad and nothing else", cpu_percent(daemon.process), "%", 0.02)
            latency = measure.keypad_latency(keypad, range(4), range(4))
            row("A keypad's key to its signal, worst case", latency, "ms", 12)
            keypad.press(0, 0)
            row(
                "CPU while a key is held",
                cpu_percent(daemon.process),
                "%",
                scanning,
                scanning_a_VK1638=scanning,
            )
            latency = measure.keypad_latency(keypad, range(1, 4), range(1))
            row("A second key in the column of that one, worst case", latency, "ms", 26)

    with wired(FRONT_CHIP):
        pwm = Pwm.fit()
        with serving(FRONT + "buzzer = { line = 18, passive = true }\n"):
            Client().call(
                "front", "Display.ShowText", "sa{sv}", "0123456789", {"scroll_ms": ("u", measure.SCROLL_MS)}
            )
            row(
                "A note's start off its beat, beside a scroll, worst case",
                measure.worst_note_start(pwm),
                "ms",
                3,
            )


def flood_figures() -> None:
    with wired(FRONT_CHIP) as chip, serving(FRONT) as daemon:
        with measure.flooded(chip):
            row("Key to signal in a flood of writes to this panel", key_latency(chip), "ms", 50)
        row("Resident memory, after that flood", resident_mb(daemon), "MB", 6)
        row("Of that, data and not code", resident_mb(daemon, "RssAnon"), "MB")

    other = ("other", "vk1640", SECOND_TWO_WIRE)
    config = FRONT + table("other", board="lm1640", **SECOND_TWO_WIRE)
    with wired(FRONT_CHIP, other) as chip, serving(config), measure.flooded(Chip("other")):
        row("Key to signal in a flood on another panel", key_latency(chip), "ms", 50)


def pi3_figures() -> None:
    against = baselines("vk1638", 8)
    floor, times = against["floor"], front_frames(8)
    total = times.first_edge_to_last
    row("8 changed digits, on the wire", total, "us", 1.12 * floor, **against)
    unwaited = front_frames(8, table("front", board="led-and-key", rise_us=0, **THREE_WIRE))
    row("Of that, keeping the time of each edge", unwaited.inside_transfers - floor, "us")
    row("Of that, STB high between transfers", unwaited.first_edge_to_last - unwaited.inside_transfers, "us")
    row("Of that, waiting for the data line to rise", total - unwaited.first_edge_to_last, "us")
    row("D-Bus call sent to last digit lit", times.call_to_lit, "us", 650, floor=floor)
    row("1 changed digit", front_frames(1).first_edge_to_last, "us", 90, **baselines("vk1638", 1))
    row("VK1640, 16 changed digits", vk1640_frame(), "us", 500, **baselines("vk1640", 16))
    breadboard.send("uapi-v1", "off")
    row("8 changed digits on GPIO uAPI v2", front_frames(8).first_edge_to_last, "us", 1.1 * total, v1=total)
    breadboard.send("uapi-v1", "on")
    row("CPU while only scanning keys", idle_cpu(FRONT_CHIP, FRONT), "%", 1.3)
    row("CPU with still text on a VK1640", idle_cpu(KEYLESS_CHIP, STILL_TEXT), "%", 0.1)


def pi5_figures() -> None:
    row("8 changed digits, on the wire", front_frames(8).first_edge_to_last, "us", 800)
    row("CPU while only scanning keys", idle_cpu(FRONT_CHIP, FRONT), "%", 1.85)


def module_figures() -> None:
    """One panel of more and more LED&KEY boards, which share CLK and DIO."""
    strobes = [4, 5, 6, 12, 13, 16, 17, 18, 19, 20, 21, 23, 24, 25, 26, 14]
    first: dict[str, float] = {}

    def growth(figure: str, count: int, value: float, unit: str) -> None:
        against = {"one_chip": first[figure]} if figure in first else {}
        first.setdefault(figure, value)
        row(f"{figure}, {count} chip{'s' * (count > 1)} in a panel", value, unit, None, **against)

    with wired(*((f"m{stb}", "vk1638", {**TWO_WIRE, "stb": stb}) for stb in strobes)):
        for count in (1, 4, 16):
            modules = ", ".join(f"{{ stb = {stb} }}" for stb in strobes[:count])
            with serving(table("front", board="led-and-key", modules=f"[{modules}]", **TWO_WIRE)) as daemon:
                growth("CPU while scanning keys", count, cpu_percent(daemon.process, 2), "%")
                text = "0123456789" * 20
                Client().call("front", "Display.ShowText", "sa{sv}", text, {})
                growth("CPU while also scrolling", count, cpu_percent(daemon.process, 3), "%")
                growth("Resident memory", count, resident_mb(daemon), "MB")
                growth("Data", count, resident_mb(daemon, "RssAnon"), "MB")


def panel_figures() -> None:
    lines = {f"p{n}": {"clk": 3 * n, "dio": 3 * n + 1, "stb": 3 * n + 2} for n in range(10)}
    # The header alone has too few lines.
    tables = [table(name, board="led-and-key", gpiochip=0, **pins) for name, pins in lines.items()]
    with wired(*((name, "vk1638", pins) for name, pins in lines.items())):
        with serving(tables[0]) as daemon:
            one_panel = cpu_percent(daemon.process)
            one_client = cpu_per_call(daemon, ["p0"])
            ten_clients = cpu_per_call(daemon, ["p0"] * 10)
            row("CPU a call, 10 clients on 1 panel", ten_clients, "us", one_client=one_client)
        with serving("".join(tables)) as daemon:
            row("CPU while scanning 10 panels", cpu_percent(daemon.process), "%", one_panel=one_panel)
            ten_clients = cpu_per_call(daemon, list(lines))
            row("CPU a call, 10 clients on 10 panels", ten_clients, "us", one_client=one_client)


def timer_figures() -> None:
    config = table("front", board="lm1640", digits=8, **TWO_WIRE)
    running, advancing = {}, {}
    for timers in (256, 1024):
        with wired(KEYLESS_CHIP), serving(config) as daemon:
            clients = measure.start_timers(timers // 4)
            running[timers] = cpu_percent(daemon.process)
        with serving(config, "--simulate") as daemon:
            clients += measure.start_timers(timers // 4)
            advancing[timers] = measure.cpu_ms_to_advance(daemon, 100)
    row("CPU for 256 running timers on 64 layers", running[256], "%", 5)
    row("CPU for 1,024 on 256 layers", running[1024], "%", 5 * running[256], that_for_256=running[256])
    row("CPU to advance past the ends of 256 timers", advancing[256], "ms")
    row("The same for 1,024", advancing[1024], "ms", 5 * advancing[256], that_for_256=advancing[256])


def history_figures() -> None:
    def cost(*flags: str) -> float:
        with wired(KEYLESS_CHIP), serving(STILL_TEXT, *flags) as daemon:
            measure.fill_history(Client())
            return cpu_per_call(daemon, ["front"])

    without = cost("--no-history")
    row("CPU a call, with a full history", cost(), "us", 1.03 * without, no_history=without)


def web_figures() -> None:
    import browser

    with serving(FRONT, "--simulate"), browser.watching() as (server, page):
        times = browser.milliseconds_to_picture(page)
        row("Call sent to its picture in Chromium, worst case", max(times), "ms", 50, the_mean=mean(times))
        row("CPU of the server, with a still picture in a browser", cpu_percent(server), "%", 0.05)


def import_figures() -> None:
    library, package = measure.import_milliseconds("dbus_fast.aio", "segpanel")
    row("Python with `import segpanel`", package, "ms", 1.15 * library, that_with_dbus_fast=library)


def memory_figures() -> None:
    def megabytes_after(calls: int) -> float:
        if measure.flood("front", calls, 64).wait():
            sys.exit("the client failed")
        return resident_mb(daemon)

    with serving(FRONT, "--simulate") as daemon:
        warm = megabytes_after(50_000)
        row("Memory after a million calls", megabytes_after(1_000_000), "MB", before_them=warm)
        command = [sys.executable, "-m", "flood", "front", "100000", "0"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as deaf:
            next(iter(deaf.stdout or ()))
            row("Memory after 100,000 unread replies", megabytes_after(1), "MB", before_them=warm)


PI4 = ("A Raspberry Pi 4", "pi4")
GROWTH = ("More chips, panels, clients and timers", "pi4")
# Each part's table, the Raspberry Pi that the breadboard is to be, and its figures.
PARTS: dict[str, tuple[str, str | None, Callable[[], None]]] = {
    "frames": (*PI4, frame_figures),
    "cpu": (*PI4, cpu_figures),
    "keys": (*PI4, key_figures),
    "knob": (*PI4, knob_figures),
    "keypad": (*PI4, keypad_figures),
    "flood": (*PI4, flood_figures),
    "spi": (*PI4, spi_figures),
    "scroll": (*PI4, scroll_figures),
    "pi3": ("A Raspberry Pi 3, or no read-back", "pi3", pi3_figures),
    "pi5": ("A Raspberry Pi 5", "pi5", pi5_figures),
    "modules": (*GROWTH, module_figures),
    "panels": (*GROWTH, panel_figures),
    "timers": (*GROWTH, timer_figures),
    "history": (*GROWTH, history_figures),
    "memory": ("Memory over time", None, memory_figures),
    "web": ("In a browser", None, web_figures),
    "import": ("Python", None, import_figures),
}

if __name__ == "__main__":
    last_heading = None
    for part in sys.argv[1:]:
        heading, computer, print_figures = PARTS[part]
        if heading != last_heading:
            print(f"\n## {heading}\n\n| Figure | Measured | Bar | Ratio (to) |\n| --- | --- | --- | --- |")
        last_heading = heading
        if computer:
            breadboard.send("become", computer)
        print_figures()
