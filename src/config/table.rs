//! A TOML table with known keys, and perhaps with another table's settings as its defaults.

use std::cell::Cell;
use std::fmt::Display;

use super::Error;
use super::setting::Setting;
use crate::errors::unknown;

pub struct Table<'a> {
    pub whole: Setting<'a>,
    entries: Vec<Setting<'a>>,
    /// Each default, and whether it has been asked for.
    defaults: Vec<(Setting<'a>, Cell<bool>)>,
}

impl<'a> Table<'a> {
    /// The table may have no keys but the `known` ones, each at most once in any letter case.
    pub fn new(whole: &Setting<'a>, known: &[&str]) -> Result<Self, Error> {
        let mut table = Self::empty(whole);
        for entry in whole.entries()? {
            if !known.iter().any(|key| key.eq_ignore_ascii_case(entry.name)) {
                return Err(entry.error(unknown("key", entry.name, known.iter().copied())));
            }
            if let Some(first) = table.own(entry.name) {
                return Err(entry.error(format!("this repeats {}; keep one", first.path)));
            }
            table.entries.push(entry);
        }
        Ok(table)
    }

    /// For a value that is the short form of a table.
    pub fn empty(whole: &Setting<'a>) -> Self {
        Self { whole: whole.clone(), entries: Vec::new(), defaults: Vec::new() }
    }

    /// The table's own setting, or else its default.
    pub fn get(&self, key: &str) -> Option<&Setting<'a>> {
        let default = self.defaults.iter().find(|(default, _)| default.name.eq_ignore_ascii_case(key));
        default.inspect(|(_, is_asked_for)| is_asked_for.set(true));
        self.own(key).or(default.map(|(default, _)| default))
    }

    pub fn own(&self, key: &str) -> Option<&Setting<'a>> {
        self.entries.iter().find(|entry| entry.name.eq_ignore_ascii_case(key))
    }

    /// The setting with one of these `spellings`. Fails if the table has two of them.
    pub fn get_spelled(&self, spellings: &[&str]) -> Result<Option<&Setting<'a>>, Error> {
        let found: Vec<&Setting<'a>> = spellings.iter().filter_map(|key| self.get(key)).collect();
        let (own, defaults): (Vec<_>, Vec<_>) = found.into_iter().partition(|it| self.own(it.name).is_some());
        match if own.is_empty() { &defaults[..] } else { &own[..] } {
            [first, second, ..] => Err(second.error(format!("this repeats {}; remove this key", first.path))),
            one_or_none => Ok(one_or_none.first().copied()),
        }
    }

    /// A table of just these `keys`.
    pub fn only(&self, keys: &[&str]) -> Self {
        let entries = keys.iter().filter_map(|key| self.own(key)).cloned().collect();
        Self { whole: self.whole.clone(), entries, defaults: Vec::new() }
    }

    /// The table without these `keys`, and a table of just these `keys`.
    pub fn split(&self, keys: &[&str]) -> (Self, Self) {
        let names = self.entries.iter().map(|entry| entry.name);
        let others: Vec<&str> =
            names.filter(|name| !keys.iter().any(|key| key.eq_ignore_ascii_case(name))).collect();
        (self.only(&others), self.only(keys))
    }

    pub fn with_defaults(self, defaults: &Self) -> Self {
        let default = |entry: &Setting<'a>| (entry.for_module(self.whole.module), Cell::new(false));
        Self { defaults: defaults.entries.iter().map(default).collect(), ..self }
    }

    /// The first of this table's settings that none of the `tables` has asked for as a default.
    pub fn unused_by(&self, tables: &[Self]) -> Option<&Setting<'a>> {
        let is_used = |entry: &Setting<'_>| {
            let mut defaults = tables.iter().flat_map(|table| &table.defaults);
            defaults.any(|(default, is_asked_for)| default.name == entry.name && is_asked_for.get())
        };
        self.entries.iter().find(|entry| !is_used(entry))
    }

    /// Reads `key` if it is there.
    pub fn read<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Setting<'a>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.get(key).map(read).transpose()
    }

    /// The entries of the table at `key`, if there is one.
    pub fn entries_of(&self, key: &str) -> Result<Vec<Setting<'a>>, Error> {
        Ok(self.read(key, Setting::entries)?.unwrap_or_default())
    }

    /// As `entries_of`, for a table that may have no more than `limit`.
    pub fn limited_entries_of(&self, key: &str, limit: usize) -> Result<Vec<Setting<'a>>, Error> {
        let entries = self.entries_of(key)?;
        match entries.get(limit) {
            Some(extra) => Err(extra
                .error(format!("there are {} {key}; the limit is {limit}", entries.len()))
                .over_limit()),
            None => Ok(entries),
        }
    }

    /// Refuses any of `keys`, which mean nothing here for the given reason. Defaults pass, as they may be meant
    /// for another table.
    pub fn forbid(&self, keys: &[&str], reason: impl Display) -> Result<(), Error> {
        match keys.iter().find_map(|key| self.own(key)) {
            Some(setting) => Err(setting.error(format!("{reason}; remove this key"))),
            None => Ok(()),
        }
    }
}
