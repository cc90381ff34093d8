//! A test for each rule. It checks the outcome, and that the rule is what brought it about.

mod delimiter;
mod footer;
mod header;
mod odd_rows;
mod preamble;
mod printed;
mod quoting;
mod underline;

use std::cell::RefCell;

use super::{Detected, Start, Table, find_table};
use crate::format::header::{Header, Naming};
use crate::format::source::Wanted;
use crate::format::text::Options;
use crate::storage::TextSample;

thread_local! {
    /// The rules whose evidence has held since the last call of `forget_rules`.
    static HELD: RefCell<Vec<&'static str>> = const { RefCell::new(Vec::new()) };
}

pub(super) fn record_rule(name: &'static str, holds: bool) {
    if holds {
        HELD.with_borrow_mut(|held| held.push(name));
    }
}

fn forget_rules() {
    HELD.with_borrow_mut(Vec::clear);
}

#[track_caller]
fn assert_held(rule: &str) {
    let held = HELD.with_borrow(Vec::clone);
    assert!(held.contains(&rule), "{rule:?} is not among {held:?}");
}

fn whole(text: &str) -> TextSample<'_> {
    TextSample {
        text: text.as_bytes(),
        is_complete: true,
    }
}

/// Detects a whole file for a query that names these columns.
fn detect(text: &str, names: &[&str]) -> Table {
    detect_with(text, names, &Options::default())
}

fn detect_with(text: &str, names: &[&str], options: &Options) -> Table {
    match find(text, names, options) {
        Detected::Delimited(table) => *table,
        Detected::Printed(_) => panic!("{text:?} is taken for a printed table"),
    }
}

fn find(text: &str, names: &[&str], options: &Options) -> Detected {
    forget_rules();
    let start = Start {
        line: 1,
        delimiter: options.delimiter.as_deref(),
        likely_delimiter: b',',
    };
    let count_names =
        |header: &Header| names.iter().filter(|name| has_column(header, name)).count();
    find_table(whole(text), start, options, Wanted::Columns(&count_names)).unwrap()
}

fn has_column(header: &Header, name: &str) -> bool {
    header.naming == Naming::Unknown || header.names.iter().any(|own| own == name)
}

#[track_caller]
fn assert_says(table: &Table, words: &str) {
    let findings = &table.findings;
    let is_said = findings.iter().any(|finding| finding.cause.contains(words));
    assert!(is_said, "{words:?} is not in {findings:?}");
}
