//! Filters that are valid as written, but likely mean something else.
//!
//! `origin==JFK` asks for the text `=JFK`, and a file may well have that. So most lints are
//! reported only if the rows bear them out.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bumpalo::Bump;

use super::columns::is_named;
use super::condition::Operator;
use super::fold::Folding;
use crate::base::bytes::keep_least;
use crate::base::error::quoted;
use crate::base::findings::Kind;
use crate::base::sys::lock;
use crate::format::Header;
use crate::time::{Unit, has_date_shape};

pub(super) const MISTYPED_FILTER: Kind = Kind::warning("mistyped filter", "filters");
const UNMATCHED_FILTER: Kind = Kind::note("unmatched filter", "filters");
const FILTER_CASE: Kind = Kind::note("filter case", "filters");
const FILTER_NUMBER_FORM: Kind = Kind::note("filter number form", "filters");
const FILTER_ON_BYTES: Kind = Kind::note("filter on bytes", "filters");
const FILTER_LIMIT: Kind = Kind::note("filter limit", "filters");

/// What to tell the user about a filter.
#[derive(Clone, Debug)]
pub(super) struct Advice {
    pub(super) kind: Kind,
    pub(super) message: String,
}

/// Watches the cells that one filter is applied to. All workers share it.
#[derive(Debug, Default)]
pub(crate) struct FilterLint {
    /// Given unless some cell matches.
    if_unmatched: Option<Advice>,
    has_match: AtomicBool,
    /// The least cell that differs from the operand only in case.
    other_case: Mutex<Option<Vec<u8>>>,
    /// The least cell that is the operand's number in another form, such as `101.0` for `101`.
    other_form: Mutex<Option<Vec<u8>>>,
    /// Likewise for a form that may well mean something else, such as `007` for `7` or `1.10` for
    /// `1.1`. It is told only if no cell matches.
    equal_number: Mutex<Option<Vec<u8>>>,
    /// Given if some cell's local time is in the range.
    if_time_within: Option<(Range<i64>, Advice)>,
    has_time_within: AtomicBool,
    /// Given if the sample shows that the column holds times or numbers.
    if_column_is_ordered: Option<Advice>,
    is_column_ordered: AtomicBool,
}

impl FilterLint {
    /// For `=`, `~` and their negations.
    pub(super) fn for_match(
        header: &Header,
        operator: Operator,
        operand: &str,
        nulls: &[String],
    ) -> Self {
        let advice = |kind, remedy| Advice {
            kind,
            message: format!("no cell matched {}; {remedy}", quoted(operand)),
        };
        let if_unmatched = match foreign_syntax(header, operand) {
            Some(remedy) => Some(advice(MISTYPED_FILTER, remedy)),
            None if operator.is_regex() => None,
            None if nulls.iter().any(|null| null == operand) => Some(advice(
                MISTYPED_FILTER,
                "--null has made such cells empty, and COL= finds those",
            )),
            None if operand.contains([',', '|']) => Some(advice(
                UNMATCHED_FILTER,
                "for one of several, write 'COL in a,b'",
            )),
            None if has_date_shape(operand.as_bytes()) => Some(advice(
                UNMATCHED_FILTER,
                "= compares text; >= and < compare times",
            )),
            None => None,
        };
        Self {
            if_unmatched,
            ..Self::default()
        }
    }

    /// For `in` and `not in`.
    pub(super) fn for_list(header: &Header, operand: &str) -> Self {
        let advice = match foreign_syntax(header, operand) {
            Some(remedy) => Advice {
                kind: MISTYPED_FILTER,
                message: format!("no cell is in the list; {remedy}"),
            },
            None => Advice {
                kind: UNMATCHED_FILTER,
                message: "no cell is in the list, whose values are compared as text".to_owned(),
            },
        };
        Self {
            if_unmatched: Some(advice),
            ..Self::default()
        }
    }

    /// For an ordering whose operand is neither a number nor a time.
    pub(super) fn for_bytes(header: &Header, operand: &str) -> Self {
        let advice = |kind, reason| Advice {
            kind,
            message: format!(
                "cells are compared with {} byte by byte; {reason}",
                quoted(operand)
            ),
        };
        let mut lint = Self::default();
        if let Some(remedy) = foreign_syntax(header, operand) {
            lint.if_unmatched = Some(advice(MISTYPED_FILTER, remedy));
        } else if is_named(header, operand) {
            let reason = "it is taken as text, not as a column";
            lint.if_unmatched = Some(advice(FILTER_ON_BYTES, reason));
            lint.if_column_is_ordered = Some(advice(MISTYPED_FILTER, reason));
        } else if !operand.is_empty() {
            if operand.starts_with(|c: char| c.is_ascii_digit()) {
                lint.if_unmatched = Some(advice(FILTER_ON_BYTES, "it is no number or time"));
            }
            let reason =
                "they are times or numbers, but it is neither; write one as in 2024-01-31 or 12.5";
            lint.if_column_is_ordered = Some(advice(MISTYPED_FILTER, reason));
        }
        lint
    }

    /// For `<=` and `>` with a whole day or longer, which stands for its first moment, `start`.
    pub(super) fn for_bucket(unit: Unit, start: i64) -> Option<Self> {
        let next = unit.label_after(start)?;
        let name = unit.name();
        let message = format!(
            "the limit is the start of that {name}; for its end, compare with {next} by < or >="
        );
        let rest_of_bucket = start + 1..unit.start_of_label(next.as_bytes())?;
        Some(Self {
            if_time_within: Some((
                rest_of_bucket,
                Advice {
                    kind: FILTER_LIMIT,
                    message,
                },
            )),
            ..Self::default()
        })
    }

    pub(super) fn has_match(&self) -> bool {
        self.has_match.load(Relaxed)
    }

    pub(crate) fn record_match(&self) {
        set(&self.has_match);
    }

    /// Looks among cells that all differ from `operand` for one that differs only in case.
    pub(super) fn record_misses(&self, cells: &[&[u8]], operand: &[u8], arena: &Bump) {
        const IGNORE_CASE: Folding = Folding {
            trim: false,
            ignore_case: true,
            normalize: false,
        };
        let folded_operand = IGNORE_CASE.apply(operand, arena);
        let is_ascii = operand.is_ascii();
        let is_other_case = |cell: &&&[u8]| {
            cell.len() == operand.len()
                && if is_ascii {
                    cell.eq_ignore_ascii_case(operand)
                } else {
                    !cell.is_ascii() && IGNORE_CASE.apply(cell, arena) == folded_operand
                }
        };
        let Some(&least) = cells.iter().filter(is_other_case).min() else {
            return;
        };
        keep_least(&mut lock(&self.other_case), least);
    }

    pub(crate) fn record_other_form(&self, cell: &[u8]) {
        keep_least(&mut lock(&self.other_form), cell);
    }

    pub(crate) fn record_equal_number(&self, cell: &[u8]) {
        keep_least(&mut lock(&self.equal_number), cell);
    }

    pub(super) fn watches_times(&self) -> bool {
        self.if_time_within.is_some()
    }

    pub(super) fn record_time(&self, local: i64) {
        if self
            .if_time_within
            .as_ref()
            .is_some_and(|(range, _)| range.contains(&local))
        {
            set(&self.has_time_within);
        }
    }

    pub(super) fn watches_sample(&self) -> bool {
        self.if_column_is_ordered.is_some()
    }

    pub(super) fn record_ordered_column(&self) {
        set(&self.is_column_ordered);
    }

    /// What to say, once all rows are read.
    pub(super) fn advice(&self) -> Option<Advice> {
        if self.is_column_ordered.load(Relaxed) {
            return self.if_column_is_ordered.clone();
        }
        if self.has_time_within.load(Relaxed) {
            return self.if_time_within.clone().map(|(_, advice)| advice);
        }
        if let Some(cell) = &*lock(&self.other_form) {
            return Some(number_form_advice(cell));
        }
        if self.has_match() {
            return None;
        }
        if let Some(cell) = &*lock(&self.equal_number) {
            return Some(number_form_advice(cell));
        }
        let Some(cell) = lock(&self.other_case).clone() else {
            return self.if_unmatched.clone();
        };
        let message = format!(
            "no cell matched, but {} would under --ignore-case",
            quoted(cell)
        );
        Some(Advice {
            kind: FILTER_CASE,
            message,
        })
    }
}

fn number_form_advice(cell: &[u8]) -> Advice {
    Advice {
        kind: FILTER_NUMBER_FORM,
        message: format!(
            "the cell {} is not equal to it, since = compares text; >= and <= compare numbers",
            quoted(cell)
        ),
    }
}

/// Reading first keeps the workers from taking the flag's cache line from each other.
fn set(flag: &AtomicBool) {
    if !flag.load(Relaxed) {
        flag.store(true, Relaxed);
    }
}

/// The remedy, if the operand shows a habit of SQL or Python.
fn foreign_syntax(header: &Header, operand: &str) -> Option<&'static str> {
    let joins_conditions = |joint: &&str| {
        operand
            .split(joint)
            .skip(1)
            .any(|rest| starts_condition(header, rest))
    };
    if [" and ", " AND ", ",", ";", "&"]
        .iter()
        .any(joins_conditions)
    {
        return Some("give each condition a --where of its own");
    }
    if [" or ", " OR ", "|"].iter().any(joins_conditions) {
        return Some("there is no OR; for one of several, write 'COL in a,b'");
    }
    match operand.trim().as_bytes() {
        // A placeholder, such as `<unknown>`.
        [b'<', _, .., b'>'] => None,
        [b'=' | b'<' | b'>' | b'~', ..] => Some("the operators are = != < <= > >= ~ !~"),
        [b'\'', .., b'\''] | [b'"', .., b'"'] => {
            Some("its quotes are part of it, so leave them out")
        }
        _ => None,
    }
}

fn starts_condition(header: &Header, text: &str) -> bool {
    let end = text.find(['=', '!', '<', '>', '~']).unwrap_or(0);
    is_named(header, &text[..end]) && Operator::at_start_of(&text[end..]).is_some()
}
