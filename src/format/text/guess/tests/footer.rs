use super::{assert_held, forget_rules};
use crate::format::text::guess::footer::FooterPolicy;
use crate::format::text::guess::remarks::Spot;

fn is_footer(label: &str) -> bool {
    forget_rules();
    FooterPolicy::default()
        .judge_last_row(label.as_bytes(), Spot::default)
        .is_some()
}

#[test]
fn a_row_count_is_a_footer() {
    assert!(is_footer("(12 rows)"));
    assert_held("row count");
}

#[test]
fn totals_are_a_footer() {
    assert!(is_footer(" Grand Total (EUR)"));
    assert_held("totals");
}

#[test]
fn a_value_may_start_like_totals() {
    assert!(!is_footer("Summer"));
}

#[test]
fn a_source_is_a_footer() {
    assert!(is_footer("Source: the census"));
    assert_held("footnote");
}
