//! Filters that are valid as written, but likely mean something else.
//!
//! `origin==JFK` asks for the text `=JFK`, and a file may well have that. So most doubts are raised only if the rows
//! bear them out.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::columns::is_named;
use super::filter::OPERATORS;
use super::time::{Unit, has_date_shape};
use crate::error::quoted;
use crate::findings::Kind;
use crate::scan::Header;

#[derive(Debug)]
pub(super) struct Doubt {
    kind: Kind,
    cause: String,
    stands: AtomicBool,
    /// The local times that the filter was perhaps meant to put on its other side. Meeting one raises the doubt.
    raised_by: Range<i64>,
}

impl Doubt {
    fn standing(kind: Kind, cause: String) -> Self {
        Self { kind, cause, stands: true.into(), raised_by: 0..0 }
    }

    /// For `=`, `~` and their negations. Any cell that matches dispels it.
    pub(super) fn about_match(header: &Header, operator: &str, operand: &str, nulls: &[String]) -> Option<Self> {
        let (kind, advice) = match slip_of_syntax(header, operand) {
            Some(advice) => (Kind::MistypedFilter, advice),
            None if operator.contains('~') => return None,
            None if nulls.iter().any(|null| null == operand) => {
                (Kind::MistypedFilter, "--null has made such cells empty, and COL= finds those")
            }
            None if operand.contains([',', '|']) => (Kind::FilterRead, "for one of several, write COL~^(a|b)$"),
            None if has_date_shape(operand.as_bytes()) => (Kind::FilterRead, "= compares text; >= and < compare times"),
            None => return None,
        };
        Some(Self::standing(kind, format!("no cell matched {}; {advice}", quoted(operand))))
    }

    /// For an ordering whose operand is neither a number nor a time.
    pub(super) fn about_bytes(header: &Header, operand: &str) -> Option<Self> {
        let (kind, why) = match slip_of_syntax(header, operand) {
            Some(advice) => (Kind::MistypedFilter, advice),
            None if is_named(header, operand) => (Kind::FilterRead, "it is taken as text, not as a column"),
            None if operand.starts_with(|c: char| c.is_ascii_digit()) => (Kind::FilterRead, "it is no number or time"),
            None => return None,
        };
        Some(Self::standing(kind, format!("cells are compared with {} byte by byte; {why}", quoted(operand))))
    }

    /// For `<=` and `>` with a whole day or longer, which stands for its first moment, `start`.
    pub(super) fn about_bucket(unit: Unit, start: i64) -> Option<Self> {
        let next = unit.label_after(start)?;
        let name = unit.name();
        let cause = format!("the limit is the start of that {name}; for its end, compare with {next} by < or >=");
        let raised_by = start + 1..unit.start_of_label(next.as_bytes())?;
        Some(Self { kind: Kind::FilterRead, cause, stands: false.into(), raised_by })
    }

    pub(super) fn see_match(&self) {
        if self.stands.load(Relaxed) {
            self.stands.store(false, Relaxed);
        }
    }

    pub(super) fn see_time(&self, local: i64) {
        if self.raised_by.contains(&local) && !self.stands.load(Relaxed) {
            self.stands.store(true, Relaxed);
        }
    }

    /// What to say, once all rows are read.
    pub(super) fn finding(&self) -> Option<(Kind, &str)> {
        self.stands.load(Relaxed).then_some((self.kind, &self.cause))
    }
}

/// The habits of SQL and Python.
fn slip_of_syntax(header: &Header, operand: &str) -> Option<&'static str> {
    let starts_condition = |text: &str| {
        let end = text.find(['=', '!', '<', '>', '~']).unwrap_or(0);
        is_named(header, &text[..end]) && OPERATORS.iter().any(|operator| text[end..].starts_with(operator))
    };
    let joins = |joint: &&str| operand.split(joint).skip(1).any(starts_condition);
    match operand.trim().as_bytes() {
        _ if [" and ", " AND ", ",", ";", "&"].iter().any(joins) => Some("give each condition a --where of its own"),
        _ if [" or ", " OR ", "|"].iter().any(joins) => Some("there is no OR; for one of several, write COL~^(a|b)$"),
        [b'=' | b'<' | b'>' | b'~', ..] => Some("the operators are = != < <= > >= ~ !~"),
        [b'\'', .., b'\''] | [b'"', .., b'"'] => Some("its quotes are part of it, so leave them out"),
        _ => None,
    }
}
