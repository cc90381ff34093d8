//! What SQL clients print, and Markdown.

use crate::common::{Dir, counts, lines, refuses};

/// Asserts that the rows are `1, ann lee` and `22, bob`, with no remark and with either line end.
#[track_caller]
fn has_the_two_rows(content: &str) {
    let stdout = "id,name,distinct\n1,ann lee,1\n22,bob,1\n";
    for content in [content.to_owned(), content.replace('\n', "\r\n")] {
        counts(&content, &["-c", "name", "-b", "id,name"], stdout, &[]);
        counts(&content, &["-c", "2", "-b", "1,2"], stdout, &[]);
    }
}

/// Asserts a warning with `words` for the column `name`, at any chunk size.
#[track_caller]
fn warns(content: &str, words: &[&str]) {
    refuses(content, &["-c", "name", "--strict"], words);
}

const MYSQL: &str = "\
+----+---------+
| id | name    |
+----+---------+
|  1 | ann lee |
| 22 | bob     |
+----+---------+
";

const PSQL: &str = " id |  name   \n----+---------\n  1 | ann lee\n 22 | bob\n(2 rows)\n\n";

#[test]
fn sqlcmd_with_a_separator() {
    has_the_two_rows("id,name\n--,----\n1,ann lee\n22,bob\n\n(2 rows affected)\n");
    has_the_two_rows("id|name\n--|----\n1|ann lee\n22|bob\n\n(2 row(s) affected)\n");
    has_the_two_rows("id\tname\n--\t----\n1\tann lee\n22\tbob\n");
}

#[test]
fn sqlcmd_with_padding() {
    let content = "id   #name    \n-----#--------\n    1#ann lee \n   22#bob     \n\n\
                   (2 rows affected)\n\nCompletion time: 2024-01-31T13:00:00\n";
    for separator in [" ", ",", ";", "|", "\t"] {
        has_the_two_rows(&content.replace('#', separator));
    }
}

#[test]
fn a_padded_cell_may_hold_the_separator() {
    let content = "id ,name  \n---,------\n  1,a, b  \n  2,a, c  \n";
    counts(content, &["-c", "name", "-w", "name=a, b"], "1\n", &[]);
}

#[test]
fn sqlcmd_without_padding_or_separator() {
    let content = "name city\n---- ----\nal x\nbo x\n";
    counts(content, &["-c", "name", "-w", "city=x"], "2\n", &[]);
    let content = format!("{content}cy New York\n");
    refuses(content, &["-c", "city"], &["line 5", "sqlcmd -s"]);
}

#[test]
fn psql_and_trino() {
    has_the_two_rows(PSQL);
    has_the_two_rows(&PSQL.replace("rows", "Zeilen"));
    has_the_two_rows(&format!("{PSQL}Time: 0.412 ms\n"));
    has_the_two_rows(&PSQL.replace('-', "─").replace('+', "┼").replace('|', "│"));
    has_the_two_rows("id|name\n1|ann lee\n22|bob\n(2 rows)\n");
    let trino = format!("{PSQL}Query 20240131_130000_00001_abcde, FINISHED, 1 node\n");
    counts(
        trino,
        &["-c", "id", "--strict"],
        "2\n",
        &["note:", "line 7"],
    );
}

#[test]
fn a_lone_column_loses_its_rule_and_count() {
    for content in [
        " name \n------\n a, b\n \n c\n(3 rows)\n\n",
        "name\n----\na, b\nc\n\n(2 rows affected)\n",
        "name\na\nc\n(2 rows)\n",
        "NAME\n--------\na\n\nc\n\n3 rows selected.\n",
        "| name |\n|---|\n| a |\n| c |\n",
    ] {
        counts(content, &["-c", "name"], "2\n", &[]);
    }
}

#[test]
fn a_result_without_rows_counts_nothing() {
    for content in [
        " id | name \n----+------\n(0 rows)\n",
        "id|name\n(0 rows)\n",
        "+---+----+\n| id|name|\n+---+----+\n+---+----+\n",
        "┌───────┬─────────┐\n│  id   │  name   │\n│ int32 │ varchar │\n\
         └───────┴─────────┘\n  0 rows\n",
    ] {
        counts(content, &["-c", "name"], "0\n", &[]);
    }
}

#[test]
fn mysql_and_spark() {
    has_the_two_rows(MYSQL);
    has_the_two_rows(&format!("{MYSQL}2 rows in set (0.00 sec)\n"));
    has_the_two_rows(&MYSQL.repeat(2));
    has_the_two_rows(
        "+--+-------+\n|id|   name|\n+--+-------+\n| 1|ann lee|\n|22|    bob|\n+--+-------+\n\n",
    );
}

#[test]
fn a_box_without_a_header() {
    let content = "+---+---+\n| a | x |\n| b | y |\n+---+---+\n";
    counts(content, &["-c", "1", "--no-header"], "2\n", &[]);
    counts(content, &["-c", "1"], "1\n", &["line 2", "--no-header"]);
}

const DUCKDB: &str = "\
┌───────┬─────────┐
│  id   │  name   │
│ int32 │ varchar │
├───────┼─────────┤
│     1 │ ann lee │
│    22 │ bob     │
";

#[test]
fn duckdb_and_polars() {
    has_the_two_rows(&format!("{DUCKDB}└───────┴─────────┘\n      2 rows\n"));
    has_the_two_rows(&format!(
        "{DUCKDB}├───────┴─────────┤\n│ 2 rows 2 columns│\n└─────────────────┘\n"
    ));
    has_the_two_rows(
        "┌─────┬─────────┐\n│ id  ┆ name    │\n│ --- ┆ ---     │\n│ i64 ┆ str     │\n\
         ╞═════╪═════════╡\n│ 1   ┆ ann lee │\n│ 22  ┆ bob     │\n└─────┴─────────┘\n",
    );
}

#[test]
fn clickhouse() {
    has_the_two_rows(
        "   ┌─id─┬─name────┐\n1. │  1 │ ann lee │\n   └────┴─────────┘\n\
         \x20  ┌─id─┬─name─┐\n2. │ 22 │ bob  │\n   └─id─┴─name─┘\n",
    );
    has_the_two_rows(
        "┏━━━━┳━━━━━━━━━┓\n┃ id ┃ name    ┃\n┡━━━━╇━━━━━━━━━┩\n│  1 │ ann lee │\n\
         ├────┼─────────┤\n│ 22 │ bob     │\n└────┴─────────┘\n",
    );
}

#[test]
fn sqlplus_db2_and_powershell() {
    let header = "\n\tid name\n---------- --------\n";
    has_the_two_rows(&format!(
        "{header}\t 1 ann lee\n{header}\t22 bob\n\n2 rows selected.\n\n"
    ));
    has_the_two_rows(
        "\nid   name    \n---- --------\n   1 ann lee \n  22 bob     \n\n\
         2 record(s) selected.\n\n",
    );
    let content = "\nName     Id\n----     --\na b  123456\nc         7\n";
    counts(content, &["-c", "Name", "-w", "Id>100"], "1\n", &[]);
}

#[test]
fn columns_are_measured_as_the_client_pads_them() {
    for name in ["日本語  ", "日本語     ", "é é é", "ééé     "] {
        let content = format!("name      id\n--------- --\n{name}  12\n");
        counts(content, &["-c", "name", "-w", "id=12"], "1\n", &[]);
    }
}

#[test]
fn markdown() {
    has_the_two_rows("| id | name |\n| --: | :-- |\n| 1 | ann lee |\n|22|bob\n");
    has_the_two_rows("id | name\n-|:-:\n1 | ann lee\n| 22 | bob |\n");
    has_the_two_rows("```\n|id|name|\n|-|-|\n|1|ann lee|\n|22|bob|\n```\n");
}

#[test]
fn text_around_markdown_is_skipped_with_a_note() {
    let content =
        "# Users\n\nHere, \"all\" are:\n\n| id | u |\n|---|---|\n| 1 | a |\n\nThat is all.\n";
    counts(
        content,
        &["-c", "1", "--strict"],
        "1\n",
        &["line 5", "line 9"],
    );
}

#[test]
fn a_cell_may_hold_a_bar() {
    for content in [
        "| name | n |\n|---|---|\n| a\\|日 | 1 |\n",
        "| name | n |\n|------|---|\n| a|日  | 1 |\n",
        " name | n \n------+---\n a|日 | 1\n",
    ] {
        counts(content, &["-c", "n", "-w", "name=a|日"], "1\n", &[]);
    }
    let content = "| name | n |\n|---|---|\n| a|b | 1 |\n";
    refuses(content, &["-c", "n"], &["line 3", "holds a bar"]);
}

#[test]
fn quotes_and_dashes_are_data() {
    let content = " id | name \n----+------\n  1 | \"a\n  - | -\n  3 | b\"\n  4 | C++\n(4 rows)\n";
    counts(content, &["-c", "name"], "4\n", &["--null -"]);
    let content = "| id | name |\n|---|---|\n| - | - |\n| 2 | b |\n";
    counts(content, &["-c", "name"], "2\n", &["--null -"]);
}

#[test]
fn a_result_that_is_shown_in_part_gets_a_warning() {
    warns(
        &format!("{MYSQL}only showing top 2 rows\n"),
        &["line 7", "only some"],
    );
    warns(
        &format!("{DUCKDB}│     · │ ·       │\n"),
        &["line 7", "only some"],
    );
}

#[test]
fn a_cell_that_is_cut_gets_a_warning() {
    warns(
        &format!("{DUCKDB}│     3 │ abcdef… │\n"),
        &["line 7", "cut short"],
    );
    warns(
        &MYSQL.replace("bob ", "abcdefghijklmnopq..."),
        &["line 5", "cut short"],
    );
}

#[test]
fn a_cell_over_lines_gets_a_warning() {
    warns(" name \n------\n é   +\n b\n", &["line 3", "next line"]);
    warns("name\n----\na   +\nb\n", &["line 3", "next line"]);
    warns(
        " id | name \n----+------\n  1 | a   +\n    | b\n",
        &["line 3", "next line"],
    );
    warns(
        "| id | name |\n|----|------|\n| 1  | a    |\n|    | b    |\n",
        &["line 4", "above"],
    );
    warns(
        &format!("{MYSQL}|  3 | cy      |\n+----+---------+\n"),
        &["line 4", "go on"],
    );
    warns(
        "id  name\n--  ----\n1   a\n    b\n\n2   c\n",
        &["line 6", "several lines"],
    );
    warns(
        &MYSQL.replace("ann lee", "ann\nlee"),
        &["line 4", "line break"],
    );
}

#[test]
fn a_stated_count_that_differs_gets_a_warning() {
    warns(
        "name\na\nb\n(1 row)\n",
        &["line 4", "is 1, but the table has 2"],
    );
    warns(
        " name \n------\n a   .\n.b\n(1 row)\n",
        &["is 1, but the table has 2"],
    );
    warns(
        "name|n\n\"a\nb\"|2\n(2 rows)\n",
        &["is 2, but the table has 1"],
    );
}

#[test]
fn a_row_like_the_header_gets_a_warning() {
    warns(
        "| name |\n|---|\n| a |\n| name |\n| b |\n",
        &["may be a row"],
    );
    warns(
        "| name |\n|---|\n| a |\n| name |\n",
        &["line 4", "may be a row"],
    );
}

#[test]
fn a_second_table_gets_the_flag_that_leaves_it_out() {
    let markdown = "| id | name |\n|---|---|\n| 1 | a |\n| 2 | b |\n\n";
    let plain = "id  name\n--- ----\n1   a\n2   b\n";
    for (first, lines) in [(MYSQL, "6"), (PSQL, "6"), (markdown, "4"), (plain, "4")] {
        let content = format!("{first}{}", first.replace("name", "city"));
        warns(&content, &[&format!("--skip-footer {lines}")]);
        counts(
            &content,
            &["-c", "name", "--skip-footer", lines],
            "2\n",
            &[],
        );
    }
}

#[test]
fn a_line_for_each_cell_is_named() {
    for content in [
        "-[ RECORD 1 ]-\nid   | 1\nname | a\n",
        "*************************** 1. row ***************************\n  id: 1\nname: a\n",
        "  id = 1\nname = a\n",
    ] {
        let dir = Dir::with("in", content);
        let run = dir.run("count in -c 1 --strict");
        run.fails(1, &["a line for each cell"]);
    }
    let dir = Dir::with("in", "-[ RECORD 1 ]\nid   | 1\nname | a\n");
    dir.run("count in -c id --strict")
        .fails(1, &["a line for each cell"]);
}

#[test]
fn a_rule_within_csv_makes_no_printed_table() {
    let content = "id,text\n1,\"see\n| a | b |\n|---|---|\n| 1 | 2 |\"\n2,x\n";
    counts(content, &["-c", "1"], "2\n", &[]);
    counts(
        "Sales\n=====\nid,n\n1,5\n2,6\n",
        &["-c", "n"],
        "2\n",
        &["line 3"],
    );
    counts(
        "Sales\n=====\nid,n\n1,5\n2,5\n",
        &["-c", "2"],
        "1\n",
        &["line 3"],
    );
    counts("name\na\nb\n---\nc\n", &["-c", "1"], "4\n", &[]);
}

#[test]
fn dashes_for_missing_values_are_data() {
    counts(
        "name,city\n-,-\na,b\n",
        &["-c", "name"],
        "2\n",
        &["--null -"],
    );
    counts("id,no\n--,--\n1,--\n--,2\n", &["-c", "id"], "2\n", &[]);
    counts(
        "a,b\n-,-\n1,2\n",
        &["-c", "a"],
        "2\n",
        &["line 2", "may be a rule"],
    );
}

#[test]
fn a_given_delimiter_keeps_its_numbering() {
    let flags = ["-d", "|", "-c", "3", "--trim", "-w", "2=1"];
    counts(
        "| id | u |\n|---|---|\n| 1 | a |\n| 2 | b |\n",
        &flags,
        "1\n",
        &[],
    );
    counts(PSQL, &["-d", "|", "-c", "name"], "2\n", &[]);
}

#[test]
fn a_table_beyond_the_sample_is_checked_to_its_end() {
    let rows = lines(30_000, |row| format!(" {row:5} | {:40}", row % 7));
    let content = format!("  id   | name\n-------+-----\n{rows}(30001 rows)\n");
    counts(
        content,
        &["-c", "name"],
        "7\n",
        &["line 30003", "has 30000"],
    );
}

#[test]
fn dashes_below_the_last_row_get_a_warning() {
    warns("name\n----\na\n---\n", &["line 4", "may be a row"]);
}
