"""What only SPI has. The chip and fault tests run on it too, through the `bench` fixture."""

import breadboard
import pytest
from breadboard import Chip
from checks import after_scans, run, shows, take_violations
from devices import Spi
from rig import table, until
from wiring import SECOND_SPI, SPI

FRONT = table("front", board="led-and-key", text="1", **SPI)


def test_scattered_bytes_at_fixed_addresses_fit_the_controllers_messages(serve, client):
    chip = Chip.attach("front", "vk1638", **SPI)
    serve(table("front", chip="vk1638", spi="/dev/spidev0.0", addressing="fixed"))
    ram = bytes.fromhex("5501AA02" * 4)
    client.call("front", "Panel.WriteRam", "uay", 0, ram)
    assert shows(chip, ram.hex())


@pytest.mark.parametrize("computer", ["pi4", "pi5"])
def test_a_reload_adds_and_removes_a_second_chip_without_a_flicker(serve, client, computer):
    breadboard.send("become", computer)
    front = Chip.attach("front", "vk1638", **SPI)
    side = Chip.attach("side", "tm1628", **SECOND_SPI)
    daemon = serve(FRONT)
    changed = front.state()["changed_ns"]
    daemon.config.write_text(FRONT + table("side", chip="tm1628", text="7", **SECOND_SPI))
    client.call("/io/segpanel1", "Manager.Reload")
    until(lambda: shows(side, "07"))
    daemon.config.write_text(FRONT)
    client.call("/io/segpanel1", "Manager.Reload")
    assert not side.state()["on"]
    assert shows(front, "06") and front.state()["changed_ns"] == changed


@pytest.mark.parametrize(("part", "named"), [("miso", "MISO"), ("resistor", "resistor")])
def test_a_missing_connection_is_named_and_the_panel_starts_once_it_is_made(serve, client, part, named):
    chip = Chip.attach("front", "vk1638", **SPI)

    def failures():
        report = run(f"segpanel --session doctor --config {daemon.config}", check=False)
        return "".join(line for line in report.splitlines() if line.startswith("FAIL panel"))

    breadboard.send(part, "off")
    with serve(FRONT) as daemon:
        until(lambda: client.get("front", "Panel.Health") == "no-response")
        assert named in client.get("front", "Panel.Problem")
        assert named in failures()
    assert named in failures()

    serve(FRONT)
    breadboard.send(part, "on")
    until(lambda: shows(chip, "06") and client.get("front", "Panel.Health") == "ok")
    assert failures() == ""
    # With MOSI unconnected, the chip has taken every byte as FF.
    assert take_violations(chip) <= ({"bad_command", "overrun"} if part == "resistor" else set())


def test_doctor_tells_an_absent_chip_from_a_disabled_bus(tmp_path):
    (tmp_path / "file").write_text(FRONT)
    doctor = f"segpanel --session doctor --config {tmp_path}/file"
    assert "FAIL panel front chip" in run(doctor, check=False)
    breadboard.send("remove", "spi")
    assert "enable SPI" in run(doctor, check=False)


@pytest.mark.parametrize("computer", ["pi4", "pi5"])
def test_another_programs_mode_and_speed_do_not_reach_the_chip(serve, client, computer):
    breadboard.send("become", computer)
    chip = Chip.attach("front", "vk1638", **SPI)
    serve(FRONT)
    with Spi(mode=0) as other:
        other.set_speed(8_000_000)
        client.call("front", "Display.SetText", "s", "7")
        after_scans(chip, 3)
    assert shows(chip, "07") and client.call("front", "Panel.GetStatistics")["errors"] == 0
