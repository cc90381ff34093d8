//! `freq` and `overlap --list`.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use crate::common::{Dir, lines, numbers};

const PLAYS: &str = "k,n,s\nx,10,b\nx,9,b\ny,10,a\nx,9,\ny,-1.5,b\nx,10,a\ny,2,c\n";

/// From a file, and from a pipe.
#[track_caller]
fn lists(content: &str, flags: &str, expected: &str) {
    let dir = Dir::with("in", content);
    dir.run(&format!("freq in {flags}")).prints(expected);
    dir.pipe(&format!("freq {flags}"), content).prints(expected);
}

#[test]
fn the_most_frequent_come_first_and_ties_are_in_the_order_of_keys() {
    lists(PLAYS, "-c n", "n,rows\n10,3\n9,2\n-1.5,1\n2,1\n");
    lists(PLAYS, "-c s --top 2", "s,rows\nb,3\na,2\n");
    lists("v\n10\n9\n9a\n", "-c v", "v,rows\n10,1\n9,1\n9a,1\n");
    lists(
        "b\na,\nb\n",
        "--input-format lines",
        "line,rows\nb,2\n\"a,\",1\n",
    );
}

#[test]
fn empty_is_listed_only_if_it_counts() {
    lists(PLAYS, "-c s --keep-empty", "s,rows\nb,3\na,2\n,1\nc,1\n");
    lists(PLAYS, "-c s -w n>10", "s,rows\n");
    lists(PLAYS, "-c s -w n>10 --format json", "[]\n");
}

#[test]
fn each_group_has_its_own_top() {
    lists(PLAYS, "-c n -b k --top 1", "k,n,rows\nx,9,2\ny,-1.5,1\n");
}

#[test]
fn having_comes_before_top() {
    lists(
        PLAYS,
        "-c n --having rows<3 --top 2",
        "n,rows\n9,2\n-1.5,1\n",
    );
}

#[test]
fn the_members_of_a_tuple_have_a_field_each() {
    lists(
        PLAYS,
        "-c k,n --top 3",
        "k,n,rows\nx,9,2\nx,10,2\ny,-1.5,1\n",
    );
    lists(
        "a,b\n1,\n2,x\n1,\n",
        "-c * --having rows>1",
        "a,b,rows\n1,,2\n",
    );
}

#[test]
fn values_are_listed_as_they_count() {
    lists("v\nAb\naB\n", "-c name=v -i", "name,rows\nab,2\n");
    let days = "t\n2024-01-07\n2024-01-05\n2024-01-01\n";
    lists(
        days,
        "-c t:weekday",
        "t:weekday,rows\nMon,1\nFri,1\nSun,1\n",
    );
    lists("{\"a\":[1,2,1]}\n", "-c a[]", "a[],rows\n1,2\n2,1\n");
}

#[test]
fn no_two_fields_have_one_name() {
    lists(
        "rows\n5\n",
        "-c rows -b rows",
        "rows_key,rows_key_key,rows\n5,5,1\n",
    );
}

#[test]
fn what_cannot_be_listed_is_refused() {
    let dir = Dir::with("in", PLAYS);
    dir.run("freq in -c k -c n")
        .fails(2, &["one --col", "--col a,b"]);
    dir.run("freq in -c n --hash postgres --value-type int8")
        .fails(2, &["--value-type"]);
    dir.run("freq in -c n --having distinct>1")
        .fails(2, &["'rows>=1000'"]);
    dir.run("overlap in in --all-cols --list both")
        .fails(2, &["one --col"]);
    dir.run("overlap in in -c k --list a").fails(2, &["only_a"]);
    dir.run("sketch in -c k -o k.hll").prints("");
    dir.run("freq k.hll").fails(1, &["neither values nor rows"]);
    dir.run("overlap in k.hll -c k --list both")
        .fails(2, &["--list needs data"]);
}

#[test]
fn a_region_is_listed_under_the_name_of_its_column() {
    let dir = Dir::with("a", "id,k\n10,x\n9,x\n9,y\n7,x\n100,x\n");
    dir.write("b", "user,k\n7,x\nzed,x\n20,x\n3,x\n9,y\n");
    let list = |flags| dir.run(&format!("overlap a b -c id --col-b user --list {flags}"));
    list("only_a").prints("id\n10\n100\n");
    list("only_b").prints("user\n20\n3\nzed\n");
    list("both").prints("id\n7\n9\n");
    list("only_a -b k").prints("k,id\nx,9\nx,10\nx,100\n");
    list("both --format table").prints("id\n7\n9\n");
    let run = dir.pipe(
        "overlap - -c n --where-a k=x --where-b k=y --list only_b",
        PLAYS,
    );
    run.prints("n\n-1.5\n2\n");
}

/// Some values are frequent and most are rare. They share a prefix that no sort key covers.
fn drawn_rows(seed: u64) -> Vec<(u32, String)> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut draw = || {
        let number = 1e6_f64.powf(rng.f64()) as u32;
        (rng.u32(8..12), format!("https://example.com/{number}"))
    };
    (0..60_000).map(|_| draw()).collect()
}

fn table_of(rows: &[(u32, String)]) -> String {
    let lines = rows.iter().map(|(key, value)| format!("{key},{value}\n"));
    format!("k,v\n{}", String::from_iter(lines))
}

#[test]
fn frequencies_are_exact_in_any_memory() {
    let rows = drawn_rows(1);
    let mut groups: BTreeMap<u32, BTreeMap<&str, u64>> = BTreeMap::new();
    for (key, value) in &rows {
        *groups.entry(*key).or_default().entry(value).or_default() += 1;
    }
    let dir = Dir::with("in", table_of(&rows));
    for (flags, top) in [
        ("", 1 << 20),
        ("--memory 200K", 1 << 20),
        ("--memory 200K", 3000),
    ] {
        let mut expected = "k,v,rows\n".to_owned();
        for (key, frequencies) in &groups {
            let mut sorted = Vec::from_iter(frequencies);
            sorted.sort_by_key(|&(_, rows)| Reverse(rows));
            for (value, rows) in sorted.iter().take(top) {
                expected += &format!("{key},{value},{rows}\n");
            }
        }
        dir.run(&format!(
            "freq in -c v -b k --threads 3 --top {top} {flags}"
        ))
        .prints(&expected);
    }
}

#[test]
fn regions_are_exact_in_any_memory() {
    let sides = [drawn_rows(2), drawn_rows(3)];
    let dir = Dir::with("a", table_of(&sides[0]));
    dir.write("b", table_of(&sides[1]));
    let [a, b] = sides
        .each_ref()
        .map(|rows| BTreeSet::from_iter(rows.iter().map(|row| &row.1)));
    for (region, values) in [("only_a", &a - &b), ("both", &a & &b)] {
        let expected = String::from_iter(values.iter().map(|value| format!("{value}\n")));
        let run = dir.run(&format!("overlap a b -c v --memory 200K --list {region}"));
        run.prints(&format!("v\n{expected}"));
    }
}

#[test]
fn a_list_of_many_pages_is_one_result() {
    let dir = Dir::with("in", numbers(40_000));
    let expected = lines(40_000, |number| format!("{number},1"));
    dir.run("freq in --memory 1M")
        .prints(&format!("line,rows\n{expected}"));
    let json = dir.run("freq in --memory 1M --format json").ok().to_owned();
    assert_eq!(
        serde_json::from_str::<Vec<serde_json::Value>>(&json)
            .unwrap()
            .len(),
        40_000
    );
    let run = dir.run("freq in --memory 1M --expect rows>1");
    run.says(&["in 40000 of 40000 rows"]);
}

#[test]
fn integers_are_counted_whether_they_lie_close_or_move_on() {
    let mut rng = fastrand::Rng::with_seed(4);
    let mut expected: BTreeMap<i64, u64> = BTreeMap::new();
    let mut rows = "v\n".to_owned();
    for row in 0..90_000 {
        let integer = match rng.u8(..20) {
            0..4 => rng.i64(0..3),
            4 if row > 30_000 => -rng.i64(1..100),
            _ if row > 70_000 => 1000 * row,
            _ => rng.i64(0..30_000),
        };
        *expected.entry(integer).or_default() += 1;
        rows += &format!("{integer}\n");
    }
    let mut sorted = Vec::from_iter(expected);
    sorted.sort_by_key(|&(_, rows)| Reverse(rows));
    let expected = String::from_iter(
        sorted
            .iter()
            .map(|(value, rows)| format!("{value},{rows}\n")),
    );
    let run = Dir::with("in", rows).run("freq in -c v --threads 1");
    run.prints(&format!("v,rows\n{expected}"));
}

#[test]
fn an_empty_value_is_no_blank_line() {
    let run = Dir::with("in", PLAYS).run("overlap in in -c s --keep-empty --list both");
    run.prints("s\n\"\"\na\nb\nc\n");
}

#[test]
fn a_count_with_a_filter_is_listed_under_its_column() {
    let run = Dir::with("in", PLAYS).run_with("freq in -c", "s where n=9");
    run.prints("s,rows\nb,1\n");
}
