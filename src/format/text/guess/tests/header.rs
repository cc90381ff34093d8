use super::{assert_held, assert_says, detect};

#[test]
fn a_remark_is_a_plain_preamble() {
    let table = detect("# made by a tool\na,b\n1,2\n", &[]);
    assert_held("remark");
    assert_held("plain preamble");
    assert_says(&table, "the header is on line 2");
}

#[test]
fn a_comment_above_the_named_header_is_a_plain_preamble() {
    let table = detect("#v1\na,b\n1,2\n", &["a"]);
    assert_held("comment above named header");
    assert_held("plain preamble");
    assert_eq!(table.header.names, ["a", "b"]);
}

#[test]
fn a_narrow_comment_is_a_plain_preamble() {
    let table = detect("#v1\na,b\n1,2\n", &[]);
    assert_held("comment of another width");
    assert_held("plain preamble");
    assert_eq!(table.header.names, ["a", "b"]);
}

#[test]
fn a_title_above_a_blank_line_is_a_plain_preamble() {
    let table = detect("Report\n\na,b\n1,2\n", &[]);
    assert_held("separate title");
    assert_held("plain preamble");
    assert_says(&table, "the header is on line 3");
}

#[test]
fn a_title_right_above_the_header_may_be_data() {
    let table = detect("Report\na,b\n1,2\n", &[]);
    assert_held("preamble that may be data");
    assert_says(&table, "the header is on line 2");
}

#[test]
fn a_header_of_many_words_suggests_words() {
    let table = detect("GET the index page\nPUT a new page\n", &[]);
    assert_held("header of many words");
    assert_says(&table, "--input-format words");
}

#[test]
fn a_number_in_the_header_looks_like_data() {
    let table = detect("x,17\ny,18\n", &[]);
    assert_held("number in header");
    assert_says(&table, "'17' looks like data");
}

#[test]
fn a_name_like_its_values_looks_like_data() {
    let table = detect("user_1\nuser_2\nuser_30\n", &[]);
    assert_held("name like its values");
    assert_says(&table, "'user_1' looks like data");
}

#[test]
fn a_word_over_numbers_confirms_the_header() {
    let table = detect("user_1,age\nuser_2,30\nuser_3,40\n", &[]);
    assert!(table.findings.is_empty());
}

#[test]
fn a_second_header_is_pointed_out() {
    let table = detect("id,x\n1,2\n\nid,y\n3,4\n", &["id"]);
    assert_held("second header");
    assert_says(&table, "if line 4 is, give --skip-lines 3");
}

#[test]
fn a_header_above_a_blank_line_may_be_a_title() {
    let table = detect("x,y\n\na,b\n1,2\n", &[]);
    assert_held("blank line below header");
    assert_held("header under a title");
    assert_says(&table, "if line 3 is");
}

#[test]
fn a_header_like_a_comment_may_be_a_title() {
    let table = detect("# x,y\na,b\n1,2\n", &[]);
    assert_held("header like a comment");
    assert_says(&table, "if line 2 is, give --skip-lines 1");
}

#[test]
fn a_header_with_gaps_may_be_headings() {
    let table = detect("Sales,,Costs,x\na,b,c,d\n1,2,3,4\n", &[]);
    assert_held("headings that span columns");
    assert_says(&table, "if line 2 is, give --skip-lines 1");
}

#[test]
fn words_over_numbers_in_the_second_row_may_be_names() {
    let table = detect("x,y\na,b\n1,2\n3,4\n", &[]);
    assert_held("names in second row");
    assert_says(&table, "if line 2 is, give --skip-lines 1");
}

#[test]
fn the_hint_points_to_a_row_with_the_names() {
    let table = detect("x,y\na,b\n1,2\n", &["a"]);
    assert_held("names in another row");
    assert!(
        table
            .header
            .hint
            .unwrap()
            .contains("if line 2 is the header")
    );
}

#[test]
fn the_hint_names_a_json_document() {
    let table = detect("[{\"a\":1}]\n", &["a"]);
    assert_held("JSON document");
    assert!(table.header.hint.unwrap().contains("JSON document"));
}

#[test]
fn the_hint_says_that_no_delimiter_was_found() {
    let table = detect("a b\n1 2\n", &["a"]);
    assert_held("no delimiter");
    assert!(
        table
            .header
            .hint
            .unwrap()
            .contains("no delimiter was found")
    );
}

#[test]
fn numbered_names_that_are_also_values_get_a_note() {
    let table = detect("u1,u2\nu1,u3\nu4,u5\n", &[]);
    assert_held("numbered name among values");
    assert_says(&table, "'u1' looks like data");
}

#[test]
fn a_log_is_no_table() {
    let table = detect("13:00:00 INFO has started\n13:00:01 INFO has ended\n", &[]);
    assert_held("log");
    assert_says(&table, "looks like a log");
}

#[test]
fn a_line_for_each_cell_is_no_table() {
    let table = detect("-[ RECORD 1 ]\na | 1\n", &[]);
    assert_held("line for each cell");
    assert_says(&table, "a line for each cell");
}
