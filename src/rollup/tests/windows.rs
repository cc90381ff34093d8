//! `--window`, `--cumulative` and `--total`, estimated and exact.

use super::{Fixture, Visit, answer, random_visits, true_answer};
use crate::exec::Mode;
use crate::rollup::options::RollupOptions;

fn window(length: u64) -> RollupOptions {
    RollupOptions {
        windows: vec![length],
        ..RollupOptions::default()
    }
}

fn check(visits: &[Visit], keys: &[&str], rollup: RollupOptions) {
    for mode in [Mode::Estimate, Mode::Exact] {
        let mut fixture = Fixture::new(&[visits], keys, mode);
        fixture.set_rollup(rollup.clone());
        let expected = true_answer(&fixture, visits);
        assert_eq!(answer(&fixture).unwrap(), expected, "{mode:?}");
    }
}

#[test]
fn a_window_spans_calendar_days_whether_they_have_rows_or_not() {
    for length in [1, 2, 3, 7] {
        check(&random_visits(200, 1), &["date:day"], window(length));
    }
}

#[test]
fn a_window_keeps_to_the_key_before_the_time() {
    check(&random_visits(200, 8), &["region", "date:day"], window(3));
}

#[test]
fn a_window_keeps_to_the_key_after_the_time() {
    check(&random_visits(200, 8), &["date:day", "region"], window(3));
}

#[test]
fn a_cumulative_count_reaches_across_any_gap() {
    let cumulative = window(RollupOptions::CUMULATIVE);
    check(&random_visits(200, 3), &["date:day", "region"], cumulative);
}

#[test]
fn a_total_is_the_union_of_all_groups() {
    for windows in [vec![], vec![2]] {
        let rollup = RollupOptions {
            total: true,
            windows,
            ..RollupOptions::default()
        };
        check(&random_visits(200, 3), &["date:day", "region"], rollup);
    }
}

#[test]
fn no_rows_make_no_windows() {
    check(&[], &["date:day"], window(3));
}

#[test]
fn a_window_needs_exactly_one_time_key() {
    for keys in [&["region"][..], &["date:day", "date:month"]] {
        let mut fixture = Fixture::new(&[&random_visits(10, 1)], keys, Mode::Estimate);
        fixture.set_rollup(window(3));
        let error = answer(&fixture).unwrap_err().to_string();
        assert!(error.contains("exactly one time key"), "{error}");
    }
}
