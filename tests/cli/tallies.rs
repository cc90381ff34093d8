//! `--rows`.

use crate::common::{Dir, counts, table};

const USERS: &str = "id,email,plan\n1,a,free\n2,,free\n3,a,pro\n4,NA,pro\n";

#[test]
fn all_columns_make_a_profile() {
    let expected = "column,distinct,values,rows\nid,4,4,4\nemail,1,2,4\nplan,2,4,4\n";
    counts(USERS, &["--all-cols", "--rows", "--null=NA"], expected, &[]);
}

#[test]
fn rows_are_those_that_pass_the_filters() {
    let flags = [
        "-c=email", "-b=plan", "-w=id<4", "--rows", "--total", "--exact",
    ];
    let expected = "plan,distinct,values,rows\nfree,1,1,2\npro,1,1,1\n(total),1,2,3\n";
    counts(USERS, &flags, expected, &[]);
}

#[test]
fn a_tuple_with_an_empty_member_is_no_value() {
    let flags = ["-c=id,email", "--rows", "--null=NA"];
    counts(
        USERS,
        &flags,
        "distinct,values,rows\n2,2,4\n",
        &["2 such tuples"],
    );
}

#[test]
fn a_window_sums_its_buckets() {
    let content = "ts,v\n2024-01-01,a\n2024-01-02,a\n2024-01-02,\n2024-01-03,b\n";
    let expected =
        "ts,distinct,values,rows\n2024-01-01,1,1,1\n2024-01-02,1,2,3\n2024-01-03,2,2,3\n";
    counts(
        content,
        &["-c=v", "-b=ts:day", "--window=2", "--rows"],
        expected,
        &[],
    );
}

#[test]
fn many_groups_on_several_threads_lose_no_row() {
    const GROUPS: usize = 40_000;
    let row = |row: usize| format!("{},{}", row % GROUPS, ["", "a", "a", "b"][row / GROUPS]);
    let dir = Dir::with("in", table("k,v", 4 * GROUPS, row));
    let expected = table("k,distinct,values,rows", GROUPS, |key| {
        format!("{key},2,3,4")
    });
    for mode in ["", "--exact"] {
        let mut command = dir.command(&format!("count in -c v -b k --rows -j3 {mode}"));
        crate::common::Run::of(command.env("HLLC_CHUNK_SIZE", "4096")).prints(&expected);
    }
}
