//! logfmt: `key=value` pairs with blanks between them. A column is a key.
//!
//! ```text
//! level=info msg="said \"hi\"" path=/a?x=1 user= cached
//! ```
//!
//! If a key is repeated, its last value counts. A bare key such as `cached` has no value. It cannot
//! be told from a word of prose, so a line of nothing else is a bad row.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};

use ahash::AHashSet;
use bumpalo::Bump;

use super::escapes::Escapes;
use super::recognition::{JUDGED_LINES, is_log_of, whole_lines};
use super::syntax::{cut_string, find_any, reject};
use crate::base::bytes::same_bytes;
use crate::column::Cell;
use crate::format::header::{Header, Naming};
use crate::format::source::Wanted;
use crate::format::text::layout::{Format, Layout, Probe, Records};
use crate::format::text::line_splitter::{Line, LineParser, ParseLine, Parsed};
use crate::format::text::unwrapper::wrappable_layout;

pub(crate) const LOGFMT: Format = Format {
    name: "logfmt",
    help: "Pairs such as level=info msg=\"a b\"; a column is a key",
    has_fields: true,
    is_delimited: false,
    recognizes: |probe| is_log_of(probe, is_plain_entry),
    layout: |probe| Some(layout(probe)),
};

/// Whether a line is mostly pairs, with nothing but blanks between them.
fn is_plain_entry(line: &[u8]) -> bool {
    // Comments above a table often hold settings.
    if line.starts_with(b"#") || memchr::memchr(b'=', line).is_none() {
        return false;
    }
    let Ok(items) = Items::of(line).collect::<Result<Vec<_>, _>>() else {
        return false;
    };
    let values: Vec<_> = items
        .iter()
        .filter_map(LogfmtItem::value_of_plain_key)
        .collect();
    let has_other_separator = match values[..] {
        [] => return false,
        // As in `a=1&b=2`.
        [only] => !only.is_quoted && only.text.contains(&b'='),
        // As in `a=1, b=2`.
        [first, ..] => !first.is_quoted && matches!(first.text, [.., b',' | b';']),
    };
    2 * values.len() >= items.len() && !has_other_separator
}

fn layout(probe: &Probe) -> Layout {
    let mut header = header_of(whole_lines(probe).take(JUDGED_LINES));
    if matches!(probe.wanted, Wanted::AllColumns)
        || probe.wanted.names_in(&header) < probe.wanted.names()
    {
        header = header_of(whole_lines(probe));
    }
    wrappable_layout(probe, "logfmt", header, LogfmtParser::new)
}

/// Lists the keys that have a value in these lines, in the order in which they first do.
fn header_of<'a>(lines: impl Iterator<Item = &'a [u8]>) -> Header {
    let arena = Bump::new();
    let mut known = AHashSet::new();
    let mut names = Vec::new();
    for line in lines {
        let items: Result<Vec<_>, _> = Items::of(line).collect();
        for item in items.unwrap_or_default() {
            let key = item.key.decode(&arena);
            if item.value.is_some()
                && !key.is_empty()
                && known.insert(key)
                && let Ok(name) = String::from_utf8(key.to_vec())
            {
                names.push(name);
            }
        }
    }
    Header::new(Naming::AnyPath, names)
}

/// Why a line is no entry.
#[derive(Clone, Copy)]
enum LogfmtFault {
    Quote,
    NoPair,
}

impl fmt::Display for LogfmtFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Quote => "a quote in the line is not closed at the end of its value",
            Self::NoPair => "the line has no key=value pair",
        })
    }
}

/// A key or a value, as it is written but without its quotes.
#[derive(Clone, Copy)]
struct Token<'a> {
    text: &'a [u8],
    is_quoted: bool,
}

impl<'a> Token<'a> {
    #[inline(always)]
    fn decode(self, arena: &'a Bump) -> &'a [u8] {
        if self.is_quoted {
            Escapes::C.decode(self.text, arena)
        } else {
            self.text
        }
    }
}

/// A pair, or a bare key.
struct LogfmtItem<'a> {
    key: Token<'a>,
    value: Option<Token<'a>>,
}

impl<'a> LogfmtItem<'a> {
    /// The value, if the key is a name, and not the start of a URL or of a table's row.
    fn value_of_plain_key(&self) -> Option<Token<'a>> {
        let key = self.key.text;
        if key.is_empty() || key.iter().any(|byte| b",;|?&<{\"".contains(byte)) {
            return None;
        }
        self.value
    }
}

/// The items of a line.
struct Items<'a> {
    rest: &'a [u8],
}

impl<'a> Items<'a> {
    fn of(line: &'a [u8]) -> Self {
        Self { rest: line }
    }

    #[inline(always)]
    fn item(&mut self) -> Result<LogfmtItem<'a>, LogfmtFault> {
        let key = self.token([b' ', b'\t', b'"', b'='])?;
        let mut value = None;
        if let Some(rest) = self.rest.strip_prefix(b"=") {
            self.rest = rest;
            value = Some(self.token([b' ', b'\t', b'"'])?);
        }
        match self.rest {
            [] | [b' ' | b'\t', ..] => Ok(LogfmtItem { key, value }),
            _ => Err(LogfmtFault::Quote),
        }
    }

    /// Takes a quoted string, or the text up to one of `ends`. A quote among those ends nothing,
    /// but must have its partner within the token, as in `ids=["a"]`.
    #[inline(always)]
    fn token<const N: usize>(&mut self, ends: [u8; N]) -> Result<Token<'a>, LogfmtFault> {
        if let Some(inside) = self.rest.strip_prefix(b"\"") {
            let string = cut_string(inside).ok_or(LogfmtFault::Quote)?;
            self.rest = string.rest;
            return Ok(Token {
                text: string.head,
                is_quoted: true,
            });
        }
        let mut length = 0;
        let mut has_open_quote = false;
        loop {
            let rest = &self.rest[length..];
            length += find_any(rest, ends).unwrap_or(rest.len());
            if self.rest.get(length) != Some(&b'"') {
                break;
            }
            has_open_quote = !has_open_quote;
            length += 1;
        }
        if has_open_quote {
            return Err(LogfmtFault::Quote);
        }
        let (text, rest) = self.rest.split_at(length);
        self.rest = rest;
        Ok(Token {
            text,
            is_quoted: false,
        })
    }
}

impl<'a> Iterator for Items<'a> {
    type Item = Result<LogfmtItem<'a>, LogfmtFault>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        self.rest = self.rest.trim_ascii_start();
        if self.rest.is_empty() {
            return None;
        }
        let item = self.item();
        if item.is_err() {
            self.rest = &[];
        }
        Some(item)
    }
}

/// A key that the query reads.
struct WantedKey {
    name: Vec<u8>,
    /// Some line has had it.
    is_seen: AtomicBool,
}

/// Picks keys out of each line.
struct LogfmtParser {
    keys: Vec<WantedKey>,
}

impl LogfmtParser {
    fn new(names: Vec<String>) -> Self {
        let keys = names.into_iter().map(|name| WantedKey {
            name: name.into_bytes(),
            is_seen: AtomicBool::new(false),
        });
        Self {
            keys: keys.collect(),
        }
    }

    fn set_cells<'a>(&self, line: &Line<'a>, cells: &mut [Cell<'a>]) -> Result<(), LogfmtFault> {
        cells.fill(&[]);
        let mut has_pair = false;
        for item in Items::of(line.text) {
            let item = item?;
            let key = item.key.decode(line.arena);
            has_pair |= item.value.is_some() && !key.is_empty();
            for (cell, wanted) in cells.iter_mut().zip(&self.keys) {
                if !same_bytes(key, &wanted.name) {
                    continue;
                }
                // A store for each line would have the workers fight over the cache line.
                if !wanted.is_seen.load(Ordering::Relaxed) {
                    wanted.is_seen.store(true, Ordering::Relaxed);
                }
                if let Some(value) = item.value {
                    *cell = value.decode(line.arena);
                }
            }
        }
        if has_pair {
            Ok(())
        } else {
            Err(LogfmtFault::NoPair)
        }
    }
}

impl LineParser for LogfmtParser {
    fn start(&self, _: Records) -> impl ParseLine {
        |line, cells, recorder| match self.set_cells(line, cells) {
            Ok(()) => Parsed::Row,
            Err(fault) => reject(line, fault, recorder),
        }
    }

    fn has_seen(&self, field: usize) -> bool {
        self.keys[field].is_seen.load(Ordering::Relaxed)
    }
}
