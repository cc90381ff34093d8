//! Groups that outgrow a worker's own table, or the budget.

use super::{Fixture, answer, random_visits, true_answer};
use crate::base::partition::MemoryLimit;
use crate::exec::Mode;

#[test]
fn rows_that_overflow_the_local_table_are_counted() {
    let visits = random_visits(24_000, 40_000);
    // One thread meets all the groups, which are over twice what its table holds.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1);
    let pool = pool.build().unwrap();
    for mode in [Mode::Estimate, Mode::Exact] {
        let fixture = Fixture::new(&[&visits], &["region"], mode);
        let found = pool.install(|| answer(&fixture)).unwrap();
        assert_eq!(found, true_answer(&fixture, &visits), "{mode:?}");
    }
}

#[test]
fn groups_that_do_not_fit_are_an_error_that_names_the_flag() {
    let visits = random_visits(1000, 1000);
    for mode in [Mode::Estimate, Mode::Exact] {
        let mut fixture = Fixture::new(&[&visits], &["region"], mode);
        fixture.job.memory = MemoryLimit::of(16 << 10);
        let error = answer(&fixture).unwrap_err().to_string();
        assert!(error.starts_with("the groups need more than"), "{error}");
        assert!(error.ends_with("a higher --memory"), "{error}");
    }
}

#[test]
fn a_count_without_keys_is_never_refused() {
    let visits = random_visits(1000, 1);
    let mut fixture = Fixture::new(&[&visits], &[], Mode::Estimate);
    fixture.job.memory = MemoryLimit::of(1);
    let expected = true_answer(&fixture, &visits);
    assert_eq!(answer(&fixture).unwrap(), expected);
}
