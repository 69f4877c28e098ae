//! A panel's `buzzer`.

use std::ops::RangeInclusive;

use super::builder::{Builder, DeviceReader, KindAndLines};
use super::line::{LINE_KEYS, WrittenAddress, WrittenLine, line_in, options, read_output};
use crate::config::Error;
use crate::config::setting::Setting;
use crate::config::table::Table;
use crate::display::board::BuzzerKind;
use crate::hardware::linux::{header, pwm};
use crate::hardware::own_lines::{DeviceKind, Line, LineFunction};
use crate::hardware::pitch::Pitch;

pub const BUZZER: DeviceReader =
    DeviceReader { key: "buzzer", entries: |setting| Ok(vec![setting.clone()]), read };

const PASSIVE_KEYS: &[&str] = &["hz", "pwmchip", "channel"];
const AUDIBLE_HERTZ: RangeInclusive<f64> = 20.0..=20_000.0;

fn read(entry: &Setting<'_>, builder: &mut Builder<'_>) -> Result<KindAndLines, Error> {
    let options = options(entry, &[LINE_KEYS, &["passive"], PASSIVE_KEYS].concat())?;
    let names_channel = ["pwmchip", "channel"].iter().any(|key| options.get(key).is_some());
    let is_passive = options.read("passive", Setting::boolean)?.unwrap_or(names_channel);
    if !is_passive {
        options.forbid(
            PASSIVE_KEYS,
            "an active buzzer makes its own pitch, and a passive one needs passive = true",
        )?;
    }
    let address = match names_channel {
        true => read_channel(&options)?,
        false => WrittenLine::read(line_in(&options)?, "buzzer".into(), describe_wire)?,
    };
    let mut line = read_output(&options, address)?;
    builder.board.buzzer = Some(BuzzerKind::Active);
    if is_passive {
        let hertz = options.read("hz", |hertz| hertz.decimal(AUDIBLE_HERTZ))?;
        builder.board.buzzer =
            Some(BuzzerKind::Passive { beep: hertz.map_or(Pitch::USUAL, Pitch::from_hertz) });
        line.function = LineFunction::Pwm;
    }
    Ok((DeviceKind::Buzzer, vec![line]))
}

fn read_channel(options: &Table<'_>) -> Result<WrittenLine, Error> {
    options.forbid(&["line"], "`pwmchip` and `channel` already say where the buzzer is")?;
    let number = |key: &str| {
        let missing =
            || options.whole.error(format!("`{key}` is missing; give both `pwmchip` and `channel`"));
        options.get(key).ok_or_else(missing)?.integer(0..=u32::from(u16::MAX))
    };
    let place = WrittenAddress::PwmChannel { chip: number("pwmchip")?, channel: number("channel")? };
    Ok(WrittenLine { label: "buzzer".into(), place, pin: options.whole.locate(None), describe_wire })
}

fn describe_wire(buzzer: &Line<WrittenLine>, on_header: Option<u32>) -> String {
    if buzzer.function == LineFunction::Pwm {
        let overlay = on_header.map(|offset| format!("; {}", pwm::overlay_advice(offset)));
        return format!("passive, resting {}{}", level(!buzzer.is_active_high), overlay.unwrap_or_default());
    }
    let (quiet, quiet_lines) =
        if buzzer.is_active_high { ("dl", "GPIO9 to GPIO27") } else { ("dh", "GPIO4 to GPIO6") };
    let at_power_on = match on_header {
        Some(offset) if header::is_high_at_power_on(offset) == buzzer.is_active_high => format!(
            "; it sounds from power-on until the daemon starts, so use one of {quiet_lines}, or add gpio={offset}=op,{quiet} to config.txt"
        ),
        _ => String::new(),
    };
    let (active, other) = (level(buzzer.is_active_high), level(!buzzer.is_active_high));
    format!("sounding when {active} (if it sounds between beeps, set active = \"{other}\"){at_power_on}")
}

fn level(is_high: bool) -> &'static str {
    if is_high { "high" } else { "low" }
}
