//! CSV and its relatives: a delimiter between fields, and mostly a header above them.
//!
//! These files only cut up rows. Every guess about them is made in [`guess`].

mod in_order;
mod printed;
mod splitter;

use printed::PrintedSplitter;
use splitter::TableSplitter;

use super::layout::{Format, Framing, Layout, Probe, Separation, by_address};
use crate::format::header::Naming;
use crate::format::text::guess::printed::PrintedTable;
use crate::format::text::guess::{self, Detected, Start, Table};
use crate::format::text::index::Dialect;

pub(crate) const CSV: Format = Format {
    name: "csv",
    help: "Delimited fields; the delimiter is detected",
    has_fields: true,
    is_delimited: true,
    // It is what remains when no other format is recognised.
    recognizes: |_| false,
    layout: |probe| find_table(probe, None),
};

pub(crate) const TSV: Format = Format {
    name: "tsv",
    help: "Fields delimited by tabs",
    has_fields: true,
    is_delimited: true,
    // CSV's detection finds tabs too.
    recognizes: |_| false,
    layout: |probe| find_table(probe, Some(b"\t")),
};

/// A table of one column with no punctuation.
pub(crate) const LINES: Format = Format {
    name: "lines",
    help: "Each line is one value",
    has_fields: false,
    is_delimited: false,
    // It is taken whenever no column is asked for.
    recognizes: |_| false,
    layout: |probe| Some(lines_layout(probe)),
};

fn lines_layout(probe: &Probe) -> Layout {
    let mut table = Table::of_lines(probe.options.comment);
    table.is_fenced = probe.is_fenced;
    layout_of(table, "lines".to_owned(), probe)
}

/// `delimiter` is the format's own, which only `--delimiter` overrules.
fn find_table(probe: &Probe, delimiter: Option<&[u8]>) -> Option<Layout> {
    let likely_delimiter = match probe.extension {
        Some("tsv" | "tab") => b'\t',
        _ => b',',
    };
    let start = Start {
        line: probe.first_line,
        delimiter: probe.options.delimiter.as_deref().or(delimiter),
        likely_delimiter,
    };
    match guess::find_table(probe.sample, start, probe.options, probe.wanted)? {
        Detected::Delimited(mut table) => {
            table.is_fenced |= probe.is_fenced;
            let description = describe(&table);
            Some(layout_of(*table, description, probe))
        }
        Detected::Printed(table) => Some(printed_layout(*table)),
    }
}

fn printed_layout(mut table: PrintedTable) -> Layout {
    Layout {
        header: table.header.clone(),
        start: table.start,
        framing: Framing::Lines,
        // Each line is a record, which the table's grid cuts up.
        dialect: Dialect::default(),
        separation: Separation::Syntax,
        is_regular: true,
        is_divisible: false,
        description: table.describe(),
        findings: std::mem::take(&mut table.findings),
        make_splitter: by_address(move |positions| PrintedSplitter::new(&table, positions)),
    }
}

/// What `--verbose` says of a table.
fn describe(table: &Table) -> String {
    let dialect = &table.dialect;
    let columns = table.header.names.len();
    let line = table.first_row_line;
    match table.header.naming {
        Naming::Unknown => "no rows".to_owned(),
        Naming::Named => format!("{dialect}, a header of {columns} columns, rows from line {line}"),
        _ => format!("{dialect}, no header, {columns} columns, rows from line {line}"),
    }
}

fn layout_of(mut table: Table, description: String, probe: &Probe) -> Layout {
    let options = probe.options.clone();
    let separation = if table.is_lines {
        Separation::Syntax
    } else {
        Separation::Delimiter
    };
    Layout {
        header: table.header.clone(),
        start: table.start,
        framing: Framing::Lines,
        dialect: table.dialect.clone(),
        separation,
        is_regular: table.is_regular,
        is_divisible: true,
        description,
        findings: std::mem::take(&mut table.findings),
        make_splitter: by_address(move |positions| TableSplitter::new(&table, &options, positions)),
    }
}
