//! Staying within the limits that `ulimit` sets on memory.

use super::{grouped_values, timed_values};
use crate::common::{Dir, lines};

#[test]
#[ignore = "slow"]
fn exact_sets_spill_at_any_number_of_threads() {
    // The values alone take about 50 MB, which neither limit leaves room for.
    let content = lines(1_500_000, |row| format!("some-user-with-a-long-name-{row}"));
    let dir = Dir::with("in", content);
    for ulimit in ["-v 60000", "-d 30000"] {
        for flags in ["-j1", "-j64", "--memory 4G"] {
            let script = format!("ulimit {ulimit}; hllc count in --exact {flags}");
            dir.shell(&script).prints("1500000\n");
        }
    }
}

#[test]
fn a_long_window_takes_little_memory() {
    let dir = Dir::with("in", timed_values(200_000, 6));
    let line = "count in -c u -b t:minute --window 10000";
    // A debug build maps about 50 MB of code.
    let limited = dir.shell(&format!("ulimit -v 80000; hllc {line}"));
    assert_eq!(limited.ok(), dir.run(line).ok());
}

#[test]
fn groups_that_do_not_fit_name_the_ulimit() {
    let dir = Dir::with("in", grouped_values(400_000, 400_000));
    for flags in ["", "--memory 4G"] {
        let run = dir.shell(&format!("ulimit -d 20000; hllc count in -c v -b k {flags}"));
        run.fails(1, &["memory", "`ulimit -d`"]);
        assert_eq!(run.stderr.lines().count(), 1, "{run}");
    }
}

/// Asserts that under each limit on data, in MB, an append either succeeds, or fails with a clear
/// error and leaves the old file. The limits must bring about both.
fn append_is_all_or_nothing(limits: impl Iterator<Item = usize>) {
    let dir = Dir::with("old", grouped_values(30_000, 3));
    dir.write("new", grouped_values(60_000, 30_000));
    let old = dir.run("sketch old -c v -b k -o -").ok_bytes();
    let both = dir.run("sketch old new -c v -b k -o -").ok_bytes();
    let append = "hllc sketch new -c v -b k -o s.hll --append --memory 1G -j64";

    let mut successes = 0;
    let mut failures = 0;
    for megabytes in limits {
        dir.write("s.hll", &old);
        let run = dir.shell(&format!("ulimit -d {megabytes}000; {append}"));
        if run.code == Some(0) {
            assert!(dir.read("s.hll") == both, "{run}");
            successes += 1;
        } else {
            run.fails(1, &["`ulimit -d`"]);
            assert!(dir.read("s.hll") == old, "{run}");
            failures += 1;
        }
    }
    assert_ne!(successes, 0);
    assert_ne!(failures, 0);
}

#[test]
fn an_append_under_a_few_limits_is_all_or_nothing() {
    append_is_all_or_nothing((4..40).step_by(6));
}

#[test]
#[ignore = "slow"]
fn an_append_under_every_limit_is_all_or_nothing() {
    append_is_all_or_nothing(2..40);
}

/// A folder with `in.xz`, whose decoder takes 64 MiB.
fn with_large_xz() -> Dir {
    use liblzma::stream::{Check, Filters, LzmaOptions, Stream};
    let text = lines(400_000, |row| format!("value-{}", row % 1000));
    let mut options = LzmaOptions::new_preset(0).unwrap();
    let mut filters = Filters::new();
    filters.lzma2(options.dict_size(64 << 20));
    let stream = Stream::new_stream_encoder(&filters, Check::Crc32).unwrap();
    let mut encoder = liblzma::read::XzEncoder::new_stream(text.as_bytes(), stream);
    let mut compressed = Vec::new();
    std::io::copy(&mut encoder, &mut compressed).unwrap();
    Dir::with("in.xz", compressed)
}

#[test]
fn no_more_decoders_run_at_once_than_fit() {
    let script = "ulimit -d 200000; hllc count in.xz in.xz in.xz in.xz -j64";
    with_large_xz().shell(script).prints("1000\n");
}

#[test]
fn a_decoder_without_memory_does_not_blame_the_file() {
    let run = with_large_xz().shell("ulimit -d 30000; hllc count in.xz");
    run.fails(1, &["out of memory", "`ulimit -d`"]);
}
