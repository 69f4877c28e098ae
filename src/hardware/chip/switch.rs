//! Positions in a chip's key matrix, and how scans encode them.

use super::Model;
use crate::hardware::wire::Fault;

/// A key between the input K`input` (0 to 3) and the output KS`output` (1 to 8).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Switch {
    pub input: u8,
    pub output: u8,
}

impl Switch {
    /// The byte and the bit that stand for this key in a strobed chip's scan.
    pub fn scan_position(self) -> (usize, u8) {
        let column = self.output - 1;
        (usize::from(column / 2), 3 - self.input + 4 * (column % 2))
    }
}

/// The closed switches: for each K input, a bit for each KS output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Switches(pub [u8; 4]);

impl Switches {
    pub fn contains(self, switch: Switch) -> bool {
        self.0[usize::from(switch.input)] >> (switch.output - 1) & 1 == 1
    }

    pub fn set(&mut self, switch: Switch, closed: bool) {
        let (row, mask) = (&mut self.0[usize::from(switch.input)], 1 << (switch.output - 1));
        *row = if closed { *row | mask } else { *row & !mask };
    }

    /// Decodes the first bytes of a strobed chip's scan, in which a closed key is a 1.
    pub(super) fn from_bits(model: &Model, scan: &[u8]) -> Result<Option<Self>, Fault> {
        if scan.iter().all(|&byte| byte == 0xFF) {
            return Err(Fault::Silent);
        }
        let ones: u32 = scan.iter().map(|byte| byte.count_ones()).sum();
        if ones == 0 {
            return Ok(Some(Self::default()));
        }
        let is_closed = |switch: &Switch| {
            let (byte, bit) = switch.scan_position();
            scan.get(byte).is_some_and(|byte| byte >> bit & 1 == 1)
        };
        let closed: Self = model.switches().filter(is_closed).collect();
        Ok((u32::from_ne_bytes(closed.0).count_ones() == ones).then_some(closed))
    }

    /// Decodes the one key code that a two-wire chip gives.
    pub(super) fn from_code(model: &Model, code: u8) -> Option<Self> {
        if code == 0xFF {
            return Some(Self::default());
        }
        let pressed = model.switches().find(|switch| code == !(switch.input << 3 | (switch.output - 1)))?;
        Some([pressed].into_iter().collect())
    }
}

impl FromIterator<Switch> for Switches {
    fn from_iter<I: IntoIterator<Item = Switch>>(closed: I) -> Self {
        let mut switches = Self::default();
        closed.into_iter().for_each(|switch| switches.set(switch, true));
        switches
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(model: &Model, switches: Switches) -> Vec<String> {
        model.switches().filter(|s| switches.contains(*s)).map(|s| model.switch_name(s)).collect()
    }

    #[test]
    fn vk1638_bits_follow_the_datasheet_table() {
        let model = Model::named("vk1638").unwrap();
        for (scan, name) in [
            ([0x01, 0, 0, 0], "K3-KS1"),
            ([0x02, 0, 0, 0], "K2-KS1"),
            ([0x04, 0, 0, 0], "K1-KS1"),
            ([0x10, 0, 0, 0], "K3-KS2"),
            ([0, 0x20, 0, 0], "K2-KS4"),
            ([0, 0, 0, 0x40], "K1-KS8"),
        ] {
            assert_eq!(names(model, Switches::from_bits(model, &scan).unwrap().unwrap()), [name]);
        }
    }

    #[test]
    fn each_family_member_accepts_exactly_its_key_bits() {
        for (chip, mask) in [
            ("vk1638", 0x77),
            ("vk1s38a", 0x77),
            ("vk1629", 0xFF),
            ("vk1629b", 0xCC),
            ("vk1629c", 0x88),
            ("vk1629d", 0xFF),
        ] {
            let model = Model::named(chip).unwrap();
            let accepted = |bit: &u8| Switches::from_bits(model, &[0, *bit]).unwrap().is_some();
            assert_eq!((0..8).map(|n| 1 << n).filter(accepted).sum::<u8>(), mask, "{chip}");
            assert_eq!(Switches::from_bits(model, &[0xFF; 4]), Err(Fault::Silent));
        }
    }

    #[test]
    fn two_wire_codes_follow_the_datasheet_table() {
        let (vk1651, tm1637) = (Model::named("vk1651").unwrap(), Model::named("tm1637").unwrap());
        for (model, code, name) in [
            (vk1651, 0xF7, "K1-SG1"),
            (vk1651, 0xF1, "K1-SG7"),
            (tm1637, 0xF0, "K1-SG8"),
            (tm1637, 0xEF, "K2-SG1"),
            (tm1637, 0xE8, "K2-SG8"),
        ] {
            assert_eq!(names(model, Switches::from_code(model, code).unwrap()), [name]);
        }
        assert_eq!(Switches::from_code(vk1651, 0xFF), Some(Switches::default()));
        for impossible in [0xF0, 0xEF, 0x00] {
            assert_eq!(Switches::from_code(vk1651, impossible), None);
        }
    }
}
