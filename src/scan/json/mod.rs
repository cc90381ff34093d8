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

/// The node of a container in which nothing is wanted.
const UNWANTED: usize = usize::MAX;
/// How many keys of a line are remembered for the next.
const REMEMBERED_KEYS: usize = 128;

pub(super) struct Reader<'p> {
    paths: &'p Paths,
    /// For each node, the last line that had it.
    last_seen: Vec<u64>,
    lines: u64,
    /// Lines mostly have the keys of the line before, in the same order. One comparison then does for a whole key.
    known_keys: [KnownKey; REMEMBERED_KEYS],
    keys_read: usize,
}

/// A key that has been checked, with its quotes and its colon, and where it leads.
#[derive(Clone, Copy)]
struct KnownKey {
    text: u128,
    mask: u128,
    length: usize,
    parent: usize,
    child: usize,
}

struct Line<'a, 'c> {
    text: &'a [u8],
    cells: &'c mut [Cell<'a>],
    arena: &'a Bump,
}

impl<'p> Reader<'p> {
    pub(super) fn new(paths: &'p Paths) -> Self {
        let matches_nothing = KnownKey { text: 1, mask: 0, length: 0, parent: UNWANTED, child: UNWANTED };
        let known_keys = [matches_nothing; REMEMBERED_KEYS];
        Self { paths, last_seen: vec![0; paths.nodes.len()], lines: 0, known_keys, keys_read: 0 }
    }

    /// Reads `text` up to its first line end, which it must have.
    pub(super) fn read<'a>(&mut self, text: &'a [u8], cells: &mut [Cell<'a>], arena: &'a Bump) -> Result<(), Fault> {
        cells.fill(&[]);
        (self.lines, self.keys_read) = (self.lines + 1, 0);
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
        if depth > MAX_DEPTH {
            return Err(Fault::TooDeep);
        }
        let (text, is_object) = (line.text, byte_at(line.text, at) == b'{');
        let (close, mut at) = (if is_object { b'}' } else { b']' }, skip_blanks(text, at + 1));
        if byte_at(text, at) == close {
            return Ok(at + 1);
        }
        for element in 0usize.. {
            let child;
            (at, child) = match is_object {
                true => self.key(line, at, node)?,
                false if node == UNWANTED => (at, UNWANTED),
                false => (at, self.child(node, itoa::Buffer::new().format(element).as_bytes())),
            };
            at = if child == UNWANTED {
                self.skip_value(line, at, depth)?
            } else {
                self.wanted_value(line, at, child, depth)?
            };
            if byte_at(text, at) != b',' {
                at = skip_blanks(text, at);
                if byte_at(text, at) == close {
                    break;
                }
                expect(text, at, b',')?;
            }
            at += 1;
        }
        Ok(at + 1)
    }

    fn child(&self, node: usize, key: &[u8]) -> usize {
        self.paths.nodes.get(node).and_then(|node| node.child(key)).unwrap_or(UNWANTED)
    }

    /// The offset after the key's colon, and the node that the key leads to.
    #[inline(always)]
    fn key(&mut self, line: &Line, at: usize, parent: usize) -> Result<(usize, usize), Fault> {
        let slot = self.keys_read % REMEMBERED_KEYS;
        self.keys_read += 1;
        let (known, ahead) = (&self.known_keys[slot], line.text.get(at..at + 16).and_then(<[u8]>::first_chunk));
        if ahead.is_some_and(|&ahead| u128::from_le_bytes(ahead) & known.mask == known.text) && known.parent == parent {
            return Ok((at + known.length, known.child));
        }
        self.new_key(line, at, parent, slot)
    }

    fn new_key(&mut self, line: &Line, at: usize, parent: usize, slot: usize) -> Result<(usize, usize), Fault> {
        let (text, start) = (line.text, expect(line.text, at, b'"')?);
        let (end, is_escaped) = string::skip(text, start)?;
        let raw = &text[start + 1..end - 1];
        let child = self.child(parent, if is_escaped { string::unescape(raw, line.arena) } else { raw });
        let length = expect(text, end, b':')? + 1 - at;
        if let Some(&ahead) = text[at..].first_chunk().filter(|_| length <= 16) {
            let mask = u128::MAX >> (128 - 8 * length);
            self.known_keys[slot] = KnownKey { text: u128::from_le_bytes(ahead) & mask, mask, length, parent, child };
        }
        Ok((at + length, child))
    }

    fn wanted_value(&mut self, line: &mut Line, at: usize, number: usize, depth: usize) -> Step {
        let (text, at, node) = (line.text, skip_blanks(line.text, at), &self.paths.nodes[number]);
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
                let is_container = matches!(first, b'{' | b'[');
                let end = if is_container {
                    self.container(line, at, number, depth + 1)
                } else {
                    self.skip_value(line, at, depth)
                }?;
                (end, if first == b'n' { &[][..] } else { &text[at..end] })
            }
        };
        node.cells.iter().for_each(|&cell| line.cells[cell] = value);
        Ok(end)
    }

    #[inline(always)]
    fn skip_value(&mut self, line: &mut Line, mut at: usize, depth: usize) -> Step {
        let text = line.text;
        let word = |at: usize, word: &[u8]| {
            if text[at..].starts_with(word) { Ok(at + word.len()) } else { Err(Fault::Syntax(at)) }
        };
        loop {
            let first = byte_at(text, at);
            // Tests in the order of how common they are predict better than a jump table.
            if first == b'"' {
                return Ok(string::skip(text, at)?.0);
            } else if first.is_ascii_digit() {
                return skip_number(text, at);
            } else if first == b'{' || first == b'[' {
                return self.container(line, at, UNWANTED, depth + 1);
            }
            match first {
                b' ' | b'\t' => at += 1,
                b't' => return word(at, b"true"),
                b'f' => return word(at, b"false"),
                b'n' => return word(at, b"null"),
                _ => return skip_number(text, at),
            }
        }
    }
}

impl Drop for Reader<'_> {
    fn drop(&mut self) {
        self.paths.mark_seen(self.last_seen.iter().map(|&line| line > 0));
    }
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
    while let Some(&word) = text.get(at..at + 8).and_then(<[u8]>::first_chunk) {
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
