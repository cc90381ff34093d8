//! A run can be paused, asked for its counts, and read on.

use super::{Answer, Fixture, Visit, answer, random_visits, snapshot_answer, true_answer};
use crate::base::partition::MemoryLimit;
use crate::catalog::{Catalog, ListOptions};
use crate::exec::{Mode, Run};
use crate::format::Progress;
use crate::rollup::options::RollupOptions;

/// What a run showed when it had stopped.
struct Stop {
    rows_read: usize,
    answer: Answer,
    has_spilled: bool,
}

/// Pauses as often as it can. The last stop is at the end of the input.
fn stops_of(fixture: &Fixture) -> Vec<Stop> {
    let always = || true;
    let mut run = Run::open(&fixture.job).unwrap();
    let mut stops = Vec::new();
    loop {
        let progress = run.read(&always).unwrap();
        let exact = run.snapshot().unwrap().exact;
        stops.push(Stop {
            has_spilled: exact.is_some_and(|sets| sets.has_spilled()),
            rows_read: run.stats.rows_read as usize,
            answer: snapshot_answer(&mut run, &fixture.rollup).unwrap(),
        });
        if progress == Progress::Exhausted {
            return stops;
        }
    }
}

/// Checks that the run pauses, and still ends with the counts of one that does not.
fn check_end(fixture: &Fixture, visits: &[Visit]) -> Vec<Stop> {
    // With many threads, the whole input would be taken before the first pause.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2);
    let stops = pool.build().unwrap().install(|| stops_of(fixture));
    assert!(stops[1].rows_read < visits.len());
    let last = stops.last().unwrap();
    assert_eq!(last.rows_read, visits.len());
    assert_eq!(last.answer, answer(fixture).unwrap());
    assert_eq!(last.answer, true_answer(fixture, visits));
    stops
}

/// Also checks the counts at each pause. In one file, the rows read so far are the first ones.
fn check_each_stop(fixture: &Fixture, visits: &[Visit]) -> Vec<Stop> {
    let stops = check_end(fixture, visits);
    for stop in &stops {
        assert_eq!(stop.answer, true_answer(fixture, &visits[..stop.rows_read]));
    }
    stops
}

#[test]
fn estimates_are_right_at_every_pause() {
    let visits = random_visits(4000, 20);
    let fixture = Fixture::new(&[&visits], &["region"], Mode::Estimate);
    check_each_stop(&fixture, &visits);
}

#[test]
fn exact_counts_are_right_at_every_pause() {
    let visits = random_visits(4000, 20);
    let fixture = Fixture::new(&[&visits], &["region"], Mode::Exact);
    check_each_stop(&fixture, &visits);
}

#[test]
fn counts_without_keys_are_right_at_every_pause() {
    let visits = random_visits(4000, 1);
    for mode in [Mode::Estimate, Mode::Exact] {
        let fixture = Fixture::new(&[&visits], &[], mode);
        check_each_stop(&fixture, &visits);
    }
}

fn check_spilling(keys: &[&str], rollup: RollupOptions) {
    let visits = random_visits(6000, 3);
    let mut fixture = Fixture::new(&[&visits], keys, Mode::Exact);
    fixture.job.memory = MemoryLimit::of(32 << 10);
    fixture.set_rollup(rollup);
    let stops = check_each_stop(&fixture, &visits);
    let first_spilled = stops.iter().find(|stop| stop.has_spilled).unwrap();
    assert!(first_spilled.rows_read < visits.len());
}

#[test]
fn exact_counts_are_right_at_every_pause_after_spilling() {
    check_spilling(&["region"], RollupOptions::default());
}

#[test]
fn exact_windows_are_right_at_every_pause_after_spilling() {
    let rollup = RollupOptions {
        total: true,
        windows: vec![3],
        ..RollupOptions::default()
    };
    check_spilling(&["date:day"], rollup);
}

#[test]
fn pauses_lose_no_row_of_several_files() {
    let visits = random_visits(5000, 20);
    let files: Vec<_> = visits.chunks(1100).collect();
    let fixture = Fixture::new(&files, &["region"], Mode::Estimate);
    check_end(&fixture, &visits);
}

#[test]
fn pauses_lose_no_row_of_an_archive() {
    let visits = random_visits(5000, 20);
    let files: Vec<_> = visits.chunks(1100).collect();
    let mut fixture = Fixture::new(&files, &["region"], Mode::Estimate);
    let job = &mut fixture.job;
    let mut archive = tar::Builder::new(Vec::new());
    for (number, input) in job.inputs.objects.iter().enumerate() {
        let bytes = input.read_all().unwrap();
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        archive
            .append_data(&mut header, number.to_string(), &bytes[..])
            .unwrap();
    }
    let compressed = zstd::encode_all(&archive.into_inner().unwrap()[..], 1).unwrap();
    let path = job.read.temp_dir.join("all.tar.zst");
    std::fs::write(&path, compressed).unwrap();
    job.inputs = Catalog::list(vec![path], None, ListOptions::default()).unwrap();
    check_end(&fixture, &visits);
    // With so small a sample, each member is read from the archive's own stream.
    fixture.job.read.input.sample_bytes = 1024;
    check_end(&fixture, &visits);
}
