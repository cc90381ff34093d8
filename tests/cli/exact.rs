//! `--exact`, and many groups, against plain sets: in memory, in bitmaps, and spilled.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use fastrand::Rng;

use crate::common::{Dir, Run, lines, table};

/// The days of January that have rows. The gaps put windows of the calendar to the test.
const DAYS: [usize; 8] = [1, 2, 3, 5, 9, 10, 11, 12];
const KEYS: usize = 3;

/// A row of the table `t,k,v` that is counted under several budgets.
struct Row {
    day: usize,
    key: usize,
    value: String,
}

impl Row {
    fn random(rng: &mut Rng) -> Self {
        Self {
            day: DAYS[rng.usize(..DAYS.len())],
            key: rng.usize(..KEYS),
            value: random_value(rng),
        }
    }

    fn to_csv(&self) -> String {
        format!("2024-01-{:02},{},{}", self.day, self.key, self.value)
    }
}

static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| {
    let mut rng = Rng::with_seed(1);
    (0..120_000).map(|_| Row::random(&mut rng)).collect()
});

/// A dense integer, one with a leading zero, a sparse integer, or text.
fn random_value(rng: &mut Rng) -> String {
    match rng.usize(..6) {
        0 | 1 => rng.u32(..30_000).to_string(),
        2 => format!("0{}", rng.u32(..3000)),
        3 => (u64::MAX / 40_000 * rng.u64(..40_000)).to_string(),
        _ => format!("{}{}", "text".repeat(rng.usize(..3) * 20), rng.u32(..9000)),
    }
}

fn true_total() -> usize {
    let values: HashSet<_> = ROWS.iter().map(|row| &row.value).collect();
    values.len()
}

fn true_count(key: usize, days: RangeInclusive<usize>) -> usize {
    let mut values = HashSet::new();
    for row in ROWS.iter() {
        if row.key == key && days.contains(&row.day) {
            values.insert(&row.value);
        }
    }
    values.len()
}

/// The true output of `-b t:day -b k` with a window of so many days.
fn true_groups(window: usize) -> String {
    let mut output = String::from("t,k,distinct\n");
    for day in DAYS {
        let first_day = day.saturating_sub(window - 1);
        for key in 0..KEYS {
            let count = true_count(key, first_day..=day);
            output += &format!("2024-01-{day:02},{key},{count}\n");
        }
    }
    output
}

/// Asserts the exact count of [`ROWS`] with and without spilling, and that no file is left behind.
#[track_caller]
fn any_budget_gives(flags: &str, expected: &str) {
    let dir = Dir::with("in", table("t,k,v", ROWS.len(), |row| ROWS[row].to_csv()));
    for budget in ["-j1", "-j3 --memory 200K", "-j2 --memory 4M"] {
        let line = format!("count in -c v --exact --strict --temp-dir . {flags} {budget}");
        // Some of the values differ only so.
        dir.run(&line).warns(expected, &["leading zeros"]);
        assert_eq!(dir.file_count(), 1, "{line}");
    }
}

#[test]
fn any_budget_gives_the_true_count_of_a_column() {
    any_budget_gives("", &format!("{}\n", true_total()));
}

#[test]
fn any_budget_gives_the_true_counts_of_several_columns() {
    let expected = format!("column,distinct\nv,{}\nk,{KEYS}\n", true_total());
    any_budget_gives("-c k", &expected);
}

#[test]
fn any_budget_gives_the_true_counts_of_groups() {
    any_budget_gives("-b t:day -b k", &true_groups(1));
}

#[test]
fn any_budget_gives_the_true_counts_of_windows_and_their_total() {
    let expected = format!("{}(total),(total),{}\n", true_groups(3), true_total());
    any_budget_gives("-b t:day -b k --window 3 --total", &expected);
}

#[test]
fn any_budget_gives_the_true_running_totals() {
    any_budget_gives("-b t:day -b k --cumulative", &true_groups(usize::MAX));
}

#[test]
fn a_partition_too_large_to_load_is_split_again() {
    // Neighbouring integers share a partition, and a union of groups keeps them out of bitmaps.
    let content = table("k,v", 200_000, |row| {
        format!("{},{}", row % 3, row % 50_000)
    });
    Dir::with("in", content)
        .run("count in -c v -b k --total --exact --memory 256K -j2")
        .prints("k,distinct\n0,50000\n1,50000\n2,50000\n(total),50000\n");
}

#[test]
fn a_value_may_be_longer_than_the_budget() {
    let content = lines(12, |row| format!("{}{}", "x".repeat(300_000), row % 5));
    let dir = Dir::with("in", content);
    dir.run("count in --exact --memory 100K").prints("5\n");
}

/// Counts lines under a small budget, where a spill must fail for want of a temporary folder.
fn count_without_temp_dir(content: &str) -> Run {
    let dir = Dir::with("in", content);
    let mut command = dir.command("count in --exact --memory 2M");
    command.env("TMPDIR", "absent");
    command.env("TMP", "absent");
    Run::of(&mut command)
}

#[test]
fn dense_integers_need_no_spill() {
    let shuffled = lines(1_000_003, |row| (row * 7919 % 1_000_003).to_string());
    count_without_temp_dir(&shuffled).prints("1000003\n");
}

#[test]
fn a_spill_without_a_temporary_folder_is_an_error() {
    let content = lines(300_000, |row| format!("u{row}"));
    count_without_temp_dir(&content).fails(1, &["absent", "--temp-dir"]);
}

/// A row of a table with many groups. The value 0 stands for NULL.
struct GroupedRow {
    key: u32,
    value: u32,
}

/// Rows in random order, in which low keys are far more frequent than high ones.
fn rows_of_many_groups() -> Vec<GroupedRow> {
    let mut rng = Rng::with_seed(2);
    let mut rows = Vec::new();
    for _ in 0..150_000 {
        let key = 1 + rng.u32(..20_000) / rng.u32(1..20);
        let value = rng.u32(..40);
        rows.push(GroupedRow { key, value });
    }
    rows
}

#[track_caller]
fn groups_have_their_true_counts(rows: &[GroupedRow]) {
    let mut content = String::from("k,v\n");
    let mut groups = BTreeMap::<u32, BTreeSet<u32>>::new();
    for &GroupedRow { key, value } in rows {
        content += &format!("{key},{value}\n");
        let values = groups.entry(key).or_default();
        if value != 0 {
            values.insert(value);
        }
    }
    let mut expected = String::from("k,distinct\n");
    for (key, values) in groups {
        expected += &format!("{key},{}\n", values.len());
    }

    let dir = Dir::with("in", content);
    for flags in ["-j1", "-j4", "-j2 --memory 16M", "-j3 --exact"] {
        let line = format!("count in -c v -b k --null 0 {flags}");
        dir.run(&line).prints(&expected);
    }
}

#[test]
fn many_groups_in_random_order() {
    groups_have_their_true_counts(&rows_of_many_groups());
}

#[test]
fn many_groups_in_sorted_order() {
    let mut rows = rows_of_many_groups();
    rows.sort_unstable_by_key(|row| (row.key, row.value));
    groups_have_their_true_counts(&rows);
}
