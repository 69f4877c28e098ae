import pytest

pytestmark = pytest.mark.segpanel("heater.toml")


@pytest.fixture
def sensor(tmp_path):
    sensor = tmp_path / "temperature"
    sensor.write_text("47200\n")
    return sensor


@pytest.fixture
def heater(simulated_panel, sensor):
    simulated_panel.spawn("heater.sh", sensor)
    simulated_panel.expect("47°", indicators={"heat": True})
    return simulated_panel


def turn_until(heater, text):
    """The first turn only opens the question."""
    heater.wait_until(
        lambda status: status.text == text or heater.press("left") or heater.status().text == text
    )


@pytest.mark.parametrize(("unit", "lower", "millidegrees"), [("°C", "46°", 46000), ("°F", "113°", 45000)])
def test_a_turn_sets_the_target_in_the_chosen_unit(heater, unit, lower, millidegrees):
    heater.set_preference("unit", unit)
    turn_until(heater, lower)
    heater.press("ok")
    heater.expect(indicators={"heat": False})
    assert heater.preferences()["target"] == millidegrees


def test_holding_the_button_leaves_the_menu(heater):
    heater.press("ok")
    heater.expect("ECO")
    heater.press("ok", duration_ms=1200)
    heater.expect("47°", layers=[])
    assert heater.preferences()["eco"] is False


def test_eco_lowers_the_target_and_the_unit_changes_the_reading(heater):
    heater.set_preference("eco", True)
    heater.set_preference("unit", "°F")
    heater.expect("117°", indicators={"heat": False})


def test_without_its_sensor_the_heat_goes_off_and_the_reading_goes_stale(heater, sensor):
    sensor.unlink()
    heater.expect(indicators={"heat": False})
    heater.advance(5)
    heater.expect("----")
    sensor.write_text("60000\n")
    heater.expect("60°", indicators={"heat": False})
