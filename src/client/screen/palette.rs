//! Colours, as far as the terminal has them.

use ratatui::style::Color;

use crate::client::picture::colors::Rgb;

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
