//! Formats with one record a line: words, regular expressions and JSON Lines.

use std::sync::OnceLock;

use bumpalo::Bump;
use regex::bytes::{Regex, RegexBuilder};

use super::json::{Paths, Reader};
use super::odd_rows::{CODE_FENCE, is_blank};
use super::rows::{Consumer, batch_rows};
use super::{Cell, Dialect, Field, Header, Index, Layout, Naming, Options, Recorder, Rows, cell};
use crate::error::{Result, quoted};
use crate::findings::Kind;
use crate::source::UTF8_BOM;

pub(crate) struct LineRecords {
    dialect: Dialect,
    is_fenced: bool,
    fields: Fields,
}

enum Fields {
    Words(Vec<usize>),
    /// The second regex is for lines that are not UTF-8, where `\S` and `.` of the first would stop at a bad byte.
    Groups(Regex, OnceLock<Option<Regex>>, Vec<usize>),
    Json(Paths),
}

struct Line<'a> {
    text: &'a [u8],
    /// The line and all that follows it, so that a scanner can read ahead without a check.
    onward: &'a [u8],
    start: u32,
    arena: &'a Bump,
}

pub(super) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(|&byte| matches!(byte, b' ' | b'\t')).filter(|word| !word.is_empty())
}

/// The groups that are columns: the named ones or, if none has a name, all of them.
fn column_groups(pattern: &Regex) -> Vec<(usize, String)> {
    let named = pattern.capture_names().enumerate().filter_map(|(group, name)| Some((group, name?.to_owned())));
    let mut groups: Vec<_> = named.collect();
    if groups.is_empty() {
        groups.extend((1..pattern.captures_len()).map(|group| (group, group.to_string())));
    }
    groups
}

pub(super) fn pattern_header(pattern: &Regex) -> Header {
    Header::new(Naming::Named, column_groups(pattern).into_iter().map(|(_, name)| name).collect())
}

impl LineRecords {
    pub(super) fn new(layout: &Layout, options: &Options, fields: &[Field]) -> Self {
        let positions = fields.iter().map(Field::position);
        let fields = match &options.pattern {
            Some(pattern) => {
                let groups = column_groups(pattern);
                Fields::Groups(pattern.clone(), OnceLock::new(), positions.map(|position| groups[position].0).collect())
            }
            None if layout.header.naming == Naming::AnyPath => {
                Fields::Json(Paths::new(fields.iter().map(|field| layout.header.name_of(field)).collect()))
            }
            None => Fields::Words(positions.collect()),
        };
        Self { dialect: layout.dialect.clone(), is_fenced: layout.is_fenced, fields }
    }

    pub(super) fn has_seen(&self, field: usize) -> bool {
        if let Fields::Json(paths) = &self.fields { paths.has_seen(field) } else { true }
    }

    pub(super) fn split(
        &self,
        index: &Index,
        arena: &mut Bump,
        recorder: &mut Recorder,
        consume: &mut dyn Consumer,
    ) -> Result<()> {
        match &self.fields {
            Fields::Words(positions) => {
                self.each_line(positions.len(), index, arena, recorder, consume, |line, cells, recorder| {
                    split_words(positions, &line, cells, recorder);
                    true
                })
            }
            Fields::Groups(pattern, bytewise, groups) => {
                let (mut usual, is_utf8) = (pattern.capture_locations(), index.is_utf8(recorder.piece.bytes));
                self.each_line(groups.len(), index, arena, recorder, consume, |line, cells, recorder| {
                    let (pattern, found) = if is_utf8 || str::from_utf8(line.text).is_ok() {
                        (pattern, &mut usual)
                    } else if let Some(pattern) =
                        bytewise.get_or_init(|| RegexBuilder::new(pattern.as_str()).unicode(false).build().ok())
                    {
                        (pattern, &mut pattern.capture_locations())
                    } else {
                        let cause = "the line is not valid text, which this --pattern needs; give --encoding";
                        recorder.add(Kind::BadRow, line.start, || cause.into());
                        return false;
                    };
                    if pattern.captures_read(found, line.text).is_none() {
                        let cause = || format!("skipped a line that --pattern does not match, {}", quoted(line.text));
                        recorder.add(Kind::UnmatchedLine, line.start, cause);
                        return false;
                    }
                    for (cell, &group) in cells.iter_mut().zip(groups) {
                        *cell = found.get(group).map_or(&[], |(start, end)| &line.text[start..end]);
                    }
                    true
                })
            }
            Fields::Json(paths) => {
                let mut reader = Reader::new(paths);
                self.each_line(paths.len(), index, arena, recorder, consume, |line, cells, recorder| {
                    let outcome = reader.read(line.onward, cells, line.arena);
                    outcome.map_err(|fault| recorder.add(Kind::BadRow, line.start, || fault.to_string())).is_ok()
                })
            }
        }
    }

    /// `fill` sets a line's cells, or returns false to drop the line.
    fn each_line(
        &self,
        columns: usize,
        index: &Index,
        arena: &mut Bump,
        recorder: &mut Recorder,
        consume: &mut dyn Consumer,
        mut fill: impl for<'a> FnMut(Line<'a>, &mut [Cell<'a>], &mut Recorder) -> bool,
    ) -> Result<()> {
        let (piece, batch) = (recorder.piece.bytes, batch_rows(columns));
        for first in (0..index.records).step_by(batch) {
            let bounds = &index.bounds()[first..=(first + batch).min(index.records)];
            arena.reset();
            let (mut rows, mut count) = (Rows::blank(bounds.len() - 1, columns, arena), 0);
            let cells = arena.alloc_slice_fill_copy(columns, Cell::default());
            for &[before, end] in bounds.array_windows() {
                let text = cell::between(piece, before, end);
                let text = text.strip_prefix(UTF8_BOM).unwrap_or(text);
                if is_blank(text)
                    || text.first().copied() == self.dialect.comment
                    || self.is_fenced && text == CODE_FENCE
                {
                    continue;
                }
                let start = end - text.len() as u32;
                if fill(Line { text, onward: &piece[start as usize..], start, arena }, cells, recorder) {
                    rows.starts[count] = start;
                    rows.columns.iter_mut().zip(&*cells).for_each(|(column, cell)| column[count] = cell);
                    count += 1;
                }
            }
            rows.truncate(count);
            consume(rows, recorder)?;
        }
        Ok(())
    }
}

fn split_words<'a>(positions: &[usize], line: &Line<'a>, cells: &mut [Cell<'a>], recorder: &mut Recorder) {
    let needed = positions.iter().max().map_or(0, |last| last + 1);
    let mut found = 0;
    cells.fill(&[]);
    for word in words(line.text).take(needed) {
        cells.iter_mut().zip(positions).filter(|(_, position)| **position == found).for_each(|(cell, _)| *cell = word);
        found += 1;
    }
    if found < needed {
        recorder.add(Kind::ShortRow, line.start, || format!("the line has no word {needed}; it counts as empty"));
    }
}
