//! What a program has printed while the picture had the terminal.

use std::io::{self, Write};

/// If a program prints more than this, the end is kept.
const KEPT_BYTES: usize = 1 << 20;
/// How much is kept for drawing, which is more than a screen holds.
const SHOWN_BYTES: usize = 16 << 10;

#[derive(Default)]
pub struct CapturedOutput {
    bytes: Vec<u8>,
    is_cut: bool,
}

impl CapturedOutput {
    pub fn push(&mut self, bytes: &[u8]) {
        self.bytes.extend(bytes);
        if self.bytes.len() > 2 * KEPT_BYTES {
            self.bytes.drain(..self.bytes.len() - KEPT_BYTES);
            self.is_cut = true;
        }
    }

    /// Prints all the output, as the program would have.
    pub fn replay(&self, terminal: &mut impl Write) -> io::Result<()> {
        if self.is_cut {
            writeln!(terminal, "(Earlier output was dropped.)")?;
        }
        terminal.write_all(&self.bytes)?;
        terminal.flush()
    }

    /// The last `rows` rows as plain text, with long lines wrapped.
    pub(super) fn tail(&self, rows: usize, width: usize) -> Vec<String> {
        let recent = String::from_utf8_lossy(&self.bytes[self.bytes.len().saturating_sub(SHOWN_BYTES)..]);
        let mut all = Vec::new();
        for line in recent.lines() {
            // After a carriage return, as in a progress bar, the rest overwrites the line.
            let line = line.trim_end_matches('\r').rsplit('\r').next().unwrap_or_default();
            let symbols = plain(line);
            if symbols.is_empty() {
                all.push(String::new());
            }
            all.extend(symbols.chunks(width.max(1)).map(String::from_iter));
        }
        all.split_off(all.len().saturating_sub(rows))
    }
}

/// Without colours, cursor movements and other controls.
fn plain(line: &str) -> Vec<char> {
    let mut symbols = Vec::new();
    let mut rest = line.chars();
    while let Some(symbol) = rest.next() {
        match symbol {
            '\x1b' => match rest.next() {
                Some('[') => _ = rest.find(|last| ('@'..='~').contains(last)),
                Some(']') => _ = rest.find(|&last| last == '\x07' || last == '\\'),
                _ => {}
            },
            '\t' => symbols.resize((symbols.len() + 1).next_multiple_of(8), ' '),
            _ if symbol.is_control() => {}
            _ => symbols.push(symbol),
        }
    }
    symbols
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tail_is_plain_text_that_fits() {
        let mut captured_output = CapturedOutput::default();
        captured_output.push(b"gone\r\n\x1b[1;31mError\x1b[0m: too long\r\n\r\n10%\r20%\x07\r\na\tb");
        assert_eq!(captured_output.tail(5, 10), ["Error: too", " long", "", "20%", "a       b"]);
    }

    #[test]
    fn endless_output_keeps_its_end_in_bounded_memory() {
        let mut captured_output = CapturedOutput::default();
        for _ in 0..5 {
            captured_output.push(&vec![b'y'; KEPT_BYTES]);
        }
        captured_output.push(b"last");
        let mut replayed = Vec::new();
        captured_output.replay(&mut replayed).unwrap();
        assert!(replayed.starts_with(b"(Earlier") && replayed.ends_with(b"ylast"));
        assert!(replayed.len() < 3 * KEPT_BYTES);
    }
}
