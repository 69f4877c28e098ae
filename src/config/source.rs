//! A configuration file as text, however an editor saved it, and errors that point into it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::limits::CONFIG_BYTES;

#[derive(Clone, Debug, thiserror::Error)]
#[error("{place}: {problem}")]
pub struct Error {
    /// The file, and where known the line and the key.
    place: String,
    pub problem: String,
    pub is_over_limit: bool,
}

impl Error {
    pub(super) fn new(place: &str, problem: impl Into<String>) -> Self {
        Self { place: place.to_owned(), problem: problem.into(), is_over_limit: false }
    }

    pub(super) fn over_limit(self) -> Self {
        Self { is_over_limit: true, ..self }
    }
}

pub struct ConfigText {
    name: String,
    pub text: String,
}

impl ConfigText {
    pub fn load(path: &Path) -> Result<Self, Error> {
        let name = path.display().to_string();
        let mut bytes = Vec::new();
        let read =
            File::open(path).and_then(|file| file.take(CONFIG_BYTES as u64 + 1).read_to_end(&mut bytes));
        read.map_err(|error| Error::new(&name, format!("cannot be read: {error}")))?;
        Self::decode(&name, &bytes)
    }

    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        if bytes.len() > CONFIG_BYTES {
            return Err(
                Error::new(name, format!("the file is over the limit of {CONFIG_BYTES} bytes")).over_limit()
            );
        }
        // UTF-16 shows in its byte-order mark, or in the zero half of a first ASCII character.
        let (text, complete) = match bytes {
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes),
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes),
            _ => bytes
                .utf8_chunks()
                .next()
                .map_or((String::new(), true), |run| (run.valid().into(), run.invalid().is_empty())),
        };
        let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n");
        // Pasted from a web page, indentation has no-break spaces, which TOML refuses.
        let text = text.replace('\u{A0}', " ");
        let source = Self { name: name.to_owned(), text };
        match complete {
            true => Ok(source),
            false => Err(Error::new(
                &source.place(source.text.len()),
                "this is not UTF-8 or UTF-16; save the file as UTF-8",
            )),
        }
    }

    /// `file:line` for a byte offset.
    pub fn place(&self, offset: usize) -> String {
        format!("{}:{}", self.name, self.line_number(offset))
    }

    pub fn line_at(&self, offset: usize) -> &str {
        self.text.lines().nth(self.line_number(offset) - 1).unwrap_or_default()
    }

    fn line_number(&self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }
}

/// The text up to the first fault, and whether that is the whole text.
fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, bool) {
    let (pairs, _) = bytes.as_chunks();
    let text: String = char::decode_utf16(pairs.iter().copied().map(unit)).map_while(Result::ok).collect();
    let complete = text.encode_utf16().count() * 2 == bytes.len();
    (text, complete)
}
