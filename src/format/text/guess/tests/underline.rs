use super::{assert_held, assert_says, detect};

#[test]
fn dashes_above_a_row_count_are_a_rule() {
    let table = detect("a,b\n-,-\n1,2\n(1 row)\n", &[]);
    assert_held("row count below dashes");
    assert!(table.underline.is_some());
}

#[test]
fn dashes_that_are_values_too_are_data() {
    let table = detect("a,b\n---,---\n1,---\n---,2\n", &[]);
    assert_held("dashes among the values");
    assert!(table.underline.is_none());
}

#[test]
fn long_dashes_are_a_rule() {
    let table = detect("a,b\n---,---\n1,2\n", &[]);
    assert_held("long dashes");
    assert!(table.underline.is_some());
}

#[test]
fn dashes_as_long_as_the_names_are_a_rule() {
    let table = detect("id,b\n--,-\n1,2\n", &[]);
    assert_held("dashes as long as the names");
    assert!(table.underline.is_some());
}

#[test]
fn single_dashes_under_single_letters_are_doubted() {
    let table = detect("a,b\n-,-\n1,2\n", &[]);
    assert_held("single dashes under single letters");
    assert_says(&table, "may be a rule");
}
