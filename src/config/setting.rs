//! Typed access to TOML values that remember where they were written.

use std::fmt::Display;
use std::ops::RangeInclusive;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::source::{ConfigText, Error};
use crate::errors::{not_allowed, quoted, unknown};

pub struct Document<'a> {
    source: &'a ConfigText,
    root: DeValue<'a>,
}

impl ConfigText {
    pub fn parse(&self) -> Result<Document<'_>, Error> {
        match DeTable::parse(&self.text) {
            Ok(table) => Ok(Document { source: self, root: DeValue::Table(table.into_inner()) }),
            Err(error) => {
                let offset = error.span().map_or(0, |span| span.start);
                let problem = format!("{} in {}", error.message(), quoted(self.line_at(offset).trim()));
                Err(Error::new(&self.place(offset), problem))
            }
        }
    }
}

impl Document<'_> {
    pub fn root(&self) -> Setting<'_> {
        Setting {
            source: self.source,
            path: String::new(),
            name: "",
            value: &self.root,
            offset: 0,
            module: None,
        }
    }
}

/// A value that is checked again later, against the hardware.
#[derive(Clone, Debug)]
pub struct Located<T> {
    pub value: T,
    /// The dotted key.
    pub key: String,
    place: String,
}

impl<T> Located<T> {
    pub fn error(&self, problem: impl Into<String>) -> Error {
        Error::new(&self.place, problem)
    }
}

#[derive(Clone)]
pub struct Setting<'a> {
    source: &'a ConfigText,
    pub path: String,
    /// The last part of the key.
    pub name: &'a str,
    value: &'a DeValue<'a>,
    offset: usize,
    /// The number of the module that the setting is being read for, on a panel that lists its modules.
    pub module: Option<usize>,
}

impl<'a> Setting<'a> {
    pub fn error(&self, problem: impl Into<String>) -> Error {
        self.locate(()).error(problem)
    }

    /// Says that this value is not one of the `allowed` ones.
    pub fn refuse(&self, allowed: impl Display) -> Error {
        let value = match self.value {
            DeValue::String(text) => quoted(text),
            DeValue::Integer(number) => number.to_string(),
            DeValue::Float(number) => number.to_string(),
            DeValue::Boolean(flag) => flag.to_string(),
            DeValue::Array(items) => format!("a list of {}", items.len()),
            other => format!("a {}", other.type_str()),
        };
        self.error(not_allowed(value, allowed))
    }

    pub fn locate<T>(&self, value: T) -> Located<T> {
        let key = match self.module {
            Some(number) => format!("{} (module {number})", self.path),
            None => self.path.clone(),
        };
        Located { value, place: format!("{}: {key}", self.source.place(self.offset)), key }
    }

    /// This setting, with errors that name the module.
    pub fn for_module(&self, module: Option<usize>) -> Self {
        Self { module, ..self.clone() }
    }

    pub fn as_str(&self) -> Option<&'a str> {
        self.value.as_str()
    }

    /// An integer, in quotes or not.
    pub fn as_integer(&self) -> Option<i64> {
        match self.value {
            DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix()).ok(),
            DeValue::String(text) => match text.trim().to_ascii_lowercase().strip_prefix("0x") {
                Some(digits) => i64::from_str_radix(digits, 16).ok(),
                None => text.trim().parse().ok(),
            },
            _ => None,
        }
    }

    pub fn is_list(&self) -> bool {
        self.value.is_array()
    }

    pub fn is_table(&self) -> bool {
        self.value.is_table()
    }

    pub fn string(&self) -> Result<&'a str, Error> {
        self.as_str().ok_or_else(|| self.refuse("text in quotes"))
    }

    /// A text, a number, a flag or a time of day, as text.
    pub fn as_written(&self) -> Result<String, Error> {
        match self.value {
            DeValue::String(text) => Ok(text.to_string()),
            DeValue::Integer(number) => Ok(number.to_string()),
            DeValue::Float(number) => Ok(number.to_string()),
            DeValue::Boolean(flag) => Ok(flag.to_string()),
            DeValue::Datetime(time) => Ok(time.to_string()),
            _ => Err(self.refuse("a single value")),
        }
    }

    pub fn boolean(&self) -> Result<bool, Error> {
        self.value.as_bool().ok_or_else(|| self.refuse("true or false"))
    }

    pub fn integer<T: TryFrom<i64> + PartialOrd + Display>(
        &self,
        range: RangeInclusive<T>,
    ) -> Result<T, Error> {
        let number = self.as_integer().and_then(|number| T::try_from(number).ok());
        number
            .filter(|number| range.contains(number))
            .ok_or_else(|| self.refuse(format!("{} to {}", range.start(), range.end())))
    }

    pub fn decimal(&self, range: RangeInclusive<f64>) -> Result<f64, Error> {
        let written = self.value.as_float().map(|number| number.as_str()).or(self.as_str());
        let number = written
            .and_then(|text| text.trim().parse().ok())
            .or(self.as_integer().map(|number| number as f64));
        number
            .filter(|number| range.contains(number))
            .ok_or_else(|| self.refuse(format!("{} to {}", range.start(), range.end())))
    }

    /// One of the named `choices`, in any letter case.
    pub fn choice<T: Clone>(&self, kind: &str, choices: &[(&str, T)]) -> Result<T, Error> {
        let names = choices.iter().map(|(name, _)| *name);
        let Some(written) = self.as_str().map(str::trim) else {
            return Err(self.refuse(format!("one of: {}", names.collect::<Vec<_>>().join(", "))));
        };
        let chosen = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(written));
        chosen.map(|(_, value)| value.clone()).ok_or_else(|| self.error(unknown(kind, written, names)))
    }

    /// A list with a number of items in `count`.
    pub fn list(&self, count: RangeInclusive<usize>) -> Result<Vec<Self>, Error> {
        let Some(items) = self.value.as_array().filter(|items| count.contains(&items.len())) else {
            let (least, most) = count.into_inner();
            let range = if least == most { least.to_string() } else { format!("{least} to {most}") };
            return Err(self.refuse(format!("a list of {range} in [ ]")));
        };
        let item = |(index, item)| self.child(format!("{}[{index}]", self.path), self.name, item);
        Ok(items.iter().enumerate().map(item).collect())
    }

    /// A table's entries in the order written.
    pub fn entries(&self) -> Result<Vec<Self>, Error> {
        let table = self.value.as_table().ok_or_else(|| self.refuse("a table"))?;
        let separator = if self.path.is_empty() { "" } else { "." };
        let mut entries = Vec::new();
        for (key, value) in table {
            let name: &str = key.get_ref();
            let is_bare = name.len() <= 64 && is_bare_key(name);
            let path =
                format!("{}{separator}{}", self.path, if is_bare { name.to_owned() } else { quoted(name) });
            entries.push(Self { offset: key.span().start, ..self.child(path, name, value) });
        }
        entries.sort_unstable_by_key(|entry| entry.offset);
        Ok(entries)
    }

    fn child(&self, path: String, name: &'a str, value: &'a Spanned<DeValue<'a>>) -> Self {
        Self { path, name, value: value.get_ref(), offset: value.span().start, ..*self }
    }
}

/// Whether TOML takes this key without quotes.
pub fn is_bare_key(key: &str) -> bool {
    !key.is_empty() && key.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c))
}
