//! `retention` and `count --new`.

use std::collections::{BTreeMap, BTreeSet};

use crate::common::{Dir, counts, flags, table};

const VISITS: &str = "t,u,k\n2024-01-04,a,x\n2024-01-01,a,x\n2024-01-01,b,x\n2024-01-01,c,y\n\
    2024-01-02,a,y\n2024-01-02,d,x\n2024-01-02,a,x\n";

/// The numbers in each row, after its first `labels` cells.
fn numbers_in(csv: &str, labels: usize) -> Vec<Vec<f64>> {
    let cells = |line: &str| {
        line.split(',')
            .skip(labels)
            .map(|cell| cell.parse().unwrap())
            .collect()
    };
    csv.lines().skip(1).map(cells).collect()
}

#[test]
fn every_period_up_to_the_last_bucket_has_a_row() {
    let expected = "t,period,distinct,share\n\
        2024-01-01,0,3,1.000000\n2024-01-01,1,1,0.333333\n2024-01-01,2,0,0.000000\n2024-01-01,3,1,0.333333\n\
        2024-01-02,0,1,1.000000\n2024-01-02,1,0,0.000000\n2024-01-02,2,0,0.000000\n";
    let dir = Dir::with("in", VISITS);
    dir.run("retention in -c u -b t:day").prints(expected);
    dir.pipe("retention -c u -b t:day --exact", VISITS)
        .prints(expected);
    let run = dir.run("retention in -c u -b t:day --since 2024-01-02 --having period=1");
    run.prints("t,period,distinct,share\n2024-01-02,1,0,0.000000\n");
}

#[test]
fn a_table_is_a_triangle() {
    let expected = "t           distinct       0      1     2      3\n\
        2024-01-01         3  100.0%  33.3%  0.0%  33.3%\n\
        2024-01-02         1  100.0%   0.0%  0.0%\n";
    let dir = Dir::with("in", VISITS);
    dir.run("retention in -c u -b t:day --format table")
        .prints(expected);
    let shaded = dir.run("retention in -c u -b t:day --format table --color always");
    shaded.mentions("\x1b[48;5;32m100.0%");
    shaded.mentions("\x1b[48;5;20m33.3%");
}

#[test]
fn a_value_is_new_once_in_each_group_of_the_other_keys() {
    let expected = "k,t,distinct,new,returning\nx,2024-01-01,2,2,0\nx,2024-01-02,2,1,1\nx,2024-01-04,1,0,1\n\
        y,2024-01-01,1,1,0\ny,2024-01-02,1,1,0\n(total),(total),4,4,0\n";
    counts(
        VISITS,
        &flags("-c u -b k,t:day --new --total"),
        expected,
        &[],
    );
}

#[test]
fn rows_without_a_time_come_after_all_others() {
    let rows = "t,u\n,a\n,b\n2024-01-01,a\n";
    counts(
        rows,
        &flags("-c u -b t:day --new"),
        "t,distinct,new,returning\n,2,1,1\n2024-01-01,1,1,0\n",
        &[],
    );
    let run = Dir::with("in", rows).run("retention in -c u -b t:day");
    run.warns(
        "t,period,distinct,share\n2024-01-01,0,1,1.000000\n",
        &["without a time"],
    );
}

#[test]
fn a_filter_that_cuts_the_history_gets_a_note() {
    let expected = "t,distinct,new,returning\n2024-01-04,1,1,0\n";
    counts(
        VISITS,
        &flags("-c u -b t:day --new -w t>=2024-01-03"),
        expected,
        &["counts as new", "--since"],
    );
    let expected = "t,distinct,new,returning\n2024-01-03,0,0,0\n2024-01-04,1,0,1\n";
    counts(
        VISITS,
        &flags("-c u -b t:day --new --since 2024-01-03 --fill"),
        expected,
        &[],
    );
}

#[test]
fn a_key_does_not_take_the_name_of_a_field() {
    let dir = Dir::with("in", "period,new,u\n2024-01-01,x,a\n");
    dir.run("retention in -c u -b period:day")
        .mentions("period_key,period,distinct,share\n");
    dir.run("count in -c u -b period:day,new --new")
        .mentions("period,new_key,distinct,new,returning\n");
}

#[test]
fn they_need_data_and_one_time_key() {
    let dir = Dir::with("in", VISITS);
    dir.run("retention in -c u -b k").fails(2, &["--by ts:day"]);
    dir.run("count in -c u --new").fails(2, &["--by ts:day"]);
    dir.run("sketch in -c u -b t:day -o s.hll").ok();
    dir.run("retention s.hll -c u -b t:day")
        .fails(1, &["neither values nor rows"]);
    dir.run("count s.hll -c u -b t:day --new")
        .fails(1, &["neither values nor rows"]);
    dir.run("estimate s.hll -b t --new")
        .fails(2, &["keeps no values"]);
}

/// Users who join over 20 days and come back less and less, and the true size of each cohort's periods.
fn draw_visits(users: usize) -> (String, Vec<f64>) {
    const DAYS: usize = 20;
    let mut rng = fastrand::Rng::with_seed(3);
    let mut visits = Vec::new();
    let mut cells: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for user in 0..users {
        let first = rng.usize(..DAYS);
        for day in first..DAYS {
            let cell = cells.entry((first, day)).or_default();
            if day == first || rng.usize(..2 + 2 * (day - first)) == 0 {
                visits.push((day, user));
                cell.insert(user);
            }
        }
    }
    rng.shuffle(&mut visits);
    let line = |row: usize| format!("2024-01-{:02},user{}", 1 + visits[row].0, visits[row].1);
    let truths = cells.values().map(|cell| cell.len() as f64).collect();
    (table("t,u", visits.len(), line), truths)
}

#[test]
fn retention_is_exact_while_the_sample_has_all_and_when_it_spills() {
    let (visits, truths) = draw_visits(60_000);
    let dir = Dir::with("in", visits);
    for way in ["", "--exact --memory 2M"] {
        let run = dir.run(&format!("retention in -c u -b t:day {way}"));
        let found: Vec<_> = numbers_in(run.ok(), 2).iter().map(|row| row[0]).collect();
        assert_eq!(found, truths, "{way}");
    }
}

#[test]
fn a_sample_has_true_bounds_on_any_number_of_threads() {
    let (visits, truths) = draw_visits(60_000);
    let dir = Dir::with("in", visits);
    let run = dir.run("retention in -c u -b t:day -p 11 --bounds -j1");
    run.says(&["one value in 8", "--exact"]);
    let rows = numbers_in(run.ok(), 2);
    let is_covered = |(row, truth): &(&Vec<f64>, &f64)| (row[2]..=row[3]).contains(truth);
    let covered = rows.iter().zip(&truths).filter(is_covered).count();
    assert!(
        100 * covered >= 93 * truths.len(),
        "{covered} of {}",
        truths.len()
    );
    assert!(rows.iter().all(|row| row[3] - row[2] < 100.0 + row[0]));
    assert_eq!(
        dir.run("retention in -c u -b t:day -p 11 --bounds -j3 --memory 2M")
            .ok(),
        run.ok()
    );
}

#[test]
fn few_new_values_among_many_are_estimated_well_and_add_up() {
    let line = |row| match row {
        ..200_000 => format!("2024-01-01,{row}"),
        _ => format!("2024-01-02,{}", row - 198_000),
    };
    let dir = Dir::with("in", table("t,u", 400_000, line));
    let run = dir.run("count in -c u -b t:day --new --bounds -p 13");
    let [all, new, returning, _, _, lower, upper, ..] = numbers_in(run.ok(), 1)[1][..] else {
        panic!("{run}");
    };
    assert_eq!((new + returning) as u64, all as u64);
    assert!(
        (1600.0..2400.0).contains(&new) && (lower..=upper).contains(&2000.0),
        "{run}"
    );
}

#[test]
fn no_more_come_back_than_a_bucket_has() {
    let day = |day, users| table("t,u", users, move |user| format!("2024-01-0{day},{user}"));
    let dir = Dir::with("first", day(1, 20_000));
    dir.write("later", day(3, 10));
    let run = dir.run("retention first later -c u -b t:day --precision 6 --bounds -q");
    let rows = numbers_in(run.ok(), 1);
    assert_eq!(rows[1], [1.0, 0.0, 0.0, 0.0, 0.0]);
    assert!(rows[2][4] <= 10.0, "{rows:?}");
}
