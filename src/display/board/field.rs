//! Parts of a display that show content of their own.

use std::ops::Range;

use super::{Board, Cells, same_name};
use crate::errors::{RequestError, quoted, unknown};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedField {
    pub name: String,
    pub region: Region,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Region {
    /// Digits, or the columns of a matrix, from 0 at the left.
    Cells(Range<usize>),
    /// Indexes into the board's indicators, from empty to full.
    Indicators(Vec<usize>),
    /// A field without LEDs, for a timer that runs unseen. Holds the field's name in lower case.
    Hidden(String),
}

impl Region {
    pub fn overlaps(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Cells(a), Self::Cells(b)) => a.start < b.end && b.start < a.end,
            (Self::Indicators(a), Self::Indicators(b)) => a.iter().any(|indicator| b.contains(indicator)),
            (Self::Hidden(a), Self::Hidden(b)) => a == b,
            _ => false,
        }
    }
}

impl Board {
    /// The field with this name or range. A range is its own name, and so is `hidden:NAME`.
    pub fn field(&self, given: &str) -> Result<NamedField, RequestError> {
        if let Some(field) = self.fields.iter().find(|field| same_name(&field.name, given)) {
            return Ok(field.clone());
        }
        let hidden = given.to_lowercase();
        if super::is_name(given) && hidden.strip_prefix("hidden:").is_some_and(|name| !name.is_empty()) {
            return Ok(NamedField { name: given.to_owned(), region: Region::Hidden(hidden) });
        }
        if is_range(given) {
            return Ok(NamedField { name: given.to_owned(), region: Region::Cells(self.range(given)?) });
        }
        let names = self.fields.iter().map(|field| field.name.as_str());
        let problem = unknown("field", given, names);
        Err(RequestError::InvalidArgument(match self.face.cells.count() {
            0 => problem,
            count => format!("{problem}; or give a range such as \"0-{}\"", count - 1),
        }))
    }

    /// Reads `"4-7"` or `"4"`.
    pub fn range(&self, text: &str) -> Result<Range<usize>, RequestError> {
        let count = self.face.cells.count();
        let (first, last) = text.split_once('-').unwrap_or((text, text));
        if let (Ok(first), Ok(last)) = (first.trim().parse::<usize>(), last.trim().parse::<usize>())
            && first <= last
            && last < count
            && text.len() <= super::NAME_CHARS
        {
            return Ok(first..last + 1);
        }
        let allowed = match self.face.cells {
            _ if count == 0 => "this board has no digits or matrix".to_owned(),
            Cells::Digits(_) => format!("use FIRST-LAST, of digits 0 to {}", count - 1),
            Cells::Columns(_) => format!("use FIRST-LAST, of columns 0 to {}", count - 1),
        };
        Err(RequestError::InvalidArgument(format!(
            "field {} is not a range on the display; {allowed}",
            quoted(text)
        )))
    }
}

/// Whether `text` is meant as a range, valid or not. No field may have such a name.
pub fn is_range(text: &str) -> bool {
    text.chars().all(|c| c.is_ascii_digit() || "- ".contains(c))
}
