//! The real drivers on an SPI controller, against the chip models.

use super::*;
use crate::hardware::wire::spi::MisoWiring;

fn rig(driver_config: DriverConfig) -> (SimulatedChip, Box<dyn Driver>) {
    let bus = Bus::Spi { device: "".into(), hertz: 1_000_000, miso: MisoWiring::Wired };
    let (driver, chip) = open(&bus, &[driver_config]).remove(0);
    (chip, driver)
}

#[test]
fn every_strobed_model_shows_its_frames_and_gives_its_keys() {
    for model in
        serial_models().filter(|model| model.family.interface == ChipInterface::Serial(Framing::Strobed))
    {
        for addressing in [Addressing::Auto, Addressing::Fixed] {
            let (chip, mut driver) = rig(DriverConfig { addressing, ..with_every_grid_and_key(model.name) });
            for (send_mode, ram) in
                [(SendMode::Start, "06 01"), (SendMode::Changes, "5B 00 4F"), (SendMode::Refresh, "66")]
            {
                driver.send(&frame(ram), send_mode).unwrap();
                assert_shows(&chip, &frame(ram));
            }
            for contact in model.contacts() {
                chip.set_key(contact, true, true);
                assert_eq!(driver.scan(), Ok(Some([contact].into_iter().collect())), "{}", model.name);
                chip.set_key(contact, false, true);
            }
            assert_eq!(violations(&chip), [""; 0], "{}", model.name);
        }
    }
}

#[test]
fn a_start_begins_with_a_lone_40_and_notices_an_absent_chip() {
    let (chip, mut driver) = rig(with_every_grid_and_key("tm1630"));
    driver.send(&frame("0C"), SendMode::Start).unwrap();
    assert_log(&chip, &["40", "03", "40", "C0 0C 00 00 00 00 00 00 00 00 00", "8A", "42 00 00 00 00"]);
    chip.set_connected(false);
    assert_eq!(driver.send(&frame("0C"), SendMode::Start), Err(Fault::AllOnes));
}
