//! Accuracy as a distribution: bias, spread and the coverage of the bounds, over many seeded runs.

use fastrand::Rng;
use rayon::prelude::*;

use super::*;

/// Relative RMSE in percent from hash4j's simulations of 100,000 runs, at the counts below.
const REFERENCE: [(u8, [f64; 6]); 4] = [
    (10, [2.455, 3.091, 3.216, 3.225, 3.244, 3.252]),
    (12, [1.142, 1.346, 1.563, 1.595, 1.619, 1.623]),
    (14, [0.556, 0.597, 0.691, 0.748, 0.805, 0.810]),
    (16, [0.277, 0.283, 0.303, 0.319, 0.393, 0.407]),
];
const REFERENCE_COUNTS: [u64; 6] = [986, 10_154, 50_760, 100_489, 995_362, 1_016_000_000];

#[derive(Debug)]
struct Summary {
    runs: f64,
    bias: f64,
    rmse: f64,
    coverage: f64,
}

impl Summary {
    fn of(count: u64, estimates: impl Iterator<Item = Estimate> + Clone) -> Self {
        let runs = estimates.clone().count() as f64;
        let errors = estimates.clone().map(|estimate| estimate.distinct as f64 / count as f64 - 1.0);
        Self {
            runs,
            bias: errors.clone().sum::<f64>() / runs,
            rmse: (errors.map(|error| error * error).sum::<f64>() / runs).sqrt(),
            coverage: estimates.filter(|estimate| (estimate.lower..=estimate.upper).contains(&count)).count() as f64
                / runs,
        }
    }

    /// Each limit is what theory promises, plus three and a half standard deviations of the sample's own noise.
    fn check(&self, precision: u8, count: u64) {
        let (theory, noise) = (1.04 / f64::from(1u32 << precision).sqrt(), 3.5 / self.runs.sqrt());
        let context = format!("precision {precision}, count {count}: {self:?}");
        assert!(self.bias.abs() < theory * (0.05 + noise), "{context}");
        assert!(self.rmse < theory * (1.08 + noise), "{context}");
        assert!(self.coverage > 0.945 - 0.22 * noise, "{context}");
        // Rounding to whole numbers widens the bounds of a small count.
        assert!(self.coverage < 0.955 + 0.22 * noise || self.rmse * (count as f64) < 10.0, "{context}");
    }
}

/// For each count, the estimates of many runs. The values are sequential ids, through the real hash.
fn run_through_hash(precision: u8, counts: &[u64], runs: u64) -> Vec<Summary> {
    let run = |run: u64| {
        let (mut sketch, mut next, mut digits) = (Sketch::new(precision).unwrap(), 0, itoa::Buffer::new());
        let at = |&count: &u64| {
            (std::mem::replace(&mut next, count)..count)
                .for_each(|id| sketch.insert(digits.format(run * 1_000_000_000 + id).as_bytes()));
            sketch.estimate()
        };
        counts.iter().map(at).collect::<Vec<_>>()
    };
    let runs: Vec<_> = (0..runs).into_par_iter().map(run).collect();
    counts.iter().enumerate().map(|(at, &count)| Summary::of(count, runs.iter().map(|run| run[at]))).collect()
}

/// Draws where each register's changes would have left it after `count` values, which are far more than registers.
fn run_by_simulation(precision: u8, count: u64, runs: u64) -> Summary {
    let shape = Shape::new(HashKind::Xxh3, precision).unwrap();
    let load = count as f64 / shape.registers() as f64;
    // The chance that no value has raised a register above each rank.
    let at_most: Vec<_> =
        (0..shape.max_rank()).map(|rank| ((-load * 0.5f64.powi(rank.into())).exp() * u64::MAX as f64) as u64).collect();
    let run = |run: u64| {
        let mut rng = Rng::with_seed(run);
        let registers =
            std::iter::repeat_with(|| rng.u64(..)).map(|draw| at_most.partition_point(|&limit| limit < draw) as u8);
        Sketch::from_registers(shape, registers.take(shape.registers()).collect()).unwrap().estimate()
    };
    Summary::of(count, (0..runs).into_par_iter().map(run).collect::<Vec<_>>().into_iter())
}

fn check_reference(precision: u8, at: usize, summary: &Summary) {
    let count = REFERENCE_COUNTS[at];
    let expected = REFERENCE.iter().find(|row| row.0 == precision).unwrap().1[at] / 100.0;
    if count <= (1 << precision) / 16 {
        return assert_eq!((summary.rmse, summary.coverage), (0.0, 1.0));
    }
    assert!((summary.rmse / expected - 1.0).abs() < 0.07, "precision {precision}, count {count}: {summary:?}");
    summary.check(precision, count);
}

fn check_reference_through_hash(counts: usize) {
    for (precision, _) in REFERENCE {
        let summaries = run_through_hash(precision, &REFERENCE_COUNTS[..counts], 1000);
        summaries.iter().enumerate().for_each(|(at, summary)| check_reference(precision, at, summary));
    }
}

#[test]
fn small_counts_meet_the_reference() {
    check_reference_through_hash(2);
}

#[test]
#[ignore = "hashes four billion values"]
fn counts_up_to_a_million_meet_the_reference() {
    check_reference_through_hash(5);
}

#[test]
fn a_billion_meets_the_reference_and_far_more_holds_up() {
    for (precision, _) in REFERENCE {
        check_reference(precision, 5, &run_by_simulation(precision, REFERENCE_COUNTS[5], 1000));
    }
    for (precision, count) in [(4, 1_000_000_000), (6, 1 << 40), (12, 1 << 50), (8, 1 << 62), (21, 1 << 40)] {
        run_by_simulation(precision, count, (20_000_000 >> precision).min(4000)).check(precision, count);
    }
}

#[test]
fn every_precision_is_sound_across_the_step_to_registers() {
    for precision in PRECISIONS {
        let (m, limit) = (1u64 << precision, Shape::new(HashKind::Xxh3, precision).unwrap().hash_limit() as u64);
        let mut counts = vec![limit, limit + 1, m / 4 + limit, m + limit, 5 * m / 2];
        counts.extend([5 * m, 30 * m].into_iter().filter(|_| precision <= 10));
        let summaries = run_through_hash(precision, &counts, (12_000_000 / counts[counts.len() - 1]).clamp(4, 3000));
        assert_eq!((summaries[0].rmse, summaries[0].coverage), (0.0, 1.0));
        counts.iter().zip(&summaries).skip(1).for_each(|(&count, summary)| summary.check(precision, count));
    }
}

#[test]
fn overlap_bounds_cover_the_truth_and_stay_useful() {
    const RUNS: u64 = 400;
    // The values only in A, in both, and only in B.
    let cases = [
        (2000, 2000, 2000),
        (5000, 0, 5000),
        (0, 6000, 0),
        (0, 500, 8000),
        (40, 0, 20_000),
        (20, 20, 500),
        (300, 5, 300),
        (500, 9000, 500),
        (60, 60, 60),
    ];
    for ((only_a, both, only_b), precision) in
        cases.into_iter().flat_map(|case| [6, 10, 14].map(|precision| (case, precision)))
    {
        let run = |run: u64| {
            let mut rng = Rng::with_seed(run);
            let hashes: Vec<_> = (0..only_a + both + only_b).map(|_| rng.u64(..)).collect();
            let side = |hashes| Sketch::from_hashes(Shape::new(HashKind::Xxh3, precision).unwrap(), hashes);
            Overlap::of(&side(&hashes[..only_a + both]), &side(&hashes[only_a..]))
        };
        let overlaps: Vec<_> = (0..RUNS).into_par_iter().map(run).collect();
        let context = format!("{only_a}, {both}, {only_b} at precision {precision}");
        for &overlap @ Overlap { a, b, both } in &overlaps {
            assert!(
                both.lower <= both.distinct && both.distinct <= both.upper && both.distinct <= a.min(b),
                "{context}"
            );
            assert!(overlap.union() >= a.max(b) && overlap.jaccard() <= 1.0, "{context}");
        }
        let covered = overlaps
            .iter()
            .filter(|overlap| (overlap.both.lower..=overlap.both.upper).contains(&(both as u64)))
            .count();
        assert!(covered as f64 / RUNS as f64 > 0.92, "{context}: {covered} of {RUNS}");

        let mean_width =
            overlaps.iter().map(|overlap| overlap.both.upper - overlap.both.lower).sum::<u64>() as f64 / RUNS as f64;
        let error_of_union = (only_a + both + only_b) as f64 * 1.04 / f64::from(1u32 << precision).sqrt();
        assert!(mean_width < 5.0 * error_of_union + 2.0, "{context}: {mean_width} against {error_of_union}");
    }
}
