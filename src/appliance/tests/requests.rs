//! Requests, as the tests of the core make them.

use std::time::Duration;

use jiff::civil::Time;

use crate::appliance::Request;
use crate::clock::Now;
use crate::display::panel::{
    Content, ContentId, ContentKind, ContentStyle, Direction, Overflow, Timer, Until,
};
use crate::display::render::{NumberFormat, TimeFormat};
use crate::display::sound::Sound;
use crate::question::{Notation, NumberPrompt, NumberRange, Prompt, QuestionRequest, ValueKind};

pub fn content_id(name: &str) -> Option<ContentId> {
    Some(ContentId { name: name.to_owned(), writer: None })
}

/// Content that fills any field, and does not scroll.
pub fn filled_with(letter: char) -> Content {
    let style = ContentStyle { overflow: Overflow::Clip, ..ContentStyle::default() };
    Content { style, ..Content::plain_text(&letter.to_string().repeat(8)) }
}

pub fn hidden_timer(id: &str, milliseconds: u64) -> Request {
    let start = Duration::from_millis(milliseconds);
    let timer =
        Timer { start, direction: Direction::Down, format: TimeFormat::default(), starts_paused: false };
    Request::Show {
        field: "hidden:timer".into(),
        content: ContentKind::Timer(timer).into(),
        id: content_id(id),
    }
}

pub fn until(id: &str, time: Time, now: &Now) -> Request {
    let until = Until::next(time, now);
    let mut request = hidden_timer(id, until.time_left(now).as_millis() as u64);
    if let Request::Show { content, .. } = &mut request {
        content.style.until = Some(until);
    }
    request
}

pub fn names(keys: &[&str]) -> Vec<String> {
    keys.iter().map(|&key| key.to_owned()).collect()
}

pub fn grab(keys: &[&str]) -> Request {
    Request::GrabKeys(names(keys))
}

pub fn number_up_to(max: i64) -> ValueKind {
    let range = NumberRange { min: 0, max, step: 1, decimals: 0 };
    let notation = Notation::Number(NumberFormat::default());
    ValueKind::Number(NumberPrompt { range, notation, wraps: false, accelerates: false })
}

pub fn question(id: &str, value_kind: ValueKind, field: &str) -> QuestionRequest {
    let style = ContentStyle { align: value_kind.usual_align(), ..ContentStyle::default() };
    QuestionRequest {
        id: id.to_owned(),
        prompt: Prompt { value_kind, field: field.to_owned(), style },
        start: 0,
        typed: String::new(),
        chosen_keys: Default::default(),
        timeout: None,
        is_live: false,
    }
}

pub fn ask(id: &str, value_kind: ValueKind, field: &str, timeout_ms: Option<u64>) -> Request {
    Request::Ask(QuestionRequest {
        timeout: timeout_ms.map(Duration::from_millis),
        ..question(id, value_kind, field)
    })
}

pub fn beeps(pattern_ms: &[u32]) -> Sound {
    Sound::beeps(pattern_ms).unwrap()
}
