//! Picks fields out of a line of JSON in one pass, checking all of its syntax and building nothing.
//!
//! A string is decoded. A number, `true`, `false`, an array or an object is its text as written. `null` and an
//! absent field are empty. Of a repeated key the last stands.

mod paths;
mod string;

use std::fmt;

use bumpalo::Bump;
pub(super) use paths::{Paths, paths_in};

use super::{Cell, is_line_end};

/// Arrays and objects nested deeper than this are refused, which bounds the recursion.
const MAX_DEPTH: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    NotAnObject,
    Array,
    TooDeep,
    /// At this offset in the line.
    Syntax(usize),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAnObject => f.write_str("the line is not a JSON object; for comments see --comment"),
            Self::Array => f.write_str("a JSON array starts here; `jq -c '.[]'` turns it into one object a line"),
            Self::TooDeep => write!(f, "the JSON is nested more than {MAX_DEPTH} deep"),
            Self::Syntax(at) => {
                write!(f, "invalid JSON at byte {} of the line; each line must be a whole object", at + 1)
            }
        }
    }
}

/// The offset after what was read.
type Step = Result<usize, Fault>;

pub(super) struct Reader<'p> {
    paths: &'p Paths,
    /// For each node, the last line that had it.
    last_seen: Vec<u64>,
    lines: u64,
}

struct Line<'a, 'c> {
    text: &'a [u8],
    cells: &'c mut [Cell<'a>],
    arena: &'a Bump,
}

impl<'p> Reader<'p> {
    pub(super) fn new(paths: &'p Paths) -> Self {
        Self { paths, last_seen: vec![0; paths.nodes.len()], lines: 0 }
    }

    /// Reads `text` up to its first line end, which it must have.
    pub(super) fn read<'a>(&mut self, text: &'a [u8], cells: &mut [Cell<'a>], arena: &'a Bump) -> Result<(), Fault> {
        cells.fill(&[]);
        self.lines += 1;
        let start = skip_blanks(text, 0);
        match byte_at(text, start) {
            b'{' => {}
            b'[' => return Err(Fault::Array),
            _ => return Err(Fault::NotAnObject),
        }
        let end = skip_blanks(text, self.container(&mut Line { text, cells, arena }, start, paths::ROOT, 1)?);
        if is_line_end(byte_at(text, end)) { Ok(()) } else { Err(Fault::Syntax(end)) }
    }

    /// Walks the object or array at `at`, in which the children of `node` are wanted.
    fn container(&mut self, line: &mut Line, at: usize, node: usize, depth: usize) -> Step {
        let (text, node) = (line.text, &self.paths.nodes[node]);
        let mut element = 0usize;
        walk(text, at, depth, |key, at| {
            let child = match key {
                Some(Key { raw, is_escaped: false }) => node.child(raw),
                Some(Key { raw, .. }) => node.child(string::unescape(raw, line.arena)),
                None => {
                    element += 1;
                    node.child(itoa::Buffer::new().format(element - 1).as_bytes())
                }
            };
            match child {
                Some(child) => self.wanted_value(line, at, child, depth),
                None => skip_value(text, at, depth),
            }
        })
    }

    fn wanted_value(&mut self, line: &mut Line, at: usize, number: usize, depth: usize) -> Step {
        let (text, node) = (line.text, &self.paths.nodes[number]);
        if std::mem::replace(&mut self.last_seen[number], self.lines) == self.lines {
            node.cells_below.iter().for_each(|&cell| line.cells[cell] = &[]);
        }
        let (end, value) = match byte_at(text, at) {
            b'"' => {
                let (end, is_escaped) = string::skip(text, at)?;
                let raw = &text[at + 1..end - 1];
                (end, if is_escaped { string::unescape(raw, line.arena) } else { raw })
            }
            first => {
                let descends = matches!(first, b'{' | b'[') && !node.cells_below.is_empty();
                let end =
                    if descends { self.container(line, at, number, depth + 1) } else { skip_value(text, at, depth) }?;
                (end, if first == b'n' { &[][..] } else { &text[at..end] })
            }
        };
        node.cells.iter().for_each(|&cell| line.cells[cell] = value);
        Ok(end)
    }
}

impl Drop for Reader<'_> {
    fn drop(&mut self) {
        self.paths.mark_seen(self.last_seen.iter().map(|&line| line > 0));
    }
}

struct Key<'a> {
    raw: &'a [u8],
    is_escaped: bool,
}

/// Calls `member` with the key, if any, and the offset of each value in the object or array at `at`.
#[inline(always)]
fn walk<'a>(text: &'a [u8], at: usize, depth: usize, mut member: impl FnMut(Option<Key<'a>>, usize) -> Step) -> Step {
    if depth > MAX_DEPTH {
        return Err(Fault::TooDeep);
    }
    let is_object = byte_at(text, at) == b'{';
    let close = if is_object { b'}' } else { b']' };
    let mut at = skip_blanks(text, at + 1);
    if byte_at(text, at) == close {
        return Ok(at + 1);
    }
    loop {
        let mut key = None;
        if is_object {
            let start = expect(text, at, b'"')?;
            let (end, is_escaped) = string::skip(text, start)?;
            key = Some(Key { raw: &text[start + 1..end - 1], is_escaped });
            at = expect(text, end, b':')? + 1;
        }
        at = member(key, skip_blanks(text, at))?;
        if byte_at(text, at) != b',' {
            at = skip_blanks(text, at);
            if byte_at(text, at) == close {
                return Ok(at + 1);
            }
            expect(text, at, b',')?;
        }
        at += 1;
    }
}

#[inline(always)]
fn skip_value(text: &[u8], at: usize, depth: usize) -> Step {
    let word = |word: &[u8]| if text[at..].starts_with(word) { Ok(at + word.len()) } else { Err(Fault::Syntax(at)) };
    match byte_at(text, at) {
        b'"' => Ok(string::skip(text, at)?.0),
        b'{' | b'[' => skip_container(text, at, depth + 1),
        b't' => word(b"true"),
        b'f' => word(b"false"),
        b'n' => word(b"null"),
        _ => skip_number(text, at),
    }
}

fn skip_container(text: &[u8], at: usize, depth: usize) -> Step {
    walk(
        text,
        at,
        depth,
        #[inline(always)]
        |_, at| skip_value(text, at, depth),
    )
}

#[inline(always)]
fn skip_number(text: &[u8], at: usize) -> Step {
    let mut at = at + usize::from(byte_at(text, at) == b'-');
    at = if byte_at(text, at) == b'0' { at + 1 } else { skip_digits(text, at)? };
    if byte_at(text, at) == b'.' {
        at = skip_digits(text, at + 1)?;
    }
    if matches!(byte_at(text, at), b'e' | b'E') {
        at = skip_digits(text, at + 1 + usize::from(matches!(byte_at(text, at + 1), b'+' | b'-')))?;
    }
    Ok(at)
}

/// Skips one digit or more, eight at a time so that the length of a number costs no mispredicted branch.
#[inline(always)]
fn skip_digits(text: &[u8], start: usize) -> Step {
    const ONES: u64 = u64::MAX / 255;
    let mut at = start;
    while let Some(&word) = text.get(at..).and_then(<[u8]>::first_chunk) {
        let values = u64::from_le_bytes(word) ^ (ONES * u64::from(b'0'));
        let not_digits = (values.wrapping_add(ONES * (0x80 - 10)) | values) & (ONES * 0x80);
        if not_digits != 0 {
            at += not_digits.trailing_zeros() as usize / 8;
            return if at > start { Ok(at) } else { Err(Fault::Syntax(at)) };
        }
        at += 8;
    }
    while byte_at(text, at).is_ascii_digit() {
        at += 1;
    }
    if at > start { Ok(at) } else { Err(Fault::Syntax(at)) }
}

/// The offset of `wanted`, which must be the next byte that is not blank.
#[inline(always)]
fn expect(text: &[u8], at: usize, wanted: u8) -> Step {
    if byte_at(text, at) == wanted {
        return Ok(at);
    }
    let at = skip_blanks(text, at);
    if byte_at(text, at) == wanted { Ok(at) } else { Err(Fault::Syntax(at)) }
}

#[inline(always)]
fn skip_blanks(text: &[u8], mut at: usize) -> usize {
    while matches!(byte_at(text, at), b' ' | b'\t') {
        at += 1;
    }
    at
}

#[inline(always)]
fn byte_at(text: &[u8], at: usize) -> u8 {
    text.get(at).copied().unwrap_or(b'\n')
}
