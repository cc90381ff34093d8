//! Filters that are valid as written, but likely mean something else.
//!
//! `origin==JFK` asks for the text `=JFK`, and a file may well have that. So most lints are
//! reported only if the rows bear them out.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bumpalo::Bump;

use super::near_miss::{NearMiss, Relation};
use crate::base::bytes::trim;
use crate::base::error::quoted;
use crate::base::findings::{Findings, Kind};
use crate::base::ip::Network;
use crate::base::sys::lock;
use crate::column::{Batch, Cell, Selection, Text, UsedEntries, Values};
use crate::exec::MergeScope;
use crate::format::{Extent, Header, Naming, Opened};
use crate::plan::{
    Comparison, ConditionParts, Filter, Number, Operator, Plan, Predicate, Verdict, is_named,
};
use crate::time::{DAY, TimeFault, TimeOptions, TimeReader, Unit, has_date_shape};

const MISTYPED_FILTER: Kind = Kind::warning("mistyped filter", "filters");
const UNMATCHED_FILTER: Kind = Kind::note("unmatched filter", "filters");
const MISSED_CELL: Kind = Kind::note("missed cell", "filters");
const FILTER_ON_BYTES: Kind = Kind::note("filter on bytes", "filters");
const FILTER_LIMIT: Kind = Kind::note("filter limit", "filters");

const CONTRADICTION: Kind = Kind::note("contradicting filters", "pairs");
const FILTER_CUTS_WINDOW: Kind = Kind::note("filter cuts window", "filters");

const NOT_A_COLUMN: &str =
    "the value is taken as text, not as a column; two columns are compared as in '{a}={b}'";

/// Which of a job's rows the lints have seen.
#[derive(Clone, Copy)]
pub(crate) enum Coverage {
    AllRows,
    SomeRows,
}

/// A lint for each filter of a query. All workers share it.
pub(crate) struct FilterAdvice {
    lints: Vec<FilterLint>,
    naming: Naming,
}

impl FilterAdvice {
    pub(crate) fn new(filters: &[Filter], header: &Header, nulls: &[String]) -> Self {
        let lint_of = |filter| FilterLint::new(filter, header, nulls);
        Self {
            lints: filters.iter().map(lint_of).collect(),
            naming: header.naming,
        }
    }

    /// Whether the filter orders cells against a word, which is a mistake if they are times or
    /// numbers.
    pub(crate) fn orders_against_word(&self, number: usize) -> bool {
        self.lints[number].if_column_is_ordered.is_some()
    }

    /// Looks whether such a filter's column has times or numbers in the sample.
    pub(super) fn see_sample(&self, plan: &Plan, opened: &dyn Opened) {
        for number in (0..self.lints.len()).filter(|&number| self.orders_against_word(number)) {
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
                set(&self.lints[number].is_column_ordered);
            }
        }
    }

    /// Looks for what explains each `=` and `in`, in rows that no filter has dropped yet.
    pub(super) fn see_head(&self, plan: &Plan, batch: &Batch, head: Selection) {
        for (filter, lint) in plan.filters.iter().zip(&self.lints) {
            if let Comparison::Text | Comparison::OneOf(_) = filter.predicate.comparison
                && plan.slots[filter.slot].part.is_none()
            {
                let column = batch.columns[filter.slot].take(head, batch.arena);
                let values = UsedEntries::default().new_values(column, batch.arena);
                let cells = values.to_text(batch.arena).cells;
                lint.see_cells(cells, &filter.predicate, batch.arena);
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
        let lint = &self.lints[number];
        match predicate.comparison {
            Comparison::Time(_) => lint.see_times(values, times),
            Comparison::Number | Comparison::Bytes => {}
            _ if lint.has_match.load(Relaxed) => {}
            _ if passes.contains(&predicate.operator.passes(Ordering::Equal)) => {
                set(&lint.has_match);
            }
            Comparison::Text if has_letters(&predicate.operand) => {
                let cells = values.to_text(arena).cells;
                lint.keep(NearMiss::in_other_case(cells, &predicate.operand, arena));
            }
            Comparison::Text | Comparison::Regex(_) | Comparison::OneOf(_) => {}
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
        if predicate.as_equality().is_some() {
            self.lints[number].see_cells(&cells, predicate, &arena);
        }
    }

    /// Records what misleads in `filters`. It is called after the last row, if there was any.
    pub(crate) fn report(
        &self,
        filters: &[Filter],
        time: &TimeOptions,
        coverage: Coverage,
        findings: &mut Findings,
    ) {
        for (filter, lint) in filters.iter().zip(&self.lints) {
            // A later filter sees only some rows, and one may spare the others from being read.
            let scope = if filters.len() > 1 {
                " in the rows that the other filters keep"
            } else {
                ""
            };
            if let Some(hint) = lint.hint(filter, self.naming, scope, coverage) {
                findings.add_for_run(hint.kind, format!("{}: {}", filter.condition, hint.message));
            }
        }
        report_contradictions(filters, time, findings);
    }
}

fn has_letters(text: &[u8]) -> bool {
    !text.is_ascii() || text.iter().any(u8::is_ascii_alphabetic)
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
    /// Given unless some cell matches, as the reason for that.
    if_unmatched: Option<Hint>,
    has_match: AtomicBool,
    near_miss: Mutex<Option<NearMiss>>,
    /// Given if some cell's local time is in the range.
    if_time_within: Option<(Range<i64>, Hint)>,
    has_time_within: AtomicBool,
    /// Given in any case.
    always: Option<Hint>,
    /// Given if the sample shows that the column holds times or numbers.
    if_column_is_ordered: Option<Hint>,
    is_column_ordered: AtomicBool,
}

impl FilterLint {
    fn new(filter: &Filter, header: &Header, nulls: &[String]) -> Self {
        let ConditionParts {
            operator, operand, ..
        } = filter.condition.parts(header);
        let has_joint = [" and ", " or "]
            .iter()
            .any(|joint| operand.to_lowercase().contains(joint));
        match filter.predicate.comparison {
            // The operand is known to be one of the part's texts.
            _ if filter.column.part.is_some() => Self::default(),
            _ if filter.is_of_count() && has_joint => Self::for_joint(filter.predicate.operator),
            Comparison::Text | Comparison::Regex(_) => {
                Self::for_match(header, operator, operand, nulls)
            }
            Comparison::OneOf(ref list) if list.has_networks() => Self::default(),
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

    /// For a count's filter, in which what follows `and` or `or` is no condition.
    fn for_joint(operator: Operator) -> Self {
        const CAUSE: &str = "what follows 'and' or 'or' is part of the value, unless it is a \
            condition such as COL=V, COL!= or 'COL in a,b'";
        let hint = Some(Hint {
            kind: MISTYPED_FILTER,
            message: CAUSE.to_owned(),
        });
        let mut lint = Self::default();
        if operator.is_ordering() {
            lint.always = hint;
        } else {
            lint.if_unmatched = hint;
        }
        lint
    }

    /// For `=`, `~` and their negations.
    fn for_match(header: &Header, operator: Operator, operand: &str, nulls: &[String]) -> Self {
        let hint = |kind, remedy: &str| Hint {
            kind,
            message: remedy.to_owned(),
        };
        let if_unmatched = match foreign_syntax(header, operand) {
            Some(remedy) => Some(hint(MISTYPED_FILTER, remedy)),
            None if operator.is_regex() => None,
            None if nulls.iter().any(|null| null == operand) => Some(hint(
                MISTYPED_FILTER,
                "--null has made such cells empty, and COL= finds those",
            )),
            None if is_named(header, operand) => Some(hint(UNMATCHED_FILTER, NOT_A_COLUMN)),
            None if Network::parse(operand.as_bytes()).is_some() => Some(hint(
                UNMATCHED_FILTER,
                "for the addresses of a network, write 'COL in 10.0.0.0/8'",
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
                message: remedy.to_owned(),
            },
            None => Hint {
                kind: UNMATCHED_FILTER,
                message: "its values are compared as text".to_owned(),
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
            lint.always = Some(hint(MISTYPED_FILTER, remedy));
        } else if is_named(header, operand) {
            lint.always = Some(hint(FILTER_ON_BYTES, NOT_A_COLUMN));
            lint.if_column_is_ordered = Some(hint(MISTYPED_FILTER, NOT_A_COLUMN));
        } else if !operand.is_empty() {
            if operand.starts_with(|c: char| c.is_ascii_digit()) {
                lint.always = Some(hint(FILTER_ON_BYTES, "it is no number or time"));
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
        let message = format!(
            "the limit is the start of that {unit}; for its end, compare with {next} by < or >="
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

    /// Sees cells of `=`, `in` or their negations.
    fn see_cells(&self, cells: &[Cell], predicate: &Predicate, arena: &Bump) {
        let matches = |cell: &Cell| match predicate.as_list() {
            Some((values, _)) => values.contains(cell),
            None => *cell == predicate.operand,
        };
        if cells.iter().any(matches) {
            set(&self.has_match);
        }
        self.keep(NearMiss::among(cells, &predicate.operand, arena));
    }

    fn keep(&self, miss: Option<NearMiss>) {
        let Some(miss) = miss else {
            return;
        };
        let mut best = lock(&self.near_miss);
        if best.as_ref().is_none_or(|best| miss < *best) {
            *best = Some(miss);
        }
    }

    /// What to say, once all rows are read. `scope` says among which rows no cell matched.
    fn hint(
        &self,
        filter: &Filter,
        naming: Naming,
        scope: &str,
        coverage: Coverage,
    ) -> Option<Hint> {
        if self.is_column_ordered.load(Relaxed) {
            return self.if_column_is_ordered.clone();
        }
        if self.has_time_within.load(Relaxed) {
            return self.if_time_within.clone().map(|(_, hint)| hint);
        }
        if self.always.is_some() {
            return self.always.clone();
        }
        let predicate = &filter.predicate;
        let miss = lock(&self.near_miss).clone();
        let about = |miss: &NearMiss| Hint {
            kind: MISSED_CELL,
            message: miss.describe(&predicate.operand, &filter.column.name, naming),
        };
        if let Some(miss) = miss
            .as_ref()
            .filter(|miss| miss.relation.is_surely_missed())
        {
            return Some(about(miss));
        }
        if self.has_match.load(Relaxed) {
            return None;
        }
        let is_slip = |hint: &Hint| hint.kind == MISTYPED_FILTER;
        // It is usual that no cell is empty, or that none has a value that is to be left out.
        let wants_value = predicate.operator == Operator::Equal && !predicate.operand.is_empty();
        let reason = match (&miss, &self.if_unmatched) {
            (Some(miss), _) if miss.relation <= Relation::OtherCase => about(miss),
            (_, Some(hint)) if is_slip(hint) => hint.clone(),
            (Some(miss), _) if miss.relation == Relation::Container => about(miss),
            (_, Some(hint)) => hint.clone(),
            (Some(miss), None) if wants_value && miss.relation == Relation::OtherKind => {
                about(miss)
            }
            _ => return None,
        };
        let outcome = match predicate.as_list() {
            Some(_) => "no cell is in the list".to_owned(),
            None => format!("no cell matched {}", quoted(&predicate.operand)),
        };
        // Another shard or update may have a match.
        let (kind, place) = match coverage {
            Coverage::AllRows => (reason.kind, ""),
            Coverage::SomeRows => (UNMATCHED_FILTER, " in the part that this run has read"),
        };
        Some(Hint {
            kind,
            message: format!("{outcome}{scope}{place}; {}", reason.message),
        })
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
        return Some("start the second with --or; for one of several values, write 'COL in a,b'");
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
/// some window, or the first of some value.
pub(crate) fn report_cut_windows(
    filters: &[Filter],
    time_key: &str,
    scope: MergeScope,
    findings: &mut Findings,
) {
    let effect = if scope == MergeScope::Cohorts {
        "drops rows before each value's first is found, so one that came earlier counts as new"
    } else {
        "applies before the windows are made, so those that reach back past it are incomplete"
    };
    for filter in filters
        .iter()
        .filter(|filter| filter.column.name == time_key)
    {
        if !matches!(filter.predicate.operator, Operator::Less | Operator::AtMost) {
            let condition = &filter.condition;
            let message = format!("{condition} {effect}; --since only hides the earlier rows");
            findings.add_for_run(FILTER_CUTS_WINDOW, message);
        }
    }
}
