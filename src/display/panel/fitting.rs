//! How content would look in a field, for a question that has to choose a form.

use std::time::Duration;

use super::area::AreaId;
use super::{Content, ContentKind, LaidOutContent, Panel};
use crate::clock::Now;
use crate::display::render::{Geometry, Rounding};
use crate::errors::RequestError;

impl Panel {
    pub fn check_field(&self, field: &str) -> Result<(), RequestError> {
        self.area(&AreaId::given(field)).map(drop)
    }

    /// Whether a text or a number would be shown without scrolling, and not as dashes.
    pub fn fits(&self, field: &str, Content { kind, style }: &Content) -> bool {
        let Ok(area) = self.area(&AreaId::given(field)) else { return false };
        let renderer = area.text_renderer(style.align);
        match kind {
            _ if area.geometry.is_empty() => false,
            ContentKind::Text(text) => renderer.lay_out(text.clone()).line.steps().is_none(),
            ContentKind::Number { value, format } => format.lay_out_if_it_fits(*value, renderer).is_some(),
            _ => false,
        }
    }

    /// The smallest unit that a timer with explicit units would show. `None` if the timer would show as dashes.
    pub fn time_unit(&self, field: &str, Content { kind, style }: &Content) -> Option<Duration> {
        let ContentKind::Timer(timer) = kind else { return None };
        let area = self.area(&AreaId::given(field)).ok().filter(|area| !area.geometry.is_empty())?;
        let renderer = area.text_renderer(style.align);
        let (laid_out, unit) = timer.format.lay_out(timer.start, timer.start, Rounding::Up, renderer);
        (!laid_out.text.starts_with('-')).then_some(unit)
    }

    /// What `blink_digits` has to name for each character of a text that fits, without its colons.
    pub fn digits_of_characters(&self, field: &str, content: &Content, now: &Now) -> Vec<u32> {
        let Ok(area) = self.area(&AreaId::given(field)) else { return Vec::new() };
        let is_matrix = matches!(area.geometry, Geometry::Matrix { .. });
        let characters = LaidOutContent::lay_out(content.clone(), area).characters(Default::default(), now);
        let numbered = (0..).zip(characters).filter(|(_, placed)| placed.character != ':');
        numbered.map(|(index, placed)| if is_matrix { index } else { placed.cells.start as u32 }).collect()
    }
}
