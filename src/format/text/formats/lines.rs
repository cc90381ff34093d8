//! Each line is one value. That is a table of one column with no punctuation, so it shares CSV's
//! splitter.

use super::delimited;
use super::format::{Format, Layout, Probe};
use crate::format::text::detect::Table;

pub(super) const LINES: Format = Format {
    name: "lines",
    help: "Each line is one value",
    has_fields: false,
    is_delimited: false,
    // It is taken whenever no column is asked for.
    recognizes: |_| false,
    layout: |probe| Some(layout(probe)),
};

fn layout(probe: &Probe) -> Layout {
    let mut table = Table::of_lines(probe.options.comment);
    table.is_fenced = probe.is_fenced;
    delimited::layout_of(table, "lines".to_owned(), probe)
}
