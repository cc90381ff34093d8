//! Zeek's tab-separated logs.
//!
//! ```text
//! #separator \x09
//! #empty_field  (empty)
//! #unset_field  -
//! #fields       ts    id.orig_h
//! 1709287200.1  192.0.2.1
//! ```
//!
//! A value that has the separator, starts with `#` or equals a marker is written with `\xhh`. So
//! rows are split and markers found first, and escapes are undone last.

use std::ops::Range;

use bumpalo::Bump;
use memchr::memmem::Finder;

use super::escapes::Escapes;
use super::preamble::{Preamble, is_directive, refuse_change, reject_width};
use super::recognition::may_be_log;
use crate::base::bytes::same_bytes;
use crate::base::utf8::to_text;
use crate::format::header::{Header, Naming};
use crate::format::text::layout::{Format, Layout, Probe, Records};
use crate::format::text::line_splitter::{LineParser, ParseLine, Parsed};

pub(crate) const ZEEK: Format = Format {
    name: "zeek",
    help: "Zeek's tab-separated logs, whose columns #fields names",
    has_fields: true,
    is_delimited: false,
    recognizes,
    layout,
};

const SEPARATOR: &str = "#separator";
const FIELDS: &str = "#fields";
const UNSET_FIELD: &str = "#unset_field";
const EMPTY_FIELD: &str = "#empty_field";

fn recognizes(probe: &Probe) -> bool {
    let preamble = Preamble::read(probe);
    if preamble.directives.is_empty() || !may_be_log(probe) {
        return false;
    }
    let schema = ZeekSchema::of(&preamble);
    // `#fields` may also be the first name of a table, or a comment above its header.
    let is_table = |row: &[u8]| {
        let names = schema.names_in(row);
        names == schema.names || names.len() == schema.names.len() + 1
    };
    !schema.names.is_empty() && (schema.is_declared || !preamble.rows(probe).take(1).any(is_table))
}

fn layout(probe: &Probe) -> Option<Layout> {
    let preamble = Preamble::read(probe);
    if !preamble.is_whole {
        return None;
    }
    let schema = ZeekSchema::of(&preamble);
    if schema.names.is_empty() {
        return Some(preamble.layout_without(FIELDS, probe));
    }
    let header = Header::new(Naming::Named, schema.names.clone());
    let make_parser = move |positions| ZeekParser {
        separator: Finder::new(&schema.separator).into_owned(),
        schema: schema.clone(),
        positions,
    };
    Some(preamble.layout(probe, "a Zeek log", header, make_parser))
}

/// What the directives say about the rows.
#[derive(Clone)]
struct ZeekSchema {
    /// Never empty.
    separator: Vec<u8>,
    /// A directive gave the separator.
    is_declared: bool,
    unset_field: Vec<u8>,
    empty_field: Vec<u8>,
    names: Vec<String>,
}

impl ZeekSchema {
    fn of(preamble: &Preamble) -> Self {
        let mut schema = Self {
            separator: b"\t".to_vec(),
            is_declared: false,
            unset_field: b"-".to_vec(),
            empty_field: b"(empty)".to_vec(),
            names: Vec::new(),
        };
        for line in &preamble.directives {
            schema.apply(line);
        }
        schema
    }

    /// Follows the directive in `line`. Returns its name if that has changed how rows are read.
    fn apply(&mut self, line: &[u8]) -> Option<&'static str> {
        if let Some([b' ', written @ ..]) = line.strip_prefix(SEPARATOR.as_bytes())
            && !written.is_empty()
        {
            self.is_declared = true;
            let separator = Escapes::Hex.decode(written, &Bump::new()).to_vec();
            return replace(&mut self.separator, separator).then_some(SEPARATOR);
        }
        if let Some(marker) = self.value_of(UNSET_FIELD, line) {
            return replace(&mut self.unset_field, marker.to_vec()).then_some(UNSET_FIELD);
        }
        if let Some(marker) = self.value_of(EMPTY_FIELD, line) {
            return replace(&mut self.empty_field, marker.to_vec()).then_some(EMPTY_FIELD);
        }
        let names = self.names_in(self.value_of(FIELDS, line)?);
        replace(&mut self.names, names).then_some(FIELDS)
    }

    /// What follows `name` and the separator, if `line` is that directive.
    fn value_of<'a>(&self, name: &str, line: &'a [u8]) -> Option<&'a [u8]> {
        let rest = line.strip_prefix(name.as_bytes())?;
        rest.strip_prefix(self.separator.as_slice())
    }

    fn names_in(&self, list: &[u8]) -> Vec<String> {
        let mut fields = Vec::new();
        split(list, &Finder::new(&self.separator), &mut fields);
        let names = fields.into_iter().map(|field| to_text(&list[field]));
        names.collect()
    }
}

/// Sets `setting`, and returns whether that has changed it.
fn replace<T: PartialEq>(setting: &mut T, value: T) -> bool {
    let is_changed = *setting != value;
    *setting = value;
    is_changed
}

/// Lists where the fields of `row` are.
fn split(row: &[u8], separator: &Finder, fields: &mut Vec<Range<usize>>) {
    fields.clear();
    let mut start = 0;
    for end in separator.find_iter(row) {
        fields.push(start..end);
        start = end + separator.needle().len();
    }
    fields.push(start..row.len());
}

/// Picks fields out of each row.
struct ZeekParser {
    schema: ZeekSchema,
    separator: Finder<'static>,
    positions: Vec<usize>,
}

impl LineParser for ZeekParser {
    fn start(&self, _: Records) -> impl ParseLine {
        let mut fields = Vec::new();
        move |line, cells, recorder| {
            let schema = &self.schema;
            if is_directive(line.text) {
                if let Some(directive) = schema.clone().apply(line.text) {
                    refuse_change(directive, line, recorder);
                }
                return Parsed::Skipped;
            }
            split(line.text, &self.separator, &mut fields);
            if fields.len() != schema.names.len() {
                return reject_width(line, fields.len(), FIELDS, schema.names.len(), recorder);
            }
            for (cell, &position) in cells.iter_mut().zip(&self.positions) {
                let field = &line.text[fields[position].clone()];
                let is_marker = same_bytes(field, &schema.unset_field)
                    || same_bytes(field, &schema.empty_field);
                *cell = if is_marker {
                    &[]
                } else {
                    Escapes::Hex.decode(field, line.arena)
                };
            }
            Parsed::Row
        }
    }
}
