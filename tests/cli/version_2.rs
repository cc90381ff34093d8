//! The files in `tests/fixtures/version-2`, which every later hllc must open.

use std::fs::File;
use std::time::{Duration, SystemTime};

use crate::common::{Dir, repository_file};
use crate::saved::sketch_file;

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(repository_file(&format!("tests/fixtures/{name}"))).unwrap()
}

#[test]
fn they_still_give_the_same_answers() {
    for name in ["compact", "tracked", "tracked-rotated", "tracked-table"] {
        let dir = Dir::with("saved", fixture(&format!("version-2/{name}.hll")));
        let description = dir.run("inspect saved");
        let estimates = dir.run("estimate saved --bounds");
        let expected = String::from_utf8(fixture(&format!("version-2/{name}.txt"))).unwrap();
        assert_eq!(
            [description.ok(), estimates.ok()].concat(),
            expected,
            "{name}"
        );
    }
}

#[test]
fn the_compact_one_has_the_registers_of_its_plain_twin() {
    let dir = Dir::with("saved", fixture("version-2/compact.hll"));
    assert!(sketch_file(&dir, "merge saved") == fixture("version-1/dense.hll"));
}

#[test]
fn the_tracked_one_still_knows_what_it_has_read() {
    let dir = Dir::with("saved", fixture("version-2/tracked.hll"));
    dir.write("banned", "eve\n");
    // It has the size and the time of the one that was read, whose user was `ann`.
    dir.write("logs/a.csv", "at,user\n2024-01-30,NEW\n");
    let file = File::options()
        .write(true)
        .open(dir.path("logs/a.csv"))
        .unwrap();
    file.set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(1_706_659_200))
        .unwrap();
    // It ended in `bo`.
    dir.write("logs/b.csv", "at,user\n2024-01-31,ann\n2024-01-31,bob\n");

    let track_here = "sketch logs -q -o saved --append --track -c user -b at:day -w";
    dir.run_with(track_here, "user not in @banned").prints("");
    dir.run("estimate saved").prints("2\n");
    dir.run("inspect saved").mentions("--keep 30");
}
