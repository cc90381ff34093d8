//! Rows that may be taken for the header, and headers that may be taken for rows.

use crate::common::counts;

#[test]
fn hives_delimiter_may_be_spelled_as_in_hive_a_shell_or_java() {
    for delimiter in ["\\001", "\\x01", "\\u0001", "\\1"] {
        let flags = ["--no-header", "-c", "1", "-d", delimiter];
        counts("a\x01x\na\x01y\nb\x01z\n", &flags, "2\n", &[]);
    }
}

#[test]
fn the_first_row_of_a_dump_is_not_taken_for_a_header_in_silence() {
    let flags = ["-c", "1", "--null", "\\N"];
    for delimiter in ["\x01", "\t", ","] {
        let content = "ann,red,\\N\nbob,blue,oslo\ncy,green,\\N\n".replace(',', delimiter);
        counts(content, &flags, "2\n", &["warning", "--no-header"]);
    }
    counts(
        "ann\x01red\nbob\x01blue\n",
        &["-c", "1", "--strict"],
        "1\n",
        &["--no-header"],
    );
}

#[test]
fn a_row_of_units_gets_a_note() {
    let rows = "A,3.5,7.1\nB,4.5,\nB,4.7,3.3\n";
    for units in [",degC,m/s", "name,°C,%", ",[K],"] {
        let content = format!("site,temp,wind\n{units}\n{rows}");
        counts(
            content,
            &["-c", "temp", "--strict"],
            "4\n",
            &["line 2", "units"],
        );
    }
    let with_gap = format!("site,temp,wind\nC,broken,broken\n{rows}");
    counts(with_gap, &["-c", "site"], "3\n", &[]);
}

#[test]
fn a_header_that_is_repeated_in_another_case_is_skipped() {
    for repeat in [
        "ID,NAME,ГОРОД",
        "Id,Name,Город",
        "\u{feff}ID,name,город",
        "\u{feff}\"ID\",\"NAME\",\"город\"",
    ] {
        let content = format!("id,name,город\n1,ann,a\n{repeat}\n2,bob,b\n");
        counts(
            content,
            &["-c", "name"],
            "2\n",
            &["line 3", "repeat of the header"],
        );
    }
}

#[test]
fn names_in_another_case_stay_data_where_they_may_well_be() {
    let words = ["note", "another case"];
    counts(
        "Word\nsome\nword\n",
        &["-c", "Word", "--strict"],
        "2\n",
        &words,
    );
    counts(
        "from,to\nHome,About\nTo,To\n",
        &["-c", "from", "--strict"],
        "2\n",
        &words,
    );
    let answers = "Yes,No\nyes,maybe\nyes,no\nno,other\n";
    counts(answers, &["-c", "No", "--strict"], "3\n", &words);
}

#[test]
fn a_header_in_another_case_and_order_gets_a_warning() {
    let content = "User,City\nann,Oslo\ncity,user\nOslo,ann\n";
    counts(
        content,
        &["-c", "User"],
        "3\n",
        &["warning", "line 3", "another order"],
    );
}
