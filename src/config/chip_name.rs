//! The value of `chip`. Part numbers are close to each other by design, so the nearest number is rarely the one meant.

use super::Error;
use super::setting::Setting;
use crate::errors::quoted;
use crate::hardware::chip::{self, ChipModel};

/// Real chips with other protocols, whose numbers look like a slip for a supported chip's.
const LOOK_ALIKES: &[&str] = &["1681"];

pub fn read_chip(setting: &Setting<'_>) -> Result<&'static ChipModel, Error> {
    let supported = || chip::models().map(|model| model.name).collect::<Vec<_>>().join(", ");
    let written = setting.as_str().ok_or_else(|| setting.refuse(format!("one of: {}", supported())))?.trim();
    ChipModel::named(written).ok_or_else(|| {
        let meant = chip::models().flat_map(ChipModel::names).find(|name| is_slip(written, name));
        let hint = meant.map_or(String::new(), |name| format!(" (did you mean {name:?}?)"));
        setting.error(format!(
            "the chip {} is not supported{hint}; use one of: {}",
            quoted(written),
            supported()
        ))
    })
}

/// Whether `written` has the number of `name` under mistyped letters, or the right letters and
/// two of the digits swapped.
fn is_slip(written: &str, name: &str) -> bool {
    let written = written.to_ascii_lowercase().replace([' ', '-', '_'], "");
    let (maker, number) = split_at_number(&written);
    let (known_maker, known_number) = split_at_number(name);
    if number == known_number {
        return maker.is_empty() || strsim::osa_distance(maker, known_maker) <= 1;
    }
    let swapped =
        strsim::osa_distance(number, known_number) == 1 && strsim::levenshtein(number, known_number) == 2;
    maker == known_maker && swapped && !LOOK_ALIKES.contains(&number)
}

fn split_at_number(name: &str) -> (&str, &str) {
    name.split_at(name.find(|c: char| c.is_ascii_digit()).unwrap_or(name.len()))
}

#[cfg(test)]
mod tests {
    use crate::config::Config;

    fn error(chip: &str) -> String {
        Config::parse("test.toml", format!("[panels.a]\nchip = '{chip}'").as_bytes()).unwrap_err().to_string()
    }

    #[test]
    fn a_slip_gets_a_suggestion() {
        for (slip, meant) in
            [("tm1683", "tm1638"), ("tn1637", "tm1637"), ("TM-1650", "tm1650"), ("16k33", "ht16k33")]
        {
            assert!(error(slip).contains(&format!("did you mean \"{meant}\"")), "{slip}");
        }
    }

    #[test]
    fn another_part_is_only_called_unsupported() {
        for part in
            ["max6950", "tm1652", "tm1636", "tm1681", "tm1620b", "tm1621", "ht1632", "ht16k23", "vk1621"]
        {
            let message = error(part);
            assert!(message.contains("is not supported") && !message.contains("did you mean"), "{message}");
        }
    }

    #[test]
    fn other_makers_spellings_are_accepted() {
        for (spellings, chip) in [
            ("VK1628 AiP1628 FD628", "tm1628"),
            ("VK1668", "tm1668"),
            ("PT6964", "pt6964"),
            ("AiP1618", "tm1618"),
            ("TM1640B AiP1640", "vk1640"),
            ("AiP1629", "vk1629"),
            ("AiP1629A", "vk1629a"),
            ("AiP1629D", "vk1629d"),
            ("VK1650 FD650 AiP650", "tm1650"),
            ("VK16K33", "ht16k33"),
        ] {
            for spelling in spellings.split(' ') {
                assert_eq!(
                    crate::testing::panel_config(&format!("chip = '{spelling}'")).modules[0].chip.name,
                    chip
                );
            }
        }
    }
}
