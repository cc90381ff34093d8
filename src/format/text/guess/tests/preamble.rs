use super::{assert_held, detect};

#[test]
fn a_title_is_skipped() {
    let table = detect("Report\na,b\n1,2\n", &[]);
    assert_held("only titles above");
    assert_eq!(table.header.names, ["a", "b"]);
}

#[test]
fn a_block_above_a_blank_line_is_skipped() {
    let table = detect("x,y\n\na,b,c\n1,2,3\n", &[]);
    assert_held("blank line above");
    assert_eq!(table.header.names, ["a", "b", "c"]);
}

#[test]
fn details_under_a_title_are_skipped() {
    let table = detect("Report\nx,y\na,b,c\n1,2,3\n", &[]);
    assert_held("title and details above");
    assert_eq!(table.header.names, ["a", "b", "c"]);
}

#[test]
fn a_header_that_is_merely_narrow_stays() {
    let table = detect("x,y\na,b,c\n1,2,3\n", &[]);
    assert_eq!(table.header.names, ["x", "y"]);
}

#[test]
fn names_bring_back_a_skipped_header() {
    let table = detect("id\na,b\n1,2\n", &["id"]);
    assert_held("names in the preamble");
    assert_eq!(table.header.names, ["id"]);
}

#[test]
fn names_after_a_blank_line_are_the_header() {
    let table = detect("x,y\n\na,b\n1,2\n", &["a"]);
    assert_held("names after a blank line");
    assert_eq!(table.header.names, ["a", "b"]);
}

#[test]
fn names_in_a_wider_row_are_the_header() {
    let table = detect("x,y\na,b,c\n1,2,3\n", &["a"]);
    assert_held("names in a wider row");
    assert_eq!(table.header.names, ["a", "b", "c"]);
}

#[test]
fn a_name_among_details_is_no_header() {
    let table = detect("Account,12345\n\nAccount,user\n1,x\n", &["Account"]);
    assert_held("name among details");
    assert_eq!(table.header.names, ["Account", "user"]);
}
