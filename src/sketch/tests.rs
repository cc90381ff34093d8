use fastrand::Rng;

use super::*;

const KINDS: [HashKind; 4] = [HashKind::Xxh3, HashKind::Postgres, HashKind::Redis, HashKind::DataSketches];

fn sketch_of(hash: HashKind, precision: u8, values: impl IntoIterator<Item = u64>) -> Sketch {
    let mut sketch = Sketch::empty(Shape::new(hash, precision).unwrap());
    values.into_iter().for_each(|value| sketch.insert(&value.to_le_bytes()));
    sketch
}

fn union(a: &Sketch, b: &Sketch) -> Sketch {
    let mut union = a.clone();
    union.merge(b);
    union
}

#[test]
fn hashes_are_frozen() {
    assert_eq!(HashKind::Xxh3.of(b"abc"), 0x78af_5f94_892f_3950);
    let vectors: [(&str, [u64; 3]); 4] = [
        ("a", [0x8555_5565_f659_7889, 0x53d2_470a_9b43_b1a7, 0x043b_822f]),
        ("abc", [0xb496_3f3f_3fad_7867, 0x77ec_90ae_b374_e502, 0x0487_8d21]),
        ("hello world", [0x533f_6046_eb7f_610e, 0xa919_bc30_51f6_24b7, 0x0ea9_e5ea]),
        ("0123456789abcdefg", [0x8e32_612d_aa45_f9de, 0xf6c8_2f54_9ace_b6e9, 0x07d4_73ab]),
    ];
    for (text, hashes) in vectors {
        assert_eq!(KINDS.map(|kind| kind.of(text.as_bytes()))[1..], hashes);
    }
    assert_eq!((HashKind::Postgres.of(b""), HashKind::Redis.of(b"")), (0, 0xd8df_ea65_85bc_9732));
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

#[test]
fn the_state_depends_on_the_set_alone() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..600 {
        let kind = KINDS[rng.usize(..4)];
        let mut part = || {
            let start = rng.u64(..300);
            (rng.u8(4..=11), start..start + rng.u64(..1 << rng.clone().u32(..12)))
        };
        let parts = [part(), part(), part()];
        let [a, b, c] = parts.clone().map(|(precision, values)| sketch_of(kind, precision, values));
        let lowest = parts.iter().map(|part| part.0).min().unwrap();
        let whole = sketch_of(kind, lowest, parts.into_iter().flat_map(|part| part.1.rev()));
        assert_eq!(union(&union(&a, &b), &c), whole);
        assert_eq!(union(&c, &union(&b, &a)), whole);
        assert_eq!(union(&whole, &whole), whole);
    }
}

#[test]
fn folding_equals_sketching_at_the_lower_precision() {
    for (kind, count) in KINDS.into_iter().flat_map(|kind| [10, 3000, 300_000].map(|count| (kind, count))) {
        let fine = sketch_of(kind, 21, 0..count);
        for precision in [20, 13, 4] {
            let mut folded = fine.clone();
            folded.narrow(Shape::new(kind, precision).unwrap());
            assert!(folded == sketch_of(kind, precision, 0..count), "{kind:?} {count} {precision}");
        }
    }
}

#[test]
fn estimates_match_those_of_redis() {
    for (count, expected) in [(10_000, 9988), (50_000, 50_353), (100_000, 99_562)] {
        let mut sketch = Sketch::empty(Shape::new(HashKind::Redis, 14).unwrap());
        (1..=count).for_each(|value: u32| sketch.insert(value.to_string().as_bytes()));
        // Redis leaves out the correction for few registers.
        let correction = 1.0 + (3.0 * std::f64::consts::LN_2 - 1.0) / 16384.0;
        assert!((sketch.estimate().distinct as f64 * correction - f64::from(expected)).abs() <= 1.0);
    }
}

#[test]
fn saturated_sketches_give_ordered_figures() {
    for limit in [1, 7, 63] {
        let shape = Shape::new(HashKind::Xxh3, 4).unwrap().with_rank_limit(limit);
        for spared in [0, shape.max_rank() - 1, shape.max_rank()] {
            let mut registers = vec![shape.max_rank(); 16];
            registers[3] = spared;
            let sketch = Sketch::from_registers(shape, registers).unwrap();
            let Estimate { distinct, lower, upper, .. } = sketch.estimate();
            assert!(15 <= lower && lower <= distinct && distinct <= upper, "{limit} {spared}");
            let Overlap { a, both, .. } = Overlap::of(&sketch, &sketch);
            assert!(both.lower <= both.distinct && both.distinct <= a && both.distinct <= both.upper);
        }
    }
}

#[test]
fn an_error_picks_the_lowest_precision_that_meets_it() {
    assert_eq!(
        [0.5, 0.05, 0.0325, 0.005, 0.00072, 0.0007].map(precision_for_error),
        [Some(4), Some(9), Some(10), Some(16), Some(21), None]
    );
    assert!(Sketch::new(3).is_err() && Sketch::new(22).is_err());
}
