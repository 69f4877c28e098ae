//! Colours, as far as the terminal has them.

use ratatui::style::Color;

pub type Rgb = [u8; 3];

pub const BACKGROUND: Rgb = [18, 18, 18];
pub const UNLIT: Rgb = [40, 40, 40];
pub const FRAME: Rgb = [88, 88, 88];
pub const FAINT: Rgb = [138, 138, 138];
pub const TEXT: Rgb = [218, 218, 218];
pub const ACCENT: Rgb = [255, 175, 0];
pub const ALARM: Rgb = [255, 70, 50];
const BLUE: Rgb = [70, 200, 255];
const GREEN: Rgb = [80, 235, 110];
/// No chip says what colour its LEDs are, so panels take these in turn.
pub const LEDS: [Rgb; 4] = [ALARM, ACCENT, BLUE, GREEN];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Palette {
    /// Unlit LEDs are left out.
    Plain,
    Indexed,
    TrueColor,
}

impl Palette {
    pub fn from_environment() -> Self {
        let variable = |name| std::env::var(name).unwrap_or_default();
        match variable("COLORTERM").as_str() {
            _ if !variable("NO_COLOR").is_empty() || variable("TERM").starts_with("vt") => Self::Plain,
            "truecolor" | "24bit" => Self::TrueColor,
            _ => Self::Indexed,
        }
    }

    pub fn color(self, [red, green, blue]: Rgb) -> Color {
        // The 256-colour cube has levels 0, 95, 135 and so on; its grey ramp 8, 18 and so on.
        let level = |value: u8| if value < 48 { 0 } else { (value.max(75) - 35) / 40 };
        match self {
            Self::Plain => Color::Reset,
            Self::TrueColor => Color::Rgb(red, green, blue),
            Self::Indexed if red == green && green == blue => {
                Color::Indexed(232 + (red.saturating_sub(3) / 10).min(23))
            }
            Self::Indexed => Color::Indexed(16 + 36 * level(red) + 6 * level(green) + level(blue)),
        }
    }
}

pub fn named(name: &str) -> Option<Rgb> {
    match name.to_lowercase().as_str() {
        "red" => Some(ALARM),
        "amber" | "orange" | "yellow" => Some(ACCENT),
        "green" => Some(GREEN),
        "blue" => Some(BLUE),
        "white" => Some(TEXT),
        _ => None,
    }
}

/// `color` at a brightness from 0 to 1. The dimmest is still plainly lit.
pub fn dimmed(color: Rgb, brightness: f32) -> Rgb {
    color.map(|value| (f32::from(value) * (0.45 + 0.55 * brightness)) as u8)
}
