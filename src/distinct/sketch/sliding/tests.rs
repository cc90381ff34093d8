use fastrand::Rng;

use super::*;
use crate::distinct::sketch::view::Buckets;
use crate::distinct::sketch::{HashKind, Sketch, SketchList, SketchView};

impl Buckets for SketchList {
    fn hashes(&self, position: usize) -> Option<&[u64]> {
        let bucket = self.get(position);
        bucket.registers().is_none().then(|| bucket.held_hashes())
    }

    fn read(&self, position: usize, read: impl FnOnce(SketchView)) {
        read(self.get(position));
    }
}

fn list_of(params: SketchParams, sketches: &[Sketch]) -> SketchList {
    let mut list = SketchList::new(params);
    list.grow_to(sketches.len());
    for (index, sketch) in sketches.iter().enumerate() {
        list.merge(index, sketch.view(&mut Vec::new()));
    }
    list.finish();
    list
}

fn sketch_of(params: SketchParams, values: impl Iterator<Item = u64>) -> Sketch {
    let mut sketch = Sketch::empty(params);
    for value in values {
        sketch.insert(&value.to_le_bytes());
    }
    sketch
}

fn estimate_by_merging(params: SketchParams, buckets: &[Sketch]) -> Estimate {
    let mut union = Sketch::empty(params);
    for bucket in buckets {
        union.merge(bucket);
    }
    union.estimate()
}

/// Empty, small and large buckets that share values. A few have registers although they have few
/// values, as imported ones may.
fn random_buckets(params: SketchParams, rng: &mut Rng) -> Vec<Sketch> {
    let universe = 1 << rng.u32(3..14);
    let most_size_bits = rng.u32(1..12);
    let mut buckets = Vec::new();
    for _ in 0..120 {
        let size_bits = rng.u32(..=most_size_bits);
        let size = rng.usize(..1 << size_bits);
        let mut sketch = sketch_of(params, (0..size).map(|_| rng.u64(..universe)));
        if rng.usize(..60) == 0 {
            sketch = Sketch::from_registers(params, sketch.registers_as(params).into()).unwrap();
        }
        buckets.push(sketch);
    }
    buckets
}

#[test]
fn every_window_has_the_estimate_of_its_merged_buckets() {
    let kinds = [
        HashKind::Xxh3,
        HashKind::Postgres,
        HashKind::Redis,
        HashKind::DataSketches,
    ];
    let mut rng = Rng::with_seed(1);
    for _ in 0..400 {
        let params = SketchParams::new(kinds[rng.usize(..4)], rng.u8(4..=11)).unwrap();
        let buckets = random_buckets(params, &mut rng);
        let length = 1 << rng.u32(..8);
        let list = list_of(params, &buckets);
        let mut union = SlidingUnion::new(params, &list);
        let mut start = 0;
        for end in 1..=buckets.len() {
            start = start.max(end.saturating_sub(length));
            // A gap in the calendar drops several buckets at once.
            if rng.usize(..20) == 0 {
                start = rng.usize(start..end);
            }
            let slid = union.estimate(start..end);
            let merged = estimate_by_merging(params, &buckets[start..end]);
            let case = format!("{params:?} {start}..{end}");
            assert_eq!(slid.distinct, merged.distinct, "{case}");
            // The bounds are interpolated, so one that is close to a half may be rounded otherwise.
            assert!(slid.lower.abs_diff(merged.lower) <= 1, "{case}");
            assert!(slid.upper.abs_diff(merged.upper) <= 1, "{case}");
        }
    }
}

#[test]
fn memory_does_not_grow_with_the_length_of_the_window() {
    let params = SketchParams::new(HashKind::Xxh3, 10).unwrap();
    for size in [10, 1000] {
        let buckets: Vec<_> = (0..3000)
            .map(|bucket| sketch_of(params, bucket * size..(bucket + 1) * size))
            .collect();
        let allowed = sliding_union_bytes(params, usize::MAX / 4);
        let list = list_of(params, &buckets);
        let mut union = SlidingUnion::new(params, &list);
        for end in 100..=buckets.len() {
            union.estimate(end.saturating_sub(2000)..end);
            let used = union.registers.as_ref().unwrap().register_bytes();
            assert!(used <= allowed, "{size} {end}");
        }
    }
}

#[test]
fn small_windows_need_no_registers() {
    let params = SketchParams::new(HashKind::Xxh3, 16).unwrap();
    let buckets: Vec<_> = (0..5000)
        .map(|bucket| sketch_of(params, bucket..bucket + 3))
        .collect();
    let list = list_of(params, &buckets);
    let mut union = SlidingUnion::new(params, &list);
    for end in 1000..=buckets.len() {
        assert_eq!(union.estimate(end - 1000..end), Estimate::exact(1002));
    }
    assert!(union.registers.is_none());
}
