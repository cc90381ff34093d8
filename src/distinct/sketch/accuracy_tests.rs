//! Accuracy as a distribution: bias, spread and the coverage of the bounds, over many seeded runs.

use fastrand::Rng;
use rayon::prelude::*;

use super::*;

/// The error that hash4j found at one precision, in simulations of 100,000 runs.
struct Reference {
    precision: u8,
    /// The relative RMSE at each of [`REFERENCE_COUNTS`].
    rmse_percent: [f64; 6],
}

const REFERENCE_COUNTS: [u64; 6] = [986, 10_154, 50_760, 100_489, 995_362, 1_016_000_000];
const REFERENCES: [Reference; 4] = [
    Reference {
        precision: 10,
        rmse_percent: [2.455, 3.091, 3.216, 3.225, 3.244, 3.252],
    },
    Reference {
        precision: 12,
        rmse_percent: [1.142, 1.346, 1.563, 1.595, 1.619, 1.623],
    },
    Reference {
        precision: 14,
        rmse_percent: [0.556, 0.597, 0.691, 0.748, 0.805, 0.810],
    },
    Reference {
        precision: 16,
        rmse_percent: [0.277, 0.283, 0.303, 0.319, 0.393, 0.407],
    },
];

fn params_at(precision: u8) -> SketchParams {
    SketchParams::new(HashKind::Xxh3, precision).unwrap()
}

/// The relative standard error that theory gives for large counts.
fn theoretical_error(precision: u8) -> f64 {
    1.04 / f64::from(1u32 << precision).sqrt()
}

fn covers(estimate: Estimate, count: u64) -> bool {
    (estimate.lower..=estimate.upper).contains(&count)
}

/// The relative errors that many runs made in estimating one true count.
#[derive(Debug)]
struct Summary {
    precision: u8,
    count: u64,
    runs: f64,
    bias: f64,
    rmse: f64,
    /// The share of the runs whose bounds hold the true count.
    coverage: f64,
}

impl Summary {
    fn of(precision: u8, count: u64, estimates: &[Estimate]) -> Self {
        let mut sum_of_errors = 0.0;
        let mut sum_of_squares = 0.0;
        let mut covered = 0.0;
        for &estimate in estimates {
            let error = estimate.distinct as f64 / count as f64 - 1.0;
            sum_of_errors += error;
            sum_of_squares += error * error;
            if covers(estimate, count) {
                covered += 1.0;
            }
        }
        let runs = estimates.len() as f64;
        Self {
            precision,
            count,
            runs,
            bias: sum_of_errors / runs,
            rmse: (sum_of_squares / runs).sqrt(),
            coverage: covered / runs,
        }
    }

    fn assert_exact(&self) {
        assert_eq!(self.rmse, 0.0, "{self:?}");
        assert_eq!(self.coverage, 1.0, "{self:?}");
    }

    /// Each limit is what theory promises, plus three and a half standard deviations of the
    /// sample's own noise.
    fn assert_meets_theory(&self) {
        /// The standard deviation of an event with a chance of 95 %.
        const COVERAGE_DEVIATION: f64 = 0.22;

        let theory = theoretical_error(self.precision);
        let noise = 3.5 / self.runs.sqrt();
        assert!(self.bias.abs() < theory * (0.05 + noise), "{self:?}");
        assert!(self.rmse < theory * (1.08 + noise), "{self:?}");

        let coverage_noise = COVERAGE_DEVIATION * noise;
        assert!(self.coverage > 0.945 - coverage_noise, "{self:?}");
        // Rounding to whole numbers widens the bounds of a small count.
        let is_small = self.rmse * (self.count as f64) < 10.0;
        assert!(
            is_small || self.coverage < 0.955 + coverage_noise,
            "{self:?}"
        );
    }

    fn assert_meets_reference(&self, rmse_percent: f64) {
        if self.count <= (1 << self.precision) / 16 {
            self.assert_exact();
            return;
        }
        let expected = rmse_percent / 100.0;
        assert!((self.rmse / expected - 1.0).abs() < 0.07, "{self:?}");
        self.assert_meets_theory();
    }
}

/// Inserts sequential ids that no other run has, and gives the estimate at each of `counts`.
fn estimates_of_ids(precision: u8, counts: &[u64], run: u64) -> Vec<Estimate> {
    let mut sketch = Sketch::new(precision).unwrap();
    let mut digits = itoa::Buffer::new();
    let mut estimates = Vec::new();
    let mut inserted = 0;
    for &count in counts {
        for id in inserted..count {
            sketch.insert(digits.format(run * 1_000_000_000 + id).as_bytes());
        }
        inserted = count;
        estimates.push(sketch.estimate());
    }
    estimates
}

/// A summary for each of `counts`, from values that go through the real hash.
fn run_through_hash(precision: u8, counts: &[u64], runs: u64) -> Vec<Summary> {
    let runs: Vec<_> = (0..runs)
        .into_par_iter()
        .map(|run| estimates_of_ids(precision, counts, run))
        .collect();
    let mut summaries = Vec::new();
    for (index, &count) in counts.iter().enumerate() {
        let estimates: Vec<_> = runs.iter().map(|run| run[index]).collect();
        summaries.push(Summary::of(precision, count, &estimates));
    }
    summaries
}

/// Draws each register from the distribution that it has after `count` values, which must be far
/// more than there are registers. Nothing is hashed, so any count is cheap.
fn run_by_simulation(precision: u8, count: u64, runs: u64) -> Summary {
    let params = params_at(precision);
    let load = count as f64 / params.registers() as f64;
    let mut thresholds = Vec::new();
    for rank in 0..params.max_rank() {
        let chance_of_none_higher = (-load * 0.5f64.powi(rank.into())).exp();
        thresholds.push((chance_of_none_higher * u64::MAX as f64) as u64);
    }
    let estimates: Vec<_> = (0..runs)
        .into_par_iter()
        .map(|run| draw_sketch(params, &thresholds, run).estimate())
        .collect();
    Summary::of(precision, count, &estimates)
}

/// A register's rank is the number of `thresholds` below a random number.
fn draw_sketch(params: SketchParams, thresholds: &[u64], seed: u64) -> Sketch {
    let mut rng = Rng::with_seed(seed);
    let mut registers = vec![0; params.registers()];
    for register in &mut registers {
        let draw = rng.u64(..);
        *register = thresholds.partition_point(|&threshold| threshold < draw) as u8;
    }
    Sketch::from_registers(params, registers).unwrap()
}

/// `counts` are the first few of [`REFERENCE_COUNTS`].
fn assert_references_are_met_through_hash(counts: &[u64]) {
    for reference in REFERENCES {
        let summaries = run_through_hash(reference.precision, counts, 1000);
        for (summary, rmse_percent) in summaries.iter().zip(reference.rmse_percent) {
            summary.assert_meets_reference(rmse_percent);
        }
    }
}

#[test]
fn a_small_sketch_meets_the_theory() {
    for summary in run_through_hash(8, &[17, 256, 2000], 500) {
        summary.assert_meets_theory();
    }
}

#[test]
#[ignore = "slow"]
fn small_counts_meet_the_reference() {
    assert_references_are_met_through_hash(&REFERENCE_COUNTS[..2]);
}

#[test]
#[ignore = "hashes four billion values"]
fn counts_up_to_a_million_meet_the_reference() {
    assert_references_are_met_through_hash(&REFERENCE_COUNTS[..5]);
}

#[test]
#[ignore = "slow"]
fn a_billion_meets_the_reference() {
    for reference in REFERENCES {
        let summary = run_by_simulation(reference.precision, REFERENCE_COUNTS[5], 1000);
        summary.assert_meets_reference(reference.rmse_percent[5]);
    }
}

#[test]
#[ignore = "slow"]
fn huge_counts_meet_the_theory() {
    for (precision, count) in [
        (4, 1_000_000_000),
        (6, 1 << 40),
        (12, 1 << 50),
        (8, 1 << 62),
        (21, 1 << 40),
    ] {
        let runs = (20_000_000 >> precision).min(4000);
        run_by_simulation(precision, count, runs).assert_meets_theory();
    }
}

#[test]
#[ignore = "slow"]
fn every_precision_is_sound_across_the_step_to_registers() {
    for precision in PRECISIONS {
        let m = 1u64 << precision;
        let limit = params_at(precision).hash_limit() as u64;
        let mut counts = vec![limit, limit + 1, m / 4 + limit, m + limit, 5 * m / 2];
        if precision <= 10 {
            counts.extend([5 * m, 30 * m]);
        }
        let runs = (12_000_000 / counts[counts.len() - 1]).clamp(4, 3000);

        let summaries = run_through_hash(precision, &counts, runs);
        summaries[0].assert_exact();
        for summary in &summaries[1..] {
            summary.assert_meets_theory();
        }
    }
}

/// The true sizes of the three parts of two sets.
#[derive(Clone, Copy, Debug)]
struct Parts {
    only_a: usize,
    both: usize,
    only_b: usize,
}

impl Parts {
    fn union(self) -> usize {
        self.only_a + self.both + self.only_b
    }

    /// Estimates the overlap of two sets of random hashes that have these parts.
    fn draw_overlap(self, precision: u8, seed: u64) -> Overlap {
        let mut rng = Rng::with_seed(seed);
        let hashes: Vec<_> = (0..self.union()).map(|_| rng.u64(..)).collect();
        let params = params_at(precision);
        let a = Sketch::from_hashes(params, &hashes[..self.only_a + self.both]);
        let b = Sketch::from_hashes(params, &hashes[self.only_a..]);
        Overlap::of(&a, &b)
    }
}

/// Asserts that an overlap's figures are consistent, and that its bounds hold the truth often
/// enough without being needlessly wide. The arguments are the fields of [`Parts`].
fn assert_overlap_is_sound(only_a: usize, both: usize, only_b: usize) {
    const RUNS: u64 = 400;
    let parts = Parts {
        only_a,
        both,
        only_b,
    };
    for precision in [6, 10, 14] {
        let overlaps: Vec<_> = (0..RUNS)
            .into_par_iter()
            .map(|run| parts.draw_overlap(precision, run))
            .collect();
        let mut covered = 0;
        let mut total_width = 0;
        for overlap in overlaps {
            assert_consistent(overlap);
            covered += u64::from(covers(overlap.both, both as u64));
            total_width += overlap.both.upper - overlap.both.lower;
        }

        let context = format!("{parts:?} at precision {precision}");
        let coverage = covered as f64 / RUNS as f64;
        assert!(coverage > 0.92, "{context}: {covered} of {RUNS}");

        let mean_width = total_width as f64 / RUNS as f64;
        let error_of_union = parts.union() as f64 * theoretical_error(precision);
        assert!(
            mean_width < 5.0 * error_of_union + 2.0,
            "{context}: {mean_width} against {error_of_union}"
        );
    }
}

fn assert_consistent(overlap: Overlap) {
    let Overlap { a, b, both, .. } = overlap;
    assert!(both.lower <= both.distinct, "{overlap:?}");
    assert!(both.distinct <= both.upper, "{overlap:?}");
    assert!(both.distinct <= a.min(b), "{overlap:?}");
    assert!(overlap.union() >= a.max(b), "{overlap:?}");
}

#[test]
fn the_overlap_of_small_sets_is_sound() {
    assert_overlap_is_sound(60, 60, 60);
}

#[test]
#[ignore = "slow"]
fn the_overlap_of_sets_that_share_half_is_sound() {
    assert_overlap_is_sound(2000, 2000, 2000);
    assert_overlap_is_sound(20, 20, 500);
}

#[test]
#[ignore = "slow"]
fn the_overlap_of_sets_that_share_little_or_nothing_is_sound() {
    assert_overlap_is_sound(5000, 0, 5000);
    assert_overlap_is_sound(40, 0, 20_000);
    assert_overlap_is_sound(300, 5, 300);
}

#[test]
#[ignore = "slow"]
fn the_overlap_of_sets_that_share_most_or_all_is_sound() {
    assert_overlap_is_sound(0, 6000, 0);
    assert_overlap_is_sound(500, 9000, 500);
}

#[test]
#[ignore = "slow"]
fn the_overlap_of_a_set_and_its_subset_is_sound() {
    assert_overlap_is_sound(0, 500, 8000);
}
