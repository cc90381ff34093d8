use std::f64::consts::LN_2;
use std::ops::Range;

use fastrand::Rng;

use super::*;

const KINDS: [HashKind; 4] = [
    HashKind::Xxh3,
    HashKind::Postgres,
    HashKind::Redis,
    HashKind::DataSketches,
];

fn sketch_of(hash: HashKind, precision: u8, values: impl IntoIterator<Item = u64>) -> Sketch {
    let mut sketch = Sketch::empty(SketchParams::new(hash, precision).unwrap());
    for value in values {
        sketch.insert(&value.to_le_bytes());
    }
    sketch
}

fn union(a: &Sketch, b: &Sketch) -> Sketch {
    let mut union = a.clone();
    union.merge(b);
    union
}

#[test]
fn the_default_hash_is_frozen() {
    assert_eq!(HashKind::Xxh3.of(b"abc"), 0x78af_5f94_892f_3950);
}

#[test]
fn the_hash_of_postgres_is_frozen() {
    let hash = HashKind::Postgres;
    assert_eq!(hash.of(b""), 0);
    assert_eq!(hash.of(b"a"), 0x8555_5565_f659_7889);
    assert_eq!(hash.of(b"abc"), 0xb496_3f3f_3fad_7867);
    assert_eq!(hash.of(b"hello world"), 0x533f_6046_eb7f_610e);
    assert_eq!(hash.of(b"0123456789abcdefg"), 0x8e32_612d_aa45_f9de);
}

#[test]
fn the_hash_of_redis_is_frozen() {
    let hash = HashKind::Redis;
    assert_eq!(hash.of(b""), 0xd8df_ea65_85bc_9732);
    assert_eq!(hash.of(b"a"), 0x53d2_470a_9b43_b1a7);
    assert_eq!(hash.of(b"abc"), 0x77ec_90ae_b374_e502);
    assert_eq!(hash.of(b"hello world"), 0xa919_bc30_51f6_24b7);
    assert_eq!(hash.of(b"0123456789abcdefg"), 0xf6c8_2f54_9ace_b6e9);
}

#[test]
fn the_coupons_of_datasketches_are_frozen() {
    let hash = HashKind::DataSketches;
    assert_eq!(hash.of(b"a"), 0x043b_822f);
    assert_eq!(hash.of(b"abc"), 0x0487_8d21);
    assert_eq!(hash.of(b"hello world"), 0x0ea9_e5ea);
    assert_eq!(hash.of(b"0123456789abcdefg"), 0x07d4_73ab);
}

#[test]
fn small_counts_are_exact_up_to_the_limit() {
    let mut sketch = Sketch::new(16).unwrap();
    for count in 0..=4096u64 {
        assert_eq!(sketch.estimate(), Estimate::exact(count));
        sketch.insert_hash(count);
        sketch.insert_hash(count / 2);
    }
    assert!(sketch.registers().is_some());
}

/// A range of any size up to 2048, which is likely to overlap others.
fn random_values(rng: &mut Rng) -> Range<u64> {
    let start = rng.u64(..300);
    let size_bits = rng.u32(..12);
    start..start + rng.u64(..1 << size_bits)
}

#[test]
fn the_state_depends_on_the_set_alone() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..600 {
        let kind = KINDS[rng.usize(..4)];
        let parts: [Range<u64>; 3] = std::array::from_fn(|_| random_values(&mut rng));
        let [a, b, c] = parts
            .clone()
            .map(|values| sketch_of(kind, rng.u8(4..=11), values));
        let lowest = a.precision().min(b.precision()).min(c.precision());
        let whole = sketch_of(kind, lowest, parts.into_iter().flat_map(Iterator::rev));

        assert_eq!(union(&union(&a, &b), &c), whole);
        assert_eq!(union(&c, &union(&b, &a)), whole);
        assert_eq!(union(&whole, &whole), whole);
    }
}

#[test]
fn lowering_the_precision_equals_sketching_at_the_lower_one() {
    for kind in KINDS {
        for count in [10, 3000, 300_000] {
            let original = sketch_of(kind, 21, 0..count);
            for precision in [20, 13, 4] {
                let mut lowered = original.clone();
                lowered.lower_to(SketchParams::new(kind, precision).unwrap());
                let expected = sketch_of(kind, precision, 0..count);
                // `assert_eq` would print a million registers.
                assert!(lowered == expected, "{kind:?} {count} {precision}");
            }
        }
    }
}

#[test]
fn estimates_match_those_of_redis() {
    // Redis leaves out the correction for few registers.
    let correction = 1.0 + (3.0 * LN_2 - 1.0) / 16384.0;
    for (count, expected) in [(10_000, 9988.0), (50_000, 50_353.0), (100_000, 99_562.0)] {
        let mut sketch = Sketch::empty(SketchParams::new(HashKind::Redis, 14).unwrap());
        for value in 1..=count {
            sketch.insert(value.to_string().as_bytes());
        }
        let uncorrected = sketch.estimate().distinct as f64 * correction;
        assert!((uncorrected - expected).abs() <= 1.0, "{count}");
    }
}

/// Sketches of 16 registers, of which 15 or all are at the highest rank.
fn saturated_sketches() -> Vec<Sketch> {
    let unlimited = SketchParams::new(HashKind::Xxh3, 4).unwrap();
    let mut sketches = Vec::new();
    for rank_limit in [1, 7, 63] {
        let params = unlimited.with_rank_limit(rank_limit);
        for rank in [0, params.max_rank() - 1, params.max_rank()] {
            let mut registers = vec![params.max_rank(); 16];
            registers[3] = rank;
            sketches.push(Sketch::from_registers(params, registers).unwrap());
        }
    }
    sketches
}

#[test]
fn the_estimate_of_a_saturated_sketch_lies_within_its_bounds() {
    for sketch in saturated_sketches() {
        let estimate = sketch.estimate();
        assert!(15 <= estimate.lower, "{sketch:?}");
        assert!(estimate.lower <= estimate.distinct, "{sketch:?}");
        assert!(estimate.distinct <= estimate.upper, "{sketch:?}");
    }
}

#[test]
fn the_overlap_of_saturated_sketches_lies_within_its_bounds() {
    for sketch in saturated_sketches() {
        let Overlap { a, both, .. } = Overlap::of(&sketch, &sketch);
        assert!(both.lower <= both.distinct, "{sketch:?}");
        assert!(both.distinct <= both.upper, "{sketch:?}");
        assert!(both.distinct <= a, "{sketch:?}");
    }
}

#[test]
fn an_error_picks_the_lowest_precision_that_meets_it() {
    assert_eq!(precision_for_error(0.5), Some(4));
    assert_eq!(precision_for_error(0.05), Some(9));
    assert_eq!(precision_for_error(0.0325), Some(10));
    assert_eq!(precision_for_error(0.005), Some(16));
    assert_eq!(precision_for_error(0.00072), Some(21));
    assert_eq!(precision_for_error(0.0007), None);
}

#[test]
fn a_precision_out_of_range_is_refused() {
    assert!(Sketch::new(3).is_err());
    assert!(Sketch::new(22).is_err());
}

#[test]
fn an_estimate_raised_to_that_of_a_subset_stays_uncertain() {
    let raised = Estimate::between(4060, 4030, 4090).at_least(Estimate::exact(4096));
    assert_eq!(raised.lower, 4096);
    assert_eq!(raised.distinct, 4096);
    assert_eq!(raised.upper, 4097);
    assert!(raised.margin > 0);
    assert!(!raised.is_capped());
}
