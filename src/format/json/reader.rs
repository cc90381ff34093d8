//! Walks a line's objects and arrays, and fills the cells of the paths that are wanted.

use bumpalo::Bump;

use super::paths::{Paths, ROOT};
use super::string;
use super::token::{
    Fault, MAX_DEPTH, Step, byte_at, expect, skip_blanks, skip_keyword, skip_number,
};
use crate::column::Cell;
use crate::format::text::lines::is_line_end;

/// Stands for the node of a value in which nothing is wanted. No real node has this number.
const UNWANTED: usize = usize::MAX;
/// How many keys of a line are remembered for the next. Further keys overwrite the first ones,
/// which costs only time.
const REMEMBERED_KEYS: usize = 128;
/// A key is remembered only if it fits in a `u128`, with its quotes and its colon.
const KNOWN_KEY_BYTES: usize = size_of::<u128>();

/// Reads one line after another. When dropped, it tells [`Paths`] which of them it has seen.
pub(crate) struct JsonReader<'p> {
    paths: &'p Paths,
    /// For each node, the number of the last line that had it, or 0 if none has.
    last_seen: Vec<u64>,
    /// The number of the current line, from 1.
    line_number: u64,
    /// Lines mostly have the keys of the line before, in the same order. One comparison then checks
    /// a whole key and finds its node.
    known_keys: [KnownKey; REMEMBERED_KEYS],
    /// How many keys the current line has had so far.
    keys_read: usize,
}

/// A key that has been checked, with its quotes and its colon, and where it leads.
#[derive(Clone, Copy)]
struct KnownKey {
    /// Its bytes in little-endian order, filled up with zeros.
    text: u128,
    /// All ones in the first `length` bytes.
    mask: u128,
    length: usize,
    /// The node of the object that it is in.
    parent: usize,
    /// The node of its value.
    child: usize,
}

impl KnownKey {
    /// Matches nothing, since no bytes give 1 under a mask of 0.
    const NONE: Self = Self {
        text: 1,
        mask: 0,
        length: 0,
        parent: UNWANTED,
        child: UNWANTED,
    };
}

/// A key that has just been read.
struct ObjectKey {
    /// The offset after its colon.
    end: usize,
    /// The node of its value.
    child: usize,
}

/// The line that is being read, and where its values go.
pub(super) struct JsonLine<'a, 'c> {
    pub(super) text: &'a [u8],
    /// One for each wanted path.
    pub(super) cells: &'c mut [Cell<'a>],
    /// Holds the strings that had escapes.
    pub(super) arena: &'a Bump,
}

impl<'p> JsonReader<'p> {
    pub(crate) fn new(paths: &'p Paths) -> Self {
        Self {
            paths,
            last_seen: vec![0; paths.nodes.len()],
            line_number: 0,
            known_keys: [KnownKey::NONE; REMEMBERED_KEYS],
            keys_read: 0,
        }
    }

    /// Like [`Self::read`], for the first `length` bytes of `onward`. Having the bytes after them
    /// lets the wide loads reach the line's end.
    #[inline]
    pub(crate) fn read_line<'a>(
        &mut self,
        onward: &'a [u8],
        length: usize,
        cells: &mut [Cell<'a>],
        arena: &'a Bump,
    ) -> Result<(), Fault> {
        if byte_at(onward, 0) == b'{' && self.read_object(onward, 0, cells, arena) == Ok(length) {
            return Ok(());
        }
        self.read(&onward[..length], cells, arena)
    }

    /// Reads `text`, which must be one object, and sets the cell of each path.
    pub(crate) fn read<'a>(
        &mut self,
        text: &'a [u8],
        cells: &mut [Cell<'a>],
        arena: &'a Bump,
    ) -> Result<(), Fault> {
        let start = skip_blanks(text, 0);
        match byte_at(text, start) {
            b'{' => {}
            b'[' => return Err(Fault::Array),
            _ => return Err(Fault::NotAnObject),
        }
        let object_end = self.read_object(text, start, cells, arena)?;
        let end = skip_blanks(text, object_end);
        if end == text.len() {
            Ok(())
        } else {
            Err(Fault::Syntax(end))
        }
    }

    /// Reads the object whose `{` is at `start`, sets the cell of each path, and returns its end.
    #[inline(always)]
    pub(crate) fn read_object<'a>(
        &mut self,
        text: &'a [u8],
        start: usize,
        cells: &mut [Cell<'a>],
        arena: &'a Bump,
    ) -> Result<usize, Fault> {
        cells.fill(&[]);
        self.line_number += 1;
        self.keys_read = 0;
        self.container(&mut JsonLine { text, cells, arena }, start, ROOT, 1)
    }

    /// Reads the array that `text` is, and gives `visit` a cell for each element. The reader has one
    /// path, whose first key is empty and stands for the element.
    pub(super) fn read_elements<'a>(
        &mut self,
        text: &'a [u8],
        arena: &'a Bump,
        mut visit: impl FnMut(Cell<'a>),
    ) -> Result<(), Fault> {
        let element = self.child(ROOT, b"");
        let mut at = skip_blanks(text, expect(text, 0, b'[')? + 1);
        let mut is_over = byte_at(text, at) == b']';
        at += usize::from(is_over);
        while !is_over {
            self.line_number += 1;
            self.keys_read = 0;
            let cells = &mut [Cell::default()];
            at = self.wanted_value(&mut JsonLine { text, cells, arena }, at, element, 1)?;
            visit(cells[0]);
            at = skip_blanks(text, at);
            is_over = byte_at(text, at) == b']';
            if !is_over {
                expect(text, at, b',')?;
            }
            at += 1;
        }
        match skip_blanks(text, at) {
            end if end == text.len() => Ok(()),
            end => Err(Fault::Syntax(end)),
        }
    }

    /// Checks the value at `start`, and returns its end.
    pub(crate) fn skip(&mut self, text: &[u8], start: usize, arena: &Bump) -> Result<usize, Fault> {
        self.skip_value(
            &mut JsonLine {
                text,
                cells: &mut [],
                arena,
            },
            start,
            0,
        )
    }

    /// Walks the object or array at `start`, in which the children of `node` are wanted. `depth`
    /// counts it and the containers around it.
    fn container(&mut self, line: &mut JsonLine, start: usize, node: usize, depth: usize) -> Step {
        if depth > MAX_DEPTH {
            return Err(Fault::TooDeep);
        }
        let text = line.text;
        let is_object = byte_at(text, start) == b'{';
        let close = if is_object { b'}' } else { b']' };
        let mut at = skip_blanks(text, start + 1);
        if byte_at(text, at) == close {
            return Ok(at + 1);
        }
        for element in 0usize.. {
            let child = if is_object {
                let key = self.key(line, at, node)?;
                at = key.end;
                key.child
            } else if node == UNWANTED {
                UNWANTED
            } else {
                // In a path, the key of an array's element is its number.
                self.child(node, itoa::Buffer::new().format(element).as_bytes())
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

    /// The node to which `key` leads from `parent`. Either node may be [`UNWANTED`].
    fn child(&self, parent: usize, key: &[u8]) -> usize {
        match self.paths.nodes.get(parent) {
            Some(node) => node.child(key).unwrap_or(UNWANTED),
            None => UNWANTED,
        }
    }

    /// Reads the key at `at` and its colon, in an object whose node is `parent`.
    #[inline(always)]
    fn key(&mut self, line: &JsonLine, at: usize, parent: usize) -> Result<ObjectKey, Fault> {
        let slot = self.keys_read % REMEMBERED_KEYS;
        self.keys_read += 1;
        match self.known_key(line, at, parent, slot) {
            Some(key) => Ok(key),
            None => self.new_key(line, at, parent, slot),
        }
    }

    /// The key at `at`, if it is the one remembered in `slot`.
    #[inline(always)]
    fn known_key(
        &self,
        line: &JsonLine,
        at: usize,
        parent: usize,
        slot: usize,
    ) -> Option<ObjectKey> {
        let known = &self.known_keys[slot];
        let &ahead = line.text.get(at..at + KNOWN_KEY_BYTES)?.first_chunk()?;
        if u128::from_le_bytes(ahead) & known.mask != known.text || known.parent != parent {
            return None;
        }
        Some(ObjectKey {
            end: at + known.length,
            child: known.child,
        })
    }

    /// Reads a key that is not the one remembered in `slot`, and remembers it there if it fits.
    fn new_key(
        &mut self,
        line: &JsonLine,
        mut at: usize,
        parent: usize,
        slot: usize,
    ) -> Result<ObjectKey, Fault> {
        let text = line.text;
        // A key is remembered without its indentation, with which it would seldom fit.
        if is_line_end(byte_at(text, at)) {
            at = skip_blanks(text, at);
            if let Some(key) = self.known_key(line, at, parent, slot) {
                return Ok(key);
            }
        }
        let start = expect(text, at, b'"')?;
        let name = string::skip(text, start)?;
        let child = self.child(parent, name.decode(text, start, line.arena));
        let end = expect(text, name.end, b':')? + 1;
        let length = end - at;
        if let Some(&ahead) = text[at..].first_chunk()
            && length <= KNOWN_KEY_BYTES
        {
            let mask = u128::MAX >> (8 * (KNOWN_KEY_BYTES - length));
            self.known_keys[slot] = KnownKey {
                text: u128::from_le_bytes(ahead) & mask,
                mask,
                length,
                parent,
                child,
            };
        }
        Ok(ObjectKey { end, child })
    }

    /// Reads the value at `at` into the cells of node `number` and of the nodes below it.
    fn wanted_value(
        &mut self,
        line: &mut JsonLine,
        at: usize,
        number: usize,
        depth: usize,
    ) -> Step {
        let text = line.text;
        let start = skip_blanks(text, at);
        let node = &self.paths.nodes[number];
        let is_repeated = self.last_seen[number] == self.line_number;
        self.last_seen[number] = self.line_number;
        if is_repeated {
            // Only a key's last value counts, so what was found within the earlier one must go.
            for &cell in &node.cells_below {
                line.cells[cell] = &[];
            }
        }

        let first = byte_at(text, start);
        let end;
        let value = if first == b'"' {
            let string = string::skip(text, start)?;
            end = string.end;
            string.decode(text, start, line.arena)
        } else {
            end = if matches!(first, b'{' | b'[') {
                let inner = if node.cells_below.is_empty() {
                    UNWANTED
                } else {
                    number
                };
                self.container(line, start, inner, depth + 1)?
            } else {
                self.skip_value(line, start, depth)?
            };
            let is_null = first == b'n';
            if is_null { &[] } else { &text[start..end] }
        };
        for &cell in &node.cells {
            line.cells[cell] = value;
        }
        Ok(end)
    }

    /// Checks the syntax of the value at `at`, which stands within `depth` containers.
    #[inline(always)]
    pub(super) fn skip_value(&mut self, line: &mut JsonLine, mut at: usize, depth: usize) -> Step {
        let text = line.text;
        loop {
            let first = byte_at(text, at);
            // Tests in the order of how common they are predict better than a jump table.
            if first == b'"' {
                return Ok(string::skip(text, at)?.end);
            } else if first.is_ascii_digit() {
                return skip_number(text, at);
            } else if first == b'{' || first == b'[' {
                return self.container(line, at, UNWANTED, depth + 1);
            }
            match first {
                b' ' | b'\t' | b'\n' | b'\r' => at += 1,
                b't' => return skip_keyword(text, at, b"true"),
                b'f' => return skip_keyword(text, at, b"false"),
                b'n' => return skip_keyword(text, at, b"null"),
                // A negative number, or else a fault.
                _ => return skip_number(text, at),
            }
        }
    }
}

impl Drop for JsonReader<'_> {
    fn drop(&mut self) {
        for (node, &line_number) in self.last_seen.iter().enumerate() {
            if line_number > 0 {
                self.paths.mark_seen(node);
            }
        }
    }
}
