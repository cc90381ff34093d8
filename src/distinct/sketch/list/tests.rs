//! A list against as many single sketches.

use fastrand::Rng;

use super::{Addition, SketchList};
use crate::distinct::sketch::{HashKind, Sketch, SketchParams};

/// A list, and what it should hold.
struct Pair {
    list: SketchList,
    sketches: Vec<Sketch>,
    values: Vec<u64>,
}

impl Pair {
    fn new(params: SketchParams, len: usize) -> Self {
        let mut list = SketchList::new(params);
        list.grow_to(len);
        Self {
            list,
            sketches: vec![Sketch::empty(params); len],
            values: vec![0; len],
        }
    }

    /// Adds a few hashes to one sketch, in any of the ways there are.
    fn add_random(&mut self, universe: u64, rng: &mut Rng) {
        let params = self.list.params();
        let highest = rng.usize(..self.sketches.len());
        let index = rng.usize(..=highest);
        // Zero, which marks a free slot, is among them.
        let hashes: Vec<_> = (0..rng.usize(..1 << rng.clone().u32(..7)))
            .map(|_| rng.u64(..universe).wrapping_mul(0x9e37_79b9_7f4a_7c15))
            .collect();
        match rng.u8(..4) {
            0 => self.list.add_all(index, &hashes),
            1 => {
                let mut other = SketchList::new(params);
                other.grow_to(1);
                other.add_all(0, &hashes);
                other.finish();
                if rng.bool() {
                    self.list.merge(index, other.get(0));
                } else {
                    self.list.absorb(index, &mut other, 0);
                }
            }
            way => {
                let addition_of = |&hash| Addition {
                    index: index as u32,
                    hash,
                };
                let additions: Vec<_> = hashes.iter().map(addition_of).collect();
                if way == 2 {
                    self.list.add_each(additions.into_iter());
                } else {
                    self.list.add_blocks([additions]);
                }
            }
        }
        self.sketches[index].insert_hashes(&hashes);
        self.values[index] += hashes.len() as u64;
    }

    fn check(&mut self) {
        self.list.finish();
        for (index, sketch) in self.sketches.iter().enumerate() {
            let view = self.list.get(index);
            assert_eq!(view.to_sketch(), *sketch);
            assert_eq!(view.estimate(), sketch.estimate().at_most(view.values));
            assert_eq!(view.values, self.values[index]);
        }
    }
}

fn random_pair(rng: &mut Rng) -> Pair {
    let params = SketchParams::new(HashKind::Xxh3, rng.u8(4..=12)).unwrap();
    let mut pair = Pair::new(params, 1 << rng.u32(..8));
    let universe = 1 << rng.u32(1..14);
    let mut bytes = 0;
    for _ in 0..rng.usize(..1500) {
        pair.add_random(universe, rng);
        if rng.usize(..50) == 0 {
            pair.list.finish();
        }
        assert!(pair.list.bytes() >= bytes, "the charge fell");
        bytes = pair.list.bytes();
    }
    pair
}

#[test]
fn a_list_holds_what_single_sketches_would() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..150 {
        random_pair(&mut rng).check();
    }
}

#[test]
fn a_list_is_lowered_as_single_sketches_are() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..60 {
        let mut pair = random_pair(&mut rng);
        let lower = SketchParams::new(HashKind::Xxh3, rng.u8(4..=10)).unwrap();
        pair.list.lower_to(lower);
        for sketch in &mut pair.sketches {
            sketch.lower_to(lower);
        }
        pair.check();
    }
}

#[test]
fn the_charge_depends_only_on_what_is_held() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..60 {
        let mut pair = random_pair(&mut rng);
        pair.list.finish();
        let mut copy = SketchList::new(pair.list.params());
        copy.grow_to(pair.sketches.len());
        for index in 0..pair.sketches.len() {
            copy.merge(index, pair.list.get(index));
        }
        assert_eq!(copy.bytes(), pair.list.bytes());
    }
}
