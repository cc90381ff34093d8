//! The scanner, the hashes and the sketch, each by itself:
//! `cargo bench --features unstable-benchmarks`.

#![allow(missing_docs)]

#[path = "tool/data.rs"]
mod data;

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use hllc::{Sketch, internals};

fn scanner(criterion: &mut Criterion) {
    for name in ["plays", "events", "stray"] {
        let mut text = Vec::new();
        data::generate(name, 1000, &mut text).unwrap();
        let mut group = criterion.benchmark_group(format!("index/{name}"));
        group.throughput(Throughput::Bytes(text.len() as u64));
        for (backend, mut index) in internals::indexers() {
            // The header is a row too.
            assert_eq!(index(&text), 1001);
            group.bench_function(backend, |bencher| bencher.iter(|| index(black_box(&text))));
        }
    }
}

fn hashes(criterion: &mut Criterion) {
    for length in [6, 32] {
        let mut text = vec![0; 512 * length];
        fastrand::fill(&mut text);
        let values: Vec<_> = text.chunks(length).collect();
        let mut arena = bumpalo::Bump::new();
        let mut group = criterion.benchmark_group(format!("hash/{length} bytes"));
        group.throughput(Throughput::Elements(values.len() as u64));
        for (name, hash) in internals::hashers() {
            group.bench_function(name, |bencher| {
                bencher.iter(|| {
                    arena.reset();
                    black_box(hash(black_box(&values), &arena));
                });
            });
        }
    }
}

fn sketch_of(hashes: &[u64]) -> Sketch {
    let mut sketch = Sketch::new(16).unwrap();
    internals::insert_hashes(&mut sketch, hashes);
    sketch
}

fn sketch(criterion: &mut Criterion) {
    let hashes: Vec<_> = (0..200_000).map(|_| fastrand::u64(..)).collect();
    let mut dense = sketch_of(&hashes[..100_000]);
    let other = sketch_of(&hashes[100_000..]);
    let mut group = criterion.benchmark_group("sketch");
    group.bench_function("fill with 4096", |bencher| {
        bencher.iter(|| sketch_of(black_box(&hashes[..4096])));
    });
    group.bench_function("fill with 200000", |bencher| {
        bencher.iter(|| sketch_of(black_box(&hashes)));
    });
    group.bench_function("estimate", |bencher| {
        bencher.iter(|| black_box(&other).estimate());
    });
    group.bench_function("merge", |bencher| {
        bencher.iter(|| dense.merge(black_box(&other)));
    });
}

criterion_group!(parts, scanner, hashes, sketch);
criterion_main!(parts);
