//! The punctuation of a delimited file, and the byte-at-a-time parser that defines what it means.
//! The vector path is tested against that parser.

use std::fmt;

use crate::base::error::quoted;
use crate::format::text::lines::is_line_end;

/// Where in a record the parser is, between two bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ParseState {
    RecordStart,
    /// Just past a delimiter.
    FieldStart,
    /// Within a field, outside quotes.
    Unquoted,
    /// Within quotes, where delimiters and line ends are data.
    Quoted,
    /// Just past a quote in a quoted field, which closes it unless another follows.
    AfterQuote,
    /// Within a comment line.
    Comment,
}

/// What the parser reports, each time with the offset of a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Event {
    /// At a delimiter's last byte.
    FieldEnd,
    /// At an LF, a CR, or the CR of a CRLF. A comment line ends like a record of one field.
    RecordEnd,
    /// At the `b` of `"a"b`.
    DataAfterClosingQuote,
    /// At the first byte of a comment line.
    Comment,
}

/// Parses `text` from offset `at`. To resume later with the state returned, `text` must end with a
/// line end.
#[inline]
pub(super) fn run(
    dialect: &Dialect,
    text: &[u8],
    mut at: usize,
    mut state: ParseState,
    mut emit: impl FnMut(Event, usize),
) -> ParseState {
    let Dialect {
        delimiter,
        quote,
        escape,
        comment,
        skips_blanks,
    } = dialect;
    while let Some(&byte) = text.get(at) {
        // The first arm that fits decides. An arm that takes more than one byte, such as an escape
        // and the byte after it, moves `at` to the last of them.
        state = match state {
            ParseState::Quoted if Some(byte) == *quote => ParseState::AfterQuote,
            ParseState::Quoted => {
                at += usize::from(Some(byte) == *escape);
                ParseState::Quoted
            }
            _ if is_line_end(byte) => {
                emit(Event::RecordEnd, at);
                at += usize::from(text[at..].starts_with(b"\r\n"));
                ParseState::RecordStart
            }
            ParseState::Comment => ParseState::Comment,
            ParseState::RecordStart if Some(byte) == *comment => {
                emit(Event::Comment, at);
                ParseState::Comment
            }
            _ if delimiter.first() == Some(&byte)
                && (delimiter.len() == 1 || text[at..].starts_with(delimiter)) =>
            {
                at += delimiter.len() - 1;
                emit(Event::FieldEnd, at);
                ParseState::FieldStart
            }
            ParseState::RecordStart | ParseState::FieldStart | ParseState::AfterQuote
                if Some(byte) == *quote =>
            {
                ParseState::Quoted
            }
            ParseState::FieldStart if *skips_blanks && byte == b' ' => ParseState::FieldStart,
            _ => {
                if state == ParseState::AfterQuote {
                    emit(Event::DataAfterClosingQuote, at);
                }
                at += usize::from(Some(byte) == *escape);
                ParseState::Unquoted
            }
        };
        at += 1;
    }
    state
}

/// The bytes that divide a text into fields and records, besides the line ends.
///
/// The default has no punctuation at all, so that each line is one field.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Dialect {
    /// Holds no line end. Empty if there is none.
    pub(crate) delimiter: Vec<u8>,
    pub(crate) quote: Option<u8>,
    /// Makes the next byte data, in quotes or out.
    pub(crate) escape: Option<u8>,
    /// A line that starts with this is skipped, and its quotes mean nothing.
    pub(crate) comment: Option<u8>,
    /// Blanks after a delimiter belong to it.
    pub(crate) skips_blanks: bool,
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "delimiter {}", quoted(&self.delimiter))?;
        if self.skips_blanks {
            f.write_str(" and a blank")?;
        }
        match self.quote {
            Some(quote) => write!(f, ", quote {}", char::from(quote))?,
            None => f.write_str(", no quotes")?,
        }
        if let Some(escape) = self.escape {
            write!(f, ", escape {}", char::from(escape))?;
        }
        if let Some(comment) = self.comment {
            write!(f, ", comment {}", char::from(comment))?;
        }
        Ok(())
    }
}
