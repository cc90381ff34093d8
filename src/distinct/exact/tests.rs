//! The exact sets against plain sets, in memory and spilled.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use super::{Distinct, ExactSets, Inserter, Purpose, Series, Value};
use crate::base::partition::{Budget, MemoryLimit};
use crate::distinct::{Counter, GroupIndexes};

/// A value, and the series that it is counted in.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    series: Series,
    value: String,
}

fn row(series: Series, value: impl ToString) -> Row {
    Row {
        series,
        value: value.to_string(),
    }
}

/// The number of distinct values in each series.
type Counts = BTreeMap<Series, u64>;

fn sets_of(rows: &[Row], limit_bytes: usize) -> ExactSets {
    sets_for(Purpose::Counts, rows, limit_bytes)
}

fn sets_for(purpose: Purpose, rows: &[Row], limit_bytes: usize) -> ExactSets {
    let budget = Arc::new(Budget::new(MemoryLimit::of(limit_bytes), 1));
    let sets = ExactSets::new(budget, std::env::temp_dir(), purpose);
    insert(&sets, rows);
    sets
}

fn insert(sets: &ExactSets, rows: &[Row]) {
    let mut inserter = Inserter::new(sets);
    let series: Vec<_> = rows.iter().map(|row| row.series).collect();
    let values: Vec<_> = rows
        .iter()
        .map(|row| Value::of(row.value.as_bytes()))
        .collect();
    inserter
        .add(GroupIndexes::Each(&series), 0, &values)
        .unwrap();
    inserter.finish().unwrap();
}

fn counts(sets: &mut ExactSets) -> Counts {
    let counts = Mutex::new(Counts::new());
    sets.visit(|distinct| add_counts(distinct, &mut counts.lock().unwrap()))
        .unwrap();
    counts.into_inner().unwrap()
}

fn add_counts(distinct: &Distinct, counts: &mut Counts) {
    for found in distinct.counts() {
        *counts.entry(found.series).or_default() += found.count;
    }
}

fn true_counts(rows: &[Row]) -> Counts {
    let mut counts = Counts::new();
    for row in rows.iter().collect::<BTreeSet<_>>() {
        *counts.entry(row.series).or_default() += 1;
    }
    counts
}

#[test]
fn sets_that_fit_are_not_spilled() {
    let rows: Vec<_> = (0..1000).map(|n| row(n % 3, format!("v{n}"))).collect();
    let mut sets = sets_of(&rows, 1 << 30);
    assert_eq!(counts(&mut sets), true_counts(&rows));
    assert!(!sets.has_spilled());
}

#[test]
fn other_spellings_of_an_integer_are_other_values() {
    let values = ["7", "07", "+7", "7.0", "0", "00", "18446744073709551623"];
    let rows = values.map(|value| row(0, value));
    assert_eq!(counts(&mut sets_of(&rows, 1 << 30)), true_counts(&rows));
}

#[test]
fn spilled_sets_stay_exact_and_within_the_limit() {
    let rows: Vec<_> = (0..300_000)
        .map(|n| row(n % 3, format!("value-{}", n % 70_001)))
        .collect();
    let mut sets = sets_of(&rows, 1 << 20);
    assert!(sets.has_spilled());
    assert_eq!(counts(&mut sets), true_counts(&rows));
    let peak = sets.budget().peak_exact_bytes();
    assert!(peak <= 1 << 20, "{peak}");
}

#[test]
fn values_added_after_a_visit_are_matched_with_spilled_ones() {
    let rows: Vec<_> = (0..15_000).map(|n| row(0, format!("v{n}"))).collect();
    let mut sets = sets_of(&rows[..10_000], 64 << 10);
    assert!(sets.has_spilled());
    assert_eq!(counts(&mut sets), true_counts(&rows[..10_000]));
    insert(&sets, &rows[5000..]);
    assert_eq!(counts(&mut sets), true_counts(&rows));
}

#[test]
fn integers_are_counted_once_when_their_bitmaps_are_given_up() {
    // They are sparse, have many high halves, and all come twice.
    let rows: Vec<_> = (0..10_000)
        .map(|n| row(n % 2, u64::from(n % 5000) << 28))
        .collect();
    let mut sets = sets_of(&rows, 64 << 10);
    assert!(sets.has_spilled());
    assert_eq!(counts(&mut sets), true_counts(&rows));
}

#[test]
fn one_value_in_very_many_series_survives_every_split() {
    let rows: Vec<_> = (0..60_000).map(|n| row(n % 30_000, "same")).collect();
    for purpose in [Purpose::Counts, Purpose::Unions] {
        let mut sets = sets_for(purpose, &rows, 64 << 10);
        assert_eq!(counts(&mut sets), true_counts(&rows));
    }
}

#[test]
fn values_longer_than_a_buffer_are_spilled_whole() {
    let rows: Vec<_> = (0..400)
        .map(|n| row(0, "x".repeat(1 + n % 150 * 700)))
        .collect();
    assert_eq!(counts(&mut sets_of(&rows, 64 << 10)), true_counts(&rows));
}

#[test]
fn small_bitmaps_are_charged() {
    let rows: Vec<_> = (0..50_000).map(|n| row(n, u64::from(n) << 16)).collect();
    let mut sets = sets_of(&rows, 1 << 30);
    assert_eq!(counts(&mut sets), true_counts(&rows));
    let peak = sets.budget().peak_exact_bytes();
    assert!(peak > 100 * rows.len(), "{peak}");
}
