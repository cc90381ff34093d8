//! The errors that end a run, sorted by the exit status they get.

use std::{fmt, io};

use crate::base::utf8::text_chunks;

/// A result whose error ends the run.
pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a run ends early. Each message is one line: the place, the cause, and the flag that helps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Error {
    /// The command line asks for something impossible. Exit status 2.
    Usage(String),
    /// Bad input, or failed I/O. Exit status 1.
    Input(String),
    /// The result has been printed, and fails these checks of `--expect`. Exit status 3.
    Unmet(Vec<String>),
    /// The reader of standard output went away. Exit status 0.
    OutputClosed,
}

impl Error {
    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::Usage(message.into())
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::Input(message.into())
    }

    /// A state that hllc should never be in, and in which it would give a wrong answer.
    pub(crate) fn internal(cause: impl fmt::Display) -> Self {
        Self::at("internal error", cause)
    }

    /// A fault in the file or stream called `place`.
    pub(crate) fn at(place: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self::Input(format!("{place}: {cause}"))
    }

    /// Names the file that an input error is about. Other errors stay as they are.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        if let Self::Input(cause) = self {
            Self::at(place, cause)
        } else {
            self
        }
    }

    /// A failed write to standard output.
    pub(crate) fn stdout(cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self::OutputClosed,
            _ => Self::at("standard output", cause),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Usage(message) | Self::Input(message) => f.write_str(message),
            Self::Unmet(failures) => f.write_str(&failures.join("; ")),
            Self::OutputClosed => f.write_str("standard output was closed"),
        }
    }
}

/// The error for failed I/O, where the caller names the file.
pub(crate) fn unreadable(cause: io::Error) -> Error {
    Error::input(cause.to_string())
}

/// Quotes a cell or a name for a message: short, on one line, and free of control characters.
pub(crate) fn quoted(text: impl AsRef<[u8]>) -> String {
    const SHOWN_CHARS: usize = 60;
    let text = text.as_ref();
    // One character more than is shown tells whether any was cut off.
    let most_bytes = (SHOWN_CHARS + 1) * char::MAX_LEN_UTF8;
    let shown = printable(&text[..text.len().min(most_bytes)]);
    match shown.char_indices().nth(SHOWN_CHARS) {
        Some((cut, _)) => format!("'{}...'", &shown[..cut]),
        None => format!("'{shown}'"),
    }
}

/// Spells out control characters, direction overrides and invalid bytes, which would disturb a
/// terminal.
pub(crate) fn printable(text: &[u8]) -> String {
    let mut shown = String::with_capacity(text.len());
    for chunk in text_chunks(&mut text.to_vec()) {
        for c in chunk.valid().chars() {
            if c.is_control() || changes_direction(c) {
                shown.extend(c.escape_default());
            } else {
                shown.push(c);
            }
        }
        shown.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    shown
}

/// Whether `c` is one of Unicode's embeddings, overrides or isolates, which reorder later text.
fn changes_direction(c: char) -> bool {
    matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Quotes a word of a suggested command, if a shell needs that.
pub(crate) fn shell_word(word: &str) -> String {
    let is_safe = |c: char| c.is_alphanumeric() || "_-.:,/+=".contains(c);
    let is_plain = !word.is_empty() && word.chars().all(is_safe);
    if is_plain {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
