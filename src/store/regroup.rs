//! `--col`, `--by` and `--where` on groups that were saved.

use bumpalo::Bump;

use super::bucket_filters::{check_whole_buckets, describe_extended_limit};
use crate::advice::{Coverage, FilterAdvice, is_time_or_number, report_cut_windows};
use crate::base::error::{Error, Result, quoted};
use crate::base::findings::{FileId, Findings, Kind, Place, Position};
use crate::base::tuple;
use crate::column::{Text, Values};
use crate::exec::{MergeScope, Schema};
use crate::format::{Header, Naming};
use crate::plan::{
    Clause, ColumnRef, ColumnSource, Condition, Filter, Folding, KeySpec, Part, Verdict,
    find_column, is_named, split_keys, stands_for_missing,
};
use crate::time::{TimeOptions, TimeReader, Unit, Weekday};

const NOT_NUMBER: Kind = Kind::warning("not number", "cells");
const NOT_TIME: Kind = Kind::warning("not time", "cells");
const MISSING_KEY: Kind = Kind::note("missing key", "cells");
const WHOLE_BUCKET: Kind = Kind::note("whole bucket", "filters");

/// What the flags ask of saved groups.
#[derive(Clone, Debug, Default)]
pub(crate) struct SavedSelection {
    /// If it is empty, all columns are kept.
    pub(crate) columns: Vec<String>,
    /// `None` keeps the keys as they are.
    pub(crate) keys: Option<Vec<String>>,
    pub(crate) conditions: Vec<Condition>,
    pub(crate) week_start: Weekday,
    /// Windows will be made of the result, and a filter on time would cut into them.
    pub(crate) is_for_windows: bool,
}

/// A selection bound to one stored schema.
pub(crate) struct Regrouper {
    /// That of the result.
    pub(crate) schema: Schema,
    /// For each column of the result, its index among the stored ones.
    pub(crate) columns: Vec<usize>,
    keys: Vec<SelectedKey>,
    stored_keys: Vec<KeySpec>,
    filters: Vec<Filter>,
    /// For each filter, the index of its stored key.
    filtered_keys: Vec<usize>,
    /// The clauses that the group at hand has failed.
    failed: Vec<Clause>,
    advice: FilterAdvice,
    /// For each filter that orders keys against a word, what those keys have been.
    keys_seen: Vec<KeysSeen>,
    time_options: TimeOptions,
    times: TimeReader,
    /// Holds the labels that are made for one group.
    arena: Bump,
}

/// The kinds of the keys that a filter was applied to, leaving out the empty one.
#[derive(Clone, Copy, Default)]
struct KeysSeen {
    has_time_or_number: bool,
    has_text: bool,
}

/// A key of the result, and the stored key that it is made from.
struct SelectedKey {
    spec: KeySpec,
    stored_index: usize,
}

impl Regrouper {
    pub(crate) fn new(selection: &SavedSelection, stored: &Schema) -> Result<Self> {
        let mut key_header = Header::new(Naming::Named, stored.key_names());
        key_header.hint =
            Some("--by and --where see only the keys that a sketch was made with".to_owned());
        let keys = select_keys(selection, stored, &key_header)?;
        let columns = select_columns(selection, stored)?;

        let time_options = time_options(selection, stored)?;
        let mut times = TimeReader::new(&time_options);
        let folding_of = |source: &ColumnSource| Ok(key_folding(stored, source.listed_position()?));
        let mut filtered_keys = Vec::new();
        let mut filters = Vec::new();
        for condition in &selection.conditions {
            let mut filter = Filter::resolve(condition, &key_header, folding_of, &time_options)?;
            let key = filter.column.source.listed_position()?;
            filtered_keys.push(key);
            // The texts of other parts compare rightly as they are.
            if let Some(weekday @ Part::Weekday { .. }) = stored.keys[key].any_part()
                && filter.column.part.is_none()
                && filter.predicate.operator.is_ordering()
            {
                filter.read_as(weekday.with_week_start(selection.week_start), &key_header)?;
            }
            match filter.column.part {
                None => check_whole_buckets(&stored.keys[key], &filter, &mut times)?,
                Some(part) => {
                    check_part(&stored.keys[key], part).map_err(|error| error.within(condition))?;
                }
            }
            filters.push(filter);
        }

        let column_names = columns.iter().map(|&index| stored.columns[index].clone());
        let schema = Schema {
            keys: keys.iter().map(|key| key.spec.clone()).collect(),
            columns: column_names.collect(),
            ..stored.clone()
        };
        Ok(Self {
            schema: schema.in_zone(&stored.zone),
            columns,
            keys,
            stored_keys: stored.keys.clone(),
            keys_seen: vec![KeysSeen::default(); filters.len()],
            advice: FilterAdvice::new(&filters, &key_header, &[]),
            filters,
            filtered_keys,
            failed: Vec::new(),
            time_options,
            times,
            arena: Bump::new(),
        })
    }

    /// Takes over the filters of an earlier input, with what they have seen. Both inputs have the
    /// same keys.
    pub(crate) fn continue_from(&mut self, earlier: Self) {
        self.filters = earlier.filters;
        self.advice = earlier.advice;
        self.keys_seen = earlier.keys_seen;
    }

    /// Records what misleads in the filters, once all groups are read.
    pub(crate) fn report_filters(&mut self, selection: &SavedSelection, findings: &mut Findings) {
        self.advice.report(
            &self.filters,
            &self.time_options,
            Coverage::AllRows,
            findings,
        );
        for (filter, &key) in self.filters.iter().zip(&self.filtered_keys) {
            let key = &self.stored_keys[key];
            if let Some(message) = describe_extended_limit(key, filter, &mut self.times) {
                findings.add_for_run(WHOLE_BUCKET, message);
            }
        }
        for (filter, seen) in self.filters.iter().zip(&self.keys_seen) {
            if seen.has_time_or_number && !seen.has_text {
                let cause = format!(
                    "{}: the saved keys are times or numbers, but this is neither; write one as \
                     in 2024-01-31 or 12.5",
                    filter.condition
                );
                findings.add_for_run(Kind::FATAL, cause);
            }
        }
        if selection.is_for_windows {
            for key in self.schema.keys.iter().filter(|key| key.unit().is_some()) {
                report_cut_windows(&self.filters, &key.name, MergeScope::Windows, findings);
            }
        }
    }

    /// Writes to `key` the key that a stored group goes to. Returns false if the filters leave the
    /// group out. `file` is the number of its input.
    pub(crate) fn new_key(
        &mut self,
        stored: &[u8],
        key: &mut Vec<u8>,
        file: usize,
        findings: &mut Findings,
    ) -> bool {
        self.arena.reset();
        let stored = StoredKey {
            tuple: stored,
            specs: &self.stored_keys,
            arena: &self.arena,
        };
        let clauses = self.filters.iter().map(|filter| filter.condition.clause);
        let alternatives = Clause::count_alternatives(clauses);
        self.failed.clear();
        for (number, filter) in self.filters.iter().enumerate() {
            let index = self.filtered_keys[number];
            let seen = &mut self.keys_seen[number];
            if self.advice.orders_against_word(number) && !seen.has_text {
                let member = stored.member_in(index, None);
                if is_time_or_number(member, &mut self.times) {
                    seen.has_time_or_number = true;
                } else if !member.is_empty() {
                    seen.has_text = true;
                }
            }
            let predicate = &filter.predicate;
            // The label of a week or a quarter cannot be read as a time, but that of a minute can.
            let as_time = predicate
                .reads_times()
                .then_some(Part::Bucket(Unit::Minute));
            let cell = stored.member_in(index, filter.column.part.or(as_time));
            let verdict = predicate.test_cell(cell, &mut self.times, None, &self.arena);
            let values = Values::Text(Text::new(std::slice::from_ref(&cell)));
            let passes = verdict == Verdict::Pass;
            self.advice.see_verdicts(
                number,
                predicate,
                values,
                &[passes],
                &mut self.times,
                &self.arena,
            );
            if !passes {
                report_unreadable(cell, verdict, file, findings);
                self.failed.push(filter.condition.clause);
                if Clause::rule_out(&self.failed, alternatives) {
                    return false;
                }
            }
        }
        let members = self
            .keys
            .iter()
            .map(|selected| stored.member_in(selected.stored_index, selected.spec.part));
        key.clear();
        tuple::join(members, key);
        true
    }
}

/// The key of one stored group.
struct StoredKey<'a> {
    tuple: &'a [u8],
    specs: &'a [KeySpec],
    arena: &'a Bump,
}

impl<'a> StoredKey<'a> {
    /// The member at `index`. A time becomes that `part` of its bucket's start.
    /// Text and an empty time stay as they are.
    fn member_in(&self, index: usize, part: Option<Part>) -> &'a [u8] {
        let member = tuple::member(self.tuple, self.specs.len(), index);
        if let Some(stored_unit) = self.specs[index].unit()
            && let Some(part) = part
            && part != Part::Bucket(stored_unit)
            && let Some(start) = stored_unit.start_of_label(member)
            && let Some(label) = part.of_local_time(start)
        {
            return self.arena.alloc_slice_copy(&label);
        }
        member
    }
}

/// A member that the filter cannot read fails it, with a warning or a note.
fn report_unreadable(cell: &[u8], verdict: Verdict, file: usize, findings: &mut Findings) {
    let (kind, expected) = match verdict {
        Verdict::Pass | Verdict::Fail => return,
        Verdict::NotNumber => (NOT_NUMBER, "number"),
        Verdict::NotTime(_) => (NOT_TIME, "time"),
    };
    let kind = if stands_for_missing(cell) {
        MISSING_KEY
    } else {
        kind
    };
    let cause = || {
        format!(
            "the key {} fails --where: it is not a {expected}",
            quoted(cell)
        )
    };
    let file = FileId::first_of(file);
    findings.add(kind, Position { file, offset: 0 }, || {
        (Place::WholeFile, cause())
    });
}

/// `header` names the stored keys.
fn select_keys(
    selection: &SavedSelection,
    stored: &Schema,
    header: &Header,
) -> Result<Vec<SelectedKey>> {
    if let Some(flags) = &selection.keys {
        return split_keys(header, flags)
            .map(|flag| select_key(stored, header, flag, selection.week_start))
            .collect();
    }
    let all = stored.keys.iter().cloned().enumerate();
    Ok(all
        .map(|(stored_index, spec)| SelectedKey { spec, stored_index })
        .collect())
}

/// `flag` is one key of a `--by`, such as `ts:month`.
fn select_key(
    stored: &Schema,
    header: &Header,
    flag: &str,
    week_start: Weekday,
) -> Result<SelectedKey> {
    let column = ColumnRef::of_key(header, saved_name(header, flag), week_start)?;
    let stored_index = column.source.listed_position()?;
    let mut spec = stored.keys[stored_index].clone();
    if let Some(part) = column.part {
        check_part(&spec, part).map_err(|error| error.within(format!("--by {flag}")))?;
        spec.part = Some(part);
    }
    Ok(SelectedKey { spec, stored_index })
}

/// The name of the key that `flag` means. One that was saved as `ts:15min` may be called `ts`.
fn saved_name<'n>(header: &'n Header, flag: &'n str) -> &'n str {
    let adds_part = |name: &&String| {
        let rest = name.strip_prefix(flag);
        rest.is_some_and(|rest| rest.starts_with([':', '/', '@']))
    };
    let longer: Vec<_> = header.names.iter().filter(adds_part).collect();
    match longer[..] {
        [only] if !is_named(header, flag) => only,
        _ => flag,
    }
}

/// Fails unless this part can be taken of a stored key.
fn check_part(stored: &KeySpec, part: Part) -> Result<()> {
    let name = quoted(&stored.name);
    let plural = |unit: Unit| {
        if unit.is_basic() {
            format!("{unit}s")
        } else {
            format!("buckets of {unit}")
        }
    };
    let cause = match (stored.unit(), part.resolution()) {
        (_, None) => format!("only the addresses in data have networks, and {name} is a saved key"),
        (None, _) => format!("{name} was saved as text, not as a time"),
        (Some(from), Some(to)) if from.rolls_up_to(to) => return Ok(()),
        (Some(Unit::Week), Some(to)) if to.longest_bucket() >= Unit::Week.longest_bucket() => {
            format!(
                "weeks do not roll up into {to}s, since a week can lie in two; sketch by day instead"
            )
        }
        (Some(from), Some(to)) => format!("{} cannot be split into {}", plural(from), plural(to)),
    };
    Err(Error::input(cause))
}

/// The indexes of the stored columns that are asked for.
fn select_columns(selection: &SavedSelection, stored: &Schema) -> Result<Vec<usize>> {
    if selection.columns.is_empty() {
        return Ok((0..stored.columns.len()).collect());
    }
    let header = Header::new(Naming::Named, stored.columns.clone());
    let mut indexes = Vec::new();
    for name in &selection.columns {
        indexes.push(find_column(&header, name)?.listed_position()?);
    }
    Ok(indexes)
}

/// Filters read times in the stored zone. It is looked up only for them, so that a zone that this
/// machine does not know stops nothing else.
fn time_options(selection: &SavedSelection, stored: &Schema) -> Result<TimeOptions> {
    let mut options = TimeOptions {
        week_start: selection.week_start,
        ..TimeOptions::default()
    };
    if !selection.conditions.is_empty() && stored.has_time_key() {
        options.zone = stored.time_zone()?;
    }
    Ok(options)
}

/// How a stored key was folded. The labels of times never are.
fn key_folding(stored: &Schema, index: usize) -> Folding {
    if stored.keys[index].unit().is_some() {
        Folding::default()
    } else {
        stored.folding
    }
}
