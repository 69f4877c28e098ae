"""Devices and lines that are missing, forbidden, held, or another bus's."""

import time
from contextlib import contextmanager
from pathlib import Path

import breadboard
import pytest
from breadboard import Chip
from checks import run, shows
from devices import INPUT, Line, header
from jeepney import DBusErrorResponse
from rig import Refused, table, until
from wiring import SECOND_TWO_WIRE, SPI, THREE_WIRE

FRONT = table("front", board="led-and-key", text="1", **THREE_WIRE)
ON_EACH_BUS = {"gpio": ("vk1638", THREE_WIRE), "i2c": ("ht16k33", {}), "spi": ("tm1628", SPI)}
# Root, whom the session bus admits, but bound by a file's permissions.
UNPRIVILEGED = "setpriv --bounding-set=-dac_override,-dac_read_search --clear-groups"
EX_UNAVAILABLE, EX_CONFIG = 69, 78


@contextmanager
def missing(bus):
    breadboard.send("remove", bus)
    yield
    breadboard.send("fit", bus)


@contextmanager
def forbidden(bus):
    device = {"gpio": header(), "i2c": "/dev/i2c-1", "spi": "/dev/spidev0.0"}[bus]
    run(f"chown nobody:dialout {device} && chmod 660 {device}")
    try:
        yield
    finally:
        run(f"chown root:root {device}")


def held(bus):
    return Line(THREE_WIRE["dio"], INPUT, "relay-script")


@pytest.mark.parametrize(
    ("obstacle", "bus", "cause", "fix"),
    [
        (missing, "gpio", "gpio", ";"),
        (missing, "i2c", "/dev/i2c-1", "enable i2c"),
        (missing, "spi", "/dev/spidev0.0", "enable spi"),
        (forbidden, "gpio", "/dev/gpiochip", "dialout"),
        (forbidden, "i2c", "/dev/i2c-1", "dialout"),
        (forbidden, "spi", "/dev/spidev0.0", "dialout"),
        (held, "gpio", "relay-script", "stop"),
    ],
)
def test_a_panel_waits_for_its_device_while_the_others_run(serve, client, obstacle, bus, cause, fix):
    chips = {name: Chip.attach(name, model, **lines) for name, (model, lines) in ON_EACH_BUS.items()}
    config = "".join(
        table(name, chip=model, text="1", **lines) for name, (model, lines) in ON_EACH_BUS.items()
    )
    with obstacle(bus):
        serve(config, launcher=UNPRIVILEGED)
        assert all(shows(chip, "06") for name, chip in chips.items() if name != bus)
        assert client.get(bus, "Panel.Health") == "no-response"
        problem = client.get(bus, "Panel.Problem").lower()
        assert cause in problem and fix in problem
        with pytest.raises(DBusErrorResponse, match="NoResponse"):
            client.call(bus, "Display.SetText", "s", "7")
        time.sleep(2.5)
    appeared = time.monotonic_ns()
    until(lambda: shows(chips[bus], "07") and client.get(bus, "Panel.Health") == "ok")
    assert chips[bus].state()["changed_ns"] - appeared < 2e9
    assert client.get(bus, "Panel.Problem") == ""


def test_a_pi5s_header_is_awaited_though_another_chip_came_first(pi5, serve, client):
    front = Chip.attach("front", "vk1638", **THREE_WIRE)
    Chip.attach("timer", "vk16d33")
    with missing("gpio"):
        with pytest.raises(Refused) as refusal:
            serve(FRONT)
        assert refusal.value.status == EX_UNAVAILABLE
        serve(FRONT + table("timer", chip="vk16d33"))
        assert client.get("front", "Panel.Health") == "no-response"
    until(lambda: shows(front, "06"), 2)


def test_the_daemon_exits_when_no_panel_can_be_opened(serve):
    timer = table("timer", chip="vk16d33", i2c=7)
    busy, absent = r'line 22 \(GPIO22\).*"relay-script"', "/dev/i2c-7.*enable I2C"
    for config, cause in [(FRONT, busy), (timer, absent), (FRONT + timer, busy)]:
        with held("gpio"), pytest.raises(Refused, match=cause) as refusal:
            serve(config)
        assert refusal.value.status == EX_UNAVAILABLE


def test_a_line_that_the_chip_lacks_is_a_configuration_error(serve):
    with pytest.raises(Refused, match=r"toml:4: panels.a.dio: 99 .* 0 to 57") as refusal:
        serve(table("a", chip="vk1640", clk=5, dio=99, gpiochip=header()))
    assert refusal.value.status == EX_CONFIG


HEADER_PIN_NUMBERS = {"stb": 36, "clk": 38, "dio": 40}


@pytest.mark.parametrize("computer", ["pi3", "pi4", "pi5"])
def test_header_pin_numbers_are_refused_before_anything_is_claimed(serve, tmp_path, computer):
    breadboard.send("become", computer)
    before = breadboard.board()["line_operations"]
    with pytest.raises(Refused, match="b.clk: GPIO38 .* header pin 38, that is GPIO20") as refusal:
        serve(FRONT + table("b", board="led-and-key", **HEADER_PIN_NUMBERS))
    assert refusal.value.status == EX_CONFIG
    for command in ("segpaneld --check", "segpanel --session doctor"):
        assert "GPIO20" in run(f"! {command} --config {tmp_path}/segpanel.toml")
    assert breadboard.board()["line_operations"] == before


@contextmanager
def device_tree(compatible):
    run("mount -t tmpfs none /sys/firmware && mkdir -p /sys/firmware/devicetree/base")
    Path("/sys/firmware/devicetree/base/compatible").write_text(f"{compatible}\0brcm,bcm2711\0")
    try:
        yield
    finally:
        run("umount /sys/firmware")


def test_only_an_early_compute_module_and_a_named_chip_have_every_line(serve):
    chip = Chip.attach("front", "vk1638", **HEADER_PIN_NUMBERS)
    with serve(table("front", board="led-and-key", text="1", gpiochip=header(), **HEADER_PIN_NUMBERS)):
        assert shows(chip, "06")
    config = table("front", board="led-and-key", text="7", **HEADER_PIN_NUMBERS)
    for board in ("4-compute-module", "5-compute-module"):
        with device_tree(f"raspberrypi,{board}"), pytest.raises(Refused, match="GPIO20"):
            serve(config)
    with device_tree("raspberrypi,3-compute-module"), serve(config) as daemon:
        assert shows(chip, "07") and "WARN" not in daemon.log.read_text()
    with device_tree("raspberrypi,4-model-b"), missing("gpio"), pytest.raises(Refused, match="GPIO20"):
        serve(config)


@pytest.mark.parametrize(("bus", "clk"), [("I2C", 3), ("SPI", 11), ("UART", 14)])
def test_a_pin_that_the_kernel_refuses_is_named_by_its_bus(serve, bus, clk):
    breadboard.send("reserve-bus-pins", "on")
    try:
        with pytest.raises(Refused, match=f"held by the kernel, as a pin of {bus}; .* turn {bus} off"):
            serve(table("panel", chip="vk1640", clk=clk, dio=6))
    finally:
        breadboard.send("reserve-bus-pins", "off")


def test_a_busy_line_refuses_a_reload_and_is_named_by_doctor(serve, client):
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    clock = table("clock", board="clock-4", **SECOND_TWO_WIRE)
    with Line(SECOND_TWO_WIRE["dio"], INPUT, "relay-script"):
        with serve(FRONT) as daemon:
            for config in (clock, FRONT + clock):
                daemon.config.write_text(config)
                with pytest.raises(DBusErrorResponse, match="relay-script"):
                    client.call("/io/segpanel1", "Manager.Reload")
                assert shows(chip, "06")
        daemon.config.write_text(FRONT + clock + table("absent", chip="vk16d33"))
        report = run(f"segpanel --session doctor --config {daemon.config}", check=False)
    for finding in ("relay-script", "ok   panel front chip", "FAIL panel absent chip"):
        assert finding in report


@contextmanager
def enabled(bus):
    """I2C and SPI are there from the start; Raspberry Pi OS makes this link for an enabled UART."""
    link = Path("/dev/serial0")
    if bus == "UART":
        link.symlink_to("null")
    try:
        yield
    finally:
        link.unlink(missing_ok=True)
        if bus != "UART":
            breadboard.send("remove", bus.lower())


@pytest.mark.parametrize(("bus", "clk"), [("I2C", 3), ("SPI", 11), ("UART", 14)])
def test_a_pin_of_an_enabled_bus_gets_a_warning(serve, bus, clk):
    chip = Chip.attach("panel", "vk1640", clk=clk, dio=6)

    def log_and_report():
        with serve(table("panel", chip="vk1640", text="1", clk=clk, dio=6)) as daemon:
            assert shows(chip, "06")
            report = run(f"segpanel --session doctor --config {daemon.config}")
        # The folder is named after the test, and so after the bus.
        return [text.replace(str(daemon.config), "") for text in (daemon.log.read_text(), report)]

    with enabled(bus):
        assert all(bus in text for text in log_and_report())
    assert not any(bus in text for text in log_and_report())
