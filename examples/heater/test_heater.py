import pytest

pytestmark = pytest.mark.segpanel("heater.toml")


@pytest.fixture
def sensor(tmp_path):
    sensor = tmp_path / "temperature"
    sensor.write_text("47500\n")
    return sensor


@pytest.fixture
def heater(simulated_panel, sensor):
    simulated_panel.spawn("heater.sh", sensor)
    simulated_panel.expect("47°", indicators={"heat": True})
    return simulated_panel


def test_the_menu_sets_the_target_while_the_script_runs_on_beneath_it(heater):
    heater.press("ok")
    heater.expect("SEt")
    heater.press("ok")
    for _ in range(8):
        heater.press("left")
    heater.press("ok")
    heater.expect("SEt", indicators={"heat": False})
    assert heater.preferences()["target"] == 47
    heater.advance(15)
    heater.expect("47°")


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
