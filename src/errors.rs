//! Why a request was not carried out, and helpers for saying so clearly.

use std::fmt;

/// The daemon's named errors. Each holds a sentence for the caller.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RequestError {
    #[error("{0}")]
    InvalidArgument(String),
    #[error("{0}")]
    NotSupported(String),
    #[error("{0}")]
    NoResponse(String),
    #[error("{0}")]
    LimitExceeded(String),
    #[error("{0}")]
    InvalidConfig(String),
    #[error("{0}")]
    NotSaved(String),
}

impl RequestError {
    pub fn invalid(what: &str, value: impl fmt::Display, allowed: impl fmt::Display) -> Self {
        Self::InvalidArgument(format!("{what}: {}", not_allowed(value, allowed)))
    }

    pub fn unknown<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        Self::InvalidArgument(unknown(kind, name, known))
    }
}

pub fn not_allowed(value: impl fmt::Display, allowed: impl fmt::Display) -> String {
    format!("{value} is not allowed; use {allowed}")
}

/// Says that `name` is not among `known`, with the nearest match if it looks like a slip.
pub fn unknown<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let typed: String = name.chars().take(QUOTED_CHARS).collect::<String>().to_lowercase();
    let nearest = known
        .iter()
        .map(|candidate| (strsim::osa_distance(&typed, &candidate.to_lowercase()), candidate))
        .filter(|(distance, candidate)| *distance <= candidate.len().div_ceil(4))
        .min_by_key(|(distance, _)| *distance);
    let hint = nearest.map_or(String::new(), |(_, near)| format!(" (did you mean {near:?}?)"));
    let allowed = match known.is_empty() {
        true => "there is none".to_owned(),
        false => format!("use one of: {}", known.join(", ")),
    };
    format!("unknown {kind} {}{hint}; {allowed}", quoted(name))
}

const QUOTED_CHARS: usize = 64;

/// A user's text, made short and safe to put in a message, a log or a terminal.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(QUOTED_CHARS) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

pub fn on_or_off(is_on: bool) -> &'static str {
    if is_on { "on" } else { "off" }
}

/// Keeps control characters from reaching the terminal.
pub fn printable(text: &str) -> String {
    let mut safe = String::new();
    for symbol in text.chars() {
        match symbol.is_control() {
            true => safe.extend(symbol.escape_default()),
            false => safe.push(symbol),
        }
    }
    safe
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slip_gets_a_suggestion_and_a_stranger_does_not() {
        let known = ["brightness", "board"];
        assert!(unknown("key", "brigthness", known).contains("did you mean \"brightness\""));
        assert!(!unknown("key", "volume", known).contains("did you mean"));
    }

    #[test]
    fn quoted_text_is_short_and_holds_no_control_character() {
        assert_eq!(quoted("a\x1b[2J\n"), r#""a\u{1b}[2J\n""#);
        assert_eq!(quoted(&"é".repeat(100)), format!("\"{}\"...", "é".repeat(64)));
    }
}
