//! Commands that make no sense get a message that says what to write instead.

use crate::common::Dir;
use crate::count::PLAYS;

#[test]
fn limit_is_pointed_to_top() {
    let dir = Dir::with("in", PLAYS);
    dir.run("count in -c user --limit 5").fails(2, &["--top N"]);
}

#[test]
fn an_exact_estimate_is_pointed_to_count() {
    let dir = Dir::with("in", PLAYS);
    dir.run("estimate in --exact").fails(2, &["hllc count"]);
}

#[test]
fn a_window_with_a_unit_is_asked_for_a_number() {
    let dir = Dir::with("in", PLAYS);
    dir.run("count in -c user -b ts:day --window 7d")
        .fails(2, &["number of buckets"]);
}

#[test]
fn a_column_in_the_place_of_a_file_is_pointed_to_col() {
    let dir = Dir::with("in", PLAYS);
    dir.run("count in user").fails(1, &["--col"]);
}

/// Asserts exit status 2 and a message with `words`, where the file `in` holds [`PLAYS`].
#[track_caller]
fn is_bad_usage(line: &str, words: &str) {
    Dir::with("in", PLAYS).run(line).fails(2, &[words]);
}

#[test]
fn keys_and_filters_need_a_column() {
    is_bad_usage("count in --by ts", "--col");
    is_bad_usage("count in --where a=b", "--col");
}

#[test]
fn a_filter_that_cannot_be_parsed_is_refused() {
    is_bad_usage("count in -c user -w country", "one of =");
    is_bad_usage("count in -c user -w user~(", "bad regex");
    is_bad_usage("count in -c user -w ts>2024-02-30", "no such date");
}

#[test]
fn an_unknown_time_unit_is_refused() {
    is_bad_usage("count in -c user -b ts:fortnight", "not a time unit");
}

#[test]
fn a_window_needs_a_time_key() {
    is_bad_usage("count in -c user -b country --window 7", "time key");
}

#[test]
fn an_accuracy_beyond_any_sketch_is_refused() {
    is_bad_usage("count in -p 22", "4 to 21");
    is_bad_usage("count in --error 0.0001", "--exact");
}

#[test]
fn exact_and_compare_exclude_each_other() {
    is_bad_usage("count in --exact --compare", "cannot be used");
}

#[test]
fn an_unknown_zone_is_refused() {
    is_bad_usage("count in -c user --tz Mars/Olympus", "IANA");
}

#[test]
fn a_budget_that_is_no_size_is_refused() {
    is_bad_usage("count in --memory lots", "64M");
}

#[test]
fn standard_input_can_be_named_only_once() {
    is_bad_usage("count - -", "only once");
}

#[test]
fn a_missing_command_is_filled_in_for_the_user() {
    is_bad_usage("in -c user", "hllc count in -c user");
}

#[test]
fn a_mistyped_command_is_not_taken_for_a_file() {
    let run = Dir::with("x.csv", PLAYS).run("cuont x.csv");
    run.fails(2, &["did you mean 'count'?"]);
    assert!(!run.stderr.contains("count cuont"), "{run}");
}

#[test]
fn an_unknown_command_is_pointed_to_the_likeliest() {
    is_bad_usage("estmate in", "did you mean 'estimate'?");
    is_bad_usage("help est", "did you mean 'estimate'?");
    is_bad_usage("COUNT in", "did you mean 'count'?");
    is_bad_usage("uniq in", "did you mean 'count'?");
    is_bad_usage("diff in in", "did you mean 'overlap'?");
    is_bad_usage("zzz in", "`hllc -h` lists them");
}

#[test]
fn a_usage_error_does_not_pass_on_control_characters() {
    for word in [
        "--\x1b]0;X\x07.csv",
        "--format=\x1b[2J\x08",
        "--by=a\u{202e}\r",
    ] {
        let run = Dir::new().run_with("count --color always --top", word);
        let run = [run, Dir::new().run_with("inspect --color always", word)];
        for run in run {
            run.fails(2, &["error"]);
            assert!(
                !run.stderr
                    .contains(['\x1b', '\x07', '\x08', '\r', '\u{202e}']),
                "{run}"
            );
        }
    }
}

#[test]
fn a_usage_error_spells_out_the_control_characters_of_a_value() {
    let run = |word| Dir::new().run_with("count --format", word);
    run("\x1b[0mcsv").fails(2, &[r"'\u{1b}[0mcsv'"]);
    run("csv\nhllc: ok").fails(2, &[r"'csv\nhllc: ok'"]);
}
