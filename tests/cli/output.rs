//! How a result is printed.

use serde_json::{Value, json};

use crate::common::{Dir, Run, counts, lines, numbers};

#[test]
fn json_without_groups_is_an_empty_array() {
    counts(
        "ts,user\n",
        &["-c", "user", "-b", "ts", "--format", "json"],
        "[]\n",
        &[],
    );
}

/// Keys that each need care in some format: a formula, a tab and a negative number.
const ODD_KEYS: &str = "k,v\n=1+1,a\n\"x\ty\",a\n-5,b\n-5,c\n";

#[track_caller]
fn format_prints(format: &str, expected: &str) {
    let flags = ["-c", "v", "-b", "k", "--format", format];
    counts(ODD_KEYS, &flags, expected, &[]);
}

#[test]
fn csv_leaves_formulas_and_tabs_as_they_are() {
    format_prints("csv", "k,distinct\n-5,2\n=1+1,1\nx\ty,1\n");
}

#[test]
fn tsv_quotes_a_tab() {
    format_prints("tsv", "k\tdistinct\n-5\t2\n=1+1\t1\n\"x\ty\"\t1\n");
}

#[test]
fn excel_gets_a_byte_order_mark_and_no_formula() {
    format_prints("excel", "\u{feff}k,distinct\n-5,2\n'=1+1,1\nx\ty,1\n");
}

#[test]
fn a_table_is_aligned_and_spells_out_a_tab() {
    format_prints(
        "table",
        "k     distinct\n-5           2\n=1+1         1\nx\\ty         1\n",
    );
}

#[test]
fn bounds_and_compare_add_their_fields() {
    let expected = "distinct,lower,upper,exact,error\n3,3,3,3,0.000000\n";
    counts(
        ODD_KEYS,
        &["-c", "v", "--bounds", "--compare"],
        expected,
        &[],
    );
}

#[test]
fn json_has_every_field_and_a_null_key_for_the_total() {
    let dir = Dir::with("in", ODD_KEYS);
    let run = dir.run("count in -c v -b k -w k~y --total --compare --format json");
    let printed: Value = serde_json::from_str(run.ok()).unwrap();

    let group = json!({
        "key": {"k": "x\ty"},
        "column": "v",
        "distinct": 1,
        "lower": 1,
        "upper": 1,
        "exact": 1,
        "error": 0.0,
    });
    let mut total = group.clone();
    total["key"] = Value::Null;
    assert_eq!(printed, json!([group, total]));
}
/// The numbers in the only row of a CSV result.
fn figures(run: &Run) -> Vec<f64> {
    let row = run.ok().lines().nth(1).unwrap();
    row.split(',').map(|field| field.parse().unwrap()).collect()
}

/// A folder with a file `in` of 50,000 distinct lines, some of them repeated.
fn many_values() -> Dir {
    Dir::with("in", lines(60_000, |row| (row % 50_000).to_string()))
}

#[test]
fn an_estimate_has_bounds_around_the_truth_and_its_error() {
    let run = many_values().run("count in --compare --bounds --error 5%");
    let [distinct, lower, upper, exact, error] = figures(&run)[..] else {
        panic!("{}", run.stdout);
    };
    assert_eq!(exact, 50_000.0);
    assert_ne!(distinct, exact);
    assert!(lower < exact && exact < upper, "{}", run.stdout);
    let true_error = distinct / exact - 1.0;
    assert!((error - true_error).abs() < 1e-6, "{}", run.stdout);
}

#[test]
fn an_error_of_five_percent_means_precision_9() {
    let dir = many_values();
    let distinct = figures(&dir.run("count in --bounds --error 5%"))[0];
    dir.run("count in -p 9").prints(&format!("{distinct}\n"));
}

#[test]
fn an_estimate_and_its_bounds_are_capped_at_the_values_read() {
    let dir = Dir::with("in", numbers(1000));
    for precision in 4..=12 {
        let run = dir.run(&format!("count in --bounds -p {precision}"));
        for figure in figures(&run) {
            assert!(figure <= 1000.0, "-p {precision}: {figure}");
        }
    }
}

#[test]
fn a_formula_after_a_semicolon_is_quoted_for_excel() {
    let dir = Dir::with("in", "u,k\n1,a;=1+1;\n1,b;c\n");
    dir.run("count in -d , -c u -b k --format excel")
        .prints("\u{feff}k,distinct\n\"a;=1+1;\",1\nb;c,1\n");
}

/// The words of the header and of the first row of a table of estimates that is piped.
fn piped_table(flags: &str) -> [String; 2] {
    let dir = Dir::with("in", crate::common::numbers(20_000));
    let run = dir.run(&format!("count in in --format table {flags}"));
    let mut lines = run.ok().lines();
    [(); 2].map(|()| Vec::from_iter(lines.next().unwrap().split_whitespace()).join(" "))
}

#[test]
fn a_piped_table_has_the_margin_of_an_estimate() {
    let [header, row] = piped_table("");
    assert_eq!(header, "distinct margin");
    assert!(row.ends_with(" ±0.6%"), "{row}");
}

#[test]
fn the_margin_of_a_piped_table_moves_no_other_field() {
    assert_eq!(
        piped_table("--rows")[0],
        "distinct values rows distinct_margin"
    );
    assert_eq!(piped_table("--bounds")[0], "distinct lower upper");
    assert_eq!(piped_table("--exact")[0], "distinct");
}
