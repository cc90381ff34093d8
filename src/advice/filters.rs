//! Filters that are valid as written, but likely mean something else.
//!
//! `origin==JFK` asks for the text `=JFK`, and a file may well have that. So most lints are
//! reported only if the rows bear them out.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bumpalo::Bump;

use super::spellings::WholeNumber;
use crate::base::bytes::{keep_least, trim};
use crate::base::error::quoted;
use crate::base::findings::{Findings, Kind};
use crate::base::sys::lock;
use crate::column::{Batch, Cell, Selection, Text, UsedEntries, Values};
use crate::format::{Extent, Header, Opened};
use crate::plan::{
    Comparison, ConditionParts, Filter, Folding, Number, Operator, Plan, Predicate, Verdict,
    is_named,
};
use crate::time::{DAY, TimeFault, TimeOptions, TimeReader, Unit, has_date_shape};

const MISTYPED_FILTER: Kind = Kind::warning("mistyped filter", "filters");
const UNMATCHED_FILTER: Kind = Kind::note("unmatched filter", "filters");
const FILTER_CASE: Kind = Kind::note("filter case", "filters");
const FILTER_NUMBER_FORM: Kind = Kind::note("filter number form", "filters");
const FILTER_ON_BYTES: Kind = Kind::note("filter on bytes", "filters");
const FILTER_LIMIT: Kind = Kind::note("filter limit", "filters");

const CONTRADICTION: Kind = Kind::note("contradicting filters", "pairs");
const FILTER_CUTS_WINDOW: Kind = Kind::note("filter cuts window", "filters");

/// A lint for each filter of a query. All workers share it.
pub(crate) struct FilterAdvice(Vec<FilterLint>);

impl FilterAdvice {
    pub(crate) fn new(filters: &[Filter], header: &Header, nulls: &[String]) -> Self {
        let lint_of = |filter| FilterLint::new(filter, header, nulls);
        Self(filters.iter().map(lint_of).collect())
    }

    /// Whether the filter orders cells against a word, which is a mistake if they are times or
    /// numbers.
    pub(crate) fn orders_against_word(&self, number: usize) -> bool {
        self.0[number].if_column_is_ordered.is_some()
    }

    /// Looks whether such a filter's column has times or numbers in the sample.
    pub(super) fn see_sample(&self, plan: &Plan, opened: &dyn Opened) {
        for number in (0..self.0.len()).filter(|&number| self.orders_against_word(number)) {
            let slots = [plan.filters[number].slot];
            let sample = plan.sample_of(&slots, opened);
            let mut times = TimeReader::new(&plan.time);
            let mut votes = 0;
            plan.read_sample(&slots, sample.as_deref(), Extent::Whole, |_, cell, _| {
                votes += if is_time_or_number(cell, &mut times) {
                    1
                } else {
                    -1
                };
            });
            if votes > 0 {
                set(&self.0[number].is_column_ordered);
            }
        }
    }

    /// Looks for cells that have the number of a `--where COL=NUMBER` in another form.
    pub(super) fn see_head(&self, plan: &Plan, batch: &Batch, head: Selection) {
        for (filter, lint) in plan.filters.iter().zip(&self.0) {
            let Some((operand, _)) = filter.predicate.as_equality() else {
                continue;
            };
            if Number::parse(operand).is_none() {
                continue;
            }
            let column = batch.columns[filter.slot].take(head, batch.arena);
            let values = UsedEntries::default().new_values(column, batch.arena);
            for cell in other_spellings(values.to_text(batch.arena).cells, operand) {
                let are_whole =
                    WholeNumber::parse(operand).is_some() && WholeNumber::parse(cell).is_some();
                let least = if are_whole {
                    &lint.other_form
                } else {
                    &lint.equal_number
                };
                keep_least(&mut lock(least), cell);
            }
        }
    }

    /// Sees whether each of `values` passes the filter with this number.
    pub(crate) fn see_verdicts(
        &self,
        number: usize,
        predicate: &Predicate,
        values: Values,
        passes: &[bool],
        times: &mut TimeReader,
        arena: &Bump,
    ) {
        let lint = &self.0[number];
        match predicate.comparison {
            Comparison::Time(_) => lint.see_times(values, times),
            Comparison::Number | Comparison::Bytes => {}
            _ if lint.has_match.load(Relaxed) => {}
            _ if passes.contains(&predicate.operator.passes(Ordering::Equal)) => {
                set(&lint.has_match);
            }
            Comparison::Text => lint.see_misses(values, &predicate.operand, arena),
            Comparison::Regex(_) | Comparison::OneOf(_) => {}
        }
    }

    /// Sees a value of a file's path, whose rows may not have been read.
    pub(super) fn see_path_value(
        &self,
        number: usize,
        predicate: &Predicate,
        value: &[u8],
        times: &mut TimeReader,
    ) {
        let arena = Bump::new();
        let passes = predicate.test_cell(value, times, None, &arena) == Verdict::Pass;
        let cells = [value];
        let values = Values::Text(Text::new(&cells));
        self.see_verdicts(number, predicate, values, &[passes], times, &arena);
        // Engines take `month=09` for the number 9.
        if let Some((operand, _)) = predicate.as_equality()
            && other_spellings(&cells, operand).next().is_some()
        {
            keep_least(&mut lock(&self.0[number].other_form), value);
        }
    }

    /// Records what misleads in `filters`. It is called after the last row, if there was any.
    pub(crate) fn report(&self, filters: &[Filter], time: &TimeOptions, findings: &mut Findings) {
        for (filter, lint) in filters.iter().zip(&self.0) {
            if let Some(hint) = lint.hint() {
                findings.add_for_run(hint.kind, format!("{}: {}", filter.condition, hint.message));
            }
        }
        report_contradictions(filters, time, findings);
    }
}

/// The cells that are the number `operand`, but are written otherwise.
fn other_spellings<'c>(cells: &[Cell<'c>], operand: &[u8]) -> impl Iterator<Item = Cell<'c>> {
    let wanted = Number::parse(operand);
    cells.iter().copied().filter(move |&cell| {
        let numbers = wanted.zip(Number::parse(cell));
        cell != operand && numbers.is_some_and(|(wanted, number)| number.compare(&wanted).is_eq())
    })
}

/// What to tell the user about a filter.
#[derive(Clone, Debug)]
struct Hint {
    kind: Kind,
    message: String,
}

/// Watches the cells that one filter is applied to. All workers share it.
#[derive(Debug, Default)]
pub(crate) struct FilterLint {
    /// Given unless some cell matches.
    if_unmatched: Option<Hint>,
    has_match: AtomicBool,
    /// The least cell that differs from the operand only in case.
    other_case: Mutex<Option<Vec<u8>>>,
    /// The least cell that is the operand's number in another form, such as `101.0` for `101`.
    other_form: Mutex<Option<Vec<u8>>>,
    /// Likewise for a form that may well mean something else, such as `007` for `7` or `1.10` for
    /// `1.1`. It is told only if no cell matches.
    equal_number: Mutex<Option<Vec<u8>>>,
    /// Given if some cell's local time is in the range.
    if_time_within: Option<(Range<i64>, Hint)>,
    has_time_within: AtomicBool,
    /// Given if the sample shows that the column holds times or numbers.
    if_column_is_ordered: Option<Hint>,
    is_column_ordered: AtomicBool,
}

impl FilterLint {
    fn new(filter: &Filter, header: &Header, nulls: &[String]) -> Self {
        let ConditionParts {
            operator, operand, ..
        } = filter.condition.parts(header);
        match filter.predicate.comparison {
            Comparison::Text | Comparison::Regex(_) => {
                Self::for_match(header, operator, operand, nulls)
            }
            Comparison::OneOf(_) => Self::for_list(header, operand),
            Comparison::Bytes => Self::for_bytes(header, operand.trim()),
            Comparison::Time(limit) if operator.cuts_after_operand() && !operand.contains(':') => {
                let unit = Unit::of_label(&filter.predicate.operand).or(limit.unit());
                let start = limit.start.as_midnight();
                start
                    .and_then(|start| Self::for_bucket(unit.unwrap_or(Unit::Day), start))
                    .unwrap_or_default()
            }
            Comparison::Time(_) | Comparison::Number => Self::default(),
        }
    }

    /// For `=`, `~` and their negations.
    fn for_match(header: &Header, operator: Operator, operand: &str, nulls: &[String]) -> Self {
        let hint = |kind, remedy| Hint {
            kind,
            message: format!("no cell matched {}; {remedy}", quoted(operand)),
        };
        let if_unmatched = match foreign_syntax(header, operand) {
            Some(remedy) => Some(hint(MISTYPED_FILTER, remedy)),
            None if operator.is_regex() => None,
            None if nulls.iter().any(|null| null == operand) => Some(hint(
                MISTYPED_FILTER,
                "--null has made such cells empty, and COL= finds those",
            )),
            None if operand.contains([',', '|']) => Some(hint(
                UNMATCHED_FILTER,
                "for one of several, write 'COL in a,b'",
            )),
            None if has_date_shape(operand.as_bytes()) => Some(hint(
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
    fn for_list(header: &Header, operand: &str) -> Self {
        let hint = match foreign_syntax(header, operand) {
            Some(remedy) => Hint {
                kind: MISTYPED_FILTER,
                message: format!("no cell is in the list; {remedy}"),
            },
            None => Hint {
                kind: UNMATCHED_FILTER,
                message: "no cell is in the list, whose values are compared as text".to_owned(),
            },
        };
        Self {
            if_unmatched: Some(hint),
            ..Self::default()
        }
    }

    /// For an ordering whose operand is neither a number nor a time.
    fn for_bytes(header: &Header, operand: &str) -> Self {
        let hint = |kind, reason| Hint {
            kind,
            message: format!(
                "cells are compared with {} byte by byte; {reason}",
                quoted(operand)
            ),
        };
        let mut lint = Self::default();
        if let Some(remedy) = foreign_syntax(header, operand) {
            lint.if_unmatched = Some(hint(MISTYPED_FILTER, remedy));
        } else if is_named(header, operand) {
            let reason = "it is taken as text, not as a column";
            lint.if_unmatched = Some(hint(FILTER_ON_BYTES, reason));
            lint.if_column_is_ordered = Some(hint(MISTYPED_FILTER, reason));
        } else if !operand.is_empty() {
            if operand.starts_with(|c: char| c.is_ascii_digit()) {
                lint.if_unmatched = Some(hint(FILTER_ON_BYTES, "it is no number or time"));
            }
            let reason =
                "they are times or numbers, but it is neither; write one as in 2024-01-31 or 12.5";
            lint.if_column_is_ordered = Some(hint(MISTYPED_FILTER, reason));
        }
        lint
    }

    /// For `<=` and `>` with a whole day or longer, which stands for its first moment, `start`.
    fn for_bucket(unit: Unit, start: i64) -> Option<Self> {
        let next = unit.label_after(start)?;
        let name = unit.name();
        let message = format!(
            "the limit is the start of that {name}; for its end, compare with {next} by < or >="
        );
        let rest_of_bucket = start + 1..unit.start_of_label(next.as_bytes())?;
        let kind = FILTER_LIMIT;
        Some(Self {
            if_time_within: Some((rest_of_bucket, Hint { kind, message })),
            ..Self::default()
        })
    }

    /// Looks for a time in the range of [`Self::if_time_within`].
    fn see_times(&self, values: Values, times: &mut TimeReader) {
        let Some((range, _)) = &self.if_time_within else {
            return;
        };
        if self.has_time_within.load(Relaxed) {
            return;
        }
        let is_found = match values {
            Values::Text(text) => text.cells.iter().any(|cell| match times.read(trim(cell)) {
                Ok(moment) => range.contains(&times.localize(moment)),
                Err(TimeFault::Period(period)) => range.contains(&period.start()),
                Err(_) => false,
            }),
            Values::Scalars(scalars) => scalars.scalar_type.time_scale().is_some_and(|scale| {
                // No zone is more than a day from UTC, so only the words near the range are converted.
                let near = scale.word_at(range.start - DAY)..=scale.word_at(range.end + DAY);
                scalars.words.iter().enumerate().any(|(index, word)| {
                    near.contains(word)
                        && scalars.is_valid(index)
                        && range.contains(&times.localize(scale.moment(*word)))
                })
            }),
        };
        if is_found {
            set(&self.has_time_within);
        }
    }

    /// Looks among cells that all differ from `operand` for one that differs only in case.
    fn see_misses(&self, values: Values, operand: &[u8], arena: &Bump) {
        const IGNORE_CASE: Folding = Folding {
            trim: false,
            ignore_case: true,
            normalize: false,
        };
        let is_ascii = operand.is_ascii();
        if is_ascii && !operand.iter().any(u8::is_ascii_alphabetic) {
            return;
        }
        let cells = values.to_text(arena).cells;
        let folded_operand = IGNORE_CASE.apply(operand, arena);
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

    /// What to say, once all rows are read.
    fn hint(&self) -> Option<Hint> {
        if self.is_column_ordered.load(Relaxed) {
            return self.if_column_is_ordered.clone();
        }
        if self.has_time_within.load(Relaxed) {
            return self.if_time_within.clone().map(|(_, hint)| hint);
        }
        if let Some(cell) = &*lock(&self.other_form) {
            return Some(number_form_hint(cell));
        }
        if self.has_match.load(Relaxed) {
            return None;
        }
        if let Some(cell) = &*lock(&self.equal_number) {
            return Some(number_form_hint(cell));
        }
        let Some(cell) = lock(&self.other_case).clone() else {
            return self.if_unmatched.clone();
        };
        let message = format!(
            "no cell matched, but {} would under --ignore-case",
            quoted(cell)
        );
        Some(Hint {
            kind: FILTER_CASE,
            message,
        })
    }
}

fn number_form_hint(cell: &[u8]) -> Hint {
    Hint {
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

/// Whether `cell` is a time or a number, and so has another order than that of its bytes.
pub(crate) fn is_time_or_number(cell: &[u8], times: &mut TimeReader) -> bool {
    let is_time = match times.read(cell) {
        Ok(_) => true,
        Err(fault) => fault.is_of_time(),
    };
    is_time || Number::parse(cell).is_some()
}

fn report_contradictions(filters: &[Filter], time: &TimeOptions, findings: &mut Findings) {
    let mut times = TimeReader::new(time);
    for (number, first) in filters.iter().enumerate() {
        for second in filters[number + 1..]
            .iter()
            .filter(|second| second.meets(first))
        {
            if first.predicate.contradicts(&second.predicate, &mut times)
                || second.predicate.contradicts(&first.predicate, &mut times)
            {
                findings.add_for_run(CONTRADICTION, describe_contradiction(first, second));
            }
        }
    }
}

fn describe_contradiction(first: &Filter, second: &Filter) -> String {
    let mut message = format!(
        "no row can pass both {} and {}",
        first.condition, second.condition
    );
    if first.predicate.operator == Operator::Equal && second.predicate.operator == Operator::Equal {
        message.push_str("; for one of several, write 'COL in a,b'");
    }
    message
}

/// Records the filters on the column called `time_key` that may leave out the earlier buckets of
/// some window.
pub(crate) fn report_cut_windows(filters: &[Filter], time_key: &str, findings: &mut Findings) {
    for filter in filters
        .iter()
        .filter(|filter| filter.column.name == time_key)
    {
        if !matches!(filter.predicate.operator, Operator::Less | Operator::AtMost) {
            let effect = "applies before the windows are made, so those that reach back past it \
                are incomplete; --since only hides the earlier rows";
            findings.add_for_run(FILTER_CUTS_WINDOW, format!("{} {effect}", filter.condition));
        }
    }
}
