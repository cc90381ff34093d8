//! One text for all ways to write an object, so that whole rows can be counted.
//!
//! It is JSON without blanks, with the keys in order and without the members that are missing. Values
//! count as they do in a column: `1` and `"1"` are one, and `""` and `null` are missing. Saved sketches
//! hold hashes of this form, so it cannot change.

use std::ops::Range;

use bumpalo::Bump;

use super::string;
use super::token::{
    Fault, MAX_DEPTH, Step, byte_at, expect, skip_blanks, skip_keyword, skip_number,
};
use crate::base::bytes::{append, compare_bytes, has_any};
use crate::column::Cell;

/// The canonical text of each cell that is an object. Others stay as they are. `clean` is applied to
/// each value within.
pub(crate) fn canonical_rows<'a>(
    cells: &[Cell<'a>],
    clean: impl Fn(Cell<'a>) -> Cell<'a>,
    arena: &'a Bump,
) -> &'a [Cell<'a>] {
    let mut writer = Writer {
        clean,
        arena,
        out: Vec::new(),
        members: Vec::new(),
    };
    arena.alloc_slice_fill_iter(cells.iter().map(|&cell| {
        let text = cell.trim_ascii();
        writer.out.clear();
        writer.members.clear();
        if text.starts_with(b"{") && writer.value(text, 0, 0) == Ok(text.len()) {
            arena.alloc_slice_copy(&writer.out)
        } else {
            cell
        }
    }))
}

struct Writer<'a, C> {
    clean: C,
    arena: &'a Bump,
    out: Vec<u8>,
    /// Those of the objects that are open.
    members: Vec<Member<'a>>,
}

struct Member<'a> {
    key: &'a [u8],
    /// Where it has been written, with a comma after it. Empty if its value is missing.
    text: Range<usize>,
}

impl<'a, C: Fn(Cell<'a>) -> Cell<'a>> Writer<'a, C> {
    /// Writes the value at `start`, or nothing if it is missing.
    fn value(&mut self, text: &'a [u8], start: usize, depth: usize) -> Step {
        let end = match byte_at(text, start) {
            b'{' | b'[' if depth == MAX_DEPTH => return Err(Fault::TooDeep),
            b'{' => return self.object(text, start, depth + 1),
            b'[' => return self.array(text, start, depth + 1),
            b'n' => return skip_keyword(text, start, b"null"),
            b'"' => {
                let string = string::skip(text, start)?;
                self.scalar(string.decode(text, start, self.arena));
                return Ok(string.end);
            }
            b't' => skip_keyword(text, start, b"true")?,
            b'f' => skip_keyword(text, start, b"false")?,
            _ => skip_number(text, start)?,
        };
        self.scalar(&text[start..end]);
        Ok(end)
    }

    fn scalar(&mut self, value: Cell<'a>) {
        let value = (self.clean)(value);
        if !value.is_empty() {
            write_string(value, &mut self.out);
        }
    }

    /// Calls `read_part` at each member or element of the container at `start`, and returns its end.
    #[inline]
    fn parts(
        &mut self,
        text: &[u8],
        start: usize,
        close: u8,
        mut read_part: impl FnMut(&mut Self, usize) -> Step,
    ) -> Step {
        let mut at = skip_blanks(text, start + 1);
        while byte_at(text, at) != close {
            at = skip_blanks(text, read_part(self, at)?);
            if byte_at(text, at) != close {
                at = skip_blanks(text, expect(text, at, b',')? + 1);
            }
        }
        Ok(at + 1)
    }

    fn array(&mut self, text: &'a [u8], start: usize, depth: usize) -> Step {
        self.out.push(b'[');
        let end = self.parts(text, start, b']', |writer, at| {
            let length = writer.out.len();
            let end = writer.value(text, at, depth)?;
            if writer.out.len() == length {
                writer.out.extend_from_slice(b"null");
            }
            writer.out.push(b',');
            Ok(end)
        })?;
        self.close(b']');
        Ok(end)
    }

    fn object(&mut self, text: &'a [u8], start: usize, depth: usize) -> Step {
        self.out.push(b'{');
        let body = self.out.len();
        let first_member = self.members.len();
        let end = self.parts(text, start, b'}', |writer, at| {
            writer.member(text, at, depth)
        })?;

        // The members are written again in order. Of those with one key, the last counts.
        let unsorted = body..self.out.len();
        let members = &mut self.members[first_member..];
        members.sort_by(|a, b| compare_bytes(a.key, b.key));
        for alike in members.chunk_by(|a, b| a.key == b.key) {
            self.out
                .extend_from_within(alike[alike.len() - 1].text.clone());
        }
        self.out.drain(unsorted);
        self.members.truncate(first_member);
        self.close(b'}');
        Ok(end)
    }

    fn member(&mut self, text: &'a [u8], at: usize, depth: usize) -> Step {
        let name = string::skip(text, expect(text, at, b'"')?)?;
        let key = name.decode(text, at, self.arena);
        let start = self.out.len();
        write_string(key, &mut self.out);
        self.out.push(b':');
        let key_end = self.out.len();
        let end = self.value(
            text,
            skip_blanks(text, expect(text, name.end, b':')? + 1),
            depth,
        )?;
        if self.out.len() == key_end {
            self.out.truncate(start);
        } else {
            self.out.push(b',');
        }
        let text = start..self.out.len();
        self.members.push(Member { key, text });
        Ok(end)
    }

    fn close(&mut self, bracket: u8) {
        self.out.pop_if(|last| *last == b',');
        self.out.push(bracket);
    }
}

#[inline]
fn write_string(text: &[u8], out: &mut Vec<u8>) {
    out.push(b'"');
    if has_any(text, *b"\"\\") {
        for &byte in text {
            if matches!(byte, b'"' | b'\\') {
                out.push(b'\\');
            }
            out.push(byte);
        }
    } else {
        append(out, text);
    }
    out.push(b'"');
}
