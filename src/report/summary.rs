//! The parts of the closing line on a terminal.

use std::time::Duration;

use indicatif::{BinaryBytes, HumanCount};

use super::sheet::relative_margin;
use crate::exec::ScanStats;
use crate::rollup::Counts;

/// How many rows were read, and how many of them passed the filters if not all did.
pub(crate) fn rows(stats: &ScanStats) -> String {
    let read = HumanCount(stats.rows_read);
    if stats.rows_passed < stats.rows_read {
        format!("{} of {read} rows", HumanCount(stats.rows_passed))
    } else if stats.rows_read == 1 {
        "1 row".to_owned()
    } else {
        format!("{read} rows")
    }
}

pub(crate) fn of_run(stats: &ScanStats, elapsed: Duration) -> String {
    format!("{}, {}", rows(stats), time(elapsed))
}

pub(crate) fn groups(count: usize) -> String {
    match count {
        1 => "1 group".to_owned(),
        _ => format!("{} groups", HumanCount(count as u64)),
    }
}

pub(crate) fn time(time: Duration) -> String {
    if time < Duration::from_secs(1) {
        format!("{:.0} ms", 1000.0 * time.as_secs_f64())
    } else {
        format!("{:.2} s", time.as_secs_f64())
    }
}

pub(crate) fn bytes(bytes: usize) -> String {
    BinaryBytes(bytes as u64).to_string()
}

/// The widest margin among the counts, in words.
pub(crate) fn accuracy(counts: &Counts) -> String {
    let mut widest: f64 = 0.0;
    for estimate in counts.inexact_estimates() {
        widest = widest.max(relative_margin(estimate));
    }
    if widest == 0.0 {
        return "exact".to_owned();
    }
    let prefix = if counts.len() > 1 { "within " } else { "" };
    format!("{prefix}±{:.1}% with 95% confidence", 100.0 * widest)
}
