//! Telling a value that starts with a hyphen, such as `-5.2°` or `--:--`, from a flag.
//!
//! clap can allow any such word as a value or none. Allowing any would show a misspelt flag on the
//! display. So the words are sorted here, and clap is given the values after a `--`.

use std::ffi::{OsStr, OsString};

use clap::error::ErrorKind;
use clap::{Arg, Command, Error};

/// `words` start with the program's name. `definition` is asked for only where it is needed.
pub fn set_values_apart(
    words: Vec<OsString>,
    definition: impl FnOnce() -> Command,
) -> Result<Vec<OsString>, Error> {
    let is_doubtful = |word: &OsString| {
        let word = word.to_string_lossy();
        word.starts_with('-') && !is_long_flag(&word) && !is_letter_flag(&word) && word != "-" && word != "--"
    };
    if !words.iter().any(is_doubtful) {
        return Ok(words);
    }
    let mut root = definition();
    root.build();
    sort(&words, &root).unwrap_or(Ok(words))
}

/// Returns `None` for a command line that is better left as it is.
fn sort(words: &[OsString], root: &Command) -> Option<Result<Vec<OsString>, Error>> {
    let mut words = words.iter().peekable();
    let mut sorted = vec![words.next()?.clone()];
    let mut values = Vec::new();
    let mut subcommand = None;
    while let Some(word) = words.next() {
        let command = subcommand.unwrap_or(root);
        if word == "--" {
            values.extend(words.by_ref().cloned());
        } else if is_flag(word, command) {
            if lacks_a_hyphen(word, command) {
                return Some(Err(missing_hyphen(word, command)));
            }
            let mut flag = word.clone();
            let is_value = |next: &&OsString| *next != "--" && !is_flag(next, command);
            if takes_value(word, command)
                && let Some(value) = words.next_if(is_value)
            {
                flag.push("=");
                flag.push(value);
            }
            sorted.push(flag);
        } else if subcommand.is_some() {
            values.push(word.clone());
        } else {
            subcommand = Some(root.find_subcommand(word).filter(|command| takes_plain_values(command))?);
            sorted.push(word.clone());
        }
    }
    sorted.push("--".into());
    sorted.extend(values);
    Some(Ok(sorted))
}

fn takes_plain_values(command: &Command) -> bool {
    !command.has_subcommands() && !command.get_positionals().any(|value| value.is_trailing_var_arg_set())
}

/// Also true of a flag that the command does not have.
fn is_flag(word: &OsStr, command: &Command) -> bool {
    if lacks_a_hyphen(word, command) {
        return true;
    }
    let word = word.to_string_lossy();
    let Some(name) = word.strip_prefix('-') else { return false };
    // As in -pfront.
    let has_its_value = command.get_arguments().any(|flag| {
        let value = flag.get_short().and_then(|letter| name.strip_prefix(letter));
        flag.get_action().takes_values() && value.is_some_and(|value| is_word(value.trim_start_matches('=')))
    });
    is_long_flag(&word) || is_letter_flag(&word) || has_its_value
}

fn lacks_a_hyphen(word: &OsStr, command: &Command) -> bool {
    command.get_arguments().filter_map(|flag| flag.get_long()).any(|name| *word == *format!("-{name}"))
}

/// clap would speak of the first letter alone.
fn missing_hyphen(word: &OsStr, command: &Command) -> Error {
    let word = word.display();
    let problem = format!("unexpected argument '{word}'; the flag is '-{word}', and the text is '-- {word}'");
    command.clone().error(ErrorKind::UnknownArgument, problem)
}

fn is_long_flag(word: &str) -> bool {
    word.strip_prefix("--").and_then(|flag| flag.split('=').next()).is_some_and(is_word)
}

fn is_letter_flag(word: &str) -> bool {
    matches!(word.as_bytes(), [b'-', letter] if letter.is_ascii_alphabetic())
}

fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_')
        && !text.ends_with('-')
}

fn takes_value(word: &OsStr, command: &Command) -> bool {
    let takes_next_word = |flag: &&Arg| flag.get_action().takes_values() && !flag.is_require_equals_set();
    command.get_arguments().filter(takes_next_word).any(|flag| {
        flag.get_long().is_some_and(|name| *word == *format!("--{name}"))
            || flag.get_short().is_some_and(|letter| *word == *format!("-{letter}"))
    })
}
