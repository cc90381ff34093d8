//! `--wide`, `--ratio`, `--having`, `--expect` and Markdown.

use crate::common::{Dir, Run, counts, flags, numbers, table};

const EVENTS: &str = "k,user,event\na,1,see\na,1,buy\na,2,see\na,3,see\nb,4,see\nc,,buy\n";
const PAID: [&str; 4] = ["-c", "all=user", "-c", "paid=user where event=buy"];

#[track_caller]
fn with_paid(line: &str, expected: &str) {
    counts(EVENTS, &[&PAID[..], &flags(line)].concat(), expected, &[]);
}

#[test]
fn wide_gives_each_count_a_field() {
    with_paid("--wide", "all,paid\n4,1\n");
    with_paid(
        "--wide --rows",
        "all,all_values,all_rows,paid,paid_values,paid_rows\n4,5,6,1,1,2\n",
    );
    with_paid("--wide -b k --top 2", "k,all,paid\na,3,1\nb,1,0\n");
    counts(
        EVENTS,
        &flags("-c user,k --wide --keep-empty"),
        "\"user,k\"\n5\n",
        &[],
    );
}

#[test]
fn a_ratio_to_zero_is_empty() {
    let expected =
        "k,all,paid,paid/all\na,3,1,0.333333\nb,1,0,0.000000\nc,0,0,\n(total),4,1,0.250000\n";
    with_paid("--ratio paid/all -b k --total", expected);
    let json = r#"{"key":{},"all":0,"all_lower":0,"all_upper":0,"paid":0,"paid_lower":0,"paid_upper":0,"paid/all":null}"#;
    with_paid(
        "--ratio paid/all -w k=c --format json",
        &format!("[\n{json}\n]\n"),
    );
}

#[test]
fn saved_counts_keep_their_names() {
    let dir = Dir::with("in", EVENTS);
    Run::of(dir.command("sketch in -b k -o s.hll").args(PAID)).prints("");
    dir.run("estimate s.hll --ratio paid/all")
        .prints("all,paid,paid/all\n4,1,0.250000\n");
    dir.run("estimate s.hll --ratio paid/al")
        .fails(2, &["paid/all", "'all', 'paid'"]);
    dir.run("estimate s.hll --having rows>1")
        .fails(2, &["'distinct>=1000'"]);
}

#[test]
fn no_two_fields_of_a_new_kind_of_result_have_one_name() {
    counts(
        EVENTS,
        &flags("-c k -b k --wide -w k=b"),
        "k_key,k\nb,1\n",
        &[],
    );
    let rows = "rows,v\na,1\n";
    counts(
        rows,
        &flags("-c v -b rows --rows"),
        "rows,distinct,values,rows\na,1,1,1\n",
        &[],
    );
    let dir = Dir::with("in", rows);
    dir.run("count in -c v -b rows --rows --format markdown")
        .mentions("| rows_key | distinct |");
    dir.run("count in -c v -c v --wide")
        .fails(2, &["two fields", "all=user"]);
    dir.run("count in -c key=v --wide --format json")
        .fails(2, &["two fields"]);
}

#[test]
fn having_goes_by_any_field_and_comes_before_top() {
    counts(
        EVENTS,
        &flags("-c user -b k --having rows>1"),
        "k,distinct\na,3\n",
        &[],
    );
    counts(
        EVENTS,
        &flags("-c user -b k --having distinct<rows --having values=0"),
        "k,distinct\nc,0\n",
        &[],
    );
    let expected = "k,distinct\nb,1\n(total),4\n";
    counts(
        EVENTS,
        &flags("-c user -b k --having distinct<3 --top 1 --total"),
        expected,
        &[],
    );
    with_paid(
        "-b k --having distinct=1",
        "k,column,distinct\na,paid,1\nb,all,1\n",
    );
    with_paid(
        "-b k --ratio paid/all --having paid/all<0.3",
        "k,all,paid,paid/all\nb,1,0,0.000000\n",
    );
}

#[test]
fn having_judges_each_window_by_itself() {
    let rows = "t,u\n2024-01-01,a\n2024-01-02,b\n";
    counts(
        rows,
        &flags("-c u -b t:day --window 1,2 --having distinct>1"),
        "t,window,distinct\n2024-01-02,2,2\n",
        &[],
    );
}

#[test]
fn having_points_out_close_calls() {
    let dir = Dir::with("in", table("k,v", 50_000, |row| format!("a,{row}")));
    dir.run("count in -c v -b k --having distinct>50000")
        .says(&["too close", "--exact"]);
    dir.run("count in -c v -b k --having distinct>50000 --exact")
        .prints("k,distinct\n");
}

#[test]
fn a_failed_expectation_prints_the_result_and_exits_with_3() {
    let dir = Dir::with("in", EVENTS);
    dir.run("count in -c * --expect distinct=rows")
        .prints("6\n");
    let run = dir
        .run("count in -c user -b k --expect distinct=values --expect rows>0 --expect distinct>0");
    assert_eq!(
        (run.code, run.stdout.as_str()),
        (Some(3), "k,distinct\na,3\nb,1\nc,0\n"),
        "{run}"
    );
    run.says(&[
        "distinct=values fails in 1 of 3 rows",
        "distinct is 3 and values is 4 for k 'a'",
        "k 'c'",
    ]);
    assert_eq!(run.stderr.lines().count(), 2, "{run}");
}

#[test]
fn an_empty_delivery_does_not_pass_for_want_of_groups() {
    let dir = Dir::with("in", "k,v\n");
    assert_eq!(
        dir.run("count in -c v -b k --expect distinct>=1").code,
        Some(3)
    );
    dir.run("count in -c v -b k --expect distinct=rows")
        .prints("k,distinct\n");
}

#[test]
fn an_estimate_decides_only_what_is_far_from_it() {
    let dir = Dir::with("in", numbers(50_000));
    dir.run("count in --expect distinct=rows")
        .fails(1, &["--exact"]);
    dir.run("count in --expect distinct>=49900")
        .fails(1, &["--exact"]);
    dir.run("count in --expect distinct=rows --exact")
        .prints("50000\n");
    dir.run("count in --expect distinct>=45000").ok();
    assert_eq!(
        dir.run("count in --expect distinct>=55000 --expect distinct=rows")
            .code,
        Some(3)
    );
}

#[test]
fn an_overlap_takes_expectations() {
    let dir = Dir::with("a", numbers(50_000));
    dir.write("b", numbers(50_001));
    dir.run("overlap a b --expect only_a=0")
        .fails(1, &["--exact"]);
    dir.run("overlap a b --expect only_a=0 --exact").ok();
    assert_eq!(
        dir.run("overlap a b --expect only_b=0 --exact").code,
        Some(3)
    );
}

#[cfg(unix)]
#[test]
fn a_reader_that_goes_away_does_not_change_the_verdict() {
    let dir = Dir::with("in", table("k,v", 100_000, |row| format!("{row},1")));
    let run =
        dir.shell("{ hllc count in -c v -b k --expect distinct=2; echo $? >status; } | head -n 1");
    assert_eq!(dir.read("status"), b"3\n", "{run}");
}

#[test]
fn a_wrong_check_gets_a_right_spelling() {
    let dir = Dir::with("in", EVENTS);
    for check in ["rows", "row>1", "rows>many", "rows==1", "rows~1", "k=a"] {
        dir.run_with("count in -c user -b k --having", check)
            .fails(2, &["'distinct>=1000'", "'rows'"]);
    }
}

#[test]
fn markdown_escapes_its_cells() {
    let rows = "my_key,v\na|b,1\n\"x\ny\",1\n<b>_*[c](d)\\,1\n";
    let expected = "| my_key | distinct |\n| --- | ---: |\n\
        | \\<b\\>\\_\\*\\[c\\](d)\\\\ | 1 |\n| a\\|b | 1 |\n| x<br>y | 1 |\n";
    counts(
        rows,
        &flags("-c v -b my_key --format markdown"),
        expected,
        &[],
    );
}

#[test]
fn a_ratio_is_checked_before_it_is_rounded() {
    let dir = Dir::with("in", "u\n1\n2\n3\n");
    let run = dir.run_with(
        "count in -c all=u --ratio x/all --expect x/all<=0.333333 -c",
        "x=u where u=1",
    );
    assert_eq!(run.code, Some(3));
    run.says(&["0.33333333"]);
}

#[test]
fn a_check_makes_the_names_of_fields_unique() {
    let run = Dir::with("in", "rows,u\n7,1\n").run("count in -c u -b rows --rows --having rows=1");
    run.prints("rows_key,distinct,values,rows\n7,1,1,1\n");
}
