//! Lists the paths that lines of JSON have. It checks each line with the [`JsonReader`] first, so
//! both accept the same lines.

use std::collections::BTreeMap;

use ahash::AHashSet;
use bumpalo::Bump;

use super::paths::{Paths, spell};
use super::reader::{JsonLine, JsonReader};
use super::string;
use super::token::{Fault, byte_at, expect, skip_blanks};
use crate::format::text::lines::without_byte_order_mark;

/// Which paths are listed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Listed {
    /// Those of the values that are not objects with members. An array is one value.
    Leaves,
    /// Also those of objects, and those that lead into arrays.
    All,
}

/// Whether the line is one valid JSON object and nothing else.
pub(crate) fn is_object(line: &[u8]) -> bool {
    let no_paths = Paths::new(Vec::new());
    let mut reader = JsonReader::new(&no_paths);
    reader.read(line, &mut [], &Bump::new()).is_ok()
}

/// Whether `text` starts as an object does, up to its first key.
pub(crate) fn starts_object(text: &[u8]) -> bool {
    let Some(members) = text.strip_prefix(b"{") else {
        return false;
    };
    matches!(members.trim_ascii_start(), [b'"', ..] | [b'}'])
}

/// The length of the valid value that `text` starts with.
pub(crate) fn value_length(text: &[u8]) -> Result<usize, Fault> {
    let no_paths = Paths::new(Vec::new());
    JsonReader::new(&no_paths).skip(text, 0, &Bump::new())
}

/// The path to the first part of a valid array or object that has any.
pub(crate) fn first_part(text: &[u8]) -> Option<String> {
    match text.first()? {
        b'[' => (value_length(text).ok()? == text.len()).then(|| "0".to_owned()),
        b'{' => paths_in([text].into_iter(), Listed::Leaves)
            .into_iter()
            .next(),
        _ => None,
    }
}

/// The paths in these lines, each once: in the order of the lines, and within an object sorted by
/// key.
pub(crate) fn paths_in<'a>(lines: impl Iterator<Item = &'a [u8]>, listed: Listed) -> Vec<String> {
    let no_paths = Paths::new(Vec::new());
    let mut lister = Lister {
        reader: JsonReader::new(&no_paths),
        listed,
        path: String::new(),
        known: AHashSet::new(),
        paths: Vec::new(),
    };
    let mut arena = Bump::new();
    for text in lines {
        let text = without_byte_order_mark(text);
        arena.reset();
        if lister.reader.read(text, &mut [], &arena).is_ok() {
            let mut line = JsonLine {
                text,
                cells: &mut [],
                arena: &arena,
            };
            // It cannot fail on a line that the reader has accepted.
            lister.list(&mut line, skip_blanks(text, 0), 0).ok();
        }
    }
    lister.paths
}

/// The lines that have a key which no line before them has. Finding those costs far less than
/// listing all paths.
pub(crate) fn lines_with_new_keys<'a>(lines: impl Iterator<Item = &'a [u8]>) -> Vec<&'a [u8]> {
    let mut known = AHashSet::new();
    let mut found = Vec::new();
    for line in lines {
        let known_before = known.len();
        insert_keys(line, &mut known);
        if known.len() > known_before {
            found.push(line);
        }
    }
    found
}

/// Adds each string of `line` that a colon follows to `keys`, as it is written.
fn insert_keys<'a>(line: &'a [u8], keys: &mut AHashSet<&'a [u8]>) {
    let mut at = 0;
    while let Some(gap) = line[at..].iter().position(|&byte| byte == b'"') {
        let start = at + gap;
        let Ok(string) = string::skip(line, start) else {
            return;
        };
        if expect(line, string.end, b':').is_ok() {
            keys.insert(&line[start..string.end]);
        }
        at = string.end;
    }
}

/// Walks lines and keeps the paths that are new.
struct Lister<'p> {
    reader: JsonReader<'p>,
    listed: Listed,
    /// The path of the value that is being walked.
    path: String,
    /// The same as `paths`, for looking up.
    known: AHashSet<String>,
    /// The paths so far, in the order in which they were found.
    paths: Vec<String>,
}

impl Lister<'_> {
    /// Lists the value at `at`, which stands within `depth` containers.
    fn list(&mut self, line: &mut JsonLine, at: usize, depth: usize) -> Result<(), Fault> {
        let first = byte_at(line.text, at);
        let is_entered = first == b'{' || (first == b'[' && self.listed == Listed::All);
        let members = if is_entered {
            self.members(line, at)?
        } else {
            BTreeMap::new()
        };
        let is_listed = depth > 0 && (members.is_empty() || self.listed == Listed::All);
        if is_listed && !self.known.contains(&self.path) {
            self.known.insert(self.path.clone());
            self.paths.push(self.path.clone());
        }
        let length = self.path.len();
        for (key, value_start) in members {
            if depth > 0 {
                self.path.push('.');
            }
            spell(key, &mut self.path, line.arena);
            self.list(line, value_start, depth + 1)?;
            self.path.truncate(length);
        }
        Ok(())
    }

    /// The offset of each value in the container at `at`, by its key or its number.
    fn members<'a>(
        &mut self,
        line: &mut JsonLine<'a, '_>,
        at: usize,
    ) -> Result<BTreeMap<&'a [u8], usize>, Fault> {
        let text = line.text;
        let is_object = byte_at(text, at) == b'{';
        let mut members = BTreeMap::new();
        let mut at = skip_blanks(text, at + 1);
        while !matches!(byte_at(text, at), b'}' | b']') {
            let key = if is_object {
                let start = at;
                let name = string::skip(text, start)?;
                let colon = expect(text, name.end, b':')?;
                at = skip_blanks(text, colon + 1);
                name.decode(text, start, line.arena)
            } else {
                let mut digits = itoa::Buffer::new();
                let number = digits.format(members.len());
                line.arena.alloc_slice_copy(number.as_bytes())
            };
            members.insert(key, at);
            let value_end = self.reader.skip_value(line, at, 0)?;
            at = skip_blanks(text, value_end);
            if byte_at(text, at) == b',' {
                at = skip_blanks(text, at + 1);
            }
        }
        Ok(members)
    }
}
