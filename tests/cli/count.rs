//! What is counted: columns, tuples, groups and windows.

use crate::common::{Dir, counts, refuses};

/// Six plays of a game. A user, a country and a score are each missing once.
pub const PLAYS: &str = "\
ts,user,country,score
2024-01-30 10:00:00,ann,FR,10
2024-01-30 11:00:00,bob,DE,9
2024-01-31 09:00:00,ann,FR,100
2024-01-31 18:00:00,cy,FR,
2024-02-02 00:00:00,,US,7
2024-02-02 01:00:00,bob,,7
";

#[test]
fn one_count_is_a_bare_number() {
    counts(PLAYS, &["--col", "user"], "3\n", &[]);
}

#[test]
fn a_column_may_be_given_by_its_number() {
    counts(PLAYS, &["--col", "2", "--exact"], "3\n", &[]);
}

#[test]
fn lines_are_counted_whatever_ends_them() {
    counts("a\nb\r\na\rc", &[], "3\n", &[]);
}

const WITHOUT_ROWS: [&str; 5] = ["", "\n", "ts,user", "ts,user\n", "\u{feff}"];

#[test]
fn a_column_without_rows_counts_as_zero() {
    for content in WITHOUT_ROWS {
        counts(content, &["--col", "user"], "0\n", &[]);
    }
}

#[test]
fn groups_without_rows_are_only_a_header() {
    let flags = ["--col", "user", "--exact", "--by", "ts:day"];
    for content in WITHOUT_ROWS {
        counts(content, &flags, "ts,distinct\n", &[]);
    }
}

#[test]
fn an_empty_input_has_no_lines() {
    counts("", &[], "0\n", &[]);
}

#[test]
fn the_total_of_no_groups_is_zero() {
    counts(
        "ts,user\n",
        &["-c", "user", "-b", "ts", "--total", "--exact"],
        "ts,distinct\n(total),0\n",
        &[],
    );
}

#[test]
fn each_column_and_tuple_gets_its_own_count() {
    counts(
        PLAYS,
        &["-c", "user", "-c", "user,country"],
        "column,distinct\nuser,3\n\"user,country\",3\n",
        &["--keep-empty"],
    );
}

#[test]
fn all_cols_counts_every_column() {
    counts(
        PLAYS,
        &["--all-cols"],
        "column,distinct\nts,6\nuser,3\ncountry,3\nscore,4\n",
        &[],
    );
}

#[test]
fn the_cells_of_a_tuple_do_not_run_together() {
    counts("a,b\nab,c\na,bc\n", &["-c", "a,b"], "2\n", &[]);
}

/// Like [`counts`] with nothing on standard error, both with sketches and with `--exact`.
#[track_caller]
fn counts_in_both_modes(content: &str, flags: &str, stdout: &str) {
    notes_in_both_modes(content, flags, stdout, &[]);
}

/// Like [`counts`], with no warning in either mode.
#[track_caller]
fn notes_in_both_modes(content: &str, flags: &str, stdout: &str, words: &[&str]) {
    for mode in [&["--strict"][..], &["--strict", "--exact"]] {
        let mut flags: Vec<_> = flags.split(' ').collect();
        flags.extend(mode);
        counts(content, &flags, stdout, words);
    }
}

const WITH_EMPTIES: &str = "a,b\nx,1\n,1\nNA,1\n\"\",2\n";

#[test]
fn empty_values_are_left_out() {
    counts_in_both_modes(WITH_EMPTIES, "-c a", "2\n");
}

#[test]
fn null_values_are_left_out() {
    counts_in_both_modes(WITH_EMPTIES, "-c a --null NA", "1\n");
}

#[test]
fn kept_empty_and_null_values_are_one_value() {
    counts_in_both_modes(WITH_EMPTIES, "-c a --null NA --keep-empty", "2\n");
}

#[test]
fn a_tuple_with_an_empty_cell_may_be_kept() {
    counts_in_both_modes(WITH_EMPTIES, "-c a,b --keep-empty", "4\n");
}

#[test]
fn empty_and_null_keys_are_one_group() {
    counts_in_both_modes(WITH_EMPTIES, "-c b -b a --null NA", "a,distinct\n,2\nx,1\n");
}

#[test]
fn an_empty_line_may_be_kept() {
    counts_in_both_modes("a\n\nb\n", "--keep-empty", "3\n");
}

#[test]
fn crlf_makes_no_empty_line() {
    counts_in_both_modes("a\r\nb\r\n", "--keep-empty", "2\n");
}

#[test]
fn a_group_may_have_an_empty_key_or_no_values() {
    counts(
        PLAYS,
        &["-c", "user", "-b", "country"],
        "country,distinct\n,1\nDE,1\nFR,2\nUS,0\n",
        &[],
    );
}

#[test]
fn keys_that_are_all_numbers_are_sorted_as_numbers() {
    counts(
        PLAYS,
        &["-c", "user", "-b", "score"],
        "score,distinct\n,1\n7,1\n9,1\n10,1\n100,1\n",
        &[],
    );
    counts(
        "k,v\n7,a\n-1.5,a\n007,a\n1e-1,a\n",
        &["-c", "v", "-b", "k"],
        "k,distinct\n-1.5,1\n1e-1,1\n007,1\n7,1\n",
        &[],
    );
}

#[test]
fn one_word_among_the_keys_sorts_them_as_text() {
    counts(
        "k,v\n10,a\n9,a\nx,a\n",
        &["-c", "v", "-b", "k"],
        "k,distinct\n10,1\n9,1\nx,1\n",
        &[],
    );
}

#[test]
fn groups_of_two_keys_are_sorted_by_both() {
    let by_both = "\
ts,country,distinct
2024-01,DE,1
2024-01,FR,2
2024-02,,1
2024-02,US,0
(total),(total),3
";
    counts(
        PLAYS,
        &["-c", "user", "-b", "ts:month", "-b", "country", "--total"],
        by_both,
        &[],
    );
}

#[test]
fn top_keeps_the_largest_and_the_total_stays_whole() {
    counts(
        PLAYS,
        &["-c", "user", "-b", "country", "--top", "2", "--total"],
        "country,distinct\nFR,2\n,1\n(total),3\n",
        &[],
    );
}

#[test]
fn windows_follow_the_calendar() {
    counts_in_both_modes(
        PLAYS,
        "-c user -b ts:day --window 2 --fill",
        "ts,distinct\n2024-01-30,2\n2024-01-31,3\n2024-02-01,2\n2024-02-02,1\n",
    );
    notes_in_both_modes(
        PLAYS,
        "-c user -b ts:day --window 3",
        "ts,distinct\n2024-01-30,2\n2024-01-31,3\n2024-02-02,3\n",
        &["--fill"],
    );
}

#[test]
fn a_running_total_may_have_another_key_and_a_filter() {
    counts_in_both_modes(
        PLAYS,
        "-c user -b ts:day --cumulative -b country -w country=FR",
        "ts,country,distinct\n2024-01-30,FR,1\n2024-01-31,FR,2\n",
    );
}
const COMMA_IN_A_NAME: &str = "\"a,b\",k,v\n2024-01-31,x,1\n";

#[test]
fn keys_may_be_joined_by_commas() {
    let flags = ["-c", "v", "-b", "a,b:month,k"];
    counts(
        COMMA_IN_A_NAME,
        &flags,
        "\"a,b\",k,distinct\n2024-01,x,1\n",
        &[],
    );
}

#[test]
fn saved_keys_may_be_joined_by_commas() {
    let dir = Dir::with("in", COMMA_IN_A_NAME);
    dir.run("sketch in -c v -b k,a,b:day -o saved").ok();
    dir.run("estimate saved -b a,b:year,k")
        .prints("\"a,b\",k,distinct\n2024,x,1\n");
}

#[test]
fn all_columns_are_those_of_the_first_file() {
    let dir = Dir::with("a", "x,y\n1,1\n");
    dir.write("b", "x,y,z\n2,1,1\n");
    dir.run("count a b --all-cols")
        .warns("column,distinct\nx,2\ny,1\n", &["b: it has more columns"]);
}

const ODD_NAMES: &str = "\"a,b\",t:day,x=y,User ID,2\n1,1,1,1,1\n2,1,2,2,1\n3,1,3,2,1\n";

#[test]
fn a_name_may_hold_the_punctuation_of_a_query() {
    let flags = ["-c", "a,b", "-b", "t:day", "-w", "x=y!=1"];
    counts(ODD_NAMES, &flags, "t:day,distinct\n1,2\n", &[]);
}

#[test]
fn names_are_exact_then_loose_then_numbers() {
    let flags = ["-c", " user-id", "-c", "2", "-c", "3"];
    counts(
        ODD_NAMES,
        &flags,
        "column,distinct\nUser ID,2\n2,1\nx=y,3\n",
        &[],
    );
}

#[test]
fn an_unknown_column_gets_a_suggestion_and_the_list() {
    refuses(
        PLAYS,
        &["-c", "usr"],
        &[
            "no column 'usr'",
            "did you mean 'user'",
            "'ts', 'user', 'country', 'score'",
        ],
    );
}

#[test]
fn a_number_past_the_last_column_is_an_error() {
    refuses(PLAYS, &["-c", "5"], &["no column '5'"]);
}

#[test]
fn a_value_of_the_first_row_is_no_column() {
    refuses(PLAYS, &["-c", "ann"], &["no column 'ann'"]);
}

#[test]
fn a_name_that_two_columns_have_is_an_error() {
    refuses("a,b,a\n1,2,3\n", &["-c", "a"], &["column 1 and column 3"]);
}

#[test]
fn normalising_applies_to_values_keys_and_filters() {
    let content = "k,v\n Straße,\u{a0}A\nSTRASSE ,a\nstrasse,e\u{301}\nstrasse,É\n";
    let flags = [
        "-c",
        "v",
        "-b",
        "k",
        "--trim",
        "--ignore-case",
        "--normalize",
    ];
    for filter in ["k= STRAßE", "k~^STRAßE$"] {
        counts(
            content,
            &[&flags[..], &["-w", filter]].concat(),
            "k,distinct\nstrasse,2\n",
            &[],
        );
    }
}

#[test]
fn files_count_as_a_union_each_in_its_own_dialect() {
    let dir = Dir::with("a.csv", "id,user\n1,ann\n2,bob\n");
    dir.write("b.csv", "User;id\r\nbob;3\r\ncy;4\r\n");
    dir.write("c.jsonl", "{\"user\":\"di\",\"id\":1}\n");
    dir.write("empty", "");
    dir.pipe(
        "count empty a.csv b.csv c.jsonl - --all-cols",
        "user\tid\ned\t5\n",
    )
    .prints("column,distinct\nid,5\nuser,5\n");
}

#[test]
fn a_file_that_lacks_the_column_is_named() {
    let dir = Dir::with("a.csv", "id,user\n1,ann\n2,bob\n");
    dir.write("d.csv", "other\n1\n");
    dir.run("count a.csv d.csv -c user")
        .fails(1, &["d.csv", "no column 'user'"]);
}
