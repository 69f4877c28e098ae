//! The real drivers on I2C, against the chip models. A transfer starts with its address.

use super::*;

fn rig(fitting: Fitting) -> (SimulatedChip, Box<dyn Driver>) {
    let (driver, chip) = open(&Bus::I2c { device: "".into(), addresses: Vec::new() }, &[fitting]).remove(0);
    (chip, driver)
}

#[test]
fn vk16d33_starts_in_order_refreshes_without_blanking_and_shuts_down() {
    const RAM: &str = "43 00 06 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00";
    let (chip, mut driver) = rig(Fitting { address: 0x43, grids: 6, ..fully_fitted("vk16d33") });
    let on = frame("06");
    let start_up = ["43 12 01", RAM, "43 10 02", "43 11 05", "43 12 03"];
    for (frame, pass, transfers) in [
        (on, Pass::Start, &start_up[..]),
        (on, Pass::Refresh, &["43 12 03", "43 10 02", "43 11 05", RAM]),
        (Frame { brightness: 15, ..frame("06 5B") }, Pass::Changes, &["43 01 5B", "43 10 0F"]),
        (Frame { brightness: 15, enabled: false, ..frame("06 5B") }, Pass::Changes, &["43 12 00"]),
        (Frame { enabled: false, ..on }, Pass::Changes, &["43 12 00"]),
        (on, Pass::Changes, &start_up),
    ] {
        driver.send(&frame, pass).unwrap();
        assert_log(&chip, transfers);
    }
    chip.set_connected(false);
    assert_eq!(driver.send(&on, Pass::Refresh), Err(Fault::NoAck));
    chip.set_connected(true);
    driver.send(&on, Pass::Refresh).unwrap();
    assert_log(&chip, &start_up);
}
