//! Test files of other projects. They are not in this repository; `HLLC_TEST_DATA` names their folder.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::common::{Dir, Run, shared_data};

fn count(file: &std::path::Path, flags: &[&str]) -> Run {
    Dir::new().run_args(&[&["count", file.to_str().unwrap(), "-q"], flags].concat())
}

/// Asserts that grouping by all columns gives exactly these rows back.
fn assert_rows(file: &std::path::Path, names: &[String], expected: BTreeSet<BTreeMap<String, String>>) {
    let mut flags = vec!["--format", "json", "-c", "1"];
    names.iter().for_each(|name| flags.extend(["-b", name]));
    let rows: Vec<Value> = serde_json::from_str(count(file, &flags).ok()).unwrap();
    let found: BTreeSet<_> = rows.into_iter().map(|row| serde_json::from_value(row["key"].clone()).unwrap()).collect();
    assert_eq!(expected, found, "{}", file.display());
}

#[test]
#[ignore = "needs HLLC_TEST_DATA"]
fn csv_spectrum_matches_its_json() {
    let files: Vec<_> =
        shared_data("csv-spectrum/csvs").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(files.len(), 11);
    for file in files {
        let json = shared_data("csv-spectrum/json").join(file.file_name().unwrap()).with_extension("json");
        let rows: BTreeSet<BTreeMap<String, String>> = serde_json::from_slice(&std::fs::read(json).unwrap()).unwrap();
        assert_rows(&file, &rows.first().unwrap().keys().cloned().collect::<Vec<_>>(), rows);
    }
}

#[test]
#[ignore = "needs HLLC_TEST_DATA"]
fn csvkit_tables_match_the_csv_crate() {
    for name in [
        "ks_1033_data",
        "iris",
        "FY09_EDU_Recipients_by_State",
        "mac_newlines",
        "null_byte",
        "optional_quote_characters",
        "blanks",
        "test_utf8_bom",
    ] {
        let file = shared_data(&format!("csvkit/{name}.csv"));
        let mut reader = csv::Reader::from_path(&file).unwrap();
        let names: Vec<_> =
            reader.headers().unwrap().iter().filter(|name| !name.is_empty()).map(str::to_owned).collect();
        let rows = reader.into_records().map(Result::unwrap).filter(|row| row.iter().any(|cell| !cell.is_empty()));
        assert_rows(
            &file,
            &names,
            rows.map(|row| names.iter().cloned().zip(row.iter().map(str::to_owned)).collect()).collect(),
        );
    }
}

#[test]
#[ignore = "needs HLLC_TEST_DATA"]
fn csvkit_oddities() {
    let cases = [
        (
            "dummy.csv.gz dummy.csv.bz2 dummy.tsv dummy_col_shuffled.csv dummy_col_shuffled_ragged.csv test_skip_lines.csv",
            "3,1\n",
        ),
        ("test_utf16_big.csv test_utf16_little.csv", "3,1\nʤ,1\n"),
        ("test_latin1.csv", "3,1\n©,1\n"),
        ("test_empty_columns.csv", ",1\nc,0\n"),
        ("test_empty_columns_long_row.csv test_empty_columns_short_row.csv empty.csv", ""),
        ("test_extra_header.csv", "3,1\n"),
        ("test_header_newline.csv", "f,1\n"),
    ];
    for (names, expected) in cases {
        for name in names.split(' ') {
            let counted = if name.contains("shuffled") { "a" } else { "1" };
            count(&shared_data(&format!("csvkit/{name}")), &["-c", counted, "-b", "c"])
                .prints(&format!("c,distinct\n{expected}"));
        }
    }
    count(&shared_data("csvkit/bad.csv"), &["-c", "1"]).fails(1, &["line 2"]);
    count(&shared_data("csvkit/bad_skip_lines.csv"), &["-c", "1"]).fails(1, &["line 5"]);
}
