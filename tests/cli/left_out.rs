//! Notes on what a result leaves out, or cannot know. None fails `--strict`.

use crate::common::{Dir, counts, lines, numbers, table};

const DAYS: &str = "ts,u\n2024-01-01,a\n2024-01-02,b\n2024-01-03,c\n";

#[test]
fn tuples_with_an_empty_member_are_counted_in_a_note() {
    let orders = "n,user,coupon\n1,a,X1\n2,,\n3,b,\n4,,X2\n";
    let flags = ["-c", "user,coupon", "--strict"];
    let words = ["line 4", "'coupon' is empty", "--keep-empty", "2 such"];
    counts(orders, &flags, "1\n", &words);
    counts(orders, &["-c", "user,coupon", "--keep-empty"], "4\n", &[]);
    counts(orders, &["-c", "user,coupon", "-w", "n<3"], "1\n", &[]);
}

#[test]
fn a_total_over_hidden_buckets_gets_a_note() {
    let dir = Dir::with("in", DAYS);
    let run = |since| dir.run(&format!("count in -c u -b ts:day --total --since {since}"));
    run("2024-01-03").warns(
        "ts,distinct\n2024-01-03,1\n(total),3\n",
        &["note: the total"],
    );
    assert_eq!(run("2024-01-01").stderr, "");
}

#[test]
fn a_few_orphans_among_many_values_get_a_note() {
    let dir = Dir::with("a", numbers(100_000) + &lines(5, |n| format!("x{n}")));
    dir.write("b", numbers(300_000));
    dir.run("overlap a b --strict")
        .says(&["note", "noise", "--exact"]);
    assert_eq!(dir.run("overlap a b --exact").stderr, "");
}

#[test]
fn a_file_that_loses_its_buckets_gets_a_note_in_a_script_too() {
    let dir = Dir::with("in", DAYS);
    dir.run("sketch in -c u -b ts:day -o s.hll").prints("");
    dir.run("sketch in -c u -b ts:day -o s.hll").prints("");
    dir.run("sketch in -c u -b ts:day -w u=c -o s.hll")
        .warns("", &["2 days", "--append"]);
}

#[test]
fn rows_of_a_table_that_is_counted_as_lines_get_a_note() {
    let expected = "distinct,values,rows\n4,4,4\n";
    counts(
        DAYS,
        &["--rows", "--strict"],
        expected,
        &["header", "--col"],
    );
    counts(DAYS, &["--rows", "--input-format", "lines"], expected, &[]);
}

#[test]
fn top_of_one_count_gets_a_note() {
    counts(DAYS, &["-c", "u", "--top", "1"], "3\n", &["note", "--by"]);
}

#[test]
fn an_estimate_beside_exact_rows_gets_a_note() {
    let dir = Dir::with("in", table("id,x", 50_000, |row| format!("{},a", row + 1)));
    dir.run("count in -c id --rows")
        .says(&["is an estimate", "--exact"]);
    assert_eq!(dir.run("count in -c x --rows").stderr, "");
}
