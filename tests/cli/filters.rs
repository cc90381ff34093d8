//! `--where`.

use crate::common::{Dir, counts, refuses};
use crate::count::PLAYS;

/// Asserts how many rows of [`PLAYS`] pass a filter, and that each of `words` is said about it.
#[track_caller]
fn keeps_and_says(filter: &str, rows: usize, words: &[&str]) {
    // Each row has another time, so this counts rows.
    let flags = ["-c", "ts", "-w", filter];
    counts(PLAYS, &flags, &format!("{rows}\n"), words);
}

/// Asserts how many rows of [`PLAYS`] pass a filter, with nothing on standard error.
#[track_caller]
fn keeps(filter: &str, rows: usize) {
    keeps_and_says(filter, rows, &[]);
}

#[track_caller]
fn gets_warning(filter: &str, rows: usize, advice: &str) {
    keeps_and_says(filter, rows, &["warning", filter, advice]);
}

#[track_caller]
fn gets_note(filter: &str, rows: usize, advice: &str) {
    keeps_and_says(filter, rows, &["note", filter, advice]);
}

#[test]
fn text_is_equal_or_not() {
    keeps("country=FR", 3);
    keeps("country!=FR", 3);
}

#[test]
fn a_filter_without_a_value_finds_empty_cells() {
    keeps("country=", 1);
}

#[test]
fn an_operator_may_have_blanks_around_it() {
    keeps("country = DE", 1);
}

#[test]
fn numbers_are_compared_as_numbers() {
    keeps("score>9", 2);
    keeps("score<=9", 3);
    keeps("score>=1e2", 1);
}

#[test]
fn times_are_compared_as_times() {
    keeps("ts>=2024-01-31", 4);
    keeps("ts<2024-01-30 10:30", 1);
    keeps("ts>=2024-02", 2);
}

#[test]
fn words_are_compared_as_text() {
    keeps("user>b", 3);
    keeps("user<b", 2);
}

#[test]
fn a_regex_matches_or_not() {
    keeps("user~^[ab]", 4);
    keeps("user!~n$", 4);
}

#[test]
fn a_row_must_pass_every_filter() {
    counts(
        PLAYS,
        &["-c", "ts", "-w", "country=FR", "-w", "score>10"],
        "1\n",
        &[],
    );
}

#[test]
fn integers_beyond_a_floats_precision_are_compared_exactly() {
    counts(
        "id\n9007199254740993\n9007199254740992\n",
        &["-c", "id", "-w", "id>9007199254740992"],
        "1\n",
        &[],
    );
}

const MIXED_KINDS: &str = "n,t\n5,2024-01-01\nfew,soon\nx,later\n";

#[test]
fn a_cell_that_is_no_number_fails_a_filter_with_a_warning() {
    let words = ["line 3", "'few'", "number", "2 such cells"];
    counts(MIXED_KINDS, &["-c", "t", "-w", "n>1"], "1\n", &words);
}

#[test]
fn a_cell_that_is_no_time_fails_a_filter_with_a_warning() {
    let words = ["line 3", "'soon'", "time"];
    counts(
        MIXED_KINDS,
        &["-c", "n", "-w", "t>2023-01-01"],
        "1\n",
        &words,
    );
}

#[test]
fn a_cell_of_another_kind_is_an_error_under_strict() {
    let flags = ["-c", "t", "-w", "n>1", "--strict"];
    refuses(MIXED_KINDS, &flags, &["line 3", "--strict"]);
}

#[test]
fn an_operator_of_another_language_gets_a_warning() {
    gets_warning("country==FR", 0, "the operators are");
    gets_warning("score=>9", 0, "the operators are");
}

#[test]
fn a_quoted_value_gets_a_warning() {
    gets_warning("country='FR'", 0, "quotes");
}

#[test]
fn two_conditions_in_one_filter_get_a_warning() {
    gets_warning("country!=FR and score>9", 6, "a --where of its own");
    gets_warning("user>b,country=FR", 3, "a --where of its own");
}

#[test]
fn alternatives_joined_by_or_get_a_warning() {
    gets_warning("country=FR or country=DE", 0, "--or");
}

#[test]
fn a_list_of_values_gets_a_note() {
    gets_note("country=FR,DE", 0, "COL in a,b");
}

#[test]
fn a_date_that_should_equal_times_gets_a_note() {
    gets_note("ts=2024-01-31", 0, "compares text");
}

#[test]
fn a_limit_that_is_almost_a_time_gets_a_warning() {
    gets_warning("ts>=2024-3", 0, "it is neither");
}

#[test]
fn a_value_that_names_a_column_gets_a_note() {
    gets_note("country>user", 0, "not as a column");
}

#[test]
fn a_limit_that_falls_at_the_start_of_its_day_or_month_gets_a_note() {
    gets_note("ts<=2024-01-31", 2, "compare with 2024-02-01");
    gets_note("ts>2024-01", 6, "compare with 2024-02 ");
}

#[test]
fn a_filter_for_a_null_value_is_told_how_to_find_it() {
    counts(
        PLAYS,
        &["-c", "ts", "-w", "country=FR", "--null", "FR"],
        "0\n",
        &["COL= finds"],
    );
}

#[test]
fn an_odd_filter_that_matches_is_not_remarked_on() {
    for filter in ["v==1", "v=a,b", "v~'x'", "t<=2024-01-31"] {
        let content = "v,t\n=1,2024-01-31\n\"a,b\",2024-02-01\n'x',2024-02-01\n";
        counts(content, &["-c", "v", "-w", filter], "1\n", &[]);
    }
}

#[test]
fn an_operator_of_another_language_gets_a_warning_on_saved_keys() {
    let dir = Dir::with("in", "k,v\nx,1\n");
    dir.run("sketch in -c v -b k -o saved").ok();
    dir.run("estimate saved -w k==x")
        .warns("0\n", &["the operators are"]);
}

#[test]
fn a_dot_that_may_group_thousands_gets_a_warning() {
    counts(
        "id;n\na;1.234\nb;900\n",
        &["-c", "id", "-w", "n>1000"],
        "0\n",
        &["'1.234'", "--decimal-mark"],
    );
    counts(
        "id,n\na,\"1,5\"\nb,1.250\n",
        &["-c", "id", "-w", "n>1000"],
        "1\n",
        &["'1.250'", "--decimal-mark"],
    );
}

#[test]
fn an_unclear_mark_that_changes_nothing_is_not_remarked_on() {
    counts(
        "id;n\na;1.234\nb;900\n",
        &["-c", "id", "-w", "n>1"],
        "2\n",
        &[],
    );
}

#[test]
fn a_dot_in_a_plain_csv_is_the_decimal_mark() {
    counts("id,n\na,1.250\n", &["-c", "id", "-w", "n>1000"], "0\n", &[]);
}

#[test]
fn other_cells_may_show_the_decimal_mark() {
    counts(
        "id;n\na;12,5\nb;1.234\nc;3\n",
        &["-c", "id", "-w", "n>10"],
        "2\n",
        &[],
    );
    counts(
        "id,n\na,\"1,234.5\"\nb,\"2,000\"\nc,3.5\n",
        &["-c", "id", "-w", "n>1000"],
        "2\n",
        &[],
    );
}

#[test]
fn a_comma_that_may_group_thousands_needs_the_decimal_mark() {
    counts(
        "id,n\na,\"1,234\"\n",
        &["-c", "id", "-w", "n>10"],
        "0\n",
        &["'1,234'", "--decimal-mark"],
    );
    counts(
        "id,n\na,\"1,234\"\n",
        &["-c", "id", "-w", "n>10", "--decimal-mark", "dot"],
        "1\n",
        &[],
    );
}
