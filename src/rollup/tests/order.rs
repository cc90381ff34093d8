//! The order of the rows, against sorting the keys one comparison at a time.

use std::cmp::Reverse;

use fastrand::Rng;

use super::{Fixture, Visit, key_text};
use crate::exec::{Mode, Run};
use crate::rollup::counts::Counts;

/// Each row's key and count, in the order of the output.
fn rows_of(visits: &[Visit], keys: &[&str], top: Option<usize>) -> Vec<(String, u64)> {
    let mut fixture = Fixture::new(&[visits], keys, Mode::Estimate);
    fixture.rollup.top = top;
    let mut run = Run::open(&fixture.job).unwrap();
    run.read_to_end().unwrap();
    let groups = run.snapshot().unwrap().groups;
    let counts = Counts::estimated(groups, &fixture.rollup).unwrap();
    let rows = counts
        .list()
        .map(|(key, _, estimate)| (key_text(key.unwrap(), keys.len()), estimate.distinct));
    rows.collect()
}

fn visits_of(count: usize, mut region: impl FnMut(&mut Rng) -> String) -> Vec<Visit> {
    let mut random = Rng::with_seed(1);
    let visit = || Visit {
        day: Some(random.u32(0..3)),
        region: region(&mut random),
        user: format!("u{}", random.u32(0..3)),
        item: random.u32(0..200),
    };
    std::iter::repeat_with(visit).take(count).collect()
}

/// Checks the order by region and item, and several cuts of the largest counts.
fn check<K: Ord>(visits: &[Visit], order_of: impl Fn(&str) -> K) {
    let mut sorted: Vec<_> = visits.iter().collect();
    sorted.sort_by_cached_key(|visit| (order_of(&visit.region), &visit.region, visit.item));
    let mut expected = Vec::new();
    for group in sorted.chunk_by(|a, b| a.region == b.region && a.item == b.item) {
        let key = format!("{}/{}", group[0].region, group[0].item);
        expected.extend(super::true_counts(group).map(|count| (key.clone(), count)));
    }
    let keys = ["region", "item"];
    assert!(rows_of(visits, &keys, None) == expected);

    expected.sort_by_key(|&(_, count)| Reverse(count));
    for top in [1, 700, expected.len() / 2, expected.len() + 1] {
        let found = rows_of(visits, &keys, Some(top));
        assert!(found == expected[..top.min(expected.len())], "{top}");
    }
}

#[test]
fn texts_that_share_starts_of_any_length_are_in_the_order_of_their_bytes() {
    let region = |random: &mut Rng| {
        let start = random.choice([0, 7, 10, 11, 21, 22, 400]).unwrap();
        let ending = std::iter::repeat_with(|| ['a', 'é', '!'][random.usize(..3)]);
        "x".repeat(start) + &ending.take(start % 4 + 1).collect::<String>()
    };
    check(&visits_of(3000, region), |_| ());
}

#[test]
fn groups_that_are_sorted_on_several_threads_are_in_order() {
    let region =
        |random: &mut Rng| format!("https://example.com/{}", random.u32(..5000).pow(2) / 9000);
    check(&visits_of(45_000, region), |_| ());
}

#[test]
fn integers_are_in_the_order_of_their_values_after_the_empty_key() {
    let region = |random: &mut Rng| match random.u32(1..64) {
        1 => String::new(),
        bits => (random.u64(..) >> bits).to_string(),
    };
    check(&visits_of(3000, region), |region| {
        region.parse::<u64>().ok()
    });
}

#[test]
fn other_numbers_are_in_the_order_of_their_values_and_then_of_their_spellings() {
    let region = |random: &mut Rng| {
        let number = random.choice([0, 10i128.pow(20)]).unwrap() + random.i128(-5..5);
        format!("{number:0width$}", width = random.usize(..3))
    };
    check(&visits_of(3000, region), |region| {
        region.parse::<i128>().ok()
    });
}
